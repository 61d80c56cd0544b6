import { type Lattice, MAX_AUTOMATIC_BINS } from "../axis/index.js";
import { checkLimit } from "../base/index.js";
import { type DType, isInteger, sortedQuantile } from "../buffer/index.js";
import { forEachWithin, type Samples } from "../fill/index.js";

/** A way to choose the number of bins from the data: NumPy's, or "nice" for round edges. */
export type BinRule = "sturges" | "sqrt" | "rice" | "scott" | "fd" | "doane" | "auto" | "nice";

/** What the rules need to know of the values in range. */
export interface Spread {
  readonly count: number;
  readonly span: number;
  centralMoment(order: 2 | 3): number;
  interquartileRange(): number;
}

/** The values in range, which each rule reads only as far as it needs. */
class Data implements Spread {
  count: number = 0;
  span: number;
  readonly #each: (visit: (values: Float64Array) => void) => void;
  #mean: number;

  constructor(each: (visit: (values: Float64Array) => void) => void) {
    this.#each = each;
    let [least, most, sum] = [Infinity, -Infinity, 0];
    each((values) => {
      this.count += values.length;
      for (let i = 0; i < values.length; i++) {
        sum += values[i];
        least = Math.min(least, values[i]);
        most = Math.max(most, values[i]);
      }
    });
    this.span = most - least;
    this.#mean = sum / this.count;
  }

  centralMoment(order: 2 | 3): number {
    let sum = 0;
    this.#each((values) => {
      for (let i = 0; i < values.length; i++) {
        const apart = values[i] - this.#mean;
        sum += apart * apart * (order === 3 ? apart : 1);
      }
    });
    return sum / this.count;
  }

  interquartileRange(): number {
    const sorted = new Float64Array(this.count);
    let filled = 0;
    this.#each((values) => {
      sorted.set(values, filled);
      filled += values.length;
    });
    sorted.sort();
    return sortedQuantile(sorted, filled, 0.75) - sortedQuantile(sorted, filled, 0.25);
  }
}

/** The width of a bin by each rule; 0 stands for one bin. */
const WIDTHS: Record<BinRule, (data: Spread) => number> = {
  sturges: ({ span, count }) => span / (Math.log2(count) + 1),
  sqrt: ({ span, count }) => span / Math.sqrt(count),
  rice: ({ span, count }) => span / (2 * count ** (1 / 3)),
  scott: (data) => ((24 * Math.sqrt(Math.PI)) / data.count) ** (1 / 3) * Math.sqrt(data.centralMoment(2)),
  fd: (data) => 2 * data.interquartileRange() * data.count ** (-1 / 3),
  doane(data) {
    const { span, count: n } = data;
    const skew = Math.abs(data.centralMoment(3)) / data.centralMoment(2) ** 1.5;
    const skewError = Math.sqrt((6 * (n - 2)) / ((n + 1) * (n + 3)));
    return n > 2 ? span / (1 + Math.log2(n) + Math.log2(1 + skew / skewError)) : 0;
  },
  auto: (data) => Math.min(WIDTHS.fd(data) || Infinity, WIDTHS.sturges(data)),
  nice: (data) => WIDTHS.sturges(data),
};

/** The names of the rules that `bins` takes. */
export const BIN_RULES: readonly BinRule[] = Object.keys(WIDTHS) as BinRule[];

const DAY = 86_400_000;
/** Round times between a second and a day, in milliseconds. */
const CLOCK_STEPS: readonly number[] = [
  1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200,
].map((seconds) => 1000 * seconds);

/** Multiples of the round number nearest `width`: 1, 2 or 5 times a power of ten. */
function roundMultiples(width: number): (k: number) => number {
  const exponent = Math.floor(Math.log10(width));
  const digits = width / 10 ** exponent;
  const factor = digits < Math.SQRT2 ? 1 : digits < Math.sqrt(10) ? 2 : digits < Math.sqrt(50) ? 5 : 10;
  return (k) => Number(`${BigInt(k) * BigInt(factor)}e${exponent}`);
}

/** The same for milliseconds: a step of the clock, or a round number of days. */
function roundTimes(width: number): (k: number) => number {
  if (width < CLOCK_STEPS[0]) return roundMultiples(width);
  const step =
    CLOCK_STEPS.find((own) => own * Math.SQRT2 >= width) ?? DAY * roundMultiples(Math.max(1, width / DAY))(1);
  return (k) => k * step;
}

/** Bins of a round width, on multiples of it, that cover [low, high]; with `past`, `high` is not their last edge. */
function niceLattice(low: number, high: number, edge: (k: number) => number, past: boolean): Lattice {
  let [first, last] = [Math.round(low / edge(1)), Math.round(high / edge(1))];
  if (edge(first) > low) first--;
  if (edge(last) < high || (past && edge(last) === high)) last++;
  return { n: last - first, start: edge(first), stop: edge(last) };
}

/** The equal bins that a rule gives for one variable on [low, high]. Weights do not enter. */
export function applyRule(rule: BinRule, samples: Samples, index: number, low: number, high: number): Lattice {
  const data = new Data((visit) => forEachWithin(samples, index, low, high, visit));
  return ruleLattice(rule, data, low, high, samples.variables[index].dtype);
}

/** {@link applyRule} for values that are known only by their spread. */
export function ruleLattice(rule: BinRule, data: Spread, low: number, high: number, dtype: DType): Lattice {
  const width = data.span > 0 ? WIDTHS[rule](data) || high - low : high - low;
  const n = Math.ceil((high - low) / width);
  checkLimit(
    n,
    MAX_AUTOMATIC_BINS,
    `bins from the rule "${rule}"`,
    'give a `range` without the outliers, a number of bins, or "sturges"',
  );
  if (rule !== "nice") return { n, start: low, stop: high };
  if (dtype !== "datetime" && !isInteger(dtype)) return niceLattice(low, high, roundMultiples(width), false);
  // Whole numbers and days lie on edges, and a closed last bin would hold one more of them than the others.
  const edge = (dtype === "datetime" ? roundTimes : roundMultiples)(Math.max(1, width));
  return niceLattice(low, high, edge, data.span === high - low);
}
