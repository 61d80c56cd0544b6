import { joinVariables } from "../../../src/array/combine/index.js";
import { ROW } from "../../../src/array/convert/index.js";
import { Variable } from "../../../src/array/index.js";
import { checkLimit, show } from "../../../src/base/index.js";
import { allocate, type Slots, type Storage, type Stored, withWorkspace } from "../../../src/buffer/index.js";
import { NOT_NUMBERS } from "./addresses.js";
import { type Block, recordBlocks, withLines } from "./blocks.js";
import { cellReader } from "./cells/cell-reader.js";
import type { ColumnPlan } from "./cells/column-types.js";
import { quickDate } from "./cells/dates.js";
import { isAbsentValue, TOTAL } from "./cells/kinds.js";
import { quickNumber } from "./cells/numbers.js";
import type { Plan } from "./plan.js";
import { type Scanner, scannerFor } from "./scanner.js";
import { Records } from "./tokenizer.js";

const HASH = 35;
/** Padding short rows can make far more cells than a block has bytes. */
const MAX_BLOCK_CELLS = 2 ** 25;
const [SLOW, NUMBER, DATE] = [0, 1, 2];

/** A column, and the values that it has in the current block. */
interface Sink {
  readonly column: ColumnPlan;
  readonly quick: number;
  /** The code of the decimal mark; -1 while that is open. */
  readonly mark: number;
  readonly slow: (records: Records, first: boolean) => Stored;
  floats: Float64Array;
  others: Stored[];
}

function sinkFor(column: ColumnPlan, plan: Plan): Sink {
  // A number such as -999 that stands for no value must be compared as text.
  const plain = !plan.options.missing?.some((text) => /^[\d+.,-]/.test(text));
  const quick = column.dtype === "float64" ? NUMBER : column.dtype === "datetime" && !column.zone ? DATE : SLOW;
  const mark = column.mark ?? (plan.dialect.delimiter === ";" ? undefined : ".");
  return {
    column,
    quick: plain ? quick : SLOW,
    mark: mark?.charCodeAt(0) ?? -1,
    slow: cellReader(column, plan),
    floats: new Float64Array(16),
    others: [],
  };
}

