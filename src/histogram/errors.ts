// The errors of a histogram's bins are carried or unknown, never guessed. An array without variances is one of three:
// plain counts, whose variances are their values; exact numbers, such as widths or factors; or a result that lost them.

import { cast } from "../array/convert/index.js";
import { type Attrs, Labelled, unwrap, type Variable } from "../array/index.js";
import { binnedVariable } from "../axis/index.js";
import { XhistError } from "../base/index.js";
import type { View } from "../buffer/index.js";
import { binningsOf, isNormalized } from "./binning.js";
import { contentOf, describeContent } from "./contents.js";

const LOST = "bin_errors";

/** Attrs of exact numbers, known by their identity: they follow a selection, and nothing shows or saves them. */
const exactAttrs: WeakSet<Attrs> = new WeakSet();
/** Remembered, so that each operation does not read every bin. */
const areWhole: WeakMap<View, boolean> = new WeakMap();

export function hasBins(value: unknown): value is Labelled {
  return value instanceof Labelled && value.variable.dims.some((dim) => binnedVariable(dim) !== undefined);
}

export function hasLostErrors({ attrs, varianceView }: Variable): boolean {
  return varianceView === undefined && attrs[LOST] === "unknown";
}

export function withLostErrors(values: Variable): Variable {
  return values.withVariances(undefined).withAttrs({ ...values.attrs, [LOST]: "unknown" });
}

/** Numbers that are no counts, however whole, and that add no error to what they are combined with. */
export function asExact(values: Variable): Variable {
  if (exactAttrs.has(values.attrs) && !values.varianceView) return values;
  const attrs = { ...values.attrs };
  exactAttrs.add(attrs);
  return values.withVariances(undefined).withAttrs(attrs);
}

/** Whether values without variances are plain counts: whole, not negative, and not known to be anything else. */
export function areCounts(values: Variable): boolean {
  const { attrs, dtype, view } = values;
  const marked =
    exactAttrs.has(attrs) || hasLostErrors(values) || (contentOf(values)?.kind ?? "cumulative") !== "cumulative";
  if (marked || dtype === "string" || dtype === "bool" || dtype === "datetime") return false;
  const whole =
    areWhole.get(view) ??
    values.floats().every((value) => Number.isNaN(value) || (Number.isInteger(value) && value >= 0));
  areWhole.set(view, whole);
  return whole;
}

/** Whether an array is the labels of its own bins. */
export function isBinLabels({ variable, coords }: Labelled): boolean {
  return variable.attrs.bin_type !== undefined || variable.dims.some((dim) => coords.get(dim)?.view === variable.view);
}

/** A histogram that says what its errors are: plain counts have gained their variances, and other numbers are exact. */
export function withStatedErrors(array: Labelled): Labelled {
  const { variable, coords, name } = array;
  if (variable.varianceView || hasLostErrors(variable) || isBinLabels(array)) return array;
  // A density is no count, even where it happens to be whole.
  const dense = name?.endsWith("_pdf") || variable.dims.some((dim) => isNormalized(coords.get(dim), undefined));
  const stated = !dense && areCounts(variable) ? variable.withVariances(cast(variable, "float64")) : asExact(variable);
  return new Labelled(stated, coords, name);
}

/** The variances of a histogram's bins, if they are known. */
export function knownErrors(array: Labelled): Variable | undefined {
  return withStatedErrors(array).variable.variances;
}

/** A histogram with its variances; refused where they are unknown. */
export function withErrors(array: Labelled, purpose: string): Labelled {
  const stated = withStatedErrors(array);
  if (stated.variable.varianceView) return stated;
  const reason = hasLostErrors(array.variable)
    ? "has lost its variances in an operation that cannot carry them, such as clip, map or sqrt; use where and arithmetic, or"
    : "has no variances and its values are not counts;";
  throw new XhistError(
    "INVALID_ARGUMENT",
    `${purpose} needs errors, but ${array.title} ${reason} give it \`variances\``,
  );
}

/** The variances of a histogram, under its labels. */
export function variancesOf(array: Labelled, purpose: string): Labelled {
  const { variable } = withErrors(array, purpose);
  return array.with(asExact(variable.variances ?? variable));
}

/** A histogram of counts or weights, with its variances. */
export function countsOf(histogram: unknown, role: string, purpose: string): Labelled {
  const array = unwrap(histogram, role);
  const content = contentOf(array.variable);
  if (content && content.kind !== "cumulative")
    throw new XhistError(
      "INVALID_ARGUMENT",
      `${purpose} needs counts, but ${role} holds ${describeContent(content)}; give the histograms that it came from`,
    );
  if (!binningsOf(array).some(({ normalized }) => normalized)) return withErrors(array, purpose);
  throw new XhistError(
    "INVALID_ARGUMENT",
    `${purpose} needs counts, but ${role} is normalized; fill it without \`density\``,
  );
}
