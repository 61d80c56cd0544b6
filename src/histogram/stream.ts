import { type Attrs, type DataArray, NO_COORDS, wrap } from "../array/index.js";
import { Axis, EdgeAxis, LabelAxis, NO_FLOW, union, unitsDifference } from "../axis/index.js";
import { checkOptions, entriesOf, flag, list, mustBe, show, unknownName, XhistError } from "../base/index.js";
import type { Scalar } from "../buffer/index.js";
import { fill, forEachValue, type Samples } from "../fill/index.js";
import { Backlog } from "./backlog.js";
import { checkSuited, grownOver } from "./choose-axes.js";
import { binnedFrame, framed, histogramName, inherited } from "./frame.js";
import { readInputs, type SampleOptions, type Values } from "./inputs.js";
import { Storage } from "./storage.js";

/** A value to push: `null` and `undefined` are missing. */
export type Pushed = Scalar | null | undefined;

/** The numbers of the latest `push`. */
const PUSHED: Float64Array = new Float64Array(4);

function withAllFlow(axis: Axis): Axis {
  return axis.withFlow({ underflow: true, overflow: axis.binType !== "Boolean" });
}

function countSamples(samples: Samples): number {
  let count = 0;
  forEachValue(samples, 0, () => count++);
  return count;
}

/**
 * A histogram that is filled bit by bit, for streams.
 *
 * @example
 * const h = new Histogram({ x: axis.regular(10, 0, 1) });
 * h.fill({ x: [0.1, 0.5] }).push(0.7, 2);
 * h.toDataArray().hist.mean();
 */
export class Histogram<Name extends string = string> {
  readonly #names: readonly string[];
  readonly #given: readonly Axis[];
  #storage: Storage;
  /** The storage's axes again, if they all have edges: what `push` is fastest with. */
  #edgeAxes: readonly EdgeAxis[] = [];
  #backlog: Backlog | undefined;
  #attrs: readonly (Attrs | undefined)[] = [];
  /** Kept up only once there are weights; until then the counts tell. */
  #entries: number = 0;

  /** One axis for each variable. `push` takes its values in this order. */
  constructor(axes: Readonly<Record<Name, Axis>>) {
    const entries = entriesOf<Axis>("the axes", axes);
    if (entries.length === 0) throw mustBe("the number of axes", "at least 1", 0);
    for (const [name, axis] of entries) {
      if (!(axis instanceof Axis))
        throw mustBe(`the axis of ${show(name)}`, "an axis, such as axis.regular(10, 0, 1)", axis);
    }
    this.#names = entries.map(([name]) => name);
    this.#given = entries.map(([, axis]) => axis);
    this.#storage = new Storage(this.#given.map(withAllFlow));
    this.#use(this.#storage);
  }

