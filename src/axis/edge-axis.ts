import { besideTime } from "../array/convert/index.js";
import type { Variable } from "../array/index.js";
import { checkLimit, isDate, mustBe } from "../base/index.js";
import type { Scalar, Stored } from "../buffer/index.js";
import { checkNoYear, DATES, looksLikeDate, type TimeScale } from "../time/index.js";
import { Axis, type Flow, MAX_AUTOMATIC_BINS } from "./axis.js";
import { checkEdges, type Lattice, latticeEdges } from "./edges.js";

/** All that defines an {@link EdgeAxis}. */
export interface EdgeTraits extends Flow {
  readonly binType: "Regular" | "Variable" | "Integer";
  readonly edges: Float64Array;
  readonly includeLast?: boolean;
  readonly circular?: boolean;
  readonly growth?: boolean;
  /** How the edges stand for times, if they do. */
  readonly time?: TimeScale;
  readonly transform?: string;
  /** The lattice that a growing axis grows on, and which of its edges is the first. */
  readonly lattice?: Lattice;
  readonly firstEdge?: number;
}

/** A number, a Date or a date's text as a position on a scale. On an axis of no times, "1500" is no year but a slip. */
export function toPosition(value: unknown, argument: string, scale: TimeScale | undefined): number {
  if (typeof value === "number") return value;
  if (typeof value === "bigint" || typeof value === "boolean") return Number(value);
  const time = scale ?? DATES;
  if (isDate(value)) return time.value(time.fromDate(value.getTime()));
  if (typeof value === "string" && !scale && !Number.isNaN(Number(value))) throw mustBe(argument, "a number", value);
  if (typeof value === "string" && looksLikeDate(value)) return time.value(time.parse(value, argument).start);
  throw mustBe(argument, 'a number, a Date or a date like "2020-03-31"', value);
}

/** An axis of numbers or dates: bin i holds exactly the values with `edges[i] <= x < edges[i + 1]`. */
export class EdgeAxis extends Axis {
  readonly binType: "Regular" | "Variable" | "Integer";
  readonly size: number;
  readonly underflow: boolean;
  readonly overflow: boolean;
  readonly growth: boolean;
  /** The `size + 1` edges, rising; for dates, in milliseconds. Do not write to them. */
  readonly edges: Float64Array;
  /** Whether the last bin holds its upper edge too. */
  readonly includeLast: boolean;
  /** Whether values outside wrap around. */
  readonly circular: boolean;
  /** Whether the edges are those of a `datetime`. */
  readonly dates: boolean;
  /** How the edges stand for times, if they do. @internal */
  readonly time: TimeScale | undefined;
  /** "log", "sqrt", "pow(p)" or "custom", if the bins are equal only after a transform. */
  readonly transform: string | undefined;
  readonly #traits: EdgeTraits;
  // A field that starts as a float is stored as one, and is quicker to read.
  readonly #start: number = Number.NaN;
  readonly #binsPerUnit: number = Number.NaN;
  #withoutFlow: this | undefined;

  /** @internal */
  constructor(traits: EdgeTraits) {
    super();
    const { edges } = traits;
    this.binType = traits.binType;
    this.size = edges.length - 1;
    this.underflow = traits.underflow;
    this.overflow = traits.overflow;
    this.growth = traits.growth ?? false;
    this.edges = edges;
    this.includeLast = traits.includeLast ?? false;
    this.circular = traits.circular ?? false;
    this.dates = traits.time?.dates ?? false;
    this.time = traits.time;
    this.transform = traits.transform;
    this.#traits = traits;
    this.#start = edges[0];
    this.#binsPerUnit = this.size / (edges[this.size] - edges[0]);
  }

  /** The middle of each bin. */
  get centers(): Float64Array {
    return this.edges.subarray(1).map((right, i) => this.edges[i] / 2 + right / 2);
  }

  /** The width of each bin. */
  get widths(): Float64Array {
    return this.edges.subarray(1).map((right, i) => right - this.edges[i]);
  }

  /** Edge `i`; a fraction lies that far into the bin, and beyond the ends it is ∓Infinity. */
  value(i: number): number {
    if (typeof i !== "number") throw mustBe("an edge's index", "a number", i);
    if (i < 0 || i > this.size) return i * Infinity;
    const left = this.edges[Math.floor(i)] ?? Number.NaN;
    return i % 1 > 0 ? left + (i % 1) * (this.edges[Math.ceil(i)] - left) : left;
  }

  index(value: Scalar | null | undefined): number {
    return this.locate(toPosition(value ?? Number.NaN, "a value on an axis of numbers", this.time));
  }

  /** What a user gives to select by or to compare with, as a position. @internal */
  position(value: unknown, argument: string): number {
    if (this.dates) checkNoYear(value, this.edges[0], this.edges[this.size]);
    return toPosition(value, argument, this.time);
  }

  /** The same for several, which may be times on another scale. @internal */
  positions(given: Variable, argument: string): Float64Array {
    const values = besideTime(this.time, given, argument);
    const flat = values.values;
    if (this.dates && given.dtype !== "datetime" && values === given)
      return Float64Array.from<Stored>(flat, (value) => this.position(value, argument));
    return values.dtype === "string"
      ? Float64Array.from<Stored>(flat, (text) => this.position(text, argument))
      : values.floats();
  }

