import { besideTime, isList } from "../../array/convert/index.js";
import { type AnyArray, DataArray, keyOf, unwrap, type Variable } from "../../array/index.js";
import {
  Axis,
  boolean,
  category,
  checkBinCount,
  checkEdges,
  checkRange,
  conformed,
  EdgeAxis,
  type Label,
  LabelAxis,
  type Lattice,
  latticeEdges,
  NO_FLOW,
  type Position,
  toPosition,
  variableOn,
} from "../../axis/index.js";
import { list, mustBe, oneOf, show, XhistError } from "../../base/index.js";
import type { DType } from "../../buffer/index.js";
import type { Samples } from "../../fill/index.js";
import { checkNoYear, isLikelyYear, scaleOf, type TimeScale } from "../../time/index.js";
import { fillExtras } from "./extras.js";
import { BIN_RULES, type BinRule, ruleLattice } from "./rules.js";
import { type Extent, type Findings, type Moments, type Probe, type Survey, surveyNow } from "./survey.js";

/** How to bin one variable: a number of equal bins, their edges, a rule, or an axis. */
export type Bins = number | ArrayLike<Position> | AnyArray | BinRule | Axis;

/** The ends of equal bins. One that is `null` or left out is found from the data. */
export type Range = readonly (Position | null | undefined)[];

const DEFAULT_BINS = 10;

/** Whether `bins` has edges for each cell. */
export function hasCellEdges(bins: unknown): bins is DataArray {
  return bins instanceof DataArray && bins.dims.length > 1;
}

/** Refuses data that an axis would put in its overflow bin whole. */
export function checkSuited(axis: Axis, dtype: Variable["dtype"], name: string): void {
  if (axis instanceof LabelAxis && (axis.classify !== undefined || axis.size === 0)) return;
  if ((axis.binType === "StrCategory") === (dtype === "string")) return;
  const remedy =
    axis instanceof EdgeAxis && axis.time
      ? 'convert it with astype("datetime")'
      : dtype === "string"
        ? 'leave `bins` out, or use axis.category or axis.regex; for numbers in a table, set words: "missing"'
        : "use numbers for its bins, or convert it with astype";
  throw new XhistError("INVALID_BINS", `${show(name)} is ${dtype}, which ${axis.binType} bins cannot hold; ${remedy}`);
}

/** How one variable is to be binned, and what is known of it before any value is read. */
export interface BinRequest {
  readonly name: string;
  /** Its place among the variables. */
  readonly variable: number;
  readonly dtype: DType;
  readonly scale: TimeScale | undefined;
  readonly bins: Bins | null | undefined;
  readonly range: Range | null | undefined;
  /** Whether `bins` is one count or rule for several variables, and so is not meant for those of texts. */
  readonly shared?: boolean;
  /** Without it, the axis has no flow bins. */
  readonly flow: boolean;
}

/** A growing axis with the bins that it takes to hold one variable's samples. */
export function* grownOver(axis: Axis, variable: number): Survey<Axis> {
  if (!axis.growth) return axis;
  const [found] = yield [{ kind: axis instanceof EdgeAxis ? "extent" : "labels", variable, low: 0, high: 0 }];
  if (axis instanceof EdgeAxis) return axis.grown((found as Extent).least, (found as Extent).most);
  const added = (found as Findings["labels"]).filter(
    (label) => axis.index(label) >= axis.size && label !== Infinity && label !== -Infinity,
  );
  // Pieces may spell one label as a number and as a bigint.
  return (axis as LabelAxis).grown([...new Set(added.map((label) => keyOf(label, false) as Label))]);
}

/** The ends that the user gave. Whatever is wrong with them is refused before any pass over the data. */
function givenEnds({ range, scale }: BinRequest): (number | undefined)[] {
  if (range !== undefined && range !== null && (!Array.isArray(range) || range.length > 2))
    throw mustBe("a range", "[low, high]", range);
  const [start, stop] = [range?.[0] ?? undefined, range?.[1] ?? undefined];
  const ends = [start, stop].map((end) =>
    end === undefined ? undefined : toPosition(end, "each end of a range", scale),
  );
  return start !== undefined && stop !== undefined ? checkRange(start, stop, scale) : ends;
}

function rangeFor([start, stop]: readonly (number | undefined)[], { least, most }: Extent): [number, number] {
  if (start !== undefined && stop !== undefined) return [start, stop];
  const empty = least > most;
  const low = start ?? (empty ? (stop ?? 1) - 1 : least);
  const high = stop ?? (empty ? low + 1 : most);
  // Values that differ only by rounding are constant too. Far from zero, a half is lost in rounding.
  if (!(high >= low && high - low <= 4 * Number.EPSILON * Math.abs(low))) return checkRange(low, high);
  const margin = Math.max(0.5, Math.abs(low) * 2 ** -40);
  return checkRange(start ?? low - margin, stop ?? high + margin);
}

const NO_EXTENT: Extent = { least: Infinity, most: -Infinity };

