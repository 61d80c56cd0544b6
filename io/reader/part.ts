import { joinVariables } from "../../src/array/combine/index.js";
import { kindOf, Labelled, type Positions, type Variable } from "../../src/array/index.js";
import { applyResolved, type Resolved, type Selection, selectAlong } from "../../src/array/select/index.js";
import { sizeOf } from "../../src/base/index.js";
import { blockShape } from "../../src/buffer/index.js";
import { type FormatReader, heldReader } from "../conventions/index.js";
import type { PartOptions } from "./options.js";
import { readIndex, resolvePart } from "./resolve.js";

/** A gap of fewer elements than this is cheaper to read than to skip. */
const WORTH_SKIPPING = 1 << 16;

/** The most elements that are read at once from chunks, only to pick some of them. */
const MOST_COVERED = 1 << 22;

/** A range of a dim to read, and the positions in it that are wanted. */
interface Run {
  readonly range: readonly [dim: string, start: number, stop: number];
  readonly kept: Positions;
}

/** How a dim is cut into runs. A run goes on within a chunk and across less than a gap, but never into the next block. */
interface Spacing {
  readonly gap: number;
  readonly chunk: number;
  readonly block: number;
}

export function dimsOf(reader: FormatReader, name: string): readonly string[] {
  return (reader.variables.get(name) ?? reader.coords.get(name) ?? reader.lists?.get(name))?.dims ?? [];
}

/** Gives a coordinate whose attrs depend on its values, as those of bins do, the attrs of the part that was read. */
export async function refreshAttrs(
  reader: FormatReader,
  read: Map<string, Variable>,
  dim: string,
  selection: Selection,
): Promise<void> {
  const index = read.has(dim) && kindOf(dim) ? await readIndex(reader, dim) : undefined;
  if (index) read.set(dim, selectAlong(index, dim, selection).coordinate(dim));
}

function countOf(positions: Positions): number {
  return positions instanceof Int32Array ? positions.length : positions.count;
}

/** The runs to read for a selection, and the same selection within what they keep, laid end to end. */
function cover(dim: string, selection: Selection, spacing: Spacing): [Run[], Selection] {
  const { gap, chunk, block } = spacing;
  const endOf = (position: number, length: number): number => position - (position % length) + length;
  if (typeof selection === "number") return [cover(dim, { start: selection, count: 1, step: 1 }, spacing)[0], 0];
  const none = { start: 0, count: 0, step: 1 };
  if (countOf(selection) === 0) return [[{ range: [dim, 0, 0], kept: none }], none];
  const runs: Run[] = [];
  if (!(selection instanceof Int32Array)) {
    const [count, step] = [selection.count, Math.abs(selection.step)];
    const low = selection.start + Math.min(0, (count - 1) * selection.step);
    for (let at = low, end = low + count * step; at < end; ) {
      const taken = Math.ceil((Math.min(end, endOf(at, step > gap ? chunk : block)) - at) / step);
      runs.push({ range: [dim, at, at + (taken - 1) * step + 1], kept: { start: 0, count: taken, step } });
      at += taken * step;
    }
    return [runs, selection.step > 0 ? { start: 0, count, step: 1 } : { start: count - 1, count, step: -1 }];
  }
  const sorted = Int32Array.from(new Set(selection)).sort();
  for (let first = 0, k = 1; k <= sorted.length; k++) {
    const [start, last] = [sorted[first], sorted[k - 1]];
    if (sorted[k] < Math.max(endOf(last, chunk), Math.min(last + 1 + gap, endOf(last, block)))) continue;
    runs.push({ range: [dim, start, last + 1], kept: sorted.slice(first, k).map((position) => position - start) });
    first = k;
  }
  const places = new Map(Array.from(sorted, (position, k) => [position, k]));
  return [runs, selection.map((position) => places.get(position) ?? 0)];
}

function selectEach(read: Map<string, Variable>, selections: readonly (readonly [string, Selection])[]): void {
  for (const [name, variable] of read) {
    const own = Object.fromEntries(selections.filter(([dim]) => variable.dims.includes(dim)));
    read.set(
      name,
      applyResolved(new Labelled(variable), { along: new Map(Object.entries(own)), points: new Map() }).variable,
    );
  }
}

