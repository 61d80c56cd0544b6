// The constructors of axes that have labels.

import { checkOptions, flag, isRegExp, mustBe, show, XhistError } from "../base/index.js";
import type { Scalar } from "../buffer/index.js";
import { checkBinCount } from "./axis.js";
import { categoryType, LabelAxis } from "./label-axis.js";

/** Options of `axis.category`. */
export interface CategoryOptions {
  /** Keep values in no category in a flow bin. Default true. */
  readonly overflow?: boolean;
  /** Add a bin for each new label. */
  readonly growth?: boolean;
}

/** Two bins: false, then true. */
export function boolean(): LabelAxis {
  return new LabelAxis({ binType: "Boolean", labels: [false, true], overflow: false });
}

function categories(
  labels: ArrayLike<string | number | bigint>,
  options: CategoryOptions,
  classify?: (value: Scalar) => number,
): LabelAxis {
  if (typeof labels !== "object" || !(labels?.length >= 0)) throw mustBe("the labels", "an array", labels);
  const growth = flag("growth", options.growth ?? false);
  if (!growth || labels.length > 0) checkBinCount(labels.length);
  const own = Array.from(labels);
  return new LabelAxis({
    binType: categoryType(own),
    labels: own,
    overflow: flag("overflow", options.overflow ?? true),
    growth,
    classify,
  });
}

/**
 * One bin for each label: strings, or integers.
 *
 * @example
 * histogram(["mu", "e", "mu"], { bins: axis.category(["e", "mu", "tau"]) }).toArray(); // → [1, 2, 0]
 */
export function category(labels: ArrayLike<string | number | bigint>, options: CategoryOptions = {}): LabelAxis {
  checkOptions(options, ["overflow", "growth"], "axis.category");
  return categories(labels, options);
}

/** Without the flags that make `test` remember where it stopped. */
function stateless(pattern: RegExp | string): RegExp {
  if (isRegExp(pattern))
    return new RegExp(pattern.sticky ? `^(?:${pattern.source})` : pattern.source, pattern.flags.replace(/[gy]/g, ""));
  if (typeof pattern !== "string") throw mustBe("each pattern", "a RegExp or a string", pattern);
  try {
    return new RegExp(pattern);
  } catch (cause) {
    throw new XhistError("INVALID_BINS", `${show(pattern)} is no regular expression`, { cause });
  }
}

/**
 * One bin for each pattern, labelled by its source. A text goes to the first that it matches.
 *
 * @example
 * axis.regex([/^2/, /^[45]/]).index("404"); // → 1
 */
export function regex(
  patterns: readonly (RegExp | string)[],
  options: Omit<CategoryOptions, "growth"> = {},
): LabelAxis {
  checkOptions(options, ["overflow"], "axis.regex");
  if (!Array.isArray(patterns)) throw mustBe("the patterns", "an array", patterns);
  const tests = patterns.map(stateless);
  const sources = tests.map(({ source }) => source);
  return categories(new Set(sources).size === sources.length ? sources : tests.map(String), options, (value) => {
    const found = tests.findIndex((test) => test.test(String(value)));
    return found < 0 ? tests.length : found;
  }).changed({ patterns: tests });
}

/** What `axis.custom` takes. */
export interface CustomBins<Value> extends Omit<CategoryOptions, "growth"> {
  readonly labels: ArrayLike<string | number | bigint>;
  /** A value's bin. An index outside the labels is overflow; NaN, null or undefined skips the sample. */
  index(value: Value): number | null | undefined;
}

/**
 * Bins that a function of your own chooses.
 *
 * @example
 * axis.custom({ labels: ["even", "odd"], index: (n: number) => Math.abs(n % 2) }).index(7); // → 1
 */
export function custom<Value = number>(bins: CustomBins<Value>): LabelAxis {
  checkOptions(bins, ["labels", "index", "overflow"], "axis.custom");
  if (typeof bins.index !== "function") throw mustBe("index", "a function from a value to its bin", bins.index);
  const size = bins.labels?.length;
  return categories(bins.labels, bins, (value) => {
    const bin = bins.index(value as Value) ?? Number.NaN;
    if (typeof bin !== "number" || Math.abs(bin % 1) > 0)
      throw mustBe(`the bin of ${show(value)}`, "a whole number", bin);
    return bin < 0 || bin > size ? size : Math.abs(bin);
  });
}
