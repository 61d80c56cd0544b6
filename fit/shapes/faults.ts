import { XhistError } from "../../core.js";
import { describeValues } from "../parameters.js";
import { invalidPdf } from "../pdfs/mixture.js";
import { countOf } from "../pdfs/part.js";
import type { ShapeLikelihood } from "./likelihood.js";

/** Why some data cannot be fitted by any pdf, if they cannot. */
export function unusable(likelihoods: readonly ShapeLikelihood[]): string | undefined {
  const samples = likelihoods.map(({ sample }) => sample);
  if (samples.some(({ total, typicalWeight }) => !Number.isFinite(total + typicalWeight) && total !== 0)) {
    return "the data have a bin or a weight that is NaN or infinite";
  }
  if (samples.every(({ total }) => total === 0)) return "there are no data in the range";
  const positive = samples.every(({ typicalWeight }) => typicalWeight > 0 && typicalWeight < Infinity);
  return positive ? undefined : "the weights and their variances must have positive sums";
}

/** What is wrong with a pdf at `x`, if anything: that it is invalid, or negative. */
export function pdfFault(likelihood: ShapeLikelihood, x: Float64Array): XhistError | undefined {
  const { mixture } = likelihood.workspace;
  if (!likelihood.bind(x)) return invalidPdf(mixture, likelihood.own(x));
  const negative = mixture.signed ? likelihood.negativeAt(x) : undefined;
  return negative === undefined ? undefined : invalidPdf(mixture, likelihood.own(x), negative);
}

/** The same for a fit that has failed, where it is a shape rather than a yield that may have gone negative. */
export function shapeFault(likelihood: ShapeLikelihood, x: Float64Array): XhistError | undefined {
  const { parts, hasSignedShape } = likelihood.workspace.mixture;
  if (!hasSignedShape || !likelihood.bind(x)) return undefined;
  return parts.some(({ coefficient }) => coefficient.value < 0) ? undefined : pdfFault(likelihood, x);
}

/** Why the likelihood is zero at `x`, if it is. */
export function dataFault(likelihood: ShapeLikelihood, x: Float64Array): XhistError | undefined {
  if (Number.isFinite(likelihood.value(x))) return undefined;
  const { sample, workspace } = likelihood;
  const amounts = workspace.mixture.amounts(sample);
  const at = amounts.findIndex(
    (amount, i) => !(amount > 0 || sample.excluded?.[i] || (amount === 0 && sample.weights?.[i] === 0)),
  );
  const state = amounts[at] === 0 ? "zero" : amounts[at] < 0 ? "negative" : "not a number";
  const values = describeValues(workspace.mixture.formula.parameters, likelihood.own(x));
  let stride = sample.count;
  const place = (sample.variables ?? [sample]).map((cells) => {
    stride /= countOf(cells);
    return cells.x[sample.binned ? Math.floor(at / stride) % countOf(cells) : at];
  });
  return new XhistError(
    "OUT_OF_RANGE",
    `the pdf is ${state} ${sample.binned ? "in the bin from" : "at the value"} ${place.join(", ")} with ${values}; give a range that leaves those data out, or change the pdf or its starts`,
  );
}

/** The first fault that `find` sees in any of the likelihoods. */
export function firstFault(
  likelihoods: readonly ShapeLikelihood[],
  x: Float64Array,
  find: typeof pdfFault,
): XhistError | undefined {
  return likelihoods.map((likelihood) => find(likelihood, x)).find((fault) => fault !== undefined);
}
