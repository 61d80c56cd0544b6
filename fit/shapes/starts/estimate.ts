import type { Objective } from "../../objective.js";
import type { Parameter } from "../../parameters.js";
import { shapesOf } from "../../pdfs/formula.js";
import type { ShapePart } from "../../pdfs/part.js";
import { type Feature, normalFeature } from "../data/rough-cdf.js";
import type { ShapeLikelihood } from "../likelihood.js";

/** The ways to share data among peaks: each on a bump, on a narrow one, around one centre, or side by side. */
type Layout = "bumps" | "spikes" | "nested" | "slices";

/** The layouts to try. Of equally good fits the first is kept, so this order decides which peak gets which name. */
function layoutsFor(likelihoods: readonly ShapeLikelihood[]): Layout[] {
  const terms = shapesOf(likelihoods[0].workspace.mixture.formula);
  const peaks = terms.filter(({ shape }) => shape.form === "peak");
  if (peaks.length > 1 && peaks.every(({ args }) => args[0] === peaks[0].args[0])) return ["nested", "bumps", "slices"];
  return peaks.length === terms.length ? ["slices", "bumps", "nested"] : ["bumps", "spikes", "nested", "slices"];
}

/** Which part of the data each peak is to describe. `places` holds the positions that are already known, or NaN. */
function placePeaks(
  { sample: { roughCdf } }: ShapeLikelihood,
  places: readonly number[],
  layout: Layout,
): (Feature | undefined)[] {
  const count = places.length;
  if (layout === "nested") {
    const { mean, deviation } = roughCdf.whole;
    const narrowest = count > 1 ? roughCdf.bumps(1, 0.7)[0] : undefined;
    return places.map((_, k) =>
      k === 0 && narrowest ? narrowest : normalFeature(mean, deviation * 1.3 ** k, 0.5 / count),
    );
  }
  const features =
    layout !== "slices"
      ? roughCdf.bumps(count, layout === "spikes" ? 0.1 : 0.7).sort((a, b) => a.mean - b.mean)
      : places.map((_, k) => ({
          ...roughCdf.slice(count > 1 ? [k / count, (k + 1) / count] : [0.3, 0.7]),
          share: 0.6 / count,
        }));
  const nearest = places.map((place) => {
    const distances = features.map(({ mean }) => Math.abs(mean - place));
    return Number.isNaN(place) ? undefined : features.splice(distances.indexOf(Math.min(...distances)), 1)[0];
  });
  return nearest.map((feature) => feature ?? features.shift());
}

/** Fills in the missing arguments of the shapes, and returns the share of the data that each term should have. */
function estimateShapes(likelihood: ShapeLikelihood, own: number[], layout: Layout): number[] {
  const parts = likelihood.workspace.mixture.parts.flatMap(({ shapes }) => shapes);
  const isMissing = (slot: number): boolean => slot >= 0 && Number.isNaN(own[slot]);
  if (!parts.some(({ slots }) => slots.some(isMissing))) return parts.map(() => 1);
  const ofForm = (form: string): ShapePart[] => parts.filter(({ shape }) => shape.form === form);
  const peaks = parts.length === 1 ? [] : ofForm(ofForm("peak").length > 0 ? "peak" : "hump");
  const places = peaks.map(({ shape, args, slots }) =>
    shape.form === "peak" ? (own[slots[0]] ?? Number(args[0])) : Number.NaN,
  );
  const placed = peaks.length > 0 ? placePeaks(likelihood, places, layout) : [];
  const features = parts.map((part) => placed[peaks.indexOf(part)]);
  const whole = likelihood.sample.roughCdf.whole;
  parts.forEach(({ shape, slots, support }, k) => {
    shape.guess?.(features[k] ?? whole, support).forEach((value, a) => {
      const usable = Number.isFinite(value) && (value > 0 || !shape.positive.includes(a));
      if (isMissing(slots[a])) own[slots[a]] = usable ? value : 1;
    });
  });
  const left = Math.max(
    features.reduce((rest, feature) => rest - (feature?.share ?? 0), 1),
    0.1,
  );
  return features.map((feature) => feature?.share ?? left / features.filter((other) => other === undefined).length);
}

