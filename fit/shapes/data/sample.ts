import { type Cells, countOf, type Region } from "../../pdfs/part.js";
import type { Places, Range } from "../../pdfs/shape.js";
import { Condenser } from "./condense.js";
import { RoughCdf } from "./rough-cdf.js";

/** More events than this are condensed for a first look. */
const MANY_EVENTS = 20_000;
/** Condensed events are too few for a scan of more cells than this. */
const MANY_CELLS = 2048;
/** How many places in each bin stand in for its events. */
const PLACES_IN_BIN = 16;

function sumOf(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

/** The cells of a sample, and what it leaves out of the range. */
export interface Layout extends Cells {
  /** Where the data were taken, unless that is the whole range. */
  readonly region?: Region;
  /** Marks the bins that lie outside that. Their contents are given as zero. */
  readonly excluded?: Uint8Array;
}

/** The data of one step: events with their weights, or bins with their contents. */
export class Sample implements Layout, Places {
  readonly x: Float64Array;
  readonly binned: boolean;
  readonly variables: readonly Cells[] | undefined;
  readonly region: Region | undefined;
  readonly excluded: Uint8Array | undefined;
  /** The weight of each event, unless all are 1; or the content of each bin. */
  readonly weights: Float64Array | undefined;
  /** The variance of each weight, if the data are weighted. */
  readonly variances: Float64Array | undefined;
  /** The number of events or bins. */
  readonly count: number;
  /** The sum of the weights. */
  readonly total: number;
  /** Σw²/Σw. Dividing the likelihood by it gives it the curvature of as many unweighted events as the data are worth. */
  readonly typicalWeight: number;
  #roughCdf: RoughCdf | undefined;
  #marks: readonly number[] | undefined;
  #sorted: Float64Array | undefined;
  #condenser: Condenser | undefined;
  #condensed: Sample | undefined;
  #sharp: { readonly key: string; readonly sample: Sample } | undefined;
  #projections: readonly Sample[] | undefined;

  constructor(layout: Layout, weights?: Float64Array, variances?: Float64Array) {
    this.x = layout.x;
    this.binned = layout.binned;
    this.variables = layout.variables?.length === 1 ? undefined : layout.variables;
    this.region = layout.region;
    this.excluded = layout.excluded;
    this.weights = weights;
    this.variances = variances?.every((variance, i) => variance === weights?.[i]) ? undefined : variances;
    this.count = countOf(layout);
    this.total = weights === undefined ? this.count : sumOf(weights);
    this.typicalWeight = this.variances === undefined ? 1 : sumOf(this.variances) / this.total;
  }

  /** The data in each variable alone. The members below are those of the first. */
  get projections(): readonly Sample[] {
    const { variables, binned, region } = this;
    this.#projections ??= variables?.map((cells, v) => {
      const stride = variables.slice(v + 1).reduce((product, later) => product * countOf(later), 1);
      const [weights, variances] = [this.weights, this.variances].map((values) => {
        if (!binned || values === undefined) return values;
        const sums = new Float64Array(countOf(cells));
        for (let i = 0; i < values.length; i++) sums[Math.floor(i / stride) % sums.length] += values[i];
        return sums;
      });
      return new Sample({ ...cells, region: region && [region[v]] }, weights, variances);
    }) ?? [this];
    return this.#projections;
  }

  get roughCdf(): RoughCdf {
    const { condensed } = this.projections[0];
    this.#roughCdf ??= new RoughCdf(condensed, condensed.weights);
    return this.#roughCdf;
  }

  /** A cdf that is fine enough for so many cells. */
  cdfFor(cells: number): RoughCdf {
    return cells > MANY_CELLS && this.condensed !== this ? new RoughCdf(this, this.weights) : this.roughCdf;
  }

  get marks(): readonly number[] {
    this.#marks ??= this.total > 0 ? this.roughCdf.marks() : [];
    return this.#marks;
  }

  get events(): Float64Array {
    const { x } = this;
    this.#sorted ??= !this.binned
      ? x.toSorted()
      : new Float64Array(PLACES_IN_BIN * (x.length - 1)).map((_, k) => {
          const bin = Math.floor(k / PLACES_IN_BIN);
          return x[bin] + ((x[bin + 1] - x[bin]) * ((k % PLACES_IN_BIN) + 0.5)) / PLACES_IN_BIN;
        });
    return this.#sorted;
  }

  /** The outermost edges or events. */
  get span(): Range {
    const { x } = this;
    if (this.binned) return [x[0], x[x.length - 1]];
    let [low, high] = [Infinity, -Infinity];
    for (let i = 0; i < x.length; i++) {
      if (x[i] < low) low = x[i];
      if (x[i] > high) high = x[i];
    }
    return [low, high];
  }

  /** Fewer events with nearly the same likelihood, if there are many of one variable. */
  get condensed(): Sample {
    return this.sharpWithin([]);
  }

  /** The same, but with the events themselves around those of some features that are too narrow to be condensed. */
  sharpWithin(features: readonly Range[]): Sample {
    if (this.binned || this.variables !== undefined || this.count <= MANY_EVENTS) return this;
    this.#condenser ??= new Condenser(this, this.span);
    const condenser = this.#condenser;
    const runs = condenser.tooCoarseFor(features);
    const make = (): Sample => {
      const { x, weights, variances } = condenser.except(runs);
      return new Sample({ x, binned: false, region: this.region }, weights, variances);
    };
    if (runs.length === 0) {
      this.#condensed ??= make();
      return this.#condensed;
    }
    if (this.#sharp?.key !== String(runs)) this.#sharp = { key: String(runs), sample: make() };
    return this.#sharp.sample;
  }
}
