import { XhistError } from "../../core.js";
import { show } from "../../src/base/index.js";
import { drawGamma, drawNormal, drawPoisson, type Random } from "../numerics/variates.js";
import type { Constraint } from "../objective.js";
import { constraintsOf } from "../parameters.js";
import type { Blueprint } from "./blueprint.js";
import type { Measurement } from "./likelihood.js";

/** A step's data, with the constraints at their nominal centres. A channel without data is NaN. */
export function observedMeasurement(
  { channels, steps, parameters }: Blueprint,
  step: number,
  chi2: boolean,
): Measurement {
  const size = channels.reduce((sum, { binning }) => sum + binning.size, 0);
  const [counts, variances] = [0, 0].map(() => new Float64Array(size).fill(Number.NaN));
  for (const { data, dataVariances, offset } of channels) {
    if (data === undefined) continue;
    counts.set(steps.read(data, step), offset);
    variances.set(steps.read(dataVariances ?? data, step), offset);
  }
  return {
    counts,
    variances: chi2 ? variances : undefined,
    centres: counts.map(() => 1),
    constraints: constraintsOf(parameters),
  };
}

/** Refuses to go on without data in every channel that is fitted. */
export function requireData({ channels }: Blueprint): void {
  const lacking = channels.find(({ masked, data }) => !masked && data === undefined);
  if (lacking === undefined) return;
  throw new XhistError(
    "INVALID_ARGUMENT",
    `channel ${show(lacking.name)} has no data; give it some, mask it, or fit { data: "asimov" }`,
  );
}

/** The measurement that `x` and `betas` describe perfectly: the counts and every centre are what they expect. */
export function asimovMeasurement(
  blueprint: Blueprint,
  step: number,
  x: Float64Array,
  chi2: boolean,
  betas?: Float64Array,
): Measurement {
  const expectation = blueprint.expectation(step);
  expectation.update(x, false);
  const centres = betas ?? expectation.scaled.map(() => 1);
  // Rounding may leave a bin that a fit has emptied just below zero.
  const counts = centres.map((beta, bin) =>
    Math.max(
      beta * expectation.scaled[bin] + expectation.exact[bin],
      betas || blueprint.design.clipped ? 0 : -Infinity,
    ),
  );
  const constraints = constraintsOf(blueprint.parameters).map((constraint) => ({
    ...constraint,
    mean: x[constraint.index],
  }));
  return { counts, variances: chi2 ? counts : undefined, centres, constraints };
}

/** A repeat of the experiment and of the measurements behind its constraints. A χ² keeps the expected variances. */
export function toyMeasurement(blueprint: Blueprint, step: number, asimov: Measurement, random: Random): Measurement {
  const { effective } = blueprint.expectation(step);
  const drawCentre = (k: number, centre: number): number =>
    blueprint.design.beta === "gamma"
      ? Math.max(drawGamma(random, k * centre) / k, 1e-12)
      : centre + drawNormal(random) / Math.sqrt(k);
  const drawMean = ({ mean, sigma, counts }: Constraint): number =>
    counts === undefined ? mean + sigma * drawNormal(random) : drawPoisson(random, counts * mean) / counts;
  return {
    counts: asimov.counts.map((mean) => (mean > 0 ? drawPoisson(random, mean) : mean)),
    variances: asimov.variances,
    centres: effective.map((k, bin) => (k > 0 ? drawCentre(k, asimov.centres[bin]) : 1)),
    constraints: asimov.constraints.map((each) => ({ ...each, mean: drawMean(each) })),
  };
}