/** Fills in the missing yields and fractions from the share of each term. */
function estimateFactors(
  { workspace: { mixture }, sample }: ShapeLikelihood,
  own: number[],
  shares: readonly number[],
): void {
  const { terms, parameters, extended } = mixture.formula;
  for (const { factors } of terms) {
    const shareAt = (depth: number): number =>
      terms.reduce((sum, term, k) => (depth < 0 || term.factors[depth] === factors[depth] ? sum + shares[k] : sum), 0);
    factors.forEach(({ args: [arg], rest }, depth) => {
      const slot = typeof arg === "string" && !rest ? parameters.indexOf(arg) : -1;
      if (Number.isNaN(own[slot]))
        own[slot] = ((extended && depth === 0 ? sample.total : 1) * shareAt(depth)) / shareAt(depth - 1);
    });
  }
}

function inside(value: number, { min, max }: Parameter): number {
  const margin = Number.isFinite(max - min) ? (max - min) / 20 : 0;
  return value <= min ? min + margin : value >= max ? max - margin : value;
}

/** Nothing is known of a custom pdf's parameters: tries the scales of the data for each in turn, and keeps the best. */
function searchScales(
  x: Float64Array,
  parameters: readonly Parameter[],
  likelihoods: readonly ShapeLikelihood[],
  objective: Objective,
): void {
  const unknown = [...x.keys()].filter((j) => Number.isNaN(x[j]));
  if (unknown.length === 0) return;
  const { mean, deviation } = likelihoods[0].sample.roughCdf.whole;
  const scales = [1, 0, deviation, mean, 1 / deviation, -1 / deviation, -1, 2, 0.1];
  let [best, least] = [x.map((value, j) => (Number.isNaN(value) ? inside(1, parameters[j]) : value)), Infinity];
  const attempt = (changes: ReadonlyMap<number, number>): void => {
    const trial = best.map((value, j) => (changes.has(j) ? inside(changes.get(j) ?? value, parameters[j]) : value));
    const value = objective.value(trial);
    if (value < least && value > -Infinity && likelihoods.every((each) => each.negativeAt(trial) === undefined))
      [best, least] = [trial, value];
  };
  for (const scale of scales) attempt(new Map(unknown.map((j) => [j, scale])));
  // A position and a width pay only together, so neighbours are tried in pairs.
  for (const [k, j] of unknown.slice(1).entries()) {
    for (const first of scales)
      for (const second of scales)
        attempt(
          new Map([
            [unknown[k], first],
            [j, second],
          ]),
        );
  }
  for (const j of unknown) for (const scale of scales) attempt(new Map([[j, scale]]));
  x.set(best);
}

/** One or more places to start from: `given`, with an estimate wherever that is NaN. Each likelihood has one variable. */
export function estimateStarts(
  given: Float64Array,
  parameters: readonly Parameter[],
  likelihoods: readonly ShapeLikelihood[],
  objective: Objective,
): Float64Array[] {
  if (!given.some(Number.isNaN)) return [given];
  const starts: Float64Array[] = [];
  const tried: Float64Array[] = [];
  for (const layout of layoutsFor(likelihoods)) {
    const x = given.slice();
    for (const likelihood of likelihoods) {
      if (likelihood.sample.total === 0) continue;
      const own = likelihood.own(x);
      estimateFactors(likelihood, own, estimateShapes(likelihood, own, layout));
      likelihood.workspace.indices.forEach((j, slot) => {
        if (Number.isNaN(x[j])) x[j] = inside(own[slot], parameters[j]);
      });
    }
    if (tried.some((other) => other.every((value, j) => Object.is(value, x[j])))) continue;
    tried.push(x.slice());
    searchScales(x, parameters, likelihoods, objective);
    starts.push(x);
  }
  return starts;
}