function* equalBins(request: BinRequest, n: number | BinRule): Survey<Lattice> {
  const { variable, dtype } = request;
  const ends = givenEnds(request);
  const [low = -Number.MAX_VALUE, high = Number.MAX_VALUE] = ends;
  const probe: Probe = { kind: "extent", variable, low, high };
  if (typeof n === "number") {
    const [start, stop] = rangeFor(ends, ends.includes(undefined) ? ((yield [probe])[0] as Extent) : NO_EXTENT);
    return { n, start, stop };
  }
  // The moments have the extent too, but only that of the values in range.
  const halfOpen = (ends[0] === undefined) !== (ends[1] === undefined);
  const [moments, extent = moments] = (yield [
    { ...probe, kind: "moments" },
    ...(halfOpen ? [probe] : []),
  ]) as Moments[];
  return yield* ruleLattice(n, variable, moments, rangeFor(ends, extent), dtype);
}

function edgesOf(bins: unknown, { scale, name }: BinRequest): ArrayLike<Position> {
  if (!(bins instanceof DataArray)) return bins as ArrayLike<Position>;
  const edges = unwrap(bins).checkNumeric("bin edges", true);
  if (edges.shape.filter((size) => size > 1).length > 1)
    throw new XhistError(
      "INVALID_BINS",
      `edges that differ along ${list(edges.dims)} need the data in memory; use histogram`,
    );
  return besideTime(scale, edges, `each edge of ${show(name)}`).floats();
}

function* build(request: BinRequest): Survey<Axis> {
  const { dtype, flow } = request;
  const unmeant = request.shared && dtype === "string";
  const [bins, range] = [(unmeant ? undefined : request.bins) ?? undefined, request.range ?? undefined];
  if (typeof bins === "object") {
    if (range !== undefined) {
      throw new XhistError(
        "INVALID_ARGUMENT",
        "`range` goes with a number of bins or a rule; edges and axes have their own ends, so leave it out",
      );
    }
    return bins instanceof Axis ? bins : variableOn(request.scale, edgesOf(bins, request), { includeLast: true });
  }
  if (bins === undefined && (dtype === "string" || dtype === "bool")) {
    if (range !== undefined) throw mustBe(`the range of ${dtype} values without \`bins\``, "left out", range);
    return dtype === "bool" ? boolean() : category([], { growth: true });
  }
  const n = typeof bins === "string" ? oneOf("the bin rule", bins, BIN_RULES) : checkBinCount(bins ?? DEFAULT_BINS);
  const lattice = dtype === "string" ? { n: 1, start: 0, stop: 1 } : yield* equalBins(request, n);
  if (!(bins ?? range) && "warnIfUneven" in fillExtras) fillExtras.warnIfUneven(request.name, lattice);
  const edges = checkEdges(latticeEdges(lattice), "use fewer bins or a wider range");
  return new EdgeAxis({ binType: "Regular", edges, underflow: flow, overflow: flow, includeLast: true });
}

/** Numbers that were given for the ends of a `datetime`'s bins may well be years. */
function* checkNoYearsIn({ bins, range, variable }: BinRequest): Survey<void> {
  const given = bins instanceof EdgeAxis ? (bins.time ? [] : bins.edges) : isList(bins) ? bins : (range ?? []);
  const ends = [given[0], given[given.length - 1]].filter((end) => end !== null && end !== undefined);
  if (ends.length === 0 || !ends.every(isLikelyYear)) return;
  const [{ least, most }] = (yield [{ kind: "extent", variable, low: 0, high: 0 }]) as Extent[];
  checkNoYear(ends[0], least, most);
}

/** The axis for one variable, with its range found. One that grows has yet to. */
export function* startingAxis(request: BinRequest): Survey<Axis> {
  const { dtype, scale, name, flow } = request;
  if (dtype === "datetime") yield* checkNoYearsIn(request);
  const built = conformed(yield* build(request), scale, name);
  const axis = flow ? built : built.withFlow(NO_FLOW);
  checkSuited(axis, dtype, name);
  return axis;
}

/** The axis for one of some samples' variables. */
export function axisForSamples(
  samples: Samples,
  variable: number,
  name: string,
  { bins, range, shared }: Partial<Pick<BinRequest, "bins" | "range" | "shared">>,
  flow: boolean,
): Axis {
  const own = samples.variables[variable];
  const axis = surveyNow(
    startingAxis({ name, variable, dtype: own.dtype, scale: scaleOf(own), bins, range, shared, flow }),
    samples,
  );
  return axis.growth ? surveyNow(grownOver(axis, variable), samples) : axis;
}

/** One spec for each of several variables: an array is always one for each, and anything else is for all. */
export function perVariable<Spec>(
  argument: string,
  given: Spec | readonly Spec[] | undefined,
  count: number,
  example: string,
): readonly (Spec | undefined)[] {
  if (!Array.isArray(given)) return new Array(count).fill(given);
  if (given.length === count) return given;
  throw new XhistError(
    "INVALID_ARGUMENT",
    `\`${argument}\` has ${given.length} entries for ${count} variables; give one for each, as in ${example}`,
  );
}