/** Reads every combination of one run for each dim, and joins what they keep. */
async function readRuns(
  reader: FormatReader,
  names: readonly string[],
  [runs, ...others]: readonly Run[][],
  chosen: readonly Run[] = [],
): Promise<Map<string, Variable>> {
  if (runs === undefined) {
    const read = await reader.read(names, chosen.length > 0 ? { ranges: chosen.map(({ range }) => range) } : {});
    const sparse = chosen.filter(({ range: [, start, stop], kept }) => countOf(kept) < stop - start);
    selectEach(
      read,
      sparse.map(({ range, kept }) => [range[0], kept]),
    );
    // A view would hold on to all that was read for it.
    for (const [name, variable] of read)
      if (variable.size < variable.view.data.length && sparse.length > 0) read.set(name, variable.copy());
    return read;
  }
  const read = await readRuns(reader, names, others, [...chosen, runs[0]]);
  const [dim] = runs[0].range;
  const along = names.filter((name) => dimsOf(reader, name).includes(dim));
  if (runs.length === 1 || along.length === 0) return read;
  const parts = [read];
  for (const run of runs.slice(1)) parts.push(await readRuns(reader, along, others, [...chosen, run]));
  const lengths = runs.map(({ kept }) => countOf(kept));
  for (const name of along) {
    const variables = parts.flatMap((part) => part.get(name) ?? []);
    read.set(name, joinVariables(variables, dim, lengths));
  }
  return read;
}

/** Reads a selection from variables that are either all in the same chunks, each of which it unpacks once, or in none. */
async function readAlike(
  reader: FormatReader,
  names: readonly string[],
  selections: ReadonlyMap<string, Selection>,
): Promise<Map<string, Variable>> {
  const shapeOf = (dims: readonly string[]): number[] => dims.map((dim) => reader.sizes.get(dim) ?? 1);
  const chunks = reader.chunks?.get(names[0]);
  const chunked = chunks ? dimsOf(reader, names[0]) : [];
  const skips = chunked.some((dim) => {
    const selection = selections.get(dim);
    return selection instanceof Int32Array || (typeof selection === "object" && Math.abs(selection.step) > 1);
  });
  const shape = shapeOf(chunked);
  const blocks = skips ? blockShape(shape, MOST_COVERED, chunks) : shape;
  const whole = chunked.map((dim, d): [string, Selection] => [dim, { start: 0, count: shape[d], step: 1 }]);
  const covers = [...new Map([...whole, ...selections])].map(([dim, selection]) => {
    const stepSize = (dims: readonly string[]): number =>
      dims.includes(dim) ? sizeOf(shapeOf(dims.slice(dims.indexOf(dim) + 1))) : 1;
    const step = names.reduce((most, name) => Math.max(most, stepSize(dimsOf(reader, name))), 1);
    const d = chunked.indexOf(dim);
    return cover(dim, selection, {
      gap: Math.ceil(WORTH_SKIPPING / step),
      chunk: chunks?.[d] ?? 1,
      block: blocks[d] ?? Infinity,
    });
  });
  const read = await readRuns(
    reader,
    names,
    covers.map(([runs]) => runs),
  );
  selectEach(
    read,
    covers.map(([runs, selection]) => [runs[0].range[0], selection]),
  );
  return read;
}

/** Stands in for a file whose sizes are known only once it has been read. */
async function loaded(reader: FormatReader, names: readonly string[]): Promise<FormatReader> {
  const all = [...(await reader.read(names, {}))];
  const variables = new Map(all.filter(([name]) => !reader.coords.has(name)));
  const coords = new Map(all.filter(([name]) => reader.coords.has(name)));
  return heldReader(variables, coords, reader.attrs);
}

/** Reads what `isel` and `sel` select of the named variables and coordinates, and little more. Points remain to be taken of that. */
export async function readPart(
  file: FormatReader,
  names: readonly string[],
  options: PartOptions,
): Promise<[Map<string, Variable>, Resolved["points"]]> {
  if (options.isel === undefined && options.sel === undefined) return [await file.read(names, {}), new Map()];
  const unknown = [...file.sizes.values()].some(Number.isNaN) || names.some((name) => file.lists?.has(name));
  const reader = unknown ? await loaded(file, names) : file;
  const { along: selections, points } = await resolvePart(reader, options);
  const groups = new Map<string, string[]>();
  for (const name of names) {
    const chunks = reader.chunks?.get(name);
    const key = chunks ? JSON.stringify([dimsOf(reader, name), chunks]) : "";
    groups
      .set(key, groups.get(key) ?? [])
      .get(key)
      ?.push(name);
  }
  const parts = new Map<string, Variable>();
  for (const group of groups.values())
    for (const [name, variable] of await readAlike(reader, group, selections)) parts.set(name, variable);
  const read = new Map<string, Variable>();
  for (const name of names) {
    const variable = parts.get(name);
    if (variable) read.set(name, variable);
  }
  for (const [dim, selection] of selections) await refreshAttrs(reader, read, dim, selection);
  return [read, points];
}
