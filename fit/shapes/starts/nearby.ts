import type { Minimum } from "../../minimise.js";
import type { Problem } from "../../objective.js";
import type { ShapeLikelihood } from "../likelihood.js";

/** A component with fewer standard errors than this may share its neighbourhood with fluctuations. */
const CLEAR = 8;

/** The positions among the fit's parameters of a peak's place and width, or -1, and its width at `x`. */
interface Peak {
  readonly place: number;
  readonly spread: number;
  readonly width: number;
}

/** The peaks that share a pdf with other shapes. */
function peaksOf(likelihoods: readonly ShapeLikelihood[], x: Float64Array): Peak[] {
  return likelihoods.flatMap(({ workspace: { mixture, indices } }) =>
    (mixture.parts.length > 1 ? mixture.parts : [])
      .flatMap(({ shapes }) => shapes.filter(({ shape }) => shape.form === "peak"))
      .map(({ slots, args }) => {
        const [place, spread] = slots.map((slot) => indices[slot] ?? -1);
        return { place, spread, width: spread < 0 ? Number(args[1]) : x[spread] };
      }),
  );
}

/** Whether a descent may have missed a better minimum near its start: it failed, left a peak behind, or found a weak one. */
export function isDoubtful(likelihoods: readonly ShapeLikelihood[], start: Float64Array, minimum: Minimum): boolean {
  const { x, outcome, cholesky } = minimum;
  if (outcome !== "minimum") return outcome !== "impossible";
  if (peaksOf(likelihoods, start).some(({ place, width }) => Math.abs(x[place] - start[place]) > 2 * width))
    return true;
  const covariance = cholesky.inverse();
  return likelihoods.some(({ workspace: { mixture, indices } }) =>
    mixture.formula.terms.some(({ shapes, factors }) => {
      if (!shapes.some(({ shape }) => shape.form === "peak" || shape.kind === "custom")) return false;
      const amounts = factors.flatMap(({ args }) => args).filter((arg) => typeof arg === "string");
      const positions = amounts.map((name) => indices[mixture.formula.parameters.indexOf(name)]);
      return positions.some((j) => x[j] <= CLEAR * Math.sqrt(covariance[j * x.length + j]));
    }),
  );
}

/** A weak peak has minima side by side and within each other. These starts put each peak beside `start`, wider and narrower. */
export function startsNearby(
  likelihoods: readonly ShapeLikelihood[],
  { lower, upper }: Problem,
  start: Float64Array,
): Float64Array[] {
  const isFree = (j: number): boolean => lower[j] < upper[j];
  return peaksOf(likelihoods, start).flatMap(({ place, spread, width }) => [
    ...(isFree(place) ? [-1.5, 1.5] : []).map((widths) => start.with(place, start[place] + widths * width)),
    ...(isFree(spread) ? [0.4, 2.5] : []).map((factor) => start.with(spread, factor * width)),
  ]);
}
