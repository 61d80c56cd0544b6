import { DataArray, XhistError } from "../../core.js";
import { checkLimit, mustBe, show } from "../../src/base/index.js";
import { Cholesky, mirror } from "../numerics/cholesky.js";
import { innerOf } from "../steps.js";
import type { Blueprint } from "./blueprint.js";
import { type FitRecord, type Postfit, postfitOf, yieldsOf } from "./postfit.js";

const MAX_COVARIANCE_CELLS = 2 ** 27;
/** The step of the differences, in standard errors. */
const STEP = 1e-3;

/** A function of each channel's expected histogram. The second argument splits those by process. */
export type Mapping = (
  channels: Readonly<Record<string, DataArray>>,
  processes: Readonly<Record<string, Readonly<Record<string, DataArray>>>>,
) => DataArray | number | readonly number[];

/** The result of a {@link Mapping}, with its uncertainty. */
export interface Mapped {
  /** Its values at the minimum. Their `variances` are the diagonal of the covariance. */
  readonly values: DataArray;
  /** Along the dims of `values`, and the same again with `_2` after their names. */
  readonly covariance: DataArray;
}

type Yields = readonly (readonly Float64Array[])[];

function apply({ channels }: Blueprint, mapping: Mapping, yields: Yields): DataArray {
  const totals = channels.map(({ name, binning }, c) => {
    const total = yields[c].reduce((sum, own) => sum.map((value, bin) => value + own[bin]));
    return [name, new DataArray(total, binning.inner)];
  });
  // Most functions never look at the processes, so those are labelled on demand.
  const processes = {};
  channels.forEach(({ name, binning, templates }, c) => {
    const get = (): Record<string, DataArray> =>
      Object.fromEntries(templates.map(({ process }, p) => [process, new DataArray(yields[c][p], binning.inner)]));
    Object.defineProperty(processes, name, { get, enumerable: true });
  });
  const result = mapping(Object.fromEntries(totals), processes);
  if (result instanceof DataArray) return result.astype("float64");
  if (typeof result === "number" || Array.isArray(result) || ArrayBuffer.isView(result))
    return new DataArray<string, number>(result).astype("float64");
  throw mustBe("the result of the function given to map", "a DataArray, a number or an array of numbers", result);
}

/** Sums the outer products of the function's changes along independent directions: the parameters', then each β's. */
function propagate(
  { x, covariance, likelihood }: Postfit,
  evaluate: (yields: Yields) => ArrayLike<number>,
  size: number,
): Float64Array {
  const { expectation } = likelihood;
  const result = new Float64Array(size * size);
  const addDirection = (at: (distance: number) => Yields): void => {
    const [up, down] = [evaluate(at(STEP)), evaluate(at(-STEP))];
    const change = Float64Array.from(up, (value, i) => (value - down[i]) / (2 * STEP));
    for (let i = 0; i < size; i++) {
      if (change[i] !== 0) for (let j = 0; j <= i; j++) result[i * size + j] += change[i] * change[j];
    }
  };
  const free = [...x.keys()].filter((j) => covariance[j * x.length + j] > 0);
  const cholesky = new Cholesky(x.length);
  if (!cholesky.factorise(covariance, free)) return result.fill(Number.NaN);
  for (let column = 0; column < free.length; column++) {
    addDirection((distance) => {
      const moved = x.slice();
      for (let i = column; i < free.length; i++) moved[free[i]] += distance * cholesky.lower[i * free.length + column];
      return yieldsOf(expectation, likelihood.betas(moved));
    });
  }
  const betas = likelihood.betas(x);
  const spreads = betas.map((_, bin) => Math.sqrt(likelihood.term(bin).betaVariance));
  spreads.forEach((spread, bin) => {
    if (spread > 0) addDirection((distance) => yieldsOf(expectation, betas.with(bin, betas[bin] + distance * spread)));
  });
  return mirror(result, size);
}

/** The values and covariance of a function of the expected histograms, in every step. */
export function mapExpectation(record: FitRecord, mapping: Mapping): Mapped {
  if (typeof mapping !== "function") throw mustBe("the argument of map", "a function of the channels", mapping);
  const { blueprint, fitted } = record;
  const { steps, channels } = blueprint;
  let first: DataArray | undefined;
  const evaluate = (yields: Yields): ArrayLike<number> => {
    const array = apply(blueprint, mapping, yields);
    first ??= array;
    checkLimit(steps.count * array.size ** 2, MAX_COVARIANCE_CELLS, "covariance cells", "map fewer bins at a time");
    if (String(array.shape) === String(first.shape)) return array.values;
    throw new XhistError(
      "MISMATCH",
      `the function given to map must keep one shape, but gave ${show(first.shape)} and ${show(array.shape)}`,
    );
  };
  const rows = fitted.solutions.map((_, step) => {
    const postfit = postfitOf(record, step);
    if (postfit === undefined) return undefined;
    const values = evaluate(yieldsOf(postfit.likelihood.expectation, postfit.likelihood.betas(postfit.x)));
    const covariance = propagate(postfit, evaluate, values.length);
    return { values, covariance, variances: Float64Array.from(values, (_, i) => covariance[i * values.length + i]) };
  });
  const like =
    first ??
    apply(
      blueprint,
      mapping,
      channels.map(({ templates, binning }) => templates.map(() => new Float64Array(binning.size).fill(1))),
    );
  const inner = innerOf(like);
  const twin = innerOf(
    like.rename(Object.fromEntries([...like.dims, ...Object.keys(like.coords)].map((name) => [name, `${name}_2`]))),
  );
  const both = {
    dims: [...like.dims, ...(twin.dims ?? [])],
    shape: [...like.shape, ...like.shape],
    coords: { ...inner.coords, ...twin.coords },
  };
  return {
    values: steps.stack(
      rows.map((row) => row?.values),
      { ...inner, attrs: like.attrs },
      rows.map((row) => row?.variances),
    ),
    covariance: steps.stack(
      rows.map((row) => row?.covariance),
      { ...both, name: "covariance" },
    ),
  };
}
