import type { Attrs } from "../../../../src/array/index.js";
import { show } from "../../../../src/base/index.js";
import type { Zone } from "../../../../src/time/index.js";
import type { CsvOptions, CsvType, DateOrder, DecimalMark } from "../options.js";
import { readAmount } from "./amounts.js";
import type { ColumnEvidence } from "./evidence.js";

/** How a column is read. It is fixed when the file is opened, so that every piece is read alike. */
export interface ColumnPlan {
  readonly name: string;
  /** Its place in a row. */
  readonly cell: number;
  readonly dtype: CsvType;
  readonly attrs: Attrs;
  /** Whether the user or the file's writer has stated the dtype, so that nothing is left to guess. */
  readonly stated: boolean;
  /** Why it is text, though most of it is not. */
  readonly doubt: string | undefined;
  /** Whether true and false count as 1 and 0. */
  readonly booleans: boolean;
  /** Whether it has numbers with a decimal mark or a signed exponent, among which 12E3 is one too. */
  readonly fractions: boolean;
  /** Whether 2020 and 20200131 count as dates, and whether Jan-20 does. */
  readonly compactDates: boolean;
  readonly months: boolean;
  /** Where the file has left the mark or the order open, a cell that depends on it is refused. */
  readonly mark: DecimalMark | undefined;
  readonly order: DateOrder | undefined;
  readonly zone: Zone | undefined;
}

type Choice = readonly [dtype: CsvType, doubt?: string];

export function asType(name: string, dtype: CsvType): string {
  return `types: { ${show(name)}: "${dtype}" }`;
}

function isComplete(seen: ColumnEvidence): boolean {
  return seen.count("absent") + seen.count("infinite") === 0 && seen.stray === undefined;
}

/** Digits that name things, rather than count them, keep every digit. */
function numberType(name: string, seen: ColumnEvidence, pairs: boolean): Choice {
  const { code, fractions, signed, short, least, most, rounded } = seen.digits;
  const remedy = `set ${asType(name, "float64")} for numbers`;
  if (code !== undefined)
    return fractions || signed ? ["string", `${show(code)} has a leading zero; ${remedy}`] : ["string"];
  if (pairs)
    return ["string", `it has commas, as in ${show(seen.first("number"))}, where other numbers have points; ${remedy}`];
  if (fractions || least === most) return ["float64"];
  if (isComplete(seen) && least >= -(2n ** 63n) && most < 2n ** 63n) return ["int64"];
  if (short || !rounded) return ["float64"];
  return [isComplete(seen) && least === 0n && most < 2n ** 64n ? "uint64" : "string"];
}

/** The dtype that a column's cells call for. `pairs` says that its commas may not be decimal marks. */
export function chooseType(name: string, seen: ColumnEvidence, options: CsvOptions, pairs: boolean = false): Choice {
  const { kind, stray } = seen;
  if (seen.months && seen.valueKind !== "number" && seen.valueKind !== "boolean") return ["datetime"];
  if (kind === "word" || (kind === "boolean" && stray !== undefined)) return ["string"];
  if (kind === "boolean") return [isComplete(seen) ? "bool" : "float64"];
  const choice: Choice = kind === "date" ? ["datetime"] : numberType(name, seen, pairs);
  if (stray === undefined || choice[0] === "string" || options.words === "missing") return choice;
  const amounts = kind === "number" && readAmount(stray) ? `${asType(name, "float64")} to read such amounts, ` : "";
  const remedy = `set ${amounts}words: "missing" to read such cells as missing, or ${asType(name, "string")}`;
  return ["string", `it has ${show(stray)} among its ${kind}s; ${remedy}`];
}
