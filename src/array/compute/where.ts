import { checkLimit, MAX_PRESIZED, MAX_STRINGS, mustBe } from "../../base/index.js";
import {
  allocate,
  type DType,
  forEachPanel,
  integerRange,
  isInteger,
  planLoops,
  present,
  SIMD,
  type Slots,
  specialise,
} from "../../buffer/index.js";
import { cast, commonType } from "../convert/cast.js";
import { toVariable } from "../convert/input.js";
import { Labelled } from "../labelled.js";
import { Variable } from "../variable.js";
import { constant, operands } from "./elementwise.js";
import { compare, invert, isnull, truth } from "./logic.js";

const chooseRun = specialise(
  (
    target: Slots,
    mask: Slots,
    a: Slots,
    b: Slots,
    from: readonly number[],
    steps: readonly number[],
    count: number,
  ) => {
    let [to, m, i, j] = from;
    const [, maskStep, aStep, bStep] = steps;
    for (const end = to + count; to < end; to++, m += maskStep, i += aStep, j += bStep) {
      target[to] = mask[m] === 0 ? b[j] : a[i];
    }
  },
);

/** `a` where the mask is true and `b` elsewhere. All three have one shape, and `a` and `b` one dtype. */
function choose(mask: Variable, a: Variable, b: Variable): Variable {
  const result = Variable.packed(a.dims, a.shape, allocate(a.dtype, a.size), a.dtype, a.attrs);
  if (SIMD.combine?.("choose", result.view, [a.view, b.view, mask.view])) return result;
  const views = [result.view, mask.view, a.view, b.view];
  const { shape, strides } = planLoops(
    a.shape,
    views.map(({ stride }) => stride),
    1,
  );
  const steps = strides.map((stride) => stride[stride.length - 1]);
  const [target, keep, first, second] = views.map(({ data }) => data);
  const run = chooseRun(target);
  const runs = { shape: [...shape, 1], strides: strides.map((stride) => [...stride, 0]) };
  forEachPanel(
    runs,
    views.map(({ offset }) => offset),
    (from) => run(target, keep, first, second, from, steps, shape[shape.length - 1]),
  );
  return result;
}

/** A plain whole number leaves an integer dtype as it is, if it fits. */
function holds(dtype: DType, value: unknown): boolean {
  if (!isInteger(dtype) || typeof value !== "number" || !Number.isInteger(value)) return false;
  const [least, above] = integerRange(dtype);
  return value >= least && value < above;
}

/** Keeps the values where `condition` is true, and takes `other` elsewhere. */
export function where(array: Labelled, condition: unknown, other: unknown): Labelled {
  const { arrays, variables, label } = operands(array, condition, other ?? Number.NaN);
  const [{ dims, shape }] = variables;
  const [own, , rest] = arrays.map(({ variable }) => variable);
  const dtype = holds(own.dtype, other) ? own.dtype : commonType([own.dtype, rest.dtype], "choose between");
  const mask = truth(arrays[1], "a condition").broadcast(dims, shape);
  const [a, b] = [own, rest].map((variable) => cast(variable, dtype).broadcast(dims, shape));
  const exact = rest.dims.length === 0 && Number.isNaN(rest.at(0)) ? Number.NaN : 0;
  const variances = a.variances && choose(mask, a.variances, b.variances ?? constant(exact, a));
  const { variable, coords } = label(choose(mask, a, b).withVariances(variances));
  return new Labelled(variable, coords, array.name);
}

export function fillna(array: Labelled, value: unknown): Labelled {
  if (value === undefined) throw mustBe("the value for fillna", "a DataArray or one value", value);
  return where(array, array.with(invert(isnull(array.variable))), value);
}

/** Limits the values to [low, high]; `null` leaves that end open. */
export function clip(array: Labelled, low: unknown, high: unknown): Labelled {
  if (typeof low === "number" && typeof high === "number" && low > high) {
    throw mustBe("the upper limit of clip", `at least the lower one, ${low}`, high);
  }
  const limit = (clipped: Labelled, bound: unknown, beyond: "lt" | "gt"): Labelled => {
    if (bound === null || bound === undefined) return clipped;
    const outside = compare(beyond, clipped, bound);
    return where(clipped, outside.with(invert(outside.variable)), bound);
  };
  return limit(limit(array.with(array.variable.withVariances(undefined)), low, "lt"), high, "gt");
}

/** Applies a function to each element, as users see it. The results decide the dtype. */
export function mapElements(array: Labelled, change: (value: never, index: number) => unknown): Labelled {
  if (typeof change !== "function") throw mustBe("the argument of map", "a function", change);
  checkLimit(array.variable.size, MAX_STRINGS, "elements to map", "use the arithmetic methods, or a part at a time");
  const { dims, shape, dtype, values } = array.variable;
  const results = new Array<unknown>(Math.min(values.length, MAX_PRESIZED));
  for (let i = 0; i < values.length; i++) results[i] = change(present(values[i], dtype) as never, i);
  return array.with(toVariable(results, { dims, shape }));
}
