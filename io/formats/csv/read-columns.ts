import { joinVariables } from "../../../src/array/combine/index.js";
import { ROW } from "../../../src/array/convert/index.js";
import { Variable } from "../../../src/array/index.js";
import { checkLimit } from "../../../src/base/index.js";
import { allocate, type Slots, type Storage, type Stored, withWorkspace } from "../../../src/buffer/index.js";
import { NOT_NUMBERS } from "./addresses.js";
import { type Block, recordBlocks, withLines } from "./blocks.js";
import { type CellReader, cellReader } from "./cells/cell-reader.js";
import type { ColumnPlan } from "./cells/column-types.js";
import { quickDate } from "./cells/dates.js";
import { Missing } from "./cells/missing.js";
import { mayBeIdentifier, quickNumber } from "./cells/numbers.js";
import type { Notes } from "./cells/watchers.js";
import type { Plan } from "./plan.js";
import { checkLastRow, isRow } from "./row-filter.js";
import { type Scanner, scannerFor } from "./scanner.js";
import type { Tally } from "./tally.js";
import { Records } from "./tokenizer.js";

/** Padding short rows can make far more cells than a block has bytes. */
const MAX_BLOCK_CELLS = 2 ** 25;
const [SLOW, NUMBER, DATE] = [0, 1, 2];

/** A column, and the values that it has in the current block. */
interface Sink {
  readonly column: ColumnPlan;
  readonly quick: number;
  /** The code of the decimal mark; -1 while that is open. */
  readonly mark: number;
  /** The numbers that stand for no value. */
  readonly missing: readonly number[];
  readonly slow: CellReader;
  floats: Float64Array;
  others: Stored[];
}

function sinkFor(column: ColumnPlan, plan: Plan, notes: Notes): Sink {
  const missing = new Missing(plan.options, column.mark);
  const quick = column.dtype === "float64" ? NUMBER : column.dtype === "datetime" && !column.zone ? DATE : SLOW;
  const mark = column.mark ?? (plan.dialect.delimiter === ";" ? undefined : ".");
  return {
    column,
    quick: missing.hasNumerals ? SLOW : quick,
    mark: mark?.charCodeAt(0) ?? -1,
    missing: quick === NUMBER ? missing.values : [],
    slow: cellReader(column, plan, notes),
    floats: new Float64Array(16),
    others: [],
  };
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
    const plain =
      sink.quick === DATE ||
      Math.floor(value) !== value ||
      sink.column.stated ||
      !mayBeIdentifier(text, starts[k], ends[k]);
    if ((plain && !Number.isNaN(value)) || starts[k] === ends[k]) return;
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
function parseBlock(lines: string, { at, bytes }: Block, plan: Plan, sinks: readonly Sink[], tally: Tally): number {
  const { dialect, options, blanks } = plan;
  const [records, atStart] = [new Records(lines, dialect.delimiter), at === plan.start];
  const columns = sinks.map(({ column, quick, mark }) => [column.cell, quick === NUMBER ? mark : NOT_NUMBERS] as const);
  return withWorkspace((space) => {
    // Otherwise its number of cells does not show whether a record is a row.
    const scannable = blanks.length === 0 && options.totals !== "skip";
    const scanner = scannable
      ? scannerFor(space, records, dialect.recast ? undefined : bytes, dialect, columns)
      : undefined;
    for (let rows = 0; ; ) {
      if (scanner) rows += scanRows(scanner, records, sinks, rows, atStart);
      if (!records.next()) return rows;
      if (!isRow(records, plan, tally)) continue;
      widen(sinks, rows);
      for (const sink of sinks) readCell(sink, records, rows, atStart);
      rows++;
    }
  });
}

/** Takes the rows of a block out of a sink. */
function drain({ column: { dtype }, floats, others, missing }: Sink, rows: number): Storage {
  for (const value of missing) for (let i = 0; i < rows; i++) if (floats[i] === value) floats[i] = Number.NaN;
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
  [from, to]: readonly [number, number],
  notes: Notes,
  checkSize: (bytes: number) => void,
): Promise<Variable[]> {
  const { text, dialect } = plan;
  const sinks = columns.map((column) => sinkFor(column, plan, notes));
  const parts = columns.map(({ dtype }) => [Variable.along(ROW, allocate(dtype, 0), dtype)]);
  const lengths = [0];
  for await (const block of recordBlocks(text, dialect, from, to)) {
    checkSize(block.at - from);
    const rows = await withLines(text, block, (given) => {
      const lines = dialect.recast?.(given, notes.tally) ?? given;
      if (block.last) checkLastRow(lines, plan);
      return parseBlock(lines, block, plan, sinks, notes.tally);
    });
    // Such a reading is done again, and goes on only to find the other columns that need it.
    if (notes.misfits?.size) {
      for (const sink of sinks) sink.others = [];
      continue;
    }
    lengths.push(rows);
    for (const [i, sink] of sinks.entries()) parts[i].push(Variable.along(ROW, drain(sink, rows), sink.column.dtype));
  }
  return parts.map((own, i) => joinVariables(own.splice(0), ROW, lengths).withAttrs(columns[i].attrs));
}
