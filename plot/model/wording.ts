import type { AnyArray, Attrs, DataArray } from "../../core.js";
import { scaleOf } from "../../src/time/index.js";

/** A number to so many significant digits, without trailing zeros; a whole one in full. */
export function formatNumber(value: number, digits: number = 6): string {
  if (Number.isSafeInteger(value)) return String(value);
  const rounded = Number(value.toPrecision(digits));
  return rounded !== 0 && Math.abs(rounded) < 1e-4 ? rounded.toExponential() : String(rounded);
}

/** A value and its error, both to the error's second digit. */
export function formatMeasurement(value: number, error: number): string {
  if (!(error > 0 && error < Infinity && Number.isFinite(value))) return formatNumber(value, 4);
  const place = Math.floor(Math.log10(error)) - 1;
  const digits = Math.min(Math.max(Math.floor(Math.log10(Math.abs(value))) - place + 1, 1), 17);
  if (place < -7 || place > 7) return `${value.toPrecision(digits)} ± ${error.toPrecision(2)}`;
  return [value, error].map((number) => number.toFixed(Math.max(-place, 0))).join(" ± ");
}

export function unitsOf({ units }: Attrs): string | undefined {
  // In the CF conventions, "1" says that there is no unit.
  return typeof units === "string" && units !== "" && units !== "1" ? units : undefined;
}

/** `long_name (units)`, as far as there are such attrs. */
export function caption(name: string, attrs: Attrs, dates: boolean = false): string {
  const units = dates ? undefined : unitsOf(attrs);
  const title = typeof attrs.long_name === "string" && attrs.long_name !== "" ? attrs.long_name : name;
  return units === undefined ? title : `${title} (${units})`;
}

/** One label of a coordinate, in words. */
export function labelText(coordinate: AnyArray, i: number): string {
  const label: unknown = coordinate.values[i];
  const time = scaleOf(coordinate);
  if (time) return time.format(Number(label), coordinate.dtype === "float32");
  if (coordinate.dtype === "bool") return String(Boolean(label));
  return typeof label === "number" ? formatNumber(label, coordinate.dtype === "float32" ? 7 : 12) : String(label);
}

/** Sums of weights cannot be told from a quotient or a difference of histograms, so the title must suit them all. */
const ANY_CONTENTS = "Bin content";

/** What the values of a histogram are. */
export function contentsLabel(array: DataArray): string {
  const { attrs, name, hist, values, variances } = array;
  if (attrs.long_name !== undefined || attrs.units !== undefined) return caption(name ?? "Value", attrs);
  if (hist.isNormalized()) {
    const [only, ...others] = hist.variables.filter((variable) => hist.isNormalized(variable));
    const units = others.length === 0 ? unitsOf(array.coords[`${only}_bins`]?.attrs ?? {}) : undefined;
    return units === undefined ? "Probability density" : `Probability density (per ${units})`;
  }
  if (name === "efficiency") return "Efficiency";
  if (name !== undefined && name !== "count" && !name.endsWith("_histogram")) return name;
  for (let i = 0; i < values.length; i++) {
    const value = Number(values[i]);
    if (Number.isNaN(value) || (variances ? variances[i] === value : Number.isInteger(value) && value >= 0)) continue;
    return ANY_CONTENTS;
  }
  return "Count";
}

/** One label for a scale that several histograms share. Weights that are compared with counts stand for counts. */
export function sharedLabel(contents: readonly string[]): string {
  const distinct = new Set(contents);
  if (distinct.has("Count")) distinct.delete(ANY_CONTENTS);
  return [...distinct].join(", ");
}
