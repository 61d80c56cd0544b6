import { XhistError } from "../../../core.js";
import { show } from "../../../src/base/index.js";
import { checkWithin, counted, type Parameter } from "../../parameters.js";
import { malformed, numbersAt } from "./workspace.js";

/** The parameters that one name stands for, with pyhf's defaults. A number is NaN where the measurement must give it. */
export interface ParameterSet {
  /** The types of modifier that may share it. */
  readonly kind: string;
  /** Whether there is one for each of some bins, so that they are named `name[i]`. */
  readonly binned: boolean;
  readonly constraint: "normal" | "poisson" | undefined;
  readonly init: number;
  readonly bounds: readonly [number, number];
  /** For each parameter, the σ of a normal constraint or the count of a Poisson one. One with 0 is fixed. */
  readonly widths: readonly number[];
}

/** The name of one parameter of a set that has one for each bin. */
export function indexed(name: string, index: number): string {
  return `${name}[${index}]`;
}

/** The parameters of a set, with what the measurement says of them. */
export function parametersOf(
  name: string,
  set: ParameterSet,
  setting: Readonly<Record<string, unknown>> = {},
): Parameter[] {
  const { constraint, widths } = set;
  const count = widths.length;
  const place = (key: string): string => `${key} of parameter ${show(name)} in the measurement`;
  const read = (key: string, fallback: (i: number) => number): Float64Array => {
    const defaults = Float64Array.from(widths, (_, i) => fallback(i));
    return setting[key] === undefined && !defaults.includes(Number.NaN)
      ? defaults
      : numbersAt(place(key), setting[key], count);
  };
  const used = constraint === undefined ? [] : ["auxdata", constraint === "normal" ? "sigmas" : "factors"];
  const stray = ["auxdata", "sigmas", "factors"].find((key) => setting[key] !== undefined && !used.includes(key));
  if (stray !== undefined) throw new XhistError("INVALID_FILE", `a ${set.kind} takes no ${place(stray)}; leave it out`);
  const { bounds = widths.map(() => set.bounds), fixed } = setting;
  if (fixed !== undefined && typeof fixed !== "boolean") throw malformed(place("fixed"), "true or false", fixed);
  const inits = read("inits", () => set.init);
  const spreads = read(used[1] ?? "sigmas", (i) => (widths[i] === 0 ? 1 : widths[i]));
  const centres = read("auxdata", (i) => (constraint === "poisson" ? widths[i] || 1 : set.init));
  if (!Array.isArray(bounds) || bounds.length !== count)
    throw malformed(place("bounds"), `a list of ${count} pairs`, bounds);
  return widths.map((width, i) => {
    const [min, max] = numbersAt(`each pair in ${place("bounds")}`, bounds[i], 2);
    if (!(min <= max)) throw malformed(`each pair in ${place("bounds")}`, "rising", bounds[i]);
    if (!(spreads[i] > 0 && spreads[i] < Infinity)) throw malformed(`each of ${place(used[1])}`, "above 0", spreads[i]);
    const own = { name: set.binned ? indexed(name, i) : name, min, max, fixed: (fixed ?? width === 0) || min === max };
    const parameter = { ...own, value: checkWithin(own, inits[i]) };
    if (constraint !== "poisson")
      return constraint ? { ...parameter, constraint: [centres[i], spreads[i]] } : parameter;
    if (centres[i] < 0) throw malformed(`each of ${place("auxdata")}`, "0 or more", centres[i]);
    return { ...parameter, ...counted(centres[i], spreads[i]) };
  });
}
