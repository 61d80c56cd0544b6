import type { Variable } from "../array/index.js";
import { type Axis, EdgeAxis } from "../axis/index.js";
import { BLOCK, copier, type DType, fitsFloat32, type NumberArray } from "../buffer/index.js";
import { BINS, TABLE_BYTES, TABLES, VALUES } from "./addresses.js";
import { type EvenMap, evenMap, MAX_NARROW_BINS } from "./even-map.js";
import { bestGuide } from "./guide.js";
import type { Locator, LocatorContext } from "./locate.js";
import type { SimdKernels } from "./space.js";
import { type Thresholds, writeThresholds } from "./thresholds.js";

/** What a SIMD locator is built for. `missing` is the place of a missing value. */
export interface Job<Bins = Axis> {
  readonly context: LocatorContext;
  readonly simd: SimdKernels;
  readonly variable: Variable;
  readonly axis: Bins;
  readonly missing: number;
}

const PACKED: Partial<Record<DType, new (buffer: ArrayBuffer, offset: number, length: number) => NumberArray>> = {
  bool: Uint8Array,
  uint8: Uint8Array,
  int8: Int8Array,
  uint16: Uint16Array,
  int16: Int16Array,
};
/** A table pays once there are this many samples for each of its entries. */
export const WORTHWHILE = 8;
const MAX_GUIDE = 32_768;
/** After a block with many values beside edges, this many are taken to be like it. */
const WARY_BLOCKS = 32;

export function reserve(context: LocatorContext, bytes: number): number | undefined {
  if (context.used + bytes > TABLE_BYTES) return undefined;
  const address = TABLES + context.used;
  context.used += Math.ceil(bytes / 16) * 16;
  return address;
}

function floatLoader({ context, variable }: Job, wide: boolean): Locator["load"] {
  return copier(wide ? context.space.values64 : context.space.values32, variable.view.data);
}

/** 8- and 16-bit data has so few values that a table can hold the place of each. */
function packedLocator({ context, simd, variable: { view, dtype }, axis }: Job): Locator | undefined {
  const Packed = PACKED[dtype];
  const entries = dtype.endsWith("16") ? 65_536 : 256;
  // A function of the user's must see only values that occur.
  const suited = Packed && axis.size < 65_535 && !("classify" in axis && axis.classify);
  const address = suited && context.samples >= WORTHWHILE * entries ? reserve(context, 2 * entries) : undefined;
  if (Packed === undefined || address === undefined) return undefined;
  const table = new Uint16Array(context.space.buffer, address, entries);
  const least = dtype.startsWith("int") ? -entries / 2 : 0;
  for (let value = least; value < least + entries; value++) {
    table[value & (entries - 1)] = (axis instanceof EdgeAxis ? axis.locatePresent(value) : axis.index(value)) + 1;
  }
  return {
    load: copier(new Packed(context.space.buffer, VALUES, BLOCK), view.data),
    place: (count) => simd.placePacked(count, entries > 256, address),
  };
}

/** On an integer axis a value's floor is its bin, but for an offset. */
function wholeLocator(job: Job<EdgeAxis>): Locator | undefined {
  const { context, simd, variable, axis, missing } = job;
  const [below, top] = [axis.edges[0] - 1, axis.size + 1];
  if (axis.binType !== "Integer" || Math.max(-below, below + top) >= 2 ** 22) return undefined;
  if (variable.dtype === "int32") {
    const load = copier(new Int32Array(context.space.buffer, VALUES, BLOCK), variable.view.data);
    return { load, place: (count) => simd.placeIntegers(count, below, top) };
  }
  const wide = !fitsFloat32(variable.dtype);
  return { load: floatLoader(job, wide), place: (count) => simd.placeFloors(count, wide, below, top, missing) };
}

/** Evenly spaced edges: arithmetic finds the bin, and only a value beside an edge is compared with it. */
function evenPlacer(
  { simd, axis, missing }: Job,
  { scale, offset, clear }: EvenMap,
  thresholds: Thresholds,
): Locator["place"] {
  const wide = thresholds instanceof Float64Array;
  let wary = 0;
  return (count) => {
    // Rounded data lies on edges so often, and so irregularly, that comparing every value beats guessing which to.
    const doubts = simd.placeEven(
      count,
      wide,
      scale,
      offset,
      wary > 0 ? 0 : clear,
      axis.size + 1,
      missing,
      thresholds.byteOffset,
    );
    wary = wary > 0 ? wary - 1 : doubts > count / 32 ? WARY_BLOCKS : 0;
  };
}

