import { joinVariables } from "../../src/array/combine/index.js";
import { kindOf, Labelled, type Variable } from "../../src/array/index.js";
import { applyResolved, type Resolved, type Selection, selectAlong } from "../../src/array/select/index.js";
import { sizeOf } from "../../src/base/index.js";
import { type FormatReader, heldReader, type Piece } from "../conventions/index.js";
import type { PartOptions } from "./options.js";
import { readIndex, resolvePart } from "./resolve.js";

/** A gap of fewer elements than this is cheaper to read than to skip. */
const WORTH_SKIPPING = 1 << 16;

type Range = readonly [dim: string, start: number, stop: number];

export function dimsOf(reader: FormatReader, name: string): readonly string[] {
  return (reader.variables.get(name) ?? reader.coords.get(name))?.dims ?? [];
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

/** The ranges to read for a selection, and the same selection within those ranges laid end to end. */
function cover(dim: string, selection: Selection, gap: number): [Range[], Selection] {
  if (typeof selection === "number") return [[[dim, selection, selection + 1]], 0];
  if (!(selection instanceof Int32Array)) {
    const { start, count, step } = selection;
    if (count === 0) return [[[dim, 0, 0]], { start: 0, count, step: 1 }];
    if (Math.abs(step) > gap) {
      const positions = Int32Array.from({ length: count }, (_, i) => start + i * step);
      return cover(dim, positions, gap);
    }
    const [low, high] = [start, start + (count - 1) * step].sort((a, b) => a - b);
    return [[[dim, low, high + 1]], { start: start - low, count, step }];
  }
  const ranges: [string, number, number][] = [];
  const places = new Map<number, number>();
  let skipped = 0;
  for (const position of selection.toSorted()) {
    const last = ranges.at(-1);
    if (last && position - last[2] < gap) last[2] = position + 1;
    else {
      skipped += position - (last?.[2] ?? 0);
      ranges.push([dim, position, position + 1]);
    }
    places.set(position, position - skipped);
  }
  return [ranges.length > 0 ? ranges : [[dim, 0, 0]], selection.map((position) => places.get(position) ?? 0)];
}

/** Reads every combination of one range for each dim, and joins them. */
async function readRanges(
  reader: FormatReader,
  names: readonly string[],
  [ranges, ...others]: readonly Range[][],
  chosen: NonNullable<Piece["ranges"]> = [],
): Promise<Map<string, Variable>> {
  if (ranges === undefined) return reader.read(names, chosen.length > 0 ? { ranges: chosen } : {});
  const read = await readRanges(reader, names, others, [...chosen, ranges[0]]);
  const [dim] = ranges[0];
  const along = names.filter((name) => dimsOf(reader, name).includes(dim));
  if (ranges.length === 1 || along.length === 0) return read;
  const parts = [read];
  for (const range of ranges.slice(1)) parts.push(await readRanges(reader, along, others, [...chosen, range]));
  const lengths = ranges.map(([, start, stop]) => stop - start);
  for (const name of along) {
    const variables = parts.flatMap((part) => part.get(name) ?? []);
    read.set(name, joinVariables(variables, dim, lengths));
  }
  return read;
}

/** Stands in for a file whose sizes are known only once it has been read. */
async function loaded(reader: FormatReader, names: readonly string[]): Promise<FormatReader> {
  const all = [...(await reader.read(names, {}))];
  const [variables, coords] = [reader.variables, reader.coords].map(
    (own) => new Map(all.filter(([name]) => own.has(name))),
  );
  return heldReader(variables, coords, reader.attrs);
}

/** Reads what `isel` and `sel` select of the named variables and coordinates, and little more. Points remain to be taken of that. */
export async function readPart(
  file: FormatReader,
  names: readonly string[],
  options: PartOptions,
): Promise<[Map<string, Variable>, Resolved["points"]]> {
  if (options.isel === undefined && options.sel === undefined) return [await file.read(names, {}), new Map()];
  const reader = [...file.sizes.values()].some(Number.isNaN) ? await loaded(file, names) : file;
  const { along: selections, points } = await resolvePart(reader, options);
  const covers = [...selections].map(([dim, selection]) => {
    const stepSize = (dims: readonly string[]): number =>
      dims.includes(dim) ? sizeOf(dims.slice(dims.indexOf(dim) + 1).map((inner) => reader.sizes.get(inner) ?? 1)) : 1;
    const step = names.reduce((most, name) => Math.max(most, stepSize(dimsOf(reader, name))), 1);
    return cover(dim, selection, Math.ceil(WORTH_SKIPPING / step));
  });
  const within = new Map(covers.map(([ranges, selection]) => [ranges[0][0], selection]));
  const ranges = covers.map(([own]) => own);
  const read = await readRanges(reader, names, ranges);
  for (const [name, variable] of read) {
    const own = Object.fromEntries([...within].filter(([dim]) => variable.dims.includes(dim)));
    read.set(
      name,
      applyResolved(new Labelled(variable), { along: new Map(Object.entries(own)), points: new Map() }).variable,
    );
  }
  for (const [dim, selection] of selections) await refreshAttrs(reader, read, dim, selection);
  return [read, points];
}
