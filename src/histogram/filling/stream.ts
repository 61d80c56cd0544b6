import { onScale } from "../../array/convert/index.js";
import { type DataArray, Labelled, Variable, wrap } from "../../array/index.js";
import {
  Axis,
  conformed,
  EdgeAxis,
  LabelAxis,
  MAX_AUTOMATIC_BINS,
  NO_FLOW,
  union,
  unitsDifference,
} from "../../axis/index.js";
import {
  checkOptions,
  entriesOf,
  flag,
  list,
  mustBe,
  show,
  sizeOf,
  unknownName,
  XhistError,
} from "../../base/index.js";
import { isInteger, packedStrides, type Scalar, upTo } from "../../buffer/index.js";
import { fill, forEachValue, type Samples } from "../../fill/index.js";
import { scaleOf } from "../../time/index.js";
import { type Binning, binningsOf, newBinning, partFrame, relabel } from "../binning.js";
import { checkAddsUp } from "../contents.js";
import { countsOf } from "../errors.js";
import { histogramName, inherited, NO_FRAME } from "../frame.js";
import { COUNTS, emptyFields, WEIGHTED_COUNTS } from "../pooling.js";
import { Total } from "../total.js";
import { Backlog } from "./backlog.js";
import { checkSuited, grownOver } from "./choose-axes.js";
import { readInputs, type SampleOptions, type Values } from "./inputs.js";
import { surveyNow } from "./survey.js";

/** A value to push: `null` and `undefined` are missing. */
export type Pushed = Scalar | null | undefined;

/** The numbers of the latest `push`. */
const PUSHED: Float64Array = new Float64Array(4);

function withAllFlow(axis: Axis): Axis {
  return axis.withFlow({ underflow: true, overflow: axis.binType !== "Boolean" });
}

