import { sizeOf } from "../../base/index.js";
import { allocateFloats, SIMD, specialise } from "../../buffer/index.js";
import { type ReduceOptions, reduceOptions, variancesOfPresent } from "../compute/reduce.js";
import { durationAttrs } from "../compute/time-arithmetic.js";
import type { Labelled } from "../labelled.js";
import { Variable } from "../variable.js";

/** Lanes that lie side by side advance together, by so many steps at a time. */
const STEPS = 4;

/** Sums each lane from `start` to `stop`. `state` holds its sum so far, and what rounding has lost of that. */
const advance = specialise(
  (
    values: ArrayLike<number>,
    result: Float64Array,
    state: Float64Array,
    start: number,
    stop: number,
    skipna: boolean,
  ): void => {
    for (let k = 0, lanes = state.length >> 1; k < lanes; k++) {
      let sum = state[k];
      let lost = state[lanes + k];
      for (let at = start + k; at < stop; at += lanes) {
        const value = skipna && Number.isNaN(values[at]) ? 0 : values[at];
        const total = sum + value;
        const added = total - sum;
        lost += sum - (total - added) + (value - added);
        sum = total;
        result[at] = Number.isFinite(sum) ? sum + lost : sum;
      }
      state[k] = sum;
      state[lanes + k] = lost;
    }
  },
);

/** Compensated running sums along `dim`, with memory read and written in order. */
function runningSum(variable: Variable, dim: string, skipna: boolean): Variable {
  const { dims, shape, dtype } = variable;
  const together = SIMD.sumLanes?.(variable.view, dims.indexOf(dim), skipna);
  if (together) return Variable.packed(dims, shape, together);
  const values = dtype === "float32" ? (variable.values as Float32Array) : variable.floats();
  const lanes = sizeOf(shape.slice(dims.indexOf(dim) + 1));
  const span = lanes * variable.sizeAlong(dim);
  const step = lanes > 1 ? STEPS * lanes : span;
  const [result, state, loop] = [allocateFloats(values.length), allocateFloats(span && 2 * lanes), advance(values)];
  for (let at = 0, end = span; at < values.length; at = end, end += span) {
    state.fill(0);
    for (; at < end; at += step) loop(values, result, state, at, Math.min(at + step, end), skipna);
  }
  return Variable.packed(dims, shape, result);
}

export function cumsum(array: Labelled, dim: string, options: ReduceOptions): Labelled {
  const { skipna } = reduceOptions("cumsum", options);
  const variable = array.checkNumeric("cumsum");
  const variances = skipna ? variancesOfPresent(variable) : variable.variances;
  return array.with(
    runningSum(variable, array.checkDim(dim), skipna)
      .withAttrs(durationAttrs("", [variable]))
      .withVariances(variances && runningSum(variances, dim, false)),
  );
}
