import {
  checkLimit,
  checkOptions,
  flag,
  isDate,
  isRegExp,
  mustBe,
  show,
  unknownName,
  XhistError,
} from "../base/index.js";
import type { Scalar } from "../buffer/index.js";
import {
  CALENDAR_NAMES,
  checkCalendars,
  checkNoYear,
  DATES,
  isLikelyYear,
  MAX_TIME,
  type Period,
  Periods,
  scaleOf,
  type TimeScale,
  zoneNamed,
} from "../time/index.js";
import { MAX_BINS } from "./axis.js";
import { onAnyScale } from "./conform.js";
import { EdgeAxis, type EdgeTraits, toPosition } from "./edge-axis.js";
import { checkEdges, latticeEdges, type TransformFunctions, transformedEdges, transformNamed } from "./edges.js";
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

export function checkRange(start: Position, stop: Position, scale: TimeScale = DATES): [number, number] {
  const [low, high] = [toPosition(start, "the start of a range", scale), toPosition(stop, "the end of a range", scale)];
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
  const given = typeof transform === "object" && transform !== null ? transform : undefined;
  if (given && "forward" in given && typeof given.forward === "function" && typeof given.inverse === "function")
    return ["custom", given];
  const name = given && "pow" in given && typeof given.pow === "number" ? `pow(${given.pow})` : transform;
  const functions = given || name === "log" || name === "sqrt" ? transformNamed(name) : undefined;
  if (functions === undefined) throw mustBe("transform", '"log", "sqrt", { pow } or { forward, inverse }', transform);
  return [String(name), functions];
}

/**
 * `n` equal bins from `start` to `stop`.
 *
 * @example
 * [...axis.regular(3, 1, 1000, { transform: "log" }).edges]; // → [1, 10, 100, 1000]
 */
export function regular(n: number, start: Position, stop: Position, options: RegularOptions = {}): EdgeAxis {
  const traits = edgeOptions(options, [...EDGE_OPTIONS, "transform", "growth"], "axis.regular");
  const [transform, functions] = options.transform === undefined ? [] : readTransform(options.transform);
  return onAnyScale(isTime(start) ? DATES : undefined, (time) => {
    const [low, high] = checkRange(start, stop, time);
    const lattice = { n: checkBinCount(n), start: low, stop: high };
    const edges = functions ? transformedEdges(lattice, functions) : latticeEdges(lattice);
    checkEdges(edges, functions ? "the transform must be monotonic on the range" : "use fewer bins or a wider range");
    return new EdgeAxis({ ...traits, binType: "Regular", edges, transform, lattice, time });
  });
}

/**
 * Bins between the given edges, which must rise.
 *
 * @example
 * axis.variable([0, 18, 65, Infinity]).index(40); // → 1
 */
export function variable(edges: ArrayLike<Position>, options: EdgeOptions = {}): EdgeAxis {
  return variableOn(undefined, edges, options);
}

/** The same, where dates among the edges are on the scale of some data. */
export function variableOn(scale: TimeScale | undefined, given: ArrayLike<Position>, options: EdgeOptions): EdgeAxis {
  const traits = edgeOptions(options, EDGE_OPTIONS, "axis.variable");
  if (typeof given !== "object" || !(given?.length >= 2)) {
    throw new XhistError("INVALID_BINS", `bin edges must be an array of at least two, not ${show(given)}`);
  }
  checkBinCount(given.length - 1);
  const dated = isTime(given[0]) || isTime(given[1]);
  const edges = dated ? Array.from(given) : given;
  return onAnyScale(dated ? (scale ?? DATES) : undefined, (time) => {
    const positions = new Float64Array(edges.length).map((_, i) =>
      toPosition(edges[i], "each bin edge", time ?? DATES),
    );
    checkEdges(positions, "sort them, and give each once");
    if (traits.circular) checkRange(positions[0], positions[positions.length - 1]);
    return new EdgeAxis({ ...traits, binType: "Variable", edges: positions, time });
  });
}

/**
 * One bin for each integer from `start` up to, but without, `stop`.
 *
 * @example
 * histogram([1, 6, 6], { bins: axis.integer(1, 7) }).toArray(); // → [1, 0, 0, 0, 0, 2]
 */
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

/** Options of `axis.time`. Without a timezone or a calendar, the axis takes those of the data that it is filled with. */
export interface TimeOptions extends Omit<EdgeOptions, "circular"> {
  /** An IANA name. */
  readonly timezone?: string;
  /** A CF calendar, such as "noleap" or "360_day". */
  readonly calendar?: string;
}

function scaleFor({ timezone, calendar }: TimeOptions): TimeScale {
  // An attr may hold a remark, but an option must name a zone.
  zoneNamed(timezone);
  const dates = scaleOf({ dtype: "datetime", attrs: { timezone } }) ?? DATES;
  if (calendar === undefined) return dates;
  const own = scaleOf({ dtype: "float64", attrs: { units: "days since 1970-01-01", calendar } });
  if (own === undefined) throw unknownName("calendar", calendar, "CF", CALENDAR_NAMES);
  if (own.sharesCalendar(dates)) return dates;
  if (timezone === undefined) return own;
  throw new XhistError("INVALID_BINS", `the ${own.calendar.name} calendar has no timezones; leave one of the two out`);
}

/**
 * One bin for each calendar period that has a part in [start, stop). Multiples count from the day, week, month or year of `start`.
 *
 * @example
 * axis.time("2024-01", "2025-01", "month", { timezone: "Europe/Berlin" }).size; // → 12
 */
export function time(start: Position, stop: Position, period: Period, options: TimeOptions = {}): EdgeAxis {
  const traits = edgeOptions(options, ["underflow", "overflow", "includeLast", "timezone", "calendar"], "axis.time");
  const own = scaleFor(options);
  return onAnyScale(own, (wanted = own) => {
    if (options.calendar !== undefined) checkCalendars(own, wanted, "the axis, beside its data,");
    const scale = options.timezone === undefined ? wanted : own;
    // A number among the ends is on the axis's own scale, whatever the data's.
    const ends = [start, stop].map((end) => (typeof end === "number" && scale !== own ? own.format(end) : end));
    if (scale.dates && isLikelyYear(start) && isLikelyYear(stop) && !/^(second|\d+ second)/.test(period))
      checkNoYear(start, -Infinity, Infinity);
    const [low, high] = checkRange(ends[0], ends[1], scale).map((end) => scale.instant(end));
    const periods = new Periods(period, scale, low);
    const [first, last] = [periods.numberOf(low), periods.numberOf(high)];
    const n = checkBinCount(last - first + Number(periods.startOf(last) < high));
    const starts = new Float64Array(n + 1).map((_, k) => periods.startOf(first + k));
    // A zone may have skipped a whole day.
    const edges = starts
      .filter((instant, k) => instant !== starts[k - 1])
      .map((instant) => (Math.abs(instant) <= MAX_TIME ? scale.value(instant) : Number.NaN));
    return new EdgeAxis({
      ...traits,
      binType: "Variable",
      edges: checkEdges(edges, "keep to the range of a Date"),
      time: scale,
    });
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
