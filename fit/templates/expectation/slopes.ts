import { XhistError } from "../../../core.js";
import { show } from "../../../src/base/index.js";
import type { Lanes } from "../../steps.js";
import { nameOf } from "../inputs/channels.js";
import type { Morphing } from "../inputs/effects.js";
import type { Side, Variation } from "../inputs/systematics.js";
import { distortionOf } from "./distortions.js";

/** What an empty or negative variation counts as, relative to the nominal bin. */
const FLOOR = 1e-3;

/** The terms a and h that one parameter gives the bins of a template, for just the bins that it moves. */
export interface Slopes {
  readonly parameter: number;
  readonly bins: Int32Array;
  readonly mean: Float64Array;
  readonly asymmetry: Float64Array;
}

/** The inputs of one step, as the slopes need them. */
export interface SlopeSetting {
  /** The number of parameters, and the position of each. */
  readonly parameters: number;
  readonly positionOf: (parameter: string) => number;
  read(input: Lanes | Float64Array): Float64Array;
}

/** What is worth telling of some variations. */
export interface Remarks {
  /** Those that move nothing. */
  readonly idle: Set<Variation>;
  /** Those that the likelihood drops or inflates, and how. */
  readonly distorted: Map<Variation, string>;
}

/** Writes how far one side lies above the nominal histogram: as a log ratio, or as a difference. */
function shifts(
  variation: Variation,
  side: Side,
  nominal: Float64Array,
  { logarithmic, literal }: Morphing,
  setting: SlopeSetting,
  target: Float64Array,
): void {
  if (typeof side === "number") {
    const log = Math.log(side);
    for (let bin = 0; bin < nominal.length; bin++)
      target[bin] = Math.abs(nominal[bin]) > 0 ? (logarithmic ? log : (side - 1) * nominal[bin]) : 0;
    return;
  }
  const values = setting.read(side);
  for (let bin = 0; bin < nominal.length; bin++) {
    const y = nominal[bin];
    const crosses = y > 0 ? values[bin] <= 0 : logarithmic && values[bin] >= 0;
    const varied = crosses && !literal ? FLOOR * y : values[bin];
    const still = Number.isNaN(y) || varied === y || (y === 0 && !literal);
    target[bin] = still ? 0 : logarithmic ? Math.log(varied / y) : varied - y;
    if (Number.isFinite(target[bin])) continue;
    const where = `${variation.template.channel.binning.describe([bin])} of ${nameOf(variation.template)}`;
    throw new XhistError(
      "INVALID_ARGUMENT",
      `systematic ${show(variation.name)} is ${values[bin]} in ${where}; give a finite number`,
    );
  }
}

/** Adds one variation to the slopes of its first or second parameter. */
function accumulate(
  { symmetrize }: Variation,
  second: boolean,
  up: Float64Array,
  down: Float64Array,
  mean: Float64Array,
  asymmetry: Float64Array,
): void {
  const spread = symmetrize === "quadratic" ? Math.sqrt(3) : 1;
  for (let bin = 0; bin < up.length; bin++) {
    const u = up[bin];
    const d = down === up ? u : -down[bin];
    if (second) mean[bin] += (spread * (u - d)) / 2;
    else if (symmetrize === "conservative") mean[bin] += Math.abs(u) > Math.abs(d) ? u : d;
    else mean[bin] += (u + d) / 2;
    if (symmetrize === false) asymmetry[bin] += (u - d) / 2;
  }
}

function compress(parameter: number, mean: Float64Array, asymmetry: Float64Array, moved: Int32Array): Slopes {
  let count = 0;
  let symmetric = true;
  for (let bin = 0; bin < mean.length; bin++) {
    if (mean[bin] === 0 && asymmetry[bin] === 0) continue;
    if (asymmetry[bin] !== 0) symmetric = false;
    moved[count] = bin;
    mean[count] = mean[bin];
    asymmetry[count++] = asymmetry[bin];
  }
  return {
    parameter,
    bins: moved.slice(0, count),
    mean: mean.slice(0, count),
    asymmetry: asymmetry.slice(0, symmetric ? 0 : count),
  };
}

/** The slopes of all the variations of one template, by rising parameter. */
export function slopesOf(
  nominal: Float64Array,
  variations: readonly Variation[],
  morphing: Morphing,
  setting: SlopeSetting,
  { idle, distorted }: Remarks,
): Slopes[] {
  const [up, down, mean, asymmetry] = [0, 0, 0, 0].map(() => new Float64Array(nominal.length));
  const moved = new Int32Array(nominal.length);
  const byParameter = new Map<string, Variation[]>();
  for (const variation of variations) {
    for (const name of variation.parameters) byParameter.set(name, [...(byParameter.get(name) ?? []), variation]);
  }
  const slopes = [...byParameter].map(([name, own]) => {
    mean.fill(0);
    asymmetry.fill(0);
    for (const variation of own) {
      shifts(variation, variation.up, nominal, morphing, setting, up);
      if (variation.down !== undefined) shifts(variation, variation.down, nominal, morphing, setting, down);
      const lower = variation.down === undefined ? up : down;
      if (!up.some(Boolean) && !lower.some(Boolean)) idle.add(variation);
      const histograms = [variation.up, variation.down].filter((side) => typeof side === "object").map(setting.read);
      const sides = { up, down: lower === up ? undefined : down, histograms };
      const distortion =
        morphing.literal && variation.chosen ? undefined : distortionOf(variation, nominal, sides, morphing);
      if (distortion !== undefined) distorted.set(variation, distortion);
      accumulate(variation, variation.parameters[1] === name, up, lower, mean, asymmetry);
    }
    return compress(setting.positionOf(name), mean, asymmetry, moved);
  });
  return slopes.sort((a, b) => a.parameter - b.parameter);
}
