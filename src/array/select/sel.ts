import { checkOptions, entriesOf, mustBe, oneOf, show, unknownName, XhistError } from "../../base/index.js";
import { scaleOf } from "../../time/index.js";
import { extras } from "../extras.js";
import type { Labelled } from "../labelled.js";
import type { Variable } from "../variable.js";
import { type CircleFinder, warnOfLongitudes } from "./circle.js";
import { Finder, type SelOptions } from "./finder.js";
import {
  BY_POSITION,
  indexerValues,
  maskPositions,
  type Resolver,
  resolveIndexer,
  type Selection,
  stepOf,
} from "./isel.js";
import { Slice } from "./slice.js";

function endsOf(range: Slice, dim: string, step: number): (Variable | undefined)[] {
  const ends = [range.start, range.stop].map((bound) => {
    if (bound === null) return undefined;
    const given = indexerValues(bound, dim);
    if (given.dims.length > 0) throw mustBe(`each end of a slice of ${show(dim)}`, "one label", bound);
    return given;
  });
  return step > 0 ? ends : ends.reverse();
}

function finderFor(
  dim: string,
  labels: Variable,
  options: SelOptions,
  given: readonly (Variable | undefined)[],
): Finder | CircleFinder {
  const turn = options.wrap && Object.hasOwn(options.wrap, dim) ? options.wrap[dim] : undefined;
  if (turn !== undefined) return new extras.CircleFinder(dim, labels, turn, options);
  const scale = scaleOf(labels);
  const isDated = (own: Variable | undefined): boolean =>
    own !== undefined && (own.dtype === "string" || (scaleOf(own) ?? scale) !== scale);
  return new Finder(dim, labels, options, scale?.dates || given.some(isDated));
}

/** Turns an indexer by label into positions. A dim without labels is selected by position, as in xarray. */
function resolveLabels(array: Labelled, dim: string, indexer: unknown, options: SelOptions): Selection {
  const labels = array.index(dim);
  const size = array.variable.sizeAlong(dim);
  if (labels === undefined) return resolveIndexer(indexer, dim, size);
  if (indexer instanceof Slice) {
    if (options.method !== undefined) {
      throw new XhistError(
        "INVALID_ARGUMENT",
        `a slice of ${show(dim)} takes no method; select it in a call of its own`,
      );
    }
    const step = stepOf(indexer, dim);
    const ends = endsOf(indexer, dim, step);
    const finder = finderFor(dim, labels, options, ends);
    if (finder instanceof Finder) warnOfLongitudes(dim, labels, ends);
    return finder.between(ends, step);
  }
  const given = indexerValues(indexer, dim);
  if (given.dims.length > 0 && given.dtype === "bool" && labels.dtype !== "bool")
    return maskPositions(given, dim, size);
  const finder = finderFor(dim, labels, options, [given]);
  if (!(finder instanceof Finder)) return given.dims.length === 0 ? finder.findEach(given)[0] : finder.findEach(given);
  return given.dims.length === 0 ? finder.find(finder.wanted(given, 0)) : finder.findAll(given);
}

export function checkSelOptions(options: SelOptions): void {
  checkOptions(options, ["method", "tolerance", "wrap"], "sel");
  const { method, tolerance, wrap = {} } = options;
  if (method !== undefined || tolerance !== undefined) oneOf("method", method, ["nearest", "ffill", "bfill"]);
  if (tolerance !== undefined && !(typeof tolerance === "number" && tolerance >= 0))
    throw mustBe("tolerance", "a number of at least 0", tolerance);
  for (const [dim, turn] of entriesOf("wrap", wrap))
    if (!(Number.isFinite(turn) && turn > 0))
      throw mustBe(`the turn of ${show(dim)}`, "a number above 0, such as 360", turn);
}

/** How `sel` finds positions in something that has these dims. */
export function byLabel(options: SelOptions, dims: readonly string[], owner: string): Resolver {
  checkSelOptions(options);
  for (const dim of Object.keys(options.wrap ?? {}))
    if (!dims.includes(dim)) throw unknownName("dim", dim, owner, dims);
  return {
    along: (array, dim, indexer) => resolveLabels(array, dim, indexer, options),
    each(array, dim, given) {
      const labels = array.index(dim);
      return labels ? finderFor(dim, labels, options, [given]).findEach(given) : BY_POSITION.each(array, dim, given);
    },
  };
}
