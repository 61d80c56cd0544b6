import { mustBe, show, XhistError } from "../../base/index.js";
import { isMissing, type Stored } from "../../buffer/index.js";
import {
  checkCalendars,
  checkNoYear,
  type DateSpan,
  formatDate,
  scaleOf,
  type TimeScale,
  UTC,
} from "../../time/index.js";
import { instantsOf } from "../convert/times.js";
import type { Positions } from "../coordinate-kind.js";
import { type Key, keyOf, showLabel, showLabels } from "../labels.js";
import { Variable } from "../variable.js";
import type { Selection } from "./isel.js";
import { LabelIndex } from "./label-index.js";

/** How `sel` treats a label that the coordinate lacks. */
export interface SelOptions {
  /** Take the nearest label, the one before (`"ffill"`) or the one after (`"bfill"`) instead of failing. */
  readonly method?: "nearest" | "ffill" | "bfill";
  /** The furthest that that label may be; in milliseconds where it is given as a date. */
  readonly tolerance?: number;
  /** The length of a whole turn, for dims that run around a circle: `{ lon: 360 }`. */
  readonly wrap?: Readonly<Record<string, number>>;
}

/** A label to look for: one key, or the span of a date such as "2020-03". */
interface Wanted {
  readonly key: Key;
  readonly span?: DateSpan;
}

const instantsKnown: WeakMap<Variable, Variable> = new WeakMap();

function instantLabels(labels: Variable, scale: TimeScale): Variable {
  if (scale.dates) return labels;
  const instants = instantsKnown.get(labels) ?? Variable.along(labels.dims[0], instantsOf(labels, scale));
  instantsKnown.set(labels, instants);
  return instants;
}

/** Finds labels along one dim. */
export class Finder {
  readonly #dim: string;
  readonly #labels: Variable;
  readonly #index: LabelIndex;
  readonly #options: SelOptions;
  /** Set where dates are looked for. Labels and keys are then instants. */
  readonly #scale: TimeScale | undefined;

  constructor(dim: string, labels: Variable, options: SelOptions, byDate: boolean) {
    this.#dim = dim;
    this.#labels = labels;
    this.#scale = byDate ? scaleOf(labels) : undefined;
    this.#index = LabelIndex.of(this.#scale ? instantLabels(labels, this.#scale) : labels);
    this.#options = options;
  }

  /** Reads element `i` of the user's labels. */
  wanted(given: Variable, i: number): Wanted {
    const { dtype } = this.#labels;
    const label: Stored = given.at(i);
    const [scale, own] = [this.#scale, scaleOf(given)];
    if (scale && typeof label === "string") {
      const span = scale.parse(label, `a label of ${show(this.#dim)}`);
      return { key: span.start, span };
    }
    if (scale && !isMissing(label)) {
      if (own?.dates) return { key: scale.fromDate(Number(label)) };
      if (own) checkCalendars(scale, own, show(this.#dim));
      else if (scale.dates) checkNoYear(label, Number(this.#index.keys[0] ?? 0), Number(this.#index.keys.at(-1) ?? 0));
      return { key: (own ?? scale).instant(Number(label), given.dtype === "float32") };
    }
    const wrongKind =
      (dtype === "string") !== (given.dtype === "string") || (given.dtype === "datetime" && dtype !== "datetime");
    if (wrongKind || isMissing(label)) {
      const found = showLabel(label, given);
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
    const label = this.#scale ? formatDate(Number(key), this.#scale) : showLabel(key, this.#labels);
    return new XhistError(
      "NOT_FOUND",
      `${show(this.#dim)} has no label ${label} among ${showLabels(this.#labels)}; ${remedy}`,
    );
  }

  #nearest(key: Key): number {
    const { keys, positions } = this.#index;
    if (typeof key === "string") throw mustBe("a label for a method of sel", "a number or a date", key);
    const rank = this.#index.rank(key, false);
    const distance = (i: number): number => {
      if (i < 0 || i >= keys.length) return Infinity;
      const own = keys[i];
      if (typeof own === "bigint" && typeof key === "bigint") return Math.abs(Number(own - key));
      return own === key ? 0 : Math.abs(Number(own) - Number(key));
    };
    const { method, tolerance = Infinity } = this.#options;
    const below =
      method === "nearest"
        ? rank >= keys.length || distance(rank - 1) < distance(rank)
        : distance(rank) > 0 && (method === "ffill") === this.#index.direction >= 0;
    const nearest = below ? rank - 1 : rank;
    if (nearest < 0 || nearest >= keys.length)
      throw this.#missing(key, `there is none to ${method === "nearest" ? "take" : `${method} from`}`);
    if (distance(nearest) > tolerance) {
      throw this.#missing(key, `the nearest is ${distance(nearest)} away, and the tolerance is ${tolerance}`);
    }
    return positions[nearest];
  }

  find(wanted: Wanted): Selection {
    if (this.#options.method !== undefined) return this.#nearest(wanted.key);
    const { keys } = this.#index;
    const low = this.#index.rank(wanted.key, false);
    const once = !wanted.span?.period && keys[low] === wanted.key && keys[low + 1] !== wanted.key;
    const high = once ? low + 1 : this.#above(wanted);
    if (low === high) {
      throw this.#missing(
        wanted.key,
        typeof wanted.key === "string" ? "use one of those" : 'try { method: "nearest" }',
      );
    }
    const period = wanted.span?.period;
    return high - low === 1 && !(period && this.#index.finerThan(period, this.#scale ?? UTC))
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

  /** The one position of each label. */
  findEach(given: Variable): Int32Array {
    return new Int32Array(given.size).map((_, i) => {
      const found = this.find(this.wanted(given, i));
      if (typeof found === "number") return found;
      if (found instanceof Int32Array ? found.length === 1 : found.count === 1)
        return found instanceof Int32Array ? found[0] : found.start;
      const label = showLabel(given.at(i), given);
      throw new XhistError(
        "AMBIGUOUS",
        `${label} matches several labels of ${show(this.#dim)}, and a point needs one; use { method: "nearest" }, or a plain list`,
      );
    });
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

  /** The labels between two ends, either of which may be open. */
  between(ends: readonly (Variable | undefined)[], step: number): Positions {
    const [start, stop] = ends.map((end) => end && this.wanted(end, 0));
    const [first, count] =
      this.#index.direction === 0 ? this.#betweenPlaces(start, stop) : this.#betweenValues(start, stop);
    return { start: step > 0 ? first : first + count - 1, count: Math.ceil(count / Math.abs(step)), step };
  }
}
