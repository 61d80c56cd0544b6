// The constructors of axes that have edges.

import { checkOptions, flag, isDate, mustBe, show, unknownName, XhistError } from "../base/index.js";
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
import { checkBinCount } from "./axis.js";
import { onAnyScale } from "./conform.js";
import { EdgeAxis, type EdgeTraits, toPosition } from "./edge-axis.js";
import { checkEdges, latticeEdges, type TransformFunctions, transformedEdges, transformNamed } from "./edges.js";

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