  #use(storage: Storage): void {
    const { axes } = storage;
    this.#storage = storage;
    const edges = axes.filter((axis) => axis instanceof EdgeAxis);
    this.#edgeAxes = edges.length === axes.length ? edges : [];
  }

  /** The number of samples so far, in range or not, whatever their weights. Skipped ones do not count. */
  get entries(): number {
    const { sums, squares } = this.#settled();
    return squares ? this.#entries : sums.reduce((total, count) => total + count, 0);
  }

  /** The axes, as far as they have grown. */
  get axes(): Readonly<Record<Name, Axis>> {
    const axes = this.#settled().axes.map((axis, k) => [this.#names[k], axis.withFlow(this.#given[k])]);
    return Object.fromEntries(axes);
  }

  /** Adds arrays of samples, summed over all their dims. If it throws, nothing has been added. */
  fill(values: Readonly<Record<Name, Values>>, options: Omit<SampleOptions, "dims"> = {}): this {
    checkOptions(options, ["weights", "where", "nan"], "fill");
    const given = new Map(entriesOf<Values>("the values", values));
    for (const name of given.keys())
      if (!this.#names.includes(name)) throw unknownName("variable", name, "the histogram", this.#names);
    const lacking = this.#names.filter((name) => !given.has(name));
    if (lacking.length > 0)
      throw new XhistError("INVALID_ARGUMENT", `fill needs values for every axis; missing: ${list(lacking)}`);
    const { samples, dims } = readInputs(
      this.#names.map((name) => given.get(name)),
      options,
      [],
      this.#names,
    );
    if (dims.length > 0) {
      throw new XhistError(
        "MISMATCH",
        `the weights or the mask have dims that the values lack (${list(dims)}); use histogram() to keep those`,
      );
    }
    const attrs = this.#mergedAttrs(samples.variables.map((variable) => inherited(variable.attrs)));
    this.#settled();
    this.#add(samples);
    this.#attrs = attrs;
    return this;
  }

  #mergedAttrs(others: readonly (Attrs | undefined)[]): (Attrs | undefined)[] {
    return this.#names.map((name, k) => {
      const difference = unitsDifference(this.#attrs[k] ?? {}, others[k] ?? {});
      if (difference !== undefined)
        throw new XhistError("MISMATCH", `cannot add values of ${show(name)}: ${difference}`);
      return this.#attrs[k] ?? others[k];
    });
  }

  #add(samples: Samples): void {
    if (samples.variables[0].size === 0) return;
    const axes = this.#storage.axes.map((axis, k) => {
      checkSuited(axis, samples.variables[k].dtype, this.#names[k]);
      const grown = grownOver(axis, samples, k);
      return grown instanceof EdgeAxis && !grown.dates && samples.variables[k].dtype === "datetime"
        ? grown.changed({ dates: true })
        : grown;
    });
    let storage = this.#storage.on(axes);
    const entries = samples.weights || storage.squares ? this.entries + countSamples(samples) : 0;
    // Only a function of the user's can throw once the fill has begun.
    if (axes.some((axis) => axis instanceof LabelAxis && axis.classify)) storage = storage.copy();
    if (samples.weights) storage = storage.weighted();
    fill(samples, axes, { sums: storage.sums, squares: storage.squares, empty: false });
    this.#use(storage);
    this.#entries = entries;
  }

  /** The storage, once the samples that wait for growth are in it. */
  #settled(): Storage {
    const backlog = this.#backlog;
    this.#backlog = undefined;
    if (backlog !== undefined && backlog.weights.length > 0) {
      const weights = backlog.weights.some((weight) => weight !== 1) ? backlog.weights : undefined;
      this.#add(readInputs(backlog.columns, { weights }).samples);
    }
    return this.#storage;
  }

  /** Adds one sample: a value for each axis, then optionally its weight. */
  push(...sample: Pushed[]): void {
    // This is short enough to be inlined, so its numbers reach PUSHED without being boxed on the heap.
    const count = sample.length;
    const x = sample[0];
    const y = count > 1 ? sample[1] : 0;
    const z = count > 2 ? sample[2] : 0;
    const w = count > 3 ? sample[3] : 0;
    if (
      typeof x === "number" &&
      typeof y === "number" &&
      typeof z === "number" &&
      typeof w === "number" &&
      count <= 4
    ) {
      PUSHED[0] = x;
      PUSHED[1] = y;
      PUSHED[2] = z;
      PUSHED[3] = w;
      if (this.#pushNumbers(count)) return;
    }
    this.#pushAny(...sample);
  }

  /** Adds the sample in PUSHED, unless it is anything out of the ordinary. */
  #pushNumbers(count: number): boolean {
    const axes = this.#edgeAxes;
    const rank = axes.length;
    if (rank === 0 || count < rank || count > rank + 1) return false;
    let cell = 0;
    for (let k = 0; k < rank; k++) {
      const axis = axes[k];
      const place = axis.cellOf(PUSHED[k]);
      if (place < 0) return false;
      cell = cell * (axis.size + 2) + place;
    }
    this.#addTo(cell, count === rank ? 1 : PUSHED[rank]);
    return true;
  }

  #addTo(cell: number, weight: number): void {
    if (weight !== 1) {
      if (Number.isNaN(weight)) return;
      if (this.#storage.squares === undefined) this.#startWeighting();
    }
    const { sums, squares } = this.#storage;
    sums[cell] += weight;
    if (squares === undefined) return;
    squares[cell] += weight * weight;
    this.#entries++;
  }

  #startWeighting(): void {
    this.#entries = this.#storage.sums.reduce((total, count) => total + count, 0);
    this.#storage = this.#storage.weighted();
  }

  #pushAny(...sample: Pushed[]): void {
    const { axes, strides, sums } = this.#storage;
    const weight = sample[axes.length] === undefined ? 1 : (sample[axes.length] ?? Number.NaN);
    if (sample.length < axes.length || sample.length > axes.length + 1 || typeof weight !== "number") {
      throw mustBe("the arguments of push", `${list(this.#names)} and optionally a weight`, sample);
    }
    let cell = 0;
    let grows = false;
    for (let k = 0; k < axes.length; k++) {
      const axis = axes[k];
      const value = sample[k];
      const bin = axis.index(value);
      if (!(bin >= 0 && bin < axis.size) && !Number.isNaN(bin)) {
        if (axis instanceof LabelAxis)
          checkSuited(axis, typeof value === "string" ? "string" : "float64", this.#names[k]);
        grows ||= axis.growth && value !== Infinity && value !== -Infinity;
      }
      cell += (bin + Number(axis.underflow)) * strides[k];
    }
    if (Number.isNaN(cell) || Number.isNaN(weight)) return;
    if (!grows) return void this.#addTo(cell, weight);
    this.#backlog ??= new Backlog(axes.length);
    const backlog = this.#backlog;
    backlog.add(axes, sample as Scalar[], weight);
    try {
      if (backlog.isDue(axes, sums.length)) this.#settled();
    } catch (error) {
      // Only this sample is refused: those before it were taken.
      backlog.dropLast();
      this.#backlog = backlog;
      throw error;
    }
  }

  /** Adds the contents of another histogram with the same variables and bins. Growing axes grow to cover both. */
  merge(other: Histogram<Name>): this {
    if (!(other instanceof Histogram))
      throw mustBe("the argument of merge", "a Histogram (for DataArrays, use the function merge)", other);
    if (String(other.#names) !== String(this.#names)) {
      throw new XhistError(
        "MISMATCH",
        `cannot merge a histogram of ${list(other.#names)} into one of ${list(this.#names)}; give both the same axes, in the same order`,
      );
    }
    const entries = this.entries + other.entries;
    const axes = this.#storage.axes.map((axis, k) => union(this.#names[k], axis, other.#storage.axes[k]));
    const fixed = axes.findIndex((axis, k) => axis.size > this.#storage.axes[k].size && !axis.growth);
    if (fixed >= 0) {
      throw new XhistError(
        "MISMATCH",
        `cannot merge the bins of ${show(this.#names[fixed])}: the other has more categories; give the axis \`growth\``,
      );
    }
    this.#attrs = this.#mergedAttrs(other.#attrs);
    const added = other.#storage.on(axes);
    const storage = added.squares ? this.#storage.on(axes).weighted() : this.#storage.on(axes);
    const addedSquares = added.squares ?? added.sums;
    for (let i = 0; i < added.sums.length; i++) {
      if (storage.squares) storage.squares[i] += addedSquares[i];
      storage.sums[i] += added.sums[i];
    }
    this.#use(storage);
    this.#entries = entries;
    return this;
  }

  /** Empties every bin. Axes stay as they have grown. */
  reset(): this {
    this.#use(new Storage(this.#settled().axes));
    return this;
  }

  /** A copy of the contents, as `histogram` would give them. */
  toDataArray(options: { readonly flow?: boolean } = {}): DataArray<`${Name}_bins`> {
    checkOptions(options, ["flow"], "toDataArray");
    const flow = flag("flow", options.flow ?? false);
    const storage = this.#settled();
    const axes = storage.axes.map((axis, k) => axis.withFlow(flow ? this.#given[k] : NO_FLOW));
    const shown = axes
      .reduce((values, axis, k) => {
        return values.range(String(k), Number(storage.axes[k].underflow && !axis.underflow), axis.extent);
      }, storage.variable)
      .copy();
    const sums = shown.floats();
    const frame = binnedFrame({ dims: [], shape: [], coords: NO_COORDS }, this.#names, axes, this.#attrs);
    return wrap(
      framed(frame, histogramName(this.#names, false), sums, storage.squares ? shown.variances?.floats() : sums),
    );
  }
}
