import { type Kind, kindOfCell } from "../cells/kinds.js";
import { plainRows, type Row, usualWidth } from "./first-rows.js";

/** What most rows of a table are like. The lines at its top are judged against this. */
export interface Body {
  readonly width: number;
  /** The rows of that width, without the first, which is the one in question. */
  readonly rows: readonly Row[];
  /** The kind of each column that holds numbers, dates or booleans. */
  readonly kinds: readonly (Kind | undefined)[];
  /** The columns that mostly hold something, and so want a name. That of row labels often has none. */
  readonly used: readonly number[];
}

export function isValue(kind: Kind): boolean {
  return kind === "number" || kind === "date" || kind === "boolean";
}

/** The kind of value in a column, if words do not outnumber them, or stand only above them. */
function valueKind(cells: readonly string[]): Kind | undefined {
  const kinds = cells.map(kindOfCell).filter((kind) => kind === "word" || isValue(kind));
  const values = kinds.filter(isValue);
  const valued = 2 * values.length >= kinds.length || (values.length > 2 && kinds.slice(-3).every(isValue));
  return valued ? values.toSorted()[values.length >> 1] : undefined;
}

export function describeBody(all: readonly Row[]): Body {
  const plain = plainRows(all);
  const split = plain.filter(({ cells }) => cells.length > 1);
  const { width } = usualWidth(split.length > 0 ? split : plain);
  const full = plain.filter(({ cells }) => cells.length === width);
  // Above nothing but missing values, a line without a word has only itself to be judged against.
  const telling = full.some(({ cells }, i) =>
    cells.map(kindOfCell).some((kind) => kind === "word" || (i > 0 && isValue(kind))),
  );
  const rows = full.length > 1 && telling ? full.slice(1) : full;
  const columns = Array.from({ length: width }, (_, k) => rows.map(({ cells }) => cells[k]).filter(Boolean));
  const used = [...columns.keys()].filter((k) => k > 0 && 2 * columns[k].length >= rows.length);
  return { width, rows, kinds: columns.map(valueKind), used };
}
