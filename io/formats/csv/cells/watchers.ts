// What reading a cell may lose or assume, though it succeeds.

import { show } from "../../../../src/base/index.js";
import type { Remark, Tally } from "../tally.js";
import { readAmount } from "./amounts.js";
import { asType, type ColumnPlan } from "./column-types.js";
import { DOUBTFUL_FROM } from "./dates.js";
import { isCode } from "./kinds.js";
import { isRounded } from "./numbers.js";

/** Where a reading notes what it has met. */
export interface Notes {
  readonly tally: Tally;
  /** Given where a dtype may still change: it takes the columns with a cell that calls for another. */
  readonly misfits?: Set<ColumnPlan>;
}

type Watcher = (cell: string, quoted: boolean, value: number) => void;

/** Notes the numbers that lose something of what was written. */
function numberWatcher(column: ColumnPlan, { tally, misfits }: Notes): Watcher {
  const remark = (code: Remark["code"], say: Remark["say"]): Remark => ({
    code,
    thing: "cell",
    say: (cells, example) =>
      `${say(`${cells} of the column ${show(column.name)}`, show(example))}; set ${asType(column.name, "string")} to keep them as written`,
  });
  const zeros = remark("LEFT_OUT", (cells, first) => `left out the leading zeros in ${cells}, such as ${first}`);
  const rounded = remark("LEFT_OUT", (cells, first) => `rounded the last digits in ${cells}, such as ${first}`);
  const exponents = remark(
    "ASSUMED",
    (cells, first) => `took the letter for an exponent in ${cells}, such as ${first}`,
  );
  const currencies = remark("SUSPECT", (cells, first) => `the currency changes in ${cells}, such as ${first}`);
  let usual: string | undefined;
  return (cell, quoted) => {
    if (column.stated) {
      const currency = readAmount(cell)?.currency;
      usual ??= currency;
      if (currency !== undefined && currency !== usual) tally.add(currencies, cell);
    } else if (/^\d+[ed]\d+$/i.test(cell)) {
      if (!column.fractions && !/^[1-9]e\d\d?$/.test(cell)) tally.add(exponents, cell);
    } else if (isCode(cell, quoted) || isRounded(cell)) {
      misfits?.add(column);
      tally.add(isCode(cell, quoted) ? zeros : rounded, cell);
    }
  };
}

function dateWatcher({ name }: ColumnPlan, { tally }: Notes): Watcher {
  const centuries: Remark = {
    code: "ASSUMED",
    thing: "date",
    say: (dates, first) =>
      `took the years of ${dates} in the column ${show(name)}, such as ${show(first)}, for 2036 to 2068; write four digits if they are earlier`,
  };
  return (cell, _, time) => {
    if (time >= DOUBTFUL_FROM && time < Infinity && !/\d{4}/.test(cell)) tally.add(centuries, cell);
  };
}

export function watcherFor(column: ColumnPlan, notes: Notes): Watcher | undefined {
  if (column.dtype === "datetime") return dateWatcher(column, notes);
  return column.dtype === "float64" ? numberWatcher(column, notes) : undefined;
}
