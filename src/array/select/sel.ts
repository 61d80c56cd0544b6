import { checkOptions, mustBe, oneOf, show, XhistError } from "../../base/index.js";
import { isMissing, type Stored } from "../../buffer/index.js";
import { type DateSpan, parseDate } from "../../time/index.js";
import type { Positions } from "../coordinate-kind.js";
import type { Labelled } from "../labelled.js";
import { type Key, keyOf, showLabel, showLabels } from "../labels.js";
import type { Variable } from "../variable.js";
import { indexerValues, maskPositions, resolveIndexer, type Selection, selectAll, stepOf } from "./isel.js";
import { LabelIndex } from "./label-index.js";
import { Slice } from "./slice.js";

/** How `sel` treats a label that the coordinate lacks. */
export interface SelOptions {
  /** Take the nearest label instead of failing. */
  readonly method?: "nearest";
  /** The furthest that the nearest label may be; in milliseconds for dates. */
  readonly tolerance?: number;
}

/** A label to look for: one key, or the span of a date such as "2020-03". */
interface Wanted {
  readonly key: Key;
  readonly span?: DateSpan;
}

/** Finds labels along one dim. */
class Finder {
  readonly #dim: string;
  readonly #labels: Variable;
  readonly #index: LabelIndex;
  readonly #options: SelOptions;

  constructor(dim: string, labels: Variable, options: SelOptions) {
    this.#dim = dim;
    this.#labels = labels;
    this.#index = LabelIndex.of(labels);
    this.#options = options;
  }

  /** Reads element `i` of the user's labels. */
  wanted(given: Variable, i: number): Wanted {
    const { dtype } = this.#labels;
    const label: Stored = given.at(i);
    if (dtype === "datetime" && typeof label === "string") {
      const span = parseDate(label);
      if (span === undefined)
        throw mustBe(`a label of ${show(this.#dim)}`, 'a Date or a text like "2020-03-31"', label);
      return { key: span.start, span };
    }
    const wrongKind =
      (dtype === "string") !== (given.dtype === "string") || (given.dtype === "datetime" && dtype !== "datetime");
    if (wrongKind || isMissing(label)) {
      const found = showLabel(label, given.dtype);
      throw new XhistError(
        "INVALID_ARGUMENT",
        `${found} cannot be a label of ${show(this.#dim)}, which is ${dtype}: ${showLabels(this.#labels)}`,
      );
    }
    const key = keyOf(label, dtype === "float32");
    return { key: given.dtype === "float32" && dtype === "float64" ? this.#widened(key) : key };
  }

  /** The float64 label that rounds to a float32 key, if there is one. */
  #widened(key: Key): Key {
    const rank = this.#index.rank(key, false);
    return this.#index.keys.slice(Math.max(0, rank - 1), rank + 1).findLast((own) => keyOf(own, true) === key) ?? key;
  }

