import { kindOfCell } from "../cells/kinds.js";
import { plainNumber } from "../cells/numbers.js";
import { type Body, isValue } from "./body.js";
import type { Row } from "./first-rows.js";

/**
 * How strongly a line claims to hold names, by how it differs from the body in the columns of values: it does not, it
 * has nothing there to tell by, it does in one way, or beyond doubt.
 */
export const [DATA, BLANK, LIKELY, SURE] = [0, 1, 2, 3];

const YEAR = /^(1[5-9]|2[0-2])\d\d$/;
/** So many rows of the body are compared with a line. */
const COMPARED = 30;

function numberIn(cell: string): number {
  return Number(plainNumber(cell, ".") ?? plainNumber(cell, ","));
}

function stepsOf(values: readonly number[]): number[] {
  return values.slice(1).map((value, i) => value - values[i]);
}

function isOrdered(values: readonly number[]): boolean {
  const steps = stepsOf(values);
  return steps.length > 0 && (steps.every((step) => step > 0) || steps.every((step) => step < 0));
}

function isEven(values: readonly number[]): boolean {
  const steps = stepsOf(values);
  return steps.length > 1 && steps.every((step) => Math.abs(step - steps[0]) < 1e-9 * Math.abs(steps[0]));
}

/** The signs that the numbers of a line, in these columns, are labels such as years or wavelengths. */
function seriesSigns(
  row: Row,
  columns: readonly number[],
  body: Body,
): { years: boolean; others: number; hint: boolean } {
  const below = body.rows.filter(({ line }) => line > row.line).slice(0, COMPARED);
  const valuesOf = ({ cells }: Row): number[] => columns.map((k) => numberIn(cells[k]));
  const [own, others] = [valuesOf(row), below.map(valuesOf)];
  const rare = (holds: (values: number[]) => boolean): boolean => 2 * others.filter(holds).length < others.length;
  const areYears = (values: number[]): boolean => values.every((value) => YEAR.test(String(value)));
  const columnAt = (i: number): number[] => others.map((values) => values[i]).filter(Number.isFinite);
  const aboveFractions = (value: number, i: number): boolean =>
    Number.isInteger(value) &&
    columnAt(i).length > 1 &&
    columnAt(i).filter(Number.isInteger).length < columnAt(i).length / 4;
  const liesApart = (value: number, i: number): boolean => {
    const column = columnAt(i);
    const [least, most] = [Math.min(...column), Math.max(...column)];
    const reach = Math.max(most - least, Math.min(Math.abs(least), Math.abs(most)) / 2);
    return column.length > 0 && (value < least - reach || value > most + reach || aboveFractions(value, i));
  };
  const series = isOrdered(own);
  const signs = [series && isEven(own) && rare(isEven), series && others.length > 1 && own.every(liesApart)];
  const hint = (own.length > 3 && series && rare(isOrdered)) || (own.length > 1 && own.every(aboveFractions));
  const nearYears = (values: number[]): boolean => values.every((value) => value >= 1000 && value < 3000);
  return { years: own.length > 0 && areYears(own) && rare(nearYears), others: signs.filter(Boolean).length, hint };
}

export function hasWord({ cells }: Row): boolean {
  return cells.some((cell) => kindOfCell(cell) === "word");
}

/** Whether a line has a word that its column does not have again, as a name would be. */
export function hasOwnLabel(row: Row, { rows }: Body): boolean {
  const isOwn = (cell: string, k: number): boolean => rows.every((other) => other === row || other.cells[k] !== cell);
  return row.cells.some((cell, k) => kindOfCell(cell) === "word" && isOwn(cell, k));
}

/** A line's claim, and whether it has any sign of being names, even one too faint to count. */
export function claimOf(row: Row, body: Body): { claim: number; faint: boolean } {
  const told = row.cells.flatMap((cell, k) => {
    const kind = body.kinds[k] && kindOfCell(cell);
    return kind === "word" || (kind && isValue(kind)) ? [{ k, kind }] : [];
  });
  if (told.length === 0) return { claim: BLANK, faint: false };
  const quotedAlone = (k: number): boolean =>
    row.quoted[k] && !/[, ]/.test(row.cells[k]) && body.rows.every((other) => other === row || !other.quoted[k]);
  const alike = told.filter(({ k, kind }) => kind === body.kinds[k] && !(body.rows[0] !== row && quotedAlone(k)));
  const unlike = told.length - alike.length;
  if (unlike > alike.length) return { claim: SURE, faint: true };
  const numbers = row.cells.length === body.width ? alike.filter(({ kind }) => kind === "number") : [];
  const { years, others, hint } = seriesSigns(
    row,
    numbers.map(({ k }) => k),
    body,
  );
  const [first, ...rest] = row.cells;
  const counts = rest.length > 0 && rest.every((cell, i) => cell === String(i + Number(rest[0] === "1")));
  // pandas leaves the corner empty, and numbers columns that have no names.
  const corner = first === "" && body.rows.every((other) => other === row || other.cells[0] !== "");
  const signs = Number(unlike > 0) + Number(years) * Math.min(2, numbers.length) + others || Number(hint);
  const total = signs + Number(corner && (counts || signs > 0)) * (counts ? 2 : 1);
  // A file of bare numbers seldom has a header, whatever its first row looks like.
  const labelled = unlike > 0 || corner || hasOwnLabel(row, body) || (years && numbers.length > 1);
  return { claim: !labelled || total === 0 ? DATA : total > 1 ? SURE : LIKELY, faint: total > Number(!labelled) };
}
