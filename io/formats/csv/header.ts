import { isAbsentValue, type Kind, kindOfCell } from "./cells/kinds.js";
import { type Row, usualWidth } from "./first-rows.js";

/** The first row that looks like most rows do, in the columns that hold numbers, dates or booleans. */
function firstData(rows: readonly Row[], width: number): Row | undefined {
  const full = rows.filter(({ cells, comment }) => cells.length === width && !comment);
  const kinds = full.map(({ cells }) => cells.map(kindOfCell));
  const isValue = (kind: Kind): boolean => kind !== "word" && kind !== "absent";
  const typed = Array.from({ length: width }, (_, k) => k).filter((k) => {
    const values = kinds.filter((row) => isValue(row[k])).length;
    return values > 0 && values >= kinds.filter((row) => row[k] === "word").length - 2;
  });
  return full.find((_, i) => typed.every((k) => kinds[i][k] !== "word") && typed.some((k) => isValue(kinds[i][k])));
}

export function allWords({ cells }: Row): boolean {
  return cells.every((cell) => ["word", "absent", "infinite"].includes(kindOfCell(cell)));
}

/** Whether a row with values in it is a header all the same, as `country,2019,2020` and `,0,1,2` are. */
function namesByNumber({ cells }: Row, below: Row | undefined): boolean {
  const kinds = cells.map(kindOfCell);
  const numbers = cells.filter((_, k) => kinds[k] === "number");
  const years = numbers.length > 0 && numbers.every((cell) => /^(1[5-9]|2[0-2])\d\d$/.test(cell));
  const counted =
    numbers.length > (cells[0] === "" ? 0 : 2) &&
    numbers.every((cell, i) => cell === String(i + Number(numbers[0] === "1")));
  const dated = kinds.some((kind, k) => kind === "date" && kindOfCell(below?.cells[k] ?? "") === "number");
  const repeated =
    years && cells.some((_, k) => kinds[k] === "number" && /^(1[5-9]|2[0-2])\d\d$/.test(below?.cells[k] ?? ""));
  return (cells[0] === "" || kinds.includes("word")) && ((years && !repeated) || counted || dated);
}

/** The header among the rows above the data: in the last paragraph that has one, below any title or row of groups. */
function chooseHeader(candidates: readonly Row[], rows: readonly Row[]): Row | undefined {
  const last = candidates.at(-1);
  const opening = last && rows.findLast((row) => row.afterBlank && row.line <= last.line);
  // Notes come as pairs of a key and a value; full rows of more cells are the table itself, with an empty row in it.
  const table = candidates.filter(
    ({ line, filled, cells }) => line < (opening?.line ?? 0) && filled === cells.length && filled > 2,
  );
  const near = table.length > 1 ? table : candidates.filter(({ line }) => line >= (opening?.line ?? 0));
  const gaps = ({ cells }: Row): number => cells.slice(1).filter((cell) => cell === "").length;
  return near.find((row, i) => i + 1 === near.length || gaps(row) <= gaps(near[i + 1]));
}

/** The row of column names; undefined if the table has none. */
export function findHeader(rows: readonly Row[]): Row | undefined {
  const plain = rows.filter(({ comment, dashes }) => !comment && !dashes);
  const split = plain.filter(({ cells }) => cells.length > 1);
  const { width } = usualWidth(split.length > 0 ? split : plain);
  const data = firstData(rows, width);
  const tabular = plain.filter(
    ({ cells, filled }) => width === 1 || filled > 1 || cells[0] === "" || (width === 2 && cells.length === 1),
  );
  if (data === undefined) {
    const heading = tabular.find(({ cells }) => cells.length > 1);
    const titled = width === 1 && plain[1]?.afterBlank && plain.length > 2 && !plain[2].afterBlank;
    return heading ?? plain[titled ? 1 : 0] ?? rows.at(-1);
  }
  const above = tabular.filter(({ line }) => line < data.line);
  const wide = above.filter(({ cells }) => cells.length === width);
  const before = rows[rows.indexOf(data) - 1];
  // NumPy writes its header as a comment.
  const commented = before?.comment && before.cells.length === width && allWords(before) ? [before] : [];
  const short = above.filter((row) => row.cells.length === width - 1 && allWords(row));
  const own = namesByNumber(data, rows[rows.indexOf(data) + 1]) ? [data] : [];
  const adjoining = short.filter((row) => row === before && !data.afterBlank && row.cells.length > 1);
  const named = plain.filter((row) => row.line < data.line && row.cells.length === width && allWords(row));
  const ranks = [
    wide.filter(allWords),
    commented,
    adjoining,
    wide,
    above.filter(({ cells }) => cells.length > 1),
    named.filter((row) => row === before),
    own,
    short,
  ];
  return ranks.map((candidates) => chooseHeader(candidates, rows)).find((row) => row !== undefined);
}

/** The row of dashes that underlines a header, if there is one. Where other rows have such dashes, they are missing values. */
export function ruleBelow(header: Row, [first, ...others]: readonly Row[]): Row | undefined {
  if (!first?.dashes || first.line !== header.next) return undefined;
  const marks = new Set(first.cells.filter((cell) => cell !== ""));
  const alone = header.cells.length === 1 && isAbsentValue(first.cells[0]) && first.cells[0].length < 3;
  return alone || others.some(({ cells }) => cells.some((cell) => marks.has(cell))) ? undefined : first;
}

/** R writes a name at the start of each row, and none for that column in the header. */
export function hasRowNames(header: Row, data: readonly Row[]): boolean {
  if (data.length < 2 || data.some(({ cells }) => cells.length !== header.cells.length + 1)) return false;
  const firsts = data.map(({ cells }) => cells[0]);
  const widestStep = data.length > 4 ? Infinity : 1;
  const steps = firsts.slice(1).map((cell, i) => Number(cell) - Number(firsts[i]));
  const rising = firsts.every((cell) => /^\d+$/.test(cell)) && steps.every((step) => step > 0 && step <= widestStep);
  const named =
    firsts.every((cell) => kindOfCell(cell) === "word" || kindOfCell(cell) === "date") &&
    new Set(firsts).size === firsts.length;
  return (rising || named) && data.some(({ cells }) => cells.at(-1) !== "");
}
