import { type Copier, copier } from "../array/copy.js";
import {
  allocate,
  type DType,
  fitsFloat32,
  isBigInt,
  type NumberArray,
  present,
  type Storage,
} from "../array/dtype.js";
import type { Variable } from "../array/variable.js";
import type { Axis } from "../axis/axis.js";
import { EdgeAxis } from "../axis/edge-axis.js";
import { type EvenMap, evenMap } from "./even-map.js";
import { bestGuide } from "./guide.js";
import { BLOCK, TABLE_BYTES, TABLES, VALUES } from "./layout.js";
import { thresholdsOf } from "./thresholds.js";
import type { SimdKernels, Workspace } from "./workspace.js";

/** Takes one variable from its values to cells. */
export interface Locator {
  /** Copies a block of its values to where `place` reads them. */
  readonly load: Copier;
  /** Finds each value's bin and moves its cell on, as the kernels' target says. */
  place(count: number): void;
}

/** What the locators of one fill share. */
export interface LocatorContext {
  readonly space: Workspace;
  readonly samples: number;
  readonly nanOverflows: boolean;
  /** The bytes of the tables buffer that are taken. */
  used: number;
}

const PACKED: Partial<Record<DType, new (buffer: ArrayBuffer, offset: number, length: number) => NumberArray>> = {
  bool: Uint8Array,
  uint8: Uint8Array,
  int8: Int8Array,
  uint16: Uint16Array,
  int16: Int16Array,
};
/** A table pays once there are this many samples for each of its entries. */
const WORTHWHILE = 8;
const MAX_GUIDE = 32_768;
/** After a block with many values beside edges, this many are taken to be like it. */
const WARY_BLOCKS = 32;

function reserve(context: LocatorContext, bytes: number): number | undefined {
  if (context.used + bytes > TABLE_BYTES) return undefined;
  const address = TABLES + context.used;
  context.used += Math.ceil(bytes / 16) * 16;
  return address;
}

/** The bin of a missing value: the overflow, or one that no result has. */
function missingBin({ nanOverflows }: LocatorContext, { size }: Axis): number {
  return nanOverflows ? size : size + 1;
}

function locateNumbers(axis: EdgeAxis, values: Float64Array, bins: Int32Array, count: number, missing: number): void {
  for (let i = 0; i < count; i++) {
    const value = values[i];
    bins[i] = Number.isNaN(value) ? missing : axis.locate(value);
  }
}

/** Asks the axis about each value. This serves every axis and dtype, and is all that the scalar path uses. */
function askingLocator(context: LocatorContext, { view, dtype }: Variable, axis: Axis): Locator {
  const { bins, values64, kernels } = context.space;
  const missing = missingBin(context, axis);
  const whole = !(axis instanceof EdgeAxis) && (dtype === "string" || isBigInt(dtype));
  const values: Storage = whole ? allocate(dtype, Math.min(BLOCK, context.samples)) : values64;
  return {
    load: copier(values, view.data),
    place(count) {
      if (axis instanceof EdgeAxis) locateNumbers(axis, values64, bins, count, missing);
      else {
        for (let i = 0; i < count; i++) {
          const bin = axis.index(present(values[i], dtype));
          bins[i] = Number.isNaN(bin) ? missing : bin;
        }
      }
      kernels.place(count, -1, missing);
    },
  };
}

/** 8- and 16-bit data has so few values that a table can hold the bin of each. */
function tableLocator(
  context: LocatorContext,
  simd: SimdKernels,
  { view, dtype }: Variable,
  axis: Axis,
): Locator | undefined {
  const Packed = PACKED[dtype];
  const entries = dtype.endsWith("16") ? 65_536 : 256;
  // A function of the user's must see only values that occur.
  if (Packed === undefined || context.samples < WORTHWHILE * entries || ("classify" in axis && axis.classify))
    return undefined;
  const table = reserve(context, 4 * entries);
  if (table === undefined) return undefined;
  const { buffer, words } = context.space;
  const least = dtype.startsWith("int") ? -entries / 2 : 0;
  for (let value = least; value < least + entries; value++)
    words[table / 4 + (value & (entries - 1))] = axis.index(value);
  return {
    load: copier(new Packed(buffer, VALUES, BLOCK), view.data),
    place(count) {
      simd.lookUp(count, entries > 256, table);
      simd.place(count, -1, axis.size);
    },
  };
}

