import { type AnyArray, DataArray, keyOf, unwrap, type Variable } from "../array/index.js";
import {
  Axis,
  boolean,
  category,
  checkBinCount,
  checkEdges,
  checkRange,
  EdgeAxis,
  type Label,
  LabelAxis,
  latticeEdges,
  MAX_AUTOMATIC_BINS,
  NO_FLOW,
  type Position,
  toPosition,
  variable as variableAxis,
} from "../axis/index.js";
import { checkLimit, mustBe, oneOf, show, XhistError } from "../base/index.js";
import { finiteExtent, forEachValue, type Samples } from "../fill/index.js";
import { applyRule, BIN_RULES, type BinRule } from "./rules.js";

/** How to bin one variable: a number of equal bins, their edges, a rule, or an axis. */
export type Bins = number | ArrayLike<Position> | AnyArray | BinRule | Axis;

/** The ends of equal bins. One that is `null` or left out is found from the data. */
export type Range = readonly (Position | null | undefined)[];

const DEFAULT_BINS = 10;

/** Refuses data that an axis would put in its overflow bin whole. */
export function checkSuited(axis: Axis, dtype: Variable["dtype"], name: string): void {
  if (axis instanceof LabelAxis && (axis.classify !== undefined || axis.size === 0)) return;
  if ((axis.binType === "StrCategory") === (dtype === "string")) return;
  const remedy =
    dtype === "string"
      ? "leave `bins` out, or use axis.category or axis.regex"
      : "use numbers for its bins, or convert it with astype";
  throw new XhistError("INVALID_BINS", `${show(name)} is ${dtype}, which ${axis.binType} bins cannot hold; ${remedy}`);
}

/** A growing axis with the bins that it takes to hold one variable's samples. */
export function grownOver(axis: Axis, samples: Samples, index: number): Axis {
  if (!axis.growth) return axis;
  if (axis instanceof EdgeAxis) return axis.grown(...finiteExtent(samples, index));
  const added = new Set<Label>();
  forEachValue(samples, index, (value) => {
    if (added.has(value) || axis.index(value) < axis.size || value === Infinity || value === -Infinity) return;
    checkLimit(added.add(value).size, MAX_AUTOMATIC_BINS, "categories", "list the ones that matter with axis.category");
  });
  return (axis as LabelAxis).grown(
    [...added].map((label) => (typeof label === "bigint" ? (keyOf(label, false) as Label) : label)),
  );
}

function resolveRange(range: Range | null | undefined, samples: Samples, index: number): [number, number] {
  if (range !== undefined && range !== null && (!Array.isArray(range) || range.length > 2))
    throw mustBe("a range", "[low, high]", range);
  const start = range?.[0] ?? undefined;
  const stop = range?.[1] ?? undefined;
  if (typeof start === "number" && typeof stop === "number") return checkRange(start, stop);
  const dates = samples.variables[index].dtype === "datetime";
  const given = [start, stop].map((end) =>
    end === undefined ? undefined : toPosition(end, "each end of a range", dates),
  );
  if (start !== undefined && stop !== undefined) return checkRange(start, stop);
  const [least, most] = finiteExtent(samples, index);
  const empty = least > most;
  const low = given[0] ?? (empty ? (given[1] ?? 1) - 1 : least);
  const high = given[1] ?? (empty ? low + 1 : most);
  // Values that differ only by rounding are constant too. Far from zero, a half is lost in rounding.
  if (!(high >= low && high - low <= 4 * Number.EPSILON * Math.abs(low))) return checkRange(low, high);
  const margin = Math.max(0.5, Math.abs(low) * 2 ** -40);
  return checkRange(given[0] ?? low - margin, given[1] ?? high + margin);
}

function edgesOf(bins: unknown): ArrayLike<Position> {
  return bins instanceof DataArray
    ? unwrap(bins).checkNumeric("bin edges", true).floats()
    : (bins as ArrayLike<Position>);
}

function build(
  bins: Bins | undefined,
  range: Range | null | undefined,
  samples: Samples,
  index: number,
  flow: boolean,
): Axis {
  const { dtype } = samples.variables[index];
  if (typeof bins === "object") {
    if (range !== undefined && range !== null) {
      throw new XhistError(
        "INVALID_ARGUMENT",
        "`range` goes with a number of bins or a rule; edges and axes have their own ends, so leave it out",
      );
    }
    return bins instanceof Axis ? bins : variableAxis(edgesOf(bins), { includeLast: true });
  }
  if (bins === undefined && (dtype === "string" || dtype === "bool")) {
    if (range !== undefined && range !== null)
      throw mustBe(`the range of ${dtype} values without \`bins\``, "left out", range);
    return dtype === "bool" ? boolean() : category([], { growth: true });
  }
  const n = typeof bins === "string" ? oneOf("the bin rule", bins, BIN_RULES) : checkBinCount(bins ?? DEFAULT_BINS);
  const [start, stop] = dtype === "string" ? [0, 1] : resolveRange(range, samples, index);
  const lattice =
    typeof n === "number" || dtype === "string"
      ? { n: Number(n) || 1, start, stop }
      : applyRule(n, samples, index, start, stop);
  const edges = checkEdges(latticeEdges(lattice), "use fewer bins or a wider range");
  return new EdgeAxis({ binType: "Regular", edges, underflow: flow, overflow: flow, includeLast: true });
}

/** The axis for one variable, with its range found and its growth done. Without `flow` it has no flow bins. */
export function chooseAxis(
  bins: Bins | null | undefined,
  range: Range | null | undefined,
  samples: Samples,
  index: number,
  name: string,
  flow: boolean,
): Axis {
  const { dtype } = samples.variables[index];
  const built = build(bins ?? undefined, range, samples, index, flow);
  const axis = flow ? built : built.withFlow(NO_FLOW);
  checkSuited(axis, dtype, name);
  return grownOver(
    dtype === "datetime" && axis instanceof EdgeAxis ? axis.changed({ dates: true }) : axis,
    samples,
    index,
  );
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