  #above({ key, span }: Wanted): number {
    return span?.period ? this.#index.rank(span.end, false) : this.#index.rank(key, true);
  }

  /** The positions of the labels with ranks from `low` up to `high`, in the coordinate's order. */
  #positions(low: number, high: number): Positions {
    const { direction, keys, positions } = this.#index;
    if (direction === 0) return positions.slice(low, high).sort();
    return { start: direction === 1 ? low : keys.length - high, count: Math.max(0, high - low), step: 1 };
  }

  #missing(key: Key, remedy: string): XhistError {
    const label = showLabel(key, this.#labels.dtype);
    return new XhistError(
      "NOT_FOUND",
      `${show(this.#dim)} has no label ${label} among ${showLabels(this.#labels)}; ${remedy}`,
    );
  }

  #nearest(key: Key): number {
    const { keys, positions } = this.#index;
    if (typeof key === "string") throw mustBe("a label for the nearest method", "a number or a date", key);
    const rank = this.#index.rank(key, false);
    const distance = (i: number): number => {
      if (i < 0 || i >= keys.length) return Infinity;
      const own = keys[i];
      if (typeof own === "bigint" && typeof key === "bigint") return Math.abs(Number(own - key));
      return own === key ? 0 : Math.abs(Number(own) - Number(key));
    };
    const nearest = rank >= keys.length || distance(rank - 1) < distance(rank) ? rank - 1 : rank;
    const { tolerance = Infinity } = this.#options;
    if (nearest < 0 || distance(nearest) > tolerance) {
      throw this.#missing(key, `the nearest is ${distance(nearest)} away, and the tolerance is ${tolerance}`);
    }
    return positions[nearest];
  }

  find(wanted: Wanted): Selection {
    if (this.#options.method === "nearest") return this.#nearest(wanted.key);
    const [low, high] = [this.#index.rank(wanted.key, false), this.#above(wanted)];
    if (low === high) {
      throw this.#missing(
        wanted.key,
        typeof wanted.key === "string" ? "use one of those" : 'try { method: "nearest" }',
      );
    }
    const period = wanted.span?.period;
    return high - low === 1 && !(period && this.#index.finerThan(period))
      ? this.#index.positions[low]
      : this.#positions(low, high);
  }

  findAll(given: Variable): Int32Array {
    const found: number[] = [];
    for (let i = 0; i < given.size; i++) {
      const selection = this.find(this.wanted(given, i));
      if (typeof selection === "number") found.push(selection);
      else if (selection instanceof Int32Array) for (const position of selection) found.push(position);
      else for (let k = 0; k < selection.count; k++) found.push(selection.start + k);
    }
    return Int32Array.from(found);
  }

  /** Labels in no order have no "between": a slice then runs from one label's place to the other's. */
  #betweenPlaces(start: Wanted | undefined, stop: Wanted | undefined): [number, number] {
    const place = (wanted: Wanted): number => {
      const [low, high] = [this.#index.rank(wanted.key, false), this.#above(wanted)];
      if (high - low === 1) return this.#index.positions[low];
      throw this.#missing(wanted.key, "a slice of unsorted labels needs ends that occur once, so use sortBy first");
    };
    const ends = [start ? place(start) : 0, stop ? place(stop) : this.#labels.size - 1];
    return [Math.min(...ends), Math.abs(ends[1] - ends[0]) + 1];
  }

  #betweenValues(start: Wanted | undefined, stop: Wanted | undefined): [number, number] {
    const { direction, keys } = this.#index;
    const both = start !== undefined && stop !== undefined;
    const ends = both ? [start, stop] : direction === 1 ? [start, stop] : [stop, start];
    const lows = ends.map((end) => (end ? this.#index.rank(end.key, false) : 0));
    const highs = ends.map((end) => (end ? this.#above(end) : keys.length));
    const swapped = both && lows[0] >= highs[1];
    const [low, high] = swapped ? [lows[1], highs[0]] : [lows[0], highs[1]];
    return [direction === 1 ? low : keys.length - high, Math.max(0, high - low)];
  }

  between(range: Slice): Positions {
    if (this.#options.method !== undefined) {
      throw new XhistError(
        "INVALID_ARGUMENT",
        `a slice of ${show(this.#dim)} takes no method; select it in a call of its own`,
      );
    }
    const step = stepOf(range, this.#dim);
    const bounds = [range.start, range.stop].map((bound) => {
      if (bound === null) return undefined;
      const given = indexerValues(bound, this.#dim);
      if (given.dims.length > 0) throw mustBe(`each end of a slice of ${show(this.#dim)}`, "one label", bound);
      return this.wanted(given, 0);
    });
    const [start, stop] = step > 0 ? bounds : bounds.reverse();
    const [first, count] =
      this.#index.direction === 0 ? this.#betweenPlaces(start, stop) : this.#betweenValues(start, stop);
    return { start: step > 0 ? first : first + count - 1, count: Math.ceil(count / Math.abs(step)), step };
  }
}

/** Turns an indexer by label into positions. A dim without labels is selected by position, as in xarray. */
export function resolveLabels(array: Labelled, dim: string, indexer: unknown, options: SelOptions): Selection {
  const labels = array.index(dim);
  const size = array.variable.sizeAlong(dim);
  if (labels === undefined) return resolveIndexer(indexer, dim, size);
  const finder = new Finder(dim, labels, options);
  if (indexer instanceof Slice) return finder.between(indexer);
  const given = indexerValues(indexer, dim);
  if (given.dims.length === 0) return finder.find(finder.wanted(given, 0));
  return given.dtype === "bool" && labels.dtype !== "bool" ? maskPositions(given, dim, size) : finder.findAll(given);
}

export function checkSelOptions(options: SelOptions): void {
  checkOptions(options, ["method", "tolerance"], "sel");
  const { method, tolerance } = options;
  if (method !== undefined || tolerance !== undefined) oneOf("method", method, ["nearest"]);
  if (tolerance !== undefined && !(typeof tolerance === "number" && tolerance >= 0))
    throw mustBe("tolerance", "a number of at least 0", tolerance);
}

export function sel(array: Labelled, indexers: Readonly<Record<string, unknown>>, options: SelOptions): Labelled {
  checkSelOptions(options);
  return selectAll(array, indexers, (indexer, dim) => resolveLabels(array, dim, indexer, options));
}
