import { XhistError } from "../../../core.js";
import { isFromHandler, logNormalTail, warn } from "../../../src/base/index.js";
import { intervalOf } from "../../numerics/grid.js";
import type { Random } from "../../numerics/variates.js";
import { toyMeasurement } from "../measurements.js";
import { BAND, type ObservedAndExpected, type Scan } from "./scan.js";

/** Two statistics this near are the same outcome, fitted twice. */
const TIE = 1e-6;
/** The share of toys whose fits may fail. */
const MOST_FAILED = 0.05;

/** The statistic of a `tested` strength in `count` toys, rising. They come from the fit to the data at `strength`. */
function statistics(observed: Scan, strength: number, tested: number, count: number, random: Random): Float64Array {
  const { x, measurement } = observed.asimov(strength);
  const found: number[] = [];
  for (let toy = 0; toy < count; toy++) {
    try {
      found.push(
        observed.of(toyMeasurement(observed.blueprint, 0, measurement, random), x, true).statistic(tested, "below"),
      );
    } catch (error) {
      if (!(error instanceof XhistError) || isFromHandler(error) || toy + 1 - found.length > MOST_FAILED * count)
        throw error;
    }
  }
  if (found.length < count)
    warn(
      "LEFT_OUT",
      `${count - found.length} of ${count} toys at strength ${strength} are left out, since a fit failed`,
    );
  return Float64Array.from(found).sort();
}

/** The share of some rising statistics that are at least `q`. */
function tail(rising: Float64Array, q: number): number {
  const least = q - TIE * (1 + q);
  const last = rising.length - 1;
  if (rising[0] >= least) return 1;
  return rising[last] < least ? 0 : (last - intervalOf(rising, least)) / rising.length;
}

/** CLs from the distributions of the statistic in `count` toys with the signal, and as many without. */
export function toyCls(observed: Scan, strength: number, count: number, random: Random): ObservedAndExpected {
  const [withSignal, without] = [strength, 0].map((truth) => statistics(observed, truth, strength, count, random));
  const cls = (q: number): number => tail(withSignal, q) / tail(without, q);
  const q = observed.statistic(strength, "below");
  if (tail(withSignal, q) === 0 || tail(without, q) === 0)
    warn(
      "SUSPECT",
      `the data are more extreme than all ${count} toys of a hypothesis, so CLs is not resolved; ask for more toys`,
    );
  const outcomes = without.map(cls).sort();
  const expected = BAND.map((sigmas) => {
    const place = Math.exp(logNormalTail(-sigmas)) * (outcomes.length - 1);
    const [low, high] = [outcomes[Math.floor(place)], outcomes[Math.ceil(place)]];
    return low + (place % 1) * (high - low);
  });
  return { observed: tail(without, q) === 0 ? Number.NaN : cls(q), expected };
}
