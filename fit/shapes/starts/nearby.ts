import { type Minimum, minimise } from "../../minimise.js";
import type { Problem } from "../../objective.js";
import type { ShapeLikelihood } from "../likelihood.js";

/** A minimum is beside a start if each peak has moved by fewer widths than this, and changed its width by a smaller factor. */
const BESIDE = 5;

/** The positions among the fit's parameters of a peak's place and width, or -1, and its width at `x`. */
interface Peak {
  readonly place: number;
  readonly spread: number;
  readonly width: number;
}

/** The peaks that share a pdf with other shapes. */
function peaksOf(likelihoods: readonly ShapeLikelihood[], x: Float64Array): Peak[] {
  const peaks: Peak[] = [];
  for (const { mixture, indices } of likelihoods.map(({ workspace }) => workspace)) {
    for (const { shapes } of mixture.parts.length > 1 ? mixture.parts : []) {
      for (const { slots, args } of shapes.filter(({ shape }) => shape.form === "peak")) {
        const [place, spread] = [slots[0] < 0 ? -1 : indices[slots[0]], slots[1] < 0 ? -1 : indices[slots[1]]];
        peaks.push({ place, spread, width: spread < 0 ? Number(args[1]) : x[spread] });
      }
    }
  }
  return peaks;
}

/** The fewest standard errors that a descent has found in any peak; 0 if it failed, or left a peak's start behind. */
export function clarity(likelihoods: readonly ShapeLikelihood[], start: Float64Array, minimum: Minimum): number {
  const { x, outcome, cholesky } = minimum;
  if (outcome !== "minimum") return outcome === "impossible" ? Infinity : 0;
  if (peaksOf(likelihoods, start).some(({ place, width }) => Math.abs(x[place] - start[place]) > 2 * width)) return 0;
  let fewest = Infinity;
  for (const { mixture, indices } of likelihoods.map(({ workspace }) => workspace)) {
    for (const { shapes, factors } of mixture.formula.terms) {
      if (!shapes.some(({ shape }) => shape.form === "peak" || shape.kind === "custom")) continue;
      for (const { args } of factors) {
        for (const j of args.map((arg) => indices[mixture.formula.parameters.indexOf(String(arg))] ?? -1))
          if (j >= 0) fewest = Math.min(fewest, x[j] / Math.sqrt(cholesky.inverse()[j * x.length + j]) || 0);
      }
    }
  }
  return fewest;
}

/** A faint peak has minima side by side and within each other. These are the ones beside `start`, which spikes are not. */
export function minimaNearby(
  likelihoods: readonly ShapeLikelihood[],
  problem: Problem,
  start: Float64Array,
): Minimum[] {
  const isFree = (j: number): boolean => problem.lower[j] < problem.upper[j];
  const peaks = peaksOf(likelihoods, start);
  const isBeside = ({ x, outcome }: Minimum): boolean =>
    outcome === "minimum" &&
    peaksOf(likelihoods, x).every(
      ({ place, width }, k) =>
        !(Math.abs(x[place] - start[place]) > BESIDE * peaks[k].width) &&
        !(Math.abs(Math.log(width / peaks[k].width)) > Math.log(BESIDE)),
    );
  return peaks
    .flatMap(({ place, spread, width }) => {
      const shifted = (isFree(place) ? [-1.5, 1.5] : []).map((by) => start.with(place, start[place] + by * width));
      const scaled = (from: Float64Array, factor: number): Float64Array[] =>
        isFree(spread) ? [from.with(spread, factor * width)] : [];
      return [...shifted, ...scaled(start, 2.5), ...[start, ...shifted].flatMap((from) => scaled(from, 0.4))];
    })
    .map((moved) => minimise(problem, moved))
    .filter(isBeside);
}
