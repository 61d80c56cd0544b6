import { checkLimit, checkOptions, flag, isDate, isRegExp, mustBe, oneOf, show, XhistError } from "../base/index.js";
import type { Scalar } from "../buffer/index.js";
import { PERIODS, type Period, periodNumber, periodStart } from "../time/index.js";
import { MAX_BINS } from "./axis.js";
import { EdgeAxis, type EdgeTraits, toPosition } from "./edge-axis.js";
import { checkEdges, latticeEdges, type TransformFunctions, transformedEdges } from "./edges.js";
import { categoryType, LabelAxis } from "./label-axis.js";

/** Options of the axes that have edges. */
export interface EdgeOptions {
  /** Keep values below the first edge in a flow bin. Default true. */
  readonly underflow?: boolean;
  /** Keep values above the last edge in a flow bin. Default true. */
  readonly overflow?: boolean;
  /** Put a value on the last edge in the last bin. Default: only if there is no overflow. */
  readonly includeLast?: boolean;
  /** Wrap values outside around, as for angles. */
  readonly circular?: boolean;
}

/** Bins are equal in the logarithm, the square root, a power, or a function of your own. */
export type Transform = "log" | "sqrt" | { readonly pow: number } | TransformFunctions;

/** Options of `axis.regular`. */
export interface RegularOptions extends EdgeOptions {
  readonly transform?: Transform;
  /** Add bins of the same width for values outside. */
  readonly growth?: boolean;
}

/** Options of `axis.category`. */
export interface CategoryOptions {
  /** Keep values in no category in a flow bin. Default true. */
  readonly overflow?: boolean;
  /** Add a bin for each new label. */
  readonly growth?: boolean;
}

/** A position on an axis: a number, or a time as a Date or an ISO 8601 text. */
export type Position = number | Date | string;

const FLOW_OPTIONS: readonly string[] = ["underflow", "overflow", "circular"];
const EDGE_OPTIONS: readonly string[] = [...FLOW_OPTIONS, "includeLast"];

function edgeOptions(
  options: RegularOptions,
  known: readonly string[],
  owner: string,
): Omit<EdgeTraits, "binType" | "edges"> {
  checkOptions(options, known, owner);
  const [circular, growth] = [flag("circular", options.circular ?? false), flag("growth", options.growth ?? false)];
  const open = circular ? "circular" : growth ? "growth" : undefined;
  const clash =
    open && (["growth", "includeLast", "transform"] as const).find((name) => name !== open && options[name]);
  if (clash) throw new XhistError("INVALID_BINS", `an axis cannot have both ${open} and ${clash}; leave one out`);
  const overflow = flag("overflow", options.overflow ?? true);
  return {
    underflow: flag("underflow", options.underflow ?? true) && !circular,
    overflow,
    includeLast: flag("includeLast", options.includeLast ?? (!overflow && !open && known.includes("includeLast"))),
    circular,
    growth,
  };
}

export function checkBinCount(n: unknown): number {
  if (typeof n !== "number" || !(n >= 1) || n % 1 > 0) {
    throw new XhistError("INVALID_BINS", `the number of bins must be a whole number of at least 1, not ${show(n)}`);
  }
  checkLimit(n, MAX_BINS, "bins on one axis", "use fewer");
  return n;
}

export function checkRange(start: Position, stop: Position): [number, number] {
  const [low, high] = [toPosition(start, "the start of a range"), toPosition(stop, "the end of a range")];
  if (Number.isFinite(low) && Number.isFinite(high) && low < high) return [low, high];
  throw new XhistError(
    "INVALID_BINS",
    `a range must rise between finite ends, but it is [${show(start)}, ${show(stop)}]`,
  );
}

function isTime(position: unknown): boolean {
  return isDate(position) || typeof position === "string";
}

