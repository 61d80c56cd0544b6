import { MAX_AUTOMATIC_BINS } from "../../src/axis/index.js";
import { checkLimit } from "../../src/base/index.js";
import { finiteExtent, forEachValue, forEachWithin, type Samples } from "../../src/fill/index.js";

/** A question about the values of one binned variable, whose answers from several pieces can be combined. */
export interface Probe {
  readonly kind: keyof Findings;
  readonly variable: number;
  /** For `moments` and `cells`: only values in [low, high] count. */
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
}

/** What each kind of probe finds. */
export interface Findings {
  readonly extent: Extent;
  /** The distinct values, in order of first appearance. */
  readonly labels: (string | number | bigint)[];
  readonly moments: Moments;
  /** The count, least and most value in each of the equal cells that [low, high] is cut into. */
  readonly cells: Float64Array;
}

export type Finding = Findings[keyof Findings];

interface Method<Found> {
  empty(): Found;
  measure(samples: Samples, probe: Probe): Found;
  /** It may change `first`. */
  combine(first: Found, second: Found): Found;
}

const CELLS = 2048;
const NO_MOMENTS: Moments = { least: Infinity, most: -Infinity, count: 0, mean: 0, second: 0, third: 0 };

function widest(a: Extent, b: Extent): Extent {
  return { least: Math.min(a.least, b.least), most: Math.max(a.most, b.most) };
}

function momentsOf(values: Float64Array): Moments {
  let [least, most, sum, second, third] = [Infinity, -Infinity, 0, 0, 0];
  for (let i = 0; i < values.length; i++) {
    sum += values[i] - values[0];
    least = Math.min(least, values[i]);
    most = Math.max(most, values[i]);
  }
  const mean = values[0] + sum / values.length;
  for (let i = 0; i < values.length; i++) {
    const apart = values[i] - mean;
    second += apart * apart;
    third += apart * apart * apart;
  }
  return values.length === 0 ? NO_MOMENTS : { least, most, count: values.length, mean, second, third };
}

function pooled(a: Moments, b: Moments): Moments {
  if (a.count === 0 || b.count === 0) return a.count === 0 ? b : a;
  const count = a.count + b.count;
  const step = (b.mean - a.mean) / count;
  const between = step * step * count * a.count * b.count;
  return {
    ...widest(a, b),
    count,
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
      const cells = new Float64Array(3 * CELLS);
      const scale = Number.isFinite(high - low) ? 1 : 0.5;
      forEachWithin(samples, variable, low, high, (values) => {
        for (let i = 0; i < values.length; i++) {
          const place = (scale * values[i] - scale * low) / (scale * high - scale * low);
          addToCell(cells, 3 * Math.floor(place * (CELLS - 1)), 1, values[i], values[i]);
        }
      });
      return cells;
    },
    combine(first, second) {
      for (let at = 0; at < second.length; at += 3) {
        if (second[at] > 0) addToCell(first, at, second[at], second[at + 1], second[at + 2]);
      }
      return first;
    },
  },
};

export function methodOf({ kind }: Probe): Method<Finding> {
  return METHODS[kind];
}