/** Writes thresholds between ones that nothing passes or falls short of: one before them, and two after. */
function writeThresholds(
  context: LocatorContext,
  thresholds: Float64Array,
  size: number,
  wide: boolean,
): number | undefined {
  const Floats = wide ? Float64Array : Float32Array;
  const address = reserve(context, (size + 4) * Floats.BYTES_PER_ELEMENT);
  if (address === undefined) return undefined;
  new Floats(context.space.buffer, address, size + 4).fill(Number.NaN).set(thresholds, 1);
  return address + Floats.BYTES_PER_ELEMENT;
}

/** Evenly spaced edges: arithmetic finds the bin, and only a value beside an edge is compared with it. */
function evenPlacer(
  simd: SimdKernels,
  { scale, offset, shift, clear }: EvenMap,
  size: number,
  missing: number,
  edges: number,
  wide: boolean,
): Locator["place"] {
  const kernel = wide ? simd.placeEven64 : simd.placeEven32;
  let wary = 0;
  return (count) => {
    // Rounded data lies on edges so often, and so irregularly, that comparing every value beats guessing which to.
    const doubts = kernel(count, scale, offset, shift, wary > 0 ? 0 : clear, size, missing, edges);
    wary = wary > 0 ? wary - 1 : doubts > count / 32 ? WARY_BLOCKS : 0;
  };
}

/** Any other edges: a guide holds the address of each slot's first threshold, made odd where the slot has several. */
function guidedPlacer(
  context: LocatorContext,
  simd: SimdKernels,
  thresholds: Float64Array,
  missing: number,
  edges: number,
  wide: boolean,
): Locator["place"] | undefined {
  const guide = bestGuide(
    thresholds,
    Math.min(MAX_GUIDE, 40 * thresholds.length, Math.ceil(context.samples / WORTHWHILE)),
    wide,
  );
  const table = guide && reserve(context, 4 * (guide.before.length + 1));
  if (guide === undefined || table === undefined) return undefined;
  const { map, before } = guide;
  const address = (threshold: number): number => edges + threshold * (wide ? 8 : 4);
  for (let slot = 0; slot < before.length; slot++) {
    context.space.words[table / 4 + slot] =
      address(before[slot]) + Number(slot <= map.top && before[slot + 1] - before[slot] > 1);
  }
  context.space.words[table / 4 + map.top + 2] = address(missing + 1);
  return (count) => {
    if (map.kind === "log") simd.logSlots(count, wide, map.shift, map.least, map.top, table);
    else simd.linearSlots(count, wide, map.origin, map.scale, map.top, table);
    simd.followGuide(count, wide, edges);
    simd.place(count, -1, missing);
  };
}

function edgeLocator(
  context: LocatorContext,
  simd: SimdKernels,
  { view, dtype }: Variable,
  axis: EdgeAxis,
): Locator | undefined {
  const { size } = axis;
  // Rounding an int32 to float32 cannot carry it across a whole edge below 2^24.
  const narrow = fitsFloat32(dtype) || (dtype === "int32" && Math.max(-axis.edges[0], axis.edges[size]) < 2 ** 24 - 1);
  const wide = !narrow;
  if (axis.circular || context.samples < WORTHWHILE * (size + 32) || size > TABLE_BYTES / 4) return undefined;
  const thresholds = thresholdsOf(axis, wide);
  const edges = writeThresholds(context, thresholds, size, wide);
  if (edges === undefined) return undefined;
  const missing = missingBin(context, axis);
  const even = thresholds.length > size ? evenMap(thresholds, wide) : undefined;
  const place = even
    ? evenPlacer(simd, even, size, missing, edges, wide)
    : guidedPlacer(context, simd, thresholds, missing, edges, wide);
  return place && { load: copier(wide ? context.space.values64 : context.space.values32, view.data), place };
}

/** The fastest way that applies. All of them find the same bins. */
export function locatorFor(context: LocatorContext, variable: Variable, axis: Axis): Locator {
  const { simd } = context.space;
  const table = simd && tableLocator(context, simd, variable, axis);
  return (
    table ??
    (simd && axis instanceof EdgeAxis ? edgeLocator(context, simd, variable, axis) : undefined) ??
    askingLocator(context, variable, axis)
  );
}