function readTransform(transform: Transform): [string, TransformFunctions] {
  if (transform === "log") return ["log", { forward: Math.log10, inverse: (value) => 10 ** value }];
  if (transform === "sqrt") return ["sqrt", { forward: Math.sqrt, inverse: (value) => value * value }];
  if (typeof transform === "object" && transform !== null) {
    if ("forward" in transform && typeof transform.forward === "function" && typeof transform.inverse === "function") {
      return ["custom", transform];
    }
    if ("pow" in transform && Number.isFinite(transform.pow) && transform.pow !== 0) {
      const { pow } = transform;
      // An even power is not monotonic below zero; an odd one is, and so needs a root that keeps the sign.
      const forward = (value: number): number => (value < 0 && pow % 2 === 0 ? Number.NaN : value ** pow);
      return [`pow(${pow})`, { forward, inverse: (value) => Math.sign(value) * Math.abs(value) ** (1 / pow) }];
    }
  }
  throw mustBe("transform", '"log", "sqrt", { pow } or { forward, inverse }', transform);
}

/** `n` equal bins from `start` to `stop`. */
export function regular(n: number, start: Position, stop: Position, options: RegularOptions = {}): EdgeAxis {
  const traits = edgeOptions(options, [...EDGE_OPTIONS, "transform", "growth"], "axis.regular");
  const [low, high] = checkRange(start, stop);
  const lattice = { n: checkBinCount(n), start: low, stop: high };
  const [transform, functions] = options.transform === undefined ? [] : readTransform(options.transform);
  const edges = functions ? transformedEdges(lattice, functions) : latticeEdges(lattice);
  checkEdges(edges, functions ? "the transform must be monotonic on the range" : "use fewer bins or a wider range");
  return new EdgeAxis({ ...traits, binType: "Regular", edges, transform, lattice, dates: isTime(start) });
}

/** Bins between the given edges, which must rise. */
export function variable(edges: ArrayLike<Position>, options: EdgeOptions = {}): EdgeAxis {
  const traits = edgeOptions(options, EDGE_OPTIONS, "axis.variable");
  if (typeof edges !== "object" || !(edges?.length >= 2)) {
    throw new XhistError("INVALID_BINS", `bin edges must be an array of at least two, not ${show(edges)}`);
  }
  checkBinCount(edges.length - 1);
  const positions = new Float64Array(edges.length).map((_, i) => toPosition(edges[i], "each bin edge"));
  checkEdges(positions, "sort them, and give each once");
  if (traits.circular) checkRange(positions[0], positions[positions.length - 1]);
  return new EdgeAxis({
    ...traits,
    binType: "Variable",
    edges: positions,
    dates: isTime(edges[0]) || isTime(edges[1]),
  });
}

/** One bin for each integer from `start` up to, but without, `stop`. */
export function integer(
  start: number,
  stop: number,
  options: Omit<RegularOptions, "includeLast" | "transform"> = {},
): EdgeAxis {
  const traits = edgeOptions(options, [...FLOW_OPTIONS, "growth"], "axis.integer");
  const [low, high] = checkRange(start, stop);
  if (!Number.isSafeInteger(low) || !Number.isSafeInteger(high))
    throw mustBe("the ends of an integer axis", "integers below 2^53", [start, stop]);
  const lattice = { n: checkBinCount(high - low), start: low, stop: high };
  return new EdgeAxis({
    ...traits,
    binType: "Integer",
    edges: new Float64Array(lattice.n + 1).map((_, k) => low + k),
    lattice,
  });
}

/** One bin for each calendar period, in UTC, that has a part in [start, stop). Weeks start on Monday. */
export function time(
  start: Position,
  stop: Position,
  period: Period,
  options: Omit<EdgeOptions, "circular"> = {},
): EdgeAxis {
  const traits = edgeOptions(options, ["underflow", "overflow", "includeLast"], "axis.time");
  oneOf("the period", period, PERIODS);
  const [low, high] = checkRange(start, stop);
  const [first, last] = [periodNumber(low, period), periodNumber(high, period)];
  const n = checkBinCount(last - first + Number(periodStart(last, period) < high));
  const edges = new Float64Array(n + 1).map((_, k) => periodStart(first + k, period));
  return new EdgeAxis({
    ...traits,
    binType: "Variable",
    edges: checkEdges(edges, "keep to the range of a Date"),
    dates: true,
  });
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

/** One bin for each label: strings, or integers. */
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

/** One bin for each pattern, labelled by its source. A text goes to the first that it matches. */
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
 * axis.custom({ labels: ["even", "odd"], index: (n: number) => Math.abs(n % 2) });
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
