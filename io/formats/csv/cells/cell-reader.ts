import { show } from "../../../../src/base/index.js";
import type { Stored } from "../../../../src/buffer/index.js";
import type { Plan } from "../plan.js";
import { unescapeCell } from "../recast.js";
import type { Remark } from "../tally.js";
import type { Records } from "../tokenizer.js";
import type { ColumnPlan } from "./column-types.js";
import { isAbsentText, isAbsentValue, usualSpelling, withoutApostrophe } from "./kinds.js";
import { Missing } from "./missing.js";
import { toValue } from "./values.js";
import { type Notes, watcherFor } from "./watchers.js";

const KEPT_DATES = 10_000;

/** Reads a column's cell of the current record. `first` says that this is the table's first row. */
export type CellReader = (records: Records, first: boolean) => Stored;

function textReader({ cell: k, stated }: ColumnPlan, { dialect, options }: Plan): CellReader {
  const missing = new Missing(options);
  return (records) => {
    const marked = k < records.count && records.quoted[k] && !dialect.allQuoted;
    const cell = marked ? records.cell(k) : records.cell(k).trim();
    if ((!marked && cell.length < 5 && isAbsentText(cell)) || missing.hasText(cell)) return null;
    const text = dialect.escaped ? unescapeCell(cell, marked) : withoutApostrophe(cell);
    return stated || (marked && dialect.quotesText) ? text : usualSpelling(dialect.escaped ? text.trim() : text);
  };
}

function valueReader(column: ColumnPlan, { dialect, options }: Plan, notes: Notes): CellReader {
  const { cell: k, name, dtype } = column;
  const missing = new Missing(options, column.mark);
  const dates = new Map<string, Stored>();
  const watch = watcherFor(column, notes);
  const forgiving = options.words === "missing" && (dtype === "float64" || dtype === "datetime");
  const words: Remark = {
    code: "LEFT_OUT",
    thing: "word",
    say: (some, first) => `read ${some} in the column ${show(name)} as missing, such as ${show(first)}`,
  };
  return (records, first) => {
    const cell = records.cell(k).trim();
    const absent = isAbsentValue(cell) || missing.has(cell);
    const value = dates.get(cell) ?? toValue(column, cell, absent, dialect.delimiter);
    if (typeof value !== "object" || value === null) {
      if (dtype === "datetime" && dates.size < KEPT_DATES) dates.set(cell, value);
      if (!absent) watch?.(cell, records.quoted[k] && !dialect.allQuoted, Number(value));
      return value;
    }
    if (value.kind === "stray" && forgiving) notes.tally.add(words, cell);
    else if (notes.misfits && !column.stated) notes.misfits.add(column);
    else {
      const hint = first && value.kind === "stray" && !dialect.escaped;
      throw records.fault(
        value.kind === "ambiguous" ? "AMBIGUOUS" : "INVALID_FILE",
        `, column ${show(name)}: ${show(cell)} ${value.reason}${hint ? "; if this line is no data, set the options header and firstRow" : ""}`,
        k,
      );
    }
    return Number.NaN;
  };
}

export function cellReader(column: ColumnPlan, plan: Plan, notes: Notes): CellReader {
  return column.dtype === "string" ? textReader(column, plan) : valueReader(column, plan, notes);
}
