// What chooses bins: the extent, labels, moments and ranks of a variable. Findings are plain data, and those of several
// pieces merge, so an array in memory and a thousand files get their bins in one way.

import { constant } from "../../array/compute/index.js";
import { Variable } from "../../array/index.js";
import { MAX_AUTOMATIC_BINS } from "../../axis/index.js";
import { checkLimit } from "../../base/index.js";
import { sortedQuantile } from "../../buffer/index.js";
import { finiteExtent, forEachValue, forEachWithin, type Samples } from "../../fill/index.js";

/** A question about the values of one binned variable, whose answers from several pieces can be combined. */
export interface Probe {
  readonly kind: keyof Findings;
  readonly variable: number;
  /** For `moments`, `cells` and `values`: only values in [low, high] count. */
  readonly low: number;
  readonly high: number;
}

/** The finite values lie in [least, most]. */
export interface Extent {
  readonly least: number;
  readonly most: number;
}

/** `second` and `third` are sums of powers of the distance from the mean. */
export interface Moments extends Extent {
  readonly count: number;
  readonly mean: number;
  readonly second: number;
  readonly third: number;
  /** Whether all are whole numbers. */
  readonly whole: boolean;
}

/** What each kind of probe finds. */
export interface Findings {
  readonly extent: Extent;
  /** The distinct values, in order of first appearance. */
  readonly labels: (string | number | bigint)[];
  readonly moments: Moments;
  /** The count, least and most value in each of the equal cells that [low, high] is cut into. */
  readonly cells: Float64Array;
  /** The values themselves, in any order. It is asked only once they are known to be few. */
  readonly values: number[];
}

export type Finding = Findings[keyof Findings];

interface Method<Found> {
  empty(): Found;
  measure(samples: Samples, probe: Probe): Found;
  /** It may change `first`. */
  combine(first: Found, second: Found): Found;
}

const CELLS = 2048;
const FEW_VALUES = 2 ** 15;
const NO_MOMENTS: Moments = { least: Infinity, most: -Infinity, count: 0, mean: 0, second: 0, third: 0, whole: true };

function widest(a: Extent, b: Extent): Extent {
  return { least: Math.min(a.least, b.least), most: Math.max(a.most, b.most) };
}

function momentsOf(values: Float64Array): Moments {
  if (values.length === 0) return NO_MOMENTS;
  const first = values[0];
  let least = first;
  let most = first;
  let sum = 0;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    sum += value - first;
    if (value < least) least = value;
    if (value > most) most = value;
  }
  const mean = first + sum / values.length;
  let second = 0;
  let third = 0;
  for (let i = 0; i < values.length; i++) {
    const apart = values[i] - mean;
    second += apart * apart;
    third += apart * apart * apart;
  }
  return { least, most, count: values.length, mean, second, third, whole: values.every(Number.isInteger) };
}

function pooled(a: Moments, b: Moments): Moments {
  if (a.count === 0 || b.count === 0) return a.count === 0 ? b : a;
  const count = a.count + b.count;
  const step = (b.mean - a.mean) / count;
  const between = step * step * count * a.count * b.count;
  return {
    ...widest(a, b),
    count,
    whole: a.whole && b.whole,
    mean: a.mean + step * b.count,
    second: a.second + b.second + between,
    third: a.third + b.third + step * (between * (a.count - b.count) + 3 * (a.count * b.second - b.count * a.second)),
  };
}

function addToCell(cells: Float64Array, at: number, count: number, least: number, most: number): void {
  if (cells[at] === 0 || least < cells[at + 1]) cells[at + 1] = least;
  if (cells[at] === 0 || most > cells[at + 2]) cells[at + 2] = most;
  cells[at] += count;
}

function countInCells(cells: Float64Array, values: Float64Array, low: number, high: number): void {
  const scale = Number.isFinite(high - low) ? 1 : 0.5;
  const start = scale * low;
  const span = scale * high - start;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    const at = 3 * ((((scale * value - start) / span) * (CELLS - 1)) | 0);
    cells[at]++;
    if (value < cells[at + 1]) cells[at + 1] = value;
    if (value > cells[at + 2]) cells[at + 2] = value;
  }
}

const seen: WeakMap<Findings["labels"], Set<unknown>> = new WeakMap();

/** Appends the labels that are new. */
function collector(labels: Findings["labels"]): (label: string | number | bigint) => void {
  const known = seen.get(labels) ?? new Set(labels);
  seen.set(labels, known);
  return (label) => {
    if (known.has(label)) return;
    known.add(label);
    checkLimit(labels.push(label), MAX_AUTOMATIC_BINS, "categories", "list the ones that matter with axis.category");
  };
}

const METHODS: { readonly [Kind in keyof Findings]: Method<Findings[Kind]> } = {
  extent: {
    empty: () => NO_MOMENTS,
    measure(samples, { variable }) {
      const [least, most] = finiteExtent(samples, variable);
      return { least, most };
    },
    combine: widest,
  },
  labels: {
    empty: () => [],
    measure(samples, { variable }) {
      const labels: Findings["labels"] = [];
      forEachValue(samples, variable, collector(labels));
      return labels;
    },
    combine(first, second) {
      second.forEach(collector(first));
      return first;
    },
  },
  moments: {
    empty: () => NO_MOMENTS,
    measure(samples, { variable, low, high }) {
      let moments = NO_MOMENTS;
      forEachWithin(samples, variable, low, high, (values) => {
        moments = pooled(moments, momentsOf(values));
      });
      return moments;
    },
    combine: pooled,
  },
  cells: {
    empty: () => new Float64Array(3 * CELLS),
    measure(samples, { variable, low, high }) {
      const cells = new Float64Array(3 * CELLS).map((_, i) => [0, Infinity, -Infinity][i % 3]);
      forEachWithin(samples, variable, low, high, (values) => countInCells(cells, values, low, high));
      return cells;
    },
    combine(first, second) {
      for (let at = 0; at < second.length; at += 3) {
        if (second[at] > 0) addToCell(first, at, second[at], second[at + 1], second[at + 2]);
      }
      return first;
    },
  },
  values: {
    empty: () => [],
    measure(samples, { variable, low, high }) {
      const found: number[] = [];
      forEachWithin(samples, variable, low, high, (values) => {
        for (const value of values) found.push(value);
      });
      return found;
    },
    combine: (first, second) => first.concat(second),
  },
};