/** Any other edges go through a guide, laid out as assembly/guided.ts describes. */
function guidedPlacer({ context, simd, missing }: Job, thresholds: Thresholds): Locator["place"] | undefined {
  const wide = thresholds instanceof Float64Array;
  const entryBytes = 2 * thresholds.BYTES_PER_ELEMENT;
  const guide = bestGuide(thresholds, Math.min(MAX_GUIDE, Math.ceil(context.samples / WORTHWHILE / 4)), wide);
  const address = guide && reserve(context, entryBytes * (guide.before.length + 1));
  if (guide === undefined || address === undefined) return undefined;
  const { map, before } = guide;
  const floats = new (wide ? Float64Array : Float32Array)(context.space.buffer, address, 2 * (before.length + 1));
  const write = (slot: number, threshold: number, passed: number): void => {
    floats[2 * slot] = threshold;
    context.space.words[(address + entryBytes * (slot + 0.5)) / 4] = passed;
  };
  before.forEach((passed, slot) => {
    const crowded = slot <= map.top && before[slot + 1] - passed > 1;
    write(slot, passed < thresholds.length ? thresholds[passed] : Number.NaN, crowded ? passed + 2 ** 31 : passed);
  });
  write(map.top + 2, Number.NaN, missing);
  return (count) => {
    if (map.kind === "log") simd.logSlots(count, wide, map.shift, map.least, map.top, address);
    else simd.linearSlots(count, wide, map.origin, map.scale, map.top, address);
    simd.followGuide(count, wide, thresholds.byteOffset);
  };
}

export function edgeLocator(job: Job<EdgeAxis>, asFloat64: boolean = false): Locator | undefined {
  const { context, variable, axis } = job;
  const { size } = axis;
  const wide = asFloat64 || !fitsFloat32(variable.dtype) || size > MAX_NARROW_BINS;
  const Floats = wide ? Float64Array : Float32Array;
  const address =
    context.samples >= WORTHWHILE * (size + 32) ? reserve(context, (size + 4) * Floats.BYTES_PER_ELEMENT) : undefined;
  if (address === undefined) return undefined;
  // No value falls short of the NaN before the thresholds, or of those after them.
  const table = new Floats(context.space.buffer, address, size + 4).fill(Number.NaN, 0, 1).fill(Number.NaN, size + 2);
  const thresholds = writeThresholds(axis, table.subarray(1));
  const even = thresholds.length > size ? evenMap(thresholds, wide) : undefined;
  const place = even ? evenPlacer(job, even, thresholds) : guidedPlacer(job, thresholds);
  return place && { load: floatLoader(job, wide), place };
}

/**
 * A table of all 16-bit values outgrows the cache, so on equal bins they go the way of float32. Whole edges move down by
 * a half, which no integer can tell, so that no value lies beside one.
 */
function shortLocator(job: Job<EdgeAxis>): Locator | undefined {
  const { context, simd, variable, axis } = job;
  const { dtype, view } = variable;
  if (!dtype.endsWith("16") || axis.binType === "Variable" || axis.transform || axis.size > MAX_NARROW_BINS)
    return undefined;
  const movable = !axis.includeLast && axis.edges.every((edge) => Number.isInteger(edge) && Math.abs(edge) < 2 ** 22);
  const moved = movable ? axis.changed({ edges: axis.edges.map((edge) => edge - 0.5) }) : axis;
  const floats = wholeLocator(job) ?? edgeLocator({ ...job, axis: moved });
  return (
    floats && {
      load: copier(new (dtype === "int16" ? Int16Array : Uint16Array)(context.space.buffer, BINS, BLOCK), view.data),
      place(count) {
        simd.widenShorts(count, dtype === "int16");
        floats.place(count);
      },
    }
  );
}

let specialLocator: ((job: Job) => Locator | undefined) | undefined;

export function setSpecialLocator(find: (job: Job) => Locator | undefined): void {
  specialLocator = find;
}

/** The fastest kernel for a variable and its axis, if any suits them and there are samples enough to pay for it. */
export function simdLocator(job: Job): Locator | undefined {
  const { axis } = job;
  if (!(axis instanceof EdgeAxis) || axis.circular) return packedLocator(job) ?? specialLocator?.(job);
  const onEdges = { ...job, axis };
  return shortLocator(onEdges) ?? packedLocator(job) ?? wholeLocator(onEdges) ?? edgeLocator(onEdges);
}
