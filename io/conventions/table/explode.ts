import { show, XhistError } from "../../../src/base/index.js";
import { type Cells, type Column, type ListColumn, type Nested, spelt, type Table } from "./columns.js";
import { offsetsOf, sizeOfCells, sliceCells, takeCells } from "./nested.js";
import { type Reading, wait } from "./now-or-later.js";

/** For each item, the list that it is in. */
function parentsOf(counts: Int32Array): Int32Array {
  const parents = new Int32Array(offsetsOf(counts)[counts.length]);
  for (let list = 0, at = 0; list < counts.length; list++) for (let k = 0; k < counts[list]; k++) parents[at++] = list;
  return parents;
}

function checkLengths(
  [name, own]: readonly [string, Nested],
  [deepest, theirs]: readonly [string, Nested],
  start: number,
): void {
  for (const [depth, counts] of own.counts.entries()) {
    const others = theirs.counts[depth];
    let at = 0;
    while (at < counts.length && counts[at] === others[at]) at++;
    if (at === counts.length) continue;
    const row = own.counts.slice(0, depth).reduceRight((place, outer) => parentsOf(outer)[place], at);
    const fault = `have the lengths ${others[at]} and ${counts[at]} in row ${start + row}`;
    throw new XhistError("MISMATCH", `the lists ${show(deepest)} and ${show(name)} ${fault}; read them apart`);
  }
}

/** The lists among these names. What xhist saved has none: its lists are the blocks of the tensor layout. */
export function listsNamed({ lists, metadata }: Table, names: Iterable<string>): Map<string, ListColumn> {
  const named = new Map<string, ListColumn>();
  for (const name of metadata === undefined ? names : []) {
    const list = lists?.get(name);
    if (list) named.set(name, list);
  }
  return named;
}

/**
 * Rows `start` to `stop` as a table with a row for each item of `lists`. The other columns repeat, and so do the items
 * of lists that nest less deeply.
 */
export function* explode(
  table: Table,
  lists: ReadonlyMap<string, ListColumn>,
  start: number,
  stop: number,
): Reading<Table> {
  const read = new Map<string, Nested>();
  for (const [name, list] of lists) read.set(name, yield* list.read(start, stop));
  const deepest = [...read].reduce((most, own) => (own[1].counts.length > most[1].counts.length ? own : most));
  for (const own of read) if (own[0] !== deepest[0]) checkLengths(own, deepest, start);
  const { counts, items } = deepest[1];
  const rows = sizeOfCells(items);
  const known: Int32Array[] = [];
  /** For each new row, its place among the old rows (at depth 0) or their items. */
  const placesAt = (depth: number): Int32Array => {
    if (known[depth]) return known[depth];
    const parents = parentsOf(counts[depth]);
    known[depth] = depth === counts.length - 1 ? parents : placesAt(depth + 1).map((place) => parents[place]);
    return known[depth];
  };
  const repeated = (column: Omit<Column, "read">, depth: number, cells: () => Reading<Cells>): Column => ({
    ...column,
    *read(from, to) {
      const all = yield* cells();
      if (depth === counts.length) return spelt(to - from === rows ? all : sliceCells(all, from, to));
      return spelt(takeCells(all, placesAt(depth).subarray(from, to), column.dtype));
    },
  });
  const columns = new Map<string, Column>();
  for (const [name, column] of table.columns) {
    if (column.listSize === undefined)
      columns.set(
        name,
        repeated(column, 0, () => column.read(start, stop)),
      );
  }
  for (const [name, list] of lists) {
    const own = read.get(name) ?? deepest[1];
    columns.set(
      name,
      repeated(list, list.depth, () => wait(own.items)),
    );
  }
  return { ...table, rows, blocks: [rows], divisible: true, columns, lists: undefined };
}