function methodOf({ kind }: Probe): Method<Finding> {
  return METHODS[kind];
}

/** What no samples at all would give. */
export function noFindings(probes: readonly Probe[]): Finding[] {
  return probes.map((probe) => methodOf(probe).empty());
}

export function measure(samples: Samples, probes: readonly Probe[]): Finding[] {
  const counting = probes.some(({ kind }) => kind !== "extent" && kind !== "labels") ? eachOnce(samples) : samples;
  return probes.map((probe) => methodOf(probe).measure(counting, probe));
}

/** The findings of two pieces together. It may change `first`. */
export function mergeFindings(probes: readonly Probe[], first: Finding[], second: Finding[]): Finding[] {
  return probes.map((probe, k) => methodOf(probe).combine(first[k], second[k]));
}

/** Work that stops whenever it needs a pass over the data, and goes on with what that found. */
export type Survey<T> = Generator<Probe[], T, Finding[]>;

/** Runs several surveys in step, so that they share their passes and ask nothing twice. */
export function* together<T>(surveys: readonly Survey<T>[]): Survey<T[]> {
  let steps = surveys.map((survey) => survey.next());
  while (!steps.every(({ done }) => done)) {
    const nameOf = ({ kind, variable, low, high }: Probe): string => `${kind} ${variable} ${low} ${high}`;
    const asked = new Map(
      steps.flatMap((step) => (step.done ? [] : step.value)).map((probe) => [nameOf(probe), probe]),
    );
    const [keys, found] = [[...asked.keys()], yield [...asked.values()]];
    steps = steps.map((step, k) =>
      step.done ? step : surveys[k].next(step.value.map((probe) => found[keys.indexOf(nameOf(probe))])),
    );
  }
  return steps.flatMap((step) => (step.done ? [step.value] : []));
}

/** The result of a survey of samples that are all in memory. */
export function surveyNow<T>(survey: Survey<T>, samples: Samples): T {
  let step = survey.next();
  while (!step.done) step = survey.next(measure(samples, step.value));
  return step.value;
}

/** The value of a given rank, exactly and in bounded memory: each pass narrows it down to the values in one cell. */
function* valueAt(rank: number, variable: number, moments: Moments): Survey<number> {
  let { least: low, most: high, count } = moments;
  let below = 0;
  while (low < high && count > FEW_VALUES) {
    const [cells] = (yield [{ kind: "cells", variable, low, high }]) as Findings["cells"][];
    let at = 0;
    for (; below + cells[at] <= rank; at += 3) below += cells[at];
    [count, low, high] = cells.subarray(at, at + 3);
  }
  if (!(low < high)) return low;
  const [values] = (yield [{ kind: "values", variable, low, high }]) as Findings["values"][];
  return Float64Array.from(values).sort()[rank - below];
}

export function* interquartileRange(variable: number, moments: Moments): Survey<number> {
  const places = [0.25, 0.75].map((q) => q * (moments.count - 1));
  const ranks = places.flatMap((place) => [Math.floor(place), Math.ceil(place)]);
  const values = yield* together(ranks.map((rank) => valueAt(rank, variable, moments)));
  const [lower, upper] = places.map((place, k) => sortedQuantile(Float64Array.from(values.slice(2 * k)), 2, place % 1));
  return upper - lower;
}

/** The samples, each once however many sets of weights or masks there are: it counts if it counts in any. */
function eachOnce(samples: Samples): Samples {
  const { variables, weights, mask, riders, kept, layers } = samples;
  if (!layers.includes(true) || variables[0].size === 0) return samples;
  const along = variables[0].dims.filter((_, d) => layers[d]);
  const first = (variable: Variable): Variable => along.reduce((part, dim) => part.pick(dim, 0), variable);
  const counted = new Uint8Array(first(variables[0]).size);
  const { dims, shape } = first(variables[0]);
  const inLayer = (d: number, operands: readonly Variable[]): void => {
    if (d < along.length) {
      for (let i = 0; i < variables[0].sizeAlong(along[d]); i++)
        inLayer(
          d + 1,
          operands.map((own) => own.pick(along[d], i)),
        );
      return;
    }
    const [allowed, ...others] = operands.map((own) => own.floats());
    for (let i = 0; i < counted.length; i++)
      if (allowed[i] && !others.some((own) => Number.isNaN(own[i]))) counted[i] = 1;
  };
  inLayer(0, [mask ?? constant(1, variables[0]), ...riders.concat(weights ?? [])]);
  return {
    ...samples,
    variables: variables.map(first),
    weights: undefined,
    mask: Variable.packed(dims, shape, counted, "bool"),
    riders: [],
    kept: kept.filter((_, d) => !layers[d]),
    layers: dims.map(() => false),
  };
}
