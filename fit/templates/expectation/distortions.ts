import { show } from "../../../src/base/index.js";
import { nameOf } from "../inputs/channels.js";
import type { Morphing } from "../inputs/effects.js";
import type { Variation } from "../inputs/systematics.js";

/** An average that keeps less of the larger side than this has cancelled. */
const KEPT = 0.55;
/** A bin that moves this many times as far as on either side is inflated. */
const INFLATED = 2;

/** The two sides of a variation in one step, as shifts; and as histograms, unless it is a norm. */
export interface Sides {
  readonly up: Float64Array;
  readonly down: Float64Array | undefined;
  readonly histograms: readonly Float64Array[];
}

/** Whether the average of two sides is much smaller than one of them, as the data would see each. */
function cancels(nominal: Float64Array, up: Float64Array, down: Float64Array, logarithmic: boolean): boolean {
  let [ups, downs, means] = [0, 0, 0];
  for (let bin = 0; bin < nominal.length; bin++) {
    const size = Math.abs(nominal[bin]);
    const weight = logarithmic ? size : size > 0 ? 1 / size : 0;
    ups += weight * up[bin] ** 2;
    downs += weight * down[bin] ** 2;
    means += weight * ((up[bin] - down[bin]) / 2) ** 2;
  }
  return means < KEPT ** 2 * Math.max(ups, downs);
}

function inflatedBins(nominal: Float64Array, { up, down }: Sides): number[] {
  const bins: number[] = [];
  for (let bin = 0; bin < nominal.length; bin++) {
    const slope = Math.abs(down === undefined ? up[bin] : (up[bin] - down[bin]) / 2);
    // Below this, e^slope − 1 is less than twice 1 − e^−slope.
    if (slope <= Math.LN2) continue;
    const given = Math.max(Math.abs(Math.expm1(up[bin])), Math.abs(Math.expm1(down?.[bin] ?? 0)));
    if (Math.expm1(slope) > INFLATED * given) bins.push(bin);
  }
  return bins;
}

/** The bins that are empty, or negative under a logarithm, and that a side would fill. */
function droppedBins(nominal: Float64Array, { histograms }: Sides, logarithmic: boolean): number[] {
  const bins: number[] = [];
  for (let bin = 0; bin < nominal.length; bin++) {
    if (nominal[bin] > 0) continue;
    if (histograms.some((side) => (nominal[bin] === 0 ? side[bin] !== 0 : logarithmic && side[bin] > 0)))
      bins.push(bin);
  }
  return bins;
}

/** How the likelihood departs from what a variation's inputs say, if it does so by much. */
export function distortionOf(
  variation: Variation,
  nominal: Float64Array,
  sides: Sides,
  { logarithmic, literal }: Morphing,
): string | undefined {
  const { name, template, symmetrize, chosen } = variation;
  const { up, down, histograms } = sides;
  const about = (what: string, bins: readonly number[] = []): string =>
    `systematic ${show(name)} ${what} ${bins.length > 0 ? `${template.channel.binning.describe(bins)} of ` : ""}${nameOf(template)}`;
  const asGiven = 'merge bins, or use systematicType: "additive"';
  const mirrored = logarithmic && (down === undefined ? histograms.length > 0 : symmetrize !== false);
  const inflated = mirrored ? inflatedBins(nominal, sides) : [];
  if (inflated.length > 0)
    return `${about("is inflated by mirroring a side that is nearly empty in", inflated)}; give both sides with symmetrize: false, ${asGiven}`;
  if (!chosen && down !== undefined && cancels(nominal, up, down, logarithmic))
    return `${about("mostly cancels when its sides are averaged, since they do not move opposite ways in")}; set symmetrize to "conservative", "linear" or false`;
  const dropped = literal ? [] : droppedBins(nominal, sides, logarithmic);
  if (dropped.length === 0) return undefined;
  return `${about("is left out where it fills the empty or negative", dropped)}; ${asGiven}`;
}
