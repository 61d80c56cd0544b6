import { XhistError } from "../../core.js";
import { checkLevel } from "../level.js";
import { type Minimum, minimise } from "../minimise.js";
import { combine, type Problem, penalty } from "../objective.js";
import { constraintsOf, describeValues, limitsOf, type Parameter } from "../parameters.js";
import { invalidPdf } from "../pdfs/mixture.js";
import { CONVERGED, conclude, type Solution } from "../solution.js";
import { movesToExcess } from "./excess.js";
import { ShapeLikelihood } from "./likelihood.js";
import { correctForWeights } from "./sandwich.js";
import { estimateStarts } from "./starts.js";

/** A fit of many events finds its way on this many, and needs only the last steps on all. */
const SCOUTING_EVENTS = 20_000;

/** What to minimise for some likelihoods. `given` holds the values of the fixed parameters. */
export function pose(
  parameters: readonly Parameter[],
  likelihoods: readonly ShapeLikelihood[],
  given: Float64Array,
): Problem {
  return { objective: combine(likelihoods, constraintsOf(parameters)), ...limitsOf(parameters, given) };
}

function unusable(likelihoods: readonly ShapeLikelihood[]): string | undefined {
  const samples = likelihoods.map(({ sample }) => sample);
  if (samples.some(({ total, typicalWeight }) => !Number.isFinite(total + typicalWeight) && total !== 0)) {
    return "the data have a bin or a weight that is NaN or infinite";
  }
  if (samples.every(({ total }) => total === 0)) return "there are no data in the range";
  const positive = samples.every(({ typicalWeight }) => typicalWeight > 0 && typicalWeight < Infinity);
  return positive ? undefined : "the weights and their variances must have positive sums";
}

/** What is wrong with a pdf at `x`, if anything: that it is invalid, or negative. */
function pdfFault(likelihood: ShapeLikelihood, x: Float64Array): XhistError | undefined {
  const { mixture } = likelihood.workspace;
  if (!likelihood.bind(x)) return invalidPdf(mixture, likelihood.own(x));
  const negative = mixture.signed ? likelihood.negativeAt(x) : undefined;
  return negative === undefined ? undefined : invalidPdf(mixture, likelihood.own(x), negative);
}

/** The same for a fit that has failed, where it is a shape rather than a yield that may have gone negative. */
function shapeFault(likelihood: ShapeLikelihood, x: Float64Array): XhistError | undefined {
  const { parts } = likelihood.workspace.mixture;
  if (!parts.some(({ term }) => term.shape.signed) || !likelihood.bind(x)) return undefined;
  return parts.some(({ coefficient }) => coefficient.value < 0) ? undefined : pdfFault(likelihood, x);
}

/** Why the likelihood is zero at `x`, if it is. */
function dataFault(likelihood: ShapeLikelihood, x: Float64Array): XhistError | undefined {
  if (Number.isFinite(likelihood.value(x))) return undefined;
  const { sample, workspace } = likelihood;
  const amounts = workspace.mixture.amounts(sample);
  const at = amounts.findIndex((amount, i) => !(amount > 0 || (amount === 0 && sample.weights?.[i] === 0)));
  const state = amounts[at] === 0 ? "zero" : amounts[at] < 0 ? "negative" : "not a number";
  const values = describeValues(workspace.mixture.formula.parameters, likelihood.own(x));
  return new XhistError(
    "OUT_OF_RANGE",
    `the pdf is ${state} ${sample.binned ? "in the bin from" : "at the value"} ${sample.x[at]} with ${values}; give a range that leaves those data out, or change the pdf or its starts`,
  );
}

function firstFault(
  likelihoods: readonly ShapeLikelihood[],
  x: Float64Array,
  find: typeof pdfFault,
): XhistError | undefined {
  return likelihoods.map((likelihood) => find(likelihood, x)).find((fault) => fault !== undefined);
}

