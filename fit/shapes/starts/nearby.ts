import { type Minimum, minimise } from "../../minimise.js";
import { isFree, type Problem } from "../../objective.js";
import type { ShapeLikelihood } from "../likelihood.js";
import { BESIDE, confined, isUnconfined, peaksOf } from "./peaks.js";

/** A faint peak has minima side by side and within each other. These are the ones beside `start`, which spikes are not. */
export function minimaNearby(
  likelihoods: readonly ShapeLikelihood[],
  problem: Problem,
  start: Float64Array,
): Minimum[] {
  const peaks = peaksOf(likelihoods, start);
  const beside = confined(
    problem,
    peaks.flatMap(({ place, spread, centre, width }) => [
      [place, centre - BESIDE * width, centre + BESIDE * width] as const,
      [spread, width / BESIDE, width * BESIDE] as const,
    ]),
  );
  return peaks
    .flatMap(({ place, spread, centre, width }) => {
      const shifted = (isFree(problem, place) ? [-1.5, 1.5] : []).map((by) => start.with(place, centre + by * width));
      const scaled = (from: Float64Array, factor: number): Float64Array[] =>
        isFree(problem, spread) ? [from.with(spread, factor * width)] : [];
      return [...shifted, ...scaled(start, 2.5), ...[start, ...shifted].flatMap((from) => scaled(from, 0.4))];
    })
    .map((moved) => minimise(beside, moved))
    .filter((minimum) => isUnconfined(minimum, problem, beside));
}
