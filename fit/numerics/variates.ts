import { logGamma } from "../../src/base/index.js";

/** A source of uniform numbers on [0, 1). */
export type Random = () => number;

/** A standard normal value, by the Box-Muller transform. */
export function drawNormal(random: Random): number {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

/** A gamma value of scale 1, by the rejection method of Marsaglia and Tsang. */
export function drawGamma(random: Random, shape: number): number {
  if (shape < 1) return drawGamma(random, shape + 1) * (1 - random()) ** (1 / shape);
  const d = shape - 1 / 3;
  for (;;) {
    const z = drawNormal(random);
    const cube = (1 + z / Math.sqrt(9 * d)) ** 3;
    if (cube > 0 && Math.log(1 - random()) <= (z * z) / 2 + d * (1 - cube + Math.log(cube))) return d * cube;
  }
}

/** A Poisson count, by inversion outwards from the mode. Past 10⁸ the normal limit is as good. */
export function drawPoisson(random: Random, mean: number): number {
  if (!(mean > 0)) return 0;
  if (mean > 1e8) return Math.round(mean + Math.sqrt(mean) * drawNormal(random));
  const mode = Math.floor(mean);
  let above = Math.exp(mode * Math.log(mean) - mean - logGamma(mode + 1));
  let below = above;
  let left = random() - above;
  for (let k = 1; left > 0 && above + below > 1e-18; k++) {
    above *= mean / (mode + k);
    below *= Math.max(mode - k + 1, 0) / mean;
    if (left < above) return mode + k;
    if (left < above + below) return mode - k;
    left -= above + below;
  }
  return mode;
}