function better(a: Minimum, b: Minimum): Minimum {
  if ((a.outcome === "minimum") !== (b.outcome === "minimum")) return a.outcome === "minimum" ? a : b;
  return b.value < a.value - 1e-6 || (a.outcome === "impossible" && b.outcome !== "impossible") ? b : a;
}

/** Fits one step. `given` holds the user's starts, and NaN where there is none. */
export function solveStep(
  parameters: readonly Parameter[],
  likelihoods: readonly ShapeLikelihood[],
  given: Float64Array,
): Solution {
  const unset = parameters.some(({ fixed }, j) => fixed && Number.isNaN(given[j]));
  const status = unset ? "the value of a fixed parameter is NaN" : unusable(likelihoods);
  if (status !== undefined) return { status };

  const problem = pose(parameters, likelihoods, given);
  const scouts = likelihoods.map(
    ({ workspace, sample }) => new ShapeLikelihood(workspace, sample.thinned(SCOUTING_EVENTS)),
  );
  const thinned = scouts.some(({ sample }, k) => sample !== likelihoods[k].sample) && unusable(scouts) === undefined;
  const scouting = thinned ? pose(parameters, scouts, given) : problem;
  const startsFrom = (known: Float64Array): Float64Array[] =>
    estimateStarts(known, parameters, thinned ? scouts : likelihoods, scouting.objective);
  const descend = (starts: readonly Float64Array[]): Minimum => {
    const scouted = starts.map((start) => minimise(scouting, start)).reduce(better);
    if (!thinned) return scouted;
    const polished = scouted.outcome === "minimum" ? minimise(problem, scouted.x) : scouted;
    return polished.outcome === "minimum" ? polished : minimise(problem, starts[0]);
  };

  const starts = startsFrom(given);
  const invalid = firstFault(likelihoods, starts[0], pdfFault);
  if (invalid !== undefined) return { status: invalid.message, fault: invalid };
  let minimum = descend(starts);
  if (minimum.outcome !== "minimum" && parameters.some(({ fixed }, j) => !fixed && !Number.isNaN(given[j]))) {
    minimum = better(minimum, descend(startsFrom(given.map((value, j) => (parameters[j].fixed ? value : Number.NaN)))));
  }
  for (const likelihood of likelihoods) {
    const moved = movesToExcess(likelihood, given, minimum.x).map((known) => startsFrom(known)[0]);
    if (moved.length > 0) minimum = better(minimum, descend(moved));
  }
  if (likelihoods.some(({ workspace }) => workspace.mixture.parts.some(({ term }) => term.shape.kind === "custom")))
    minimum = checkLevel(problem, minimum);
  const fault =
    minimum.outcome === "minimum"
      ? undefined
      : firstFault(likelihoods, minimum.x, minimum.outcome === "impossible" ? dataFault : shapeFault);
  if (fault !== undefined) return { status: fault.message, fault };

  const { x, value } = minimum;
  const constraints = constraintsOf(parameters);
  const constrained = penalty(constraints, x);
  const binned = likelihoods.every(({ sample }) => sample.binned);
  const weighted = likelihoods.some(({ sample }) => sample.variances !== undefined);
  const sum = (read: (likelihood: ShapeLikelihood) => number): number =>
    likelihoods.reduce((total, each) => total + read(each), 0);
  const solution = conclude(
    problem,
    minimum,
    parameters.map(({ name }) => name),
    (inverseHessian) => ({
      covariance: correctForWeights(inverseHessian, x, likelihoods, constraints),
      nll: weighted ? constrained + sum((each) => each.value(x) * each.sample.typicalWeight) : value,
      chi2: !binned ? Number.NaN : weighted ? 2 * constrained + sum((each) => each.deviance(x)) : 2 * value,
    }),
  );
  const negative = solution.estimate && firstFault(likelihoods, x, pdfFault);
  return negative ? { ...solution, status: `${CONVERGED}, but ${negative.message}` } : solution;
}
