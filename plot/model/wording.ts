import type { AnyArray, Attrs, DataArray } from "../../core.js";
import { gapsAmong, measurement, rounded } from "../../src/base/index.js";
import { scaleOf } from "../../src/time/index.js";
import type { ValueKind } from "./figure.js";

/** A number to at least so many significant digits, without trailing zeros. `margin` is its error, or its gap. */
export function formatNumber(value: number, digits: number = 6, margin?: number): string {
  const short = rounded(value, digits, margin);
  return short !== 0 && Math.abs(short) < 1e-4 ? short.toExponential() : String(short);
}

/** Formats any of these numbers so that it can be told from the others. */
export function formatterOf(values: ArrayLike<number>, digits: number): (value: number) => string {
  let gapOf: ((value: number) => number) | undefined;
  return (value) => {
    gapOf ??= gapsAmong(values);
    return formatNumber(value, digits, gapOf(value));
  };
}

/** The same for values that may stand for times or categories. */
export function valueNamer(
  values: Float64Array,
  { time, names }: ValueKind,
  digits: number,
): (value: number) => string {
  const format = formatterOf(values, digits);
  return (value) => (Number.isNaN(value) ? "NaN" : time ? time.format(value) : (names?.[value] ?? format(value)));
}

/** A value and its error, both to the error's second digit. */
export function formatMeasurement(value: number, error: number): string {
  if (!(error > 0 && error < Infinity && Number.isFinite(value))) return formatNumber(value, 4);
  return measurement(value, error, [error]).join(" ± ");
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

/** Gives each label of a coordinate in words. */
export function labelNamer(coordinate: AnyArray): (i: number) => string {
  const { values, dtype } = coordinate;
  const time = scaleOf(coordinate);
  if (time) return (i) => time.format(Number(values[i]), dtype === "float32");
  if (dtype === "bool") return (i) => String(Boolean(values[i]));
  if (!(values instanceof Float64Array || values instanceof Float32Array)) return (i) => String(values[i]);
  const format = formatterOf(values, dtype === "float32" ? 7 : 12);
  return (i) => format(values[i]);
}

/** Gives each label as a title, such as `depth = 5 m`. A text or a date speaks for itself, unless it is to be `named`. */
export function labelTitle(name: string, coordinate: AnyArray | undefined, named: boolean): (i: number) => string {
  if (coordinate === undefined) return (i) => `${name} = ${i}`;
  const [text, time] = [labelNamer(coordinate), scaleOf(coordinate)];
  const units = time ? undefined : unitsOf(coordinate.attrs);
  if (!named && (time || coordinate.dtype === "string")) return text;
  return (i) => `${name} = ${text(i)}${units === undefined ? "" : ` ${units}`}`;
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