function isComment(records: Records, { dialect, columns, index }: Plan): boolean {
  if (records.quoted[0] || isAbsentValue(records.cell(0))) return false;
  const first = index ?? columns[0];
  const text = first?.cell === 0 && first.dtype === "string";
  // "#ff0000" and "#1" are data among texts, and a spreadsheet's "#DIV/0!" is a fault among numbers.
  if (records.count === dialect.names.length && /^#[A-Z][A-Z/0]+[!?]$/.test(records.cell(0))) return false;
  return (
    !text ||
    records.count !== dialect.names.length ||
    (/^#( |$)/.test(records.cell(0)) && records.count > 1 && records.emptyFrom(1))
  );
}

/** Whether the current record is a row of data. */
function isRow(records: Records, plan: Plan): boolean {
  const { dialect, options, blanks } = plan;
  const { count, starts, ends, text } = records;
  const width = dialect.names.length;
  if (starts[0] === ends[0] && records.emptyFrom(0) && !(width === 1 && records.quoted[0])) return false;
  if (text.charCodeAt(starts[0]) === HASH && isComment(records, plan)) return false;
  if (options.totals === "skip" && TOTAL.test(records.cell(0))) return false;
  if (count === width && blanks.length === 0) return true;
  const long = !records.emptyFrom(width) || blanks.some((k) => !isAbsentValue(records.cell(k)));
  const short = count < width - blanks.filter((k) => k >= count).length && options.ragged !== "pad";
  if (!long && !short) return true;
  if (options.ragged === "skip") return false;
  const named = width - blanks.length;
  const where = long
    ? `column ${Math.max(named, blanks.find((k) => records.cell(k) !== "") ?? width) + 1}`
    : `column ${show(dialect.names[count] ?? count + 1)}`;
  const fix = `set ragged: "skip" to leave such rows out${long ? "" : ', or "pad" to fill them with missing values'}`;
  const message = `, ${where}: the row has ${count} cell${count === 1 ? "" : "s"}, but the header has ${named}; ${fix}, or set delimiter or header if those were misread`;
  throw records.fault("INVALID_FILE", message);
}

function checkLastRow(lines: string, start: number, plan: Plan): void {
  const records = new Records(lines, plan.dialect.delimiter);
  records.end = start;
  if (!records.next() || !TOTAL.test(records.cell(0)) || records.count < 2) return;
  if (records.quoted[0] && !plan.dialect.allQuoted) return;
  const message = `, column 1: the last row starts with ${show(records.cell(0))} and may be a sum of the others; set totals: "skip" or "keep"`;
  throw records.fault("AMBIGUOUS", message);
}

/** Where the last row of a block starts, if it has any. */
function lastRowStart(lines: string, delimiter: string): number | undefined {
  let start: number | undefined;
  for (const records = new Records(lines, delimiter); records.next(); )
    if (!records.emptyFrom(0)) start = records.start;
  return start;
}

/** Makes room for one more row than `rows`. */
function widen(sinks: readonly Sink[], rows: number): void {
  for (let room = sinks[0]?.floats.length ?? Infinity; room <= rows; room *= 2) {
    checkLimit(room * sinks.length, MAX_BLOCK_CELLS, "cells in a megabyte of text", "name the variables to read");
    for (const sink of sinks) {
      const wider = new Float64Array(2 * room);
      wider.set(sink.floats);
      sink.floats = wider;
    }
  }
}

/** Gives a sink its cell of the current record. */
function readCell(sink: Sink, records: Records, row: number, atStart: boolean): void {
  const k = sink.column.cell;
  if (sink.quick !== SLOW && k < records.count) {
    const { text, starts, ends } = records;
    const value =
      sink.quick === NUMBER ? quickNumber(text, starts[k], ends[k], sink.mark) : quickDate(text, starts[k], ends[k]);
    sink.floats[row] = value;
    if (!Number.isNaN(value) || starts[k] === ends[k]) return;
  }
  const value = sink.slow(records, atStart && row === 0);
  if (typeof value === "number") sink.floats[row] = value;
  else sink.others.push(value);
}

/** Gives the sinks, from row `first` on, the ordinary rows that come next, and returns their number. */
function scanRows(scanner: Scanner, records: Records, sinks: readonly Sink[], first: number, atStart: boolean): number {
  const [rows, { numbers }, width] = [scanner.scan(), scanner, sinks.length];
  widen(sinks, first + rows - 1);
  for (let i = 0; i < width; i++) {
    const { quick, floats } = sinks[i];
    if (quick === NUMBER) for (let row = 0; row < rows; row++) floats[first + row] = numbers[row * width + i];
  }
  scanner.forEachPending((place) =>
    readCell(sinks[place % width], records, first + Math.floor(place / width), atStart),
  );
  return rows;
}

/** Fills the sinks from a block of lines, and returns the number of rows. */
function parseBlock(lines: string, { at, bytes }: Block, plan: Plan, sinks: readonly Sink[]): number {
  const { dialect, options, blanks } = plan;
  const [records, atStart] = [new Records(lines, dialect.delimiter), at === plan.start];
  const columns = sinks.map(({ column, quick, mark }) => [column.cell, quick === NUMBER ? mark : NOT_NUMBERS] as const);
  return withWorkspace((space) => {
    // Otherwise its number of cells does not show whether a record is a row.
    const scannable = blanks.length === 0 && options.totals !== "skip";
    const scanner = scannable ? scannerFor(space, records, bytes, dialect.names.length, columns) : undefined;
    for (let rows = 0; ; ) {
      if (scanner) rows += scanRows(scanner, records, sinks, rows, atStart);
      if (!records.next()) return rows;
      if (!isRow(records, plan)) continue;
      widen(sinks, rows);
      for (const sink of sinks) readCell(sink, records, rows, atStart);
      rows++;
    }
  });
}

/** Takes the rows of a block out of a sink. */
function drain({ column: { dtype }, floats, others }: Sink, rows: number): Storage {
  if (dtype === "float64" || dtype === "datetime") return floats.slice(0, rows);
  const values = dtype === "bool" ? floats : others.splice(0);
  const storage = allocate(dtype, rows);
  const slots: Slots = storage;
  for (let i = 0; i < rows; i++) slots[i] = values[i];
  return storage;
}

/** Reads some columns of the rows between two bytes. `checkSize` sees how much text has been read. */
export async function readRows(
  plan: Plan,
  columns: readonly ColumnPlan[],
  from: number,
  to: number,
  checkSize: (bytes: number) => void,
): Promise<Variable[]> {
  const { text, dialect, options } = plan;
  const sinks = columns.map((column) => sinkFor(column, plan));
  const parts = columns.map(({ dtype }) => [Variable.along(ROW, allocate(dtype, 0), dtype)]);
  const lengths = [0];
  for await (const block of recordBlocks(text, dialect.delimiter, from, to)) {
    checkSize(block.at - from);
    const rows = await withLines(text, block, (lines) => {
      const suspect =
        block.last && options.totals === undefined && /total|sum|gesamt|totaal/i.test(lines.slice(-65_536));
      const last = suspect ? lastRowStart(lines, dialect.delimiter) : undefined;
      if (last !== undefined) checkLastRow(lines, last, plan);
      return parseBlock(lines, block, plan, sinks);
    });
    lengths.push(rows);
    for (const [i, sink] of sinks.entries()) parts[i].push(Variable.along(ROW, drain(sink, rows), sink.column.dtype));
  }
  return parts.map((own) => joinVariables(own.splice(0), ROW, lengths));
}
