import { DataArray, Dataset, XhistError } from "../../../core.js";
import { checkLimit, mustBe, show } from "../../../src/base/index.js";
import { innerOf } from "../../steps.js";
import type { Blueprint } from "../blueprint.js";
import { type ImpactOptions, Impacts } from "./impacts.js";
import { type FitRecord, postfitOf, type Yields, yieldsOf } from "./postfit.js";
import { Sensitivity } from "./sensitivity.js";

const MAX_COVARIANCE_CELLS = 2 ** 27;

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
  /** What each parameter and the statistics add to the error of each value: a Dataset of arrays shaped like `values`. */
  impacts(options?: ImpactOptions): Dataset;
}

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
    const covariance = new Sensitivity(postfit, evaluate, values.length).covariance();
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
  const impacts = (options: ImpactOptions = {}): Dataset => {
    const split = new Impacts(record, options);
    const bins = channels.reduce((sum, { binning }) => sum + binning.size, 0);
    const cells = like.size * (bins + steps.count * split.labels.length);
    checkLimit(cells, MAX_COVARIANCE_CELLS, "impacts and derivatives", "map fewer bins at a time");
    const found = fitted.solutions.map((_, step) => {
      const postfit = postfitOf(record, step);
      return postfit && split.of(postfit, new Sensitivity(postfit, evaluate, like.size).targets());
    });
    const source = (k: number): DataArray =>
      steps.stack(
        found.map((own) => own?.map((value) => value[k])),
        inner,
      );
    return new Dataset(Object.fromEntries(split.labels.map((label, k) => [label, source(k)])));
  };
  return {
    impacts,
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