  /** `index` for a number. @internal */
  locate(x: number): number {
    return Number.isNaN(x) ? x : this.locatePresent(x);
  }

  /** The same for one that is not NaN. The first guess is right for equal bins, and the edges have the last word. @internal */
  locatePresent(x: number): number {
    const { edges } = this;
    const guess = ((x - this.#start) * this.#binsPerUnit) | 0;
    if (guess >= 0 && guess < this.size && x >= edges[guess] && x < edges[guess + 1]) return guess;
    return x < edges[0] && !this.circular ? -1 : this.#search(x) | 0;
  }

  /** Where a number lies among the bins and both flow bins; -1 if it is NaN or the axis has to grow. @internal */
  cellOf(x: number): number {
    if (Number.isNaN(x)) return -1;
    const bin = this.locatePresent(x);
    return this.growth && (bin < 0 || bin >= this.size) ? -1 : bin + 1;
  }

  #search(x: number): number {
    const { edges, size } = this;
    if (!(x >= edges[0] && x < edges[size])) {
      if (this.circular) return this.#wrapped(x);
      return this.includeLast && x === edges[size] ? size - 1 : size;
    }
    let low = 0;
    for (let span = size; span > 1; span -= span >> 1) low += (span >> 1) & -Number(x >= edges[low + (span >> 1)]);
    return low;
  }

  #wrapped(x: number): number {
    if (!Number.isFinite(x)) return this.size;
    const [start, stop] = [this.edges[0], this.edges[this.size]];
    const period = stop - start;
    // A remainder is exact, so whole turns never move a value across an edge.
    const rest = x % period;
    const inside = rest - Math.floor((rest - start) / period) * period;
    if (x === stop || (rest >= stop && inside < start)) return 0;
    return inside < start || inside >= stop ? this.size - 1 : this.locate(inside);
  }

  /** A copy with some traits changed. @internal */
  changed(traits: Partial<EdgeTraits>): this {
    return new EdgeAxis({ ...this.#traits, ...traits }) as this;
  }

  /** @internal */
  withFlow({ underflow, overflow }: Flow): this {
    if (underflow === this.underflow && overflow === this.overflow) return this;
    if (underflow || overflow) return this.changed({ underflow, overflow });
    this.#withoutFlow ??= this.changed({ underflow, overflow });
    return this.#withoutFlow;
  }

  /** @internal */
  part(start: number, stop: number, { underflow, overflow }: Flow): this {
    const whole = start === 0 && stop === this.size;
    return this.changed({
      edges: this.edges.subarray(start, stop + 1),
      underflow,
      overflow,
      includeLast: this.includeLast && stop === this.size,
      circular: this.circular && whole,
      // What lies beyond a cut is unknown, not empty, as it is beyond the ends of a grown axis.
      growth: this.growth && whole,
    });
  }

  /** An axis that was read from a coordinate has only its edges to tell. */
  get #lattice(): Lattice {
    return this.#traits.lattice ?? { n: this.size, start: this.edges[0], stop: this.edges[this.size] };
  }

  /** The axis on more edges of the same lattice. @internal */
  extended(edges: Float64Array): this {
    return this.changed({
      edges,
      lattice: this.#lattice,
      firstEdge: (this.#traits.firstEdge ?? 0) - edges.indexOf(this.edges[0]),
    });
  }

  /** About which edges of its lattice the axis would span with these values, if that is within the limit. @internal */
  reach(least: number, most: number): [number, number] {
    const [{ n, start, stop }, { firstEdge = 0 }] = [this.#lattice, this.#traits];
    const bin = (x: number): number => Math.floor(((x - start) / (stop - start)) * n);
    const [first, last] = [Math.min(firstEdge, bin(least)), Math.max(firstEdge + this.size, bin(most) + 1)];
    checkLimit(
      last - first,
      Math.max(MAX_AUTOMATIC_BINS, this.size),
      `bins, to grow over [${least}, ${most}],`,
      "use wider bins, or mask the outliers with `where`",
    );
    return [first, last];
  }

  /** The axis with as many more bins as it takes to hold the finite values `least` and `most`. @internal */
  grown(least: number, most: number): this {
    const [lattice, { firstEdge = 0 }] = [this.#lattice, this.#traits];
    if (!(least < this.edges[0] || most >= this.edges[this.size])) return this;
    const [first, last] = this.reach(least, most);
    // The division may be one bin out, so the edges decide.
    const edges = checkEdges(latticeEdges(lattice, first - 1, last + 1), "use wider bins");
    // A lattice that was worked out from the edges may be a rounding away from them.
    edges.set(this.edges, firstEdge - first + 1);
    const from = Math.min(
      firstEdge - first + 1,
      edges.findLastIndex((edge) => edge <= least),
    );
    const to = Math.max(firstEdge + this.size - first + 1, edges.findLastIndex((edge) => edge <= most) + 1);
    return this.extended(edges.subarray(from, to + 1));
  }
}
