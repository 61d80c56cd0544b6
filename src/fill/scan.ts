import { Variable } from "../array/index.js";
import {
  allocate,
  BLOCK,
  Blocks,
  copier,
  dictionaryBehind,
  fitsFloat32,
  isBigInt,
  isMissing,
  isNullable,
  type Slots,
  type Storage,
  stridedView,
} from "../buffer/index.js";
import { EXTENT } from "./addresses.js";
import { extentOfFew, fewValues } from "./few.js";
import type { Samples } from "./samples.js";
import { type FillSpace, withFillSpace } from "./space.js";
import { maskLoader } from "./sweep.js";

/** Whether a missing value may hide in an operand. One that is mostly broadcast is quicker to search than to sweep. */
function mayBeMissing(operand: Variable): boolean {
  if (!isNullable(operand.dtype)) return false;
  const { data } = operand.view;
  if (4 * data.length > operand.size) return true;
  for (let i = 0; i < data.length; i++) if (isMissing(data[i])) return true;
  return false;
}

/**
 * Shows `visit` the values of one variable a block at a time, in `values`. Those of samples that do not count, because
 * of the mask, a missing weight or another variable, are replaced by `gap`. It ends once `visit` gives true.
 */
function survey<Gap>(
  space: FillSpace,
  samples: Samples,
  index: number,
  values: Storage,
  gap: Gap,
  visit: (count: number) => unknown,
  inOrder: boolean = false,
): void {
  const { variables, weights, mask, nanOverflows } = samples;
  const own = variables[index];
  const others = (nanOverflows ? [] : variables.filter((_, k) => k !== index))
    .concat(weights ?? [], samples.riders)
    .filter(mayBeMissing);
  const operands = [own, ...others].concat(mask ?? []);
  const blocks = new Blocks(operands, { shape: own.shape, stride: own.shape.map(() => 0), offset: 0 }, 1, inOrder);
  const load = copier(values, own.view.data);
  const loadMask = mask && maskLoader(space, mask);
  const gaps = others.map(({ dtype, view }) => {
    const buffer = dtype === "string" ? allocate(dtype, BLOCK) : space.weights;
    return { buffer, load: copier(buffer, view.data) };
  });
  const slots: Slots<unknown> = values;
  let enough = false;
  blocks.walk(({ shape, offsets }) => {
    if (enough) return;
    const { count, copies } = shape;
    // The mask comes first because it may pass through the values buffer.
    loadMask?.(shape, copies[operands.length - 1], offsets[operands.length - 1]);
    load(copies[0], 0, offsets[0]);
    if (mask) for (let i = 0; i < count; i++) if (space.mask[i] === 0) slots[i] = gap;
    gaps.forEach(({ buffer, load }, k) => {
      load(copies[k + 1], 0, offsets[k + 1]);
      for (let i = 0; i < count; i++) if (isMissing(buffer[i])) slots[i] = gap;
    });
    enough = visit(count) === true;
  });
}

/** The least and the largest finite value of a variable among the samples that count; [∞, -∞] if there is none. */
export function finiteExtent(samples: Samples, index: number): [number, number] {
  const few = fewValues(samples);
  if (few) return extentOfFew(few);
  return withFillSpace((space) => {
    const wide = !fitsFloat32(samples.variables[index].dtype);
    const values = wide ? space.values64 : space.values32;
    const lanes = wide ? 2 : 4;
    const state = new (wide ? Float64Array : Float32Array)(space.buffer, EXTENT, 2 * lanes)
      .fill(Infinity)
      .fill(-Infinity, lanes);
    survey(space, samples, index, values, Number.NaN, (count) => {
      values.fill(Number.NaN, count, count + 16);
      space.kernels.widenExtent(count, wide);
    });
    return [Math.min(...state.subarray(0, lanes)), Math.max(...state.subarray(lanes))];
  });
}

/** Shows `visit` the values of a variable that count and lie in [low, high], a block at a time, until it gives true. */
export function forEachWithin(
  samples: Samples,
  index: number,
  low: number,
  high: number,
  visit: (values: Float64Array) => unknown,
  inOrder: boolean = false,
): void {
  withFillSpace((space) => {
    const values = space.values64;
    survey(
      space,
      samples,
      index,
      values,
      Number.NaN,
      (count) => visit(values.subarray(0, space.kernels.keepWithin(count, low, high))),
      inOrder,
    );
  });
}

/** Shows `visit` each value of a variable that counts, in C order. It may leave out repeats. */
export function forEachValue(samples: Samples, index: number, visit: (value: string | number | bigint) => void): void {
  const { dtype, size, dims, view } = samples.variables[index];
  const dictionary = dictionaryBehind(view.data);
  if (dictionary) {
    // Each distinct text is shown once.
    const codes = new Variable(dims, stridedView(dictionary.codes, view.shape, view.stride, view.offset), "int32");
    const waiting = [...dictionary.texts];
    const unseen = new Set(waiting);
    unseen.delete(null);
    forEachWithin(
      { ...samples, variables: samples.variables.with(index, codes) },
      index,
      0,
      Infinity,
      (found) => {
        for (let i = 0; i < found.length; i++) {
          const text = waiting[found[i] | 0];
          if (text === null) continue;
          waiting[found[i]] = null;
          if (unseen.delete(text)) visit(text);
        }
        return unseen.size === 0;
      },
      true,
    );
    return;
  }
  withFillSpace((space) => {
    const whole = dtype === "string" || isBigInt(dtype);
    const values: Storage = whole ? new Array(Math.min(BLOCK, size)).fill(null) : space.values64;
    const each = (count: number): void => {
      for (let i = 0; i < count; i++) {
        const value = values[i];
        if (value !== null && !Number.isNaN(value)) visit(value);
      }
    };
    survey(space, samples, index, values, whole ? null : Number.NaN, each, true);
  });
}