function emptyTotal(binnings: readonly Binning[]): Total {
  return new Total(partFrame(NO_FRAME, binnings), COUNTS);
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
 * h.toDataArray().hist.integral().item(); // → 4
 */
export class Histogram<Name extends string = string> {
  readonly #names: readonly string[];
  readonly #given: readonly Axis[];
  /** Its axes have every flow bin, so that any value has a place. Between calls it is settled. */
  #total: Total;
  /** The total's axes and fields, where `push` reads them. */
  #axes: readonly Axis[] = [];
  #strides: readonly number[] = [];
  #sums: Float64Array = new Float64Array(0);
  #squares: Float64Array | undefined;
  /** The axes again, if they all have edges: what `push` is fastest with. */
  #edgeAxes: readonly EdgeAxis[] = [];
  #backlog: Backlog | undefined;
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
    this.#total = emptyTotal(entries.map(([name, axis]) => newBinning(name, withAllFlow(axis))));
    this.#settle();
  }

  /**
   * A stream that goes on from a histogram, such as one that was saved. It has the flow bins that the array has, and its
   * `entries` start from the effective ones, if the contents are weighted.
   */
  static from(histogram: DataArray): Histogram {
    const array = countsOf(histogram, "the argument", "Histogram.from");
    const binnings = binningsOf(array);
    checkAddsUp(array, "Histogram.from");
    const kept = array.variable.dims.filter((dim) => !binnings.some((binning) => binning.dim === dim));
    if (kept.length > 0)
      throw new XhistError(
        "INVALID_ARGUMENT",
        `a Histogram has only bins, but ${array.title} has ${list(kept)} too; select one, or sum over them`,
      );
    const stream = new Histogram(Object.fromEntries(binnings.map(({ variable, axis }) => [variable, axis])));
    const [sums, squares] = [array.variable.floats(), (array.variable.variances ?? array.variable).floats()];
    const plain = sums.every((sum, i) => sum === squares[i] && Number.isInteger(sum));
    const total = emptyTotal(binnings.map((binning) => ({ ...binning, axis: withAllFlow(binning.axis) })));
    const places = binnings.map(({ dim, axis }, k) => {
      const skipped = Number(total.binnings[k].axis.underflow && !axis.underflow);
      return [dim, upTo(axis.extent, skipped)] as const;
    });
    total.add(new Map(places), plain ? [sums] : [sums, squares]);
    stream.#total = total;
    stream.#entries = Math.round(
      sums.reduce((all, sum, i) => all + (squares[i] > 0 ? (sum * sum) / squares[i] : 0), 0),
    );
    stream.#settle();
    return stream;
  }

  #settle(): void {
    this.#total.settle();
    this.#axes = this.#total.binnings.map(({ axis }) => axis);
    this.#strides = packedStrides(this.#total.shape);
    [this.#sums, this.#squares] = this.#total.fields;
    const edges = this.#axes.filter((axis) => axis instanceof EdgeAxis);
    this.#edgeAxes = edges.length === this.#axes.length ? edges : [];
  }

  /** The number of samples so far, in range or not, whatever their weights. Skipped ones do not count. */
  get entries(): number {
    this.#catchUp();
    return this.#squares ? this.#entries : this.#sums.reduce((total, count) => total + count, 0);
  }

  /** Vue and its kin leave an object with a tag of its own alone. @internal */
  get [Symbol.toStringTag](): string {
    return "Histogram";
  }

  /** The axes, as far as they have grown. */
  get axes(): Readonly<Record<Name, Axis>> {
    this.#catchUp();
    const axes = this.#axes.map((axis, k) => [this.#names[k], axis.withFlow(this.#given[k])]);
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
    if (this.#pushedBatch(samples)) return this;
    this.#catchUp();
    this.#conform(samples);
    const variables = samples.variables.map((variable, k) => {
      const axis = this.#axes[k];
      return axis instanceof EdgeAxis ? onScale(axis.time, variable, show(this.#names[k])) : variable;
    });
    this.#add({ ...samples, variables });
    return this;
  }

  /** Growing takes time for every bin, so a batch that is small beside them waits with the pushed samples, if none can be refused. */
  #pushedBatch({ variables, weights, mask, nanOverflows }: Samples): boolean {
    const [{ size }, cells] = [variables[0], this.#sums.length];
    const isPlain = (axis: Axis, k: number): boolean => {
      const { dtype, attrs } = variables[k];
      if (inherited(attrs) || dtype === "datetime") return false;
      if (axis instanceof EdgeAxis) return !axis.growth && dtype !== "string";
      const suited =
        axis.binType === "StrCategory" ? dtype === "string" : axis.binType === "IntCategory" && isInteger(dtype);
      return suited && axis.size > 0 && !(axis as LabelAxis).classify && 4 * axis.size < MAX_AUTOMATIC_BINS;
    };
    const small = 16 * size < cells && cells < 2 ** 20 && this.#axes.filter(({ growth }) => growth).length === 1;
    if (!small || mask || nanOverflows || !this.#axes.every(isPlain)) return false;
    const columns = [...variables.map(({ values }) => values), ...(weights ? [weights.floats()] : [])];
    for (let i = 0; i < size; i++) this.#pushAny(...columns.map((column) => column[i]));
    return true;
  }

  /** The first times that an axis is filled with give it their calendar, zone and units. */
  #conform({ variables }: Samples): void {
    const binnings = this.#total.binnings.map((binning, k) => {
      const { axis, variable } = binning;
      const scale = scaleOf(variables[k]);
      if (scale === undefined || !(axis instanceof EdgeAxis) || axis.time === scale) return binning;
      if (axis.time === undefined) return { ...binning, axis: axis.changed({ time: scale }) };
      return this.entries > 0 ? binning : newBinning(variable, withAllFlow(conformed(this.#given[k], scale, variable)));
    });
    if (binnings.every(({ axis }, k) => axis === this.#axes[k])) return;
    if (this.entries > 0) this.#total.widen(binnings);
    else this.#total = emptyTotal(binnings);
    this.#settle();
  }

  #binningsFor(samples: Samples): Binning[] {
    return this.#total.binnings.map((binning, k) => {
      const { dtype, attrs, size } = samples.variables[k];
      const difference = unitsDifference(binning.attrs, attrs);
      if (difference !== undefined)
        throw new XhistError("MISMATCH", `cannot add values of ${show(binning.variable)}: ${difference}`);
      const described = { ...binning, attrs: { ...inherited(attrs), ...binning.attrs } };
      if (size === 0) return described;
      checkSuited(binning.axis, dtype, binning.variable);
      const axis = surveyNow(grownOver(binning.axis, k), samples);
      return { ...described, axis };
    });
  }

  #add(samples: Samples): void {
    const binnings = this.#binningsFor(samples);
    const axes = binnings.map(({ axis }) => axis);
    const entries = samples.weights || this.#squares ? this.entries + countSamples(samples) : 0;
    // Only a function of the user's can throw once the fill has begun, so then it fills a part first.
    const custom = axes.some((axis) => axis instanceof LabelAxis && axis.classify);
    const part = custom
      ? emptyFields(samples.weights ? WEIGHTED_COUNTS : COUNTS, sizeOf(axes.map(({ extent }) => extent)))
      : undefined;
    if (part) fill(samples, axes, { sums: part[0], squares: part[1], empty: true });
    this.#total.widen(binnings);
    if (part) this.#total.add(this.#total.placeBins(binnings), part);
    else if (samples.weights && samples.weights.size > 0) this.#total.weigh();
    this.#settle();
    if (!part) fill(samples, axes, { sums: this.#sums, squares: this.#squares, empty: false });
    this.#entries = entries;
  }

  /** Adds the samples that wait for growth. */
  #catchUp(): void {
    const backlog = this.#backlog;
    this.#backlog = undefined;
    if (backlog === undefined || backlog.weights.length === 0) return;
    const weights = backlog.weights.some((weight) => weight !== 1) ? backlog.weights : undefined;
    this.#add(readInputs(backlog.variables, { weights }).samples);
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
      if (this.#squares === undefined) this.#startWeighting();
    }
    const squares = this.#squares;
    this.#sums[cell] += weight;
    if (squares === undefined) return;
    squares[cell] += weight * weight;
    this.#entries++;
  }

  #startWeighting(): void {
    this.#entries = this.#sums.reduce((total, count) => total + count, 0);
    this.#total.weigh();
    this.#settle();
  }

  #pushAny(...sample: Pushed[]): void {
    const axes = this.#axes;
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
      cell += (bin + Number(axis.underflow)) * this.#strides[k];
    }
    if (Number.isNaN(cell) || Number.isNaN(weight)) return;
    if (!grows) return void this.#addTo(cell, weight);
    this.#backlog ??= new Backlog(axes.length);
    const backlog = this.#backlog;
    backlog.add(axes, sample as Scalar[], weight);
    try {
      if (backlog.isDue(axes, this.#sums.length)) this.#catchUp();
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
    const axes = this.#axes.map((axis, k) => union(this.#names[k], axis, other.#axes[k]));
    const fixed = axes.findIndex((axis, k) => axis.size > this.#axes[k].size && !axis.growth);
    if (fixed >= 0) {
      throw new XhistError(
        "MISMATCH",
        `cannot merge the bins of ${show(this.#names[fixed])}: the other has more categories; give the axis \`growth\``,
      );
    }
    this.#total.add(this.#total.placeBins(other.#total.binnings), other.#total.fields);
    this.#settle();
    this.#entries = entries;
    return this;
  }

  /** Empties every bin. Axes stay as they have grown. */
  reset(): this {
    this.#catchUp();
    this.#total = emptyTotal(this.#total.binnings);
    this.#settle();
    return this;
  }

  /** A copy of the contents, as `histogram` would give them. */
  toDataArray(options: { readonly flow?: boolean } = {}): DataArray<`${Name}_bins`> {
    checkOptions(options, ["flow"], "toDataArray");
    const flow = flag("flow", options.flow ?? false);
    this.#catchUp();
    const { dims, shape, binnings } = this.#total;
    const all = Variable.packed(dims, shape, this.#sums, "float64", undefined, this.#squares ?? this.#sums);
    const shown = binnings.map((own, k) => ({ ...own, axis: own.axis.withFlow(flow ? this.#given[k] : NO_FLOW) }));
    const values = shown
      .reduce((part, { dim, axis }, k) => {
        return part.range(dim, Number(this.#axes[k].underflow && !axis.underflow), axis.extent);
      }, all)
      .copy();
    return wrap(relabel(new Labelled(values), values, shown, histogramName(this.#names, false)));
  }
}
