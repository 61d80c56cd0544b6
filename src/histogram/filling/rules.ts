import { type Lattice, MAX_AUTOMATIC_BINS } from "../../axis/index.js";
import { checkLimit, XhistError } from "../../base/index.js";
import { type DType, isInteger } from "../../buffer/index.js";
import { DAY } from "../../time/index.js";
import { interquartileRange, type Moments, type Survey } from "./survey.js";

/** A way to choose the number of bins from the data: NumPy's, or "nice" for round edges. */
export type BinRule = "sturges" | "sqrt" | "rice" | "scott" | "fd" | "doane" | "auto" | "nice";

/** The width of a bin by each rule, from the values in range and their interquartile range; 0 stands for one bin. */
const WIDTHS: Record<BinRule, (data: Moments, quartiles: number) => number> = {
  sturges: ({ least, most, count }) => (most - least) / (Math.log2(count) + 1),
  sqrt: ({ least, most, count }) => (most - least) / Math.sqrt(count),
  rice: ({ least, most, count }) => (most - least) / (2 * count ** (1 / 3)),
  scott: ({ count, second }) => ((24 * Math.sqrt(Math.PI)) / count) ** (1 / 3) * Math.sqrt(second / count),
  fd: ({ count }, quartiles) => 2 * quartiles * count ** (-1 / 3),
  doane({ least, most, count: n, second, third }) {
    const skew = Math.abs(third / n) / (second / n) ** 1.5;
    const skewError = Math.sqrt((6 * (n - 2)) / ((n + 1) * (n + 3)));
    return n > 2 ? (most - least) / (1 + Math.log2(n) + Math.log2(1 + skew / skewError)) : 0;
  },
  auto: (data, quartiles) => Math.min(WIDTHS.fd(data, quartiles) || Infinity, WIDTHS.sturges(data, 0)),
  nice: (data) => WIDTHS.sturges(data, 0),
};

/** The names of the rules that `bins` takes. */
export const BIN_RULES: readonly BinRule[] = Object.keys(WIDTHS) as BinRule[];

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

/** The equal bins that a rule gives on [low, high] for the values there. Weights do not enter. */
export function* ruleLattice(
  rule: BinRule,
  variable: number,
  data: Moments,
  [low, high]: readonly [number, number],
  dtype: DType,
): Survey<Lattice> {
  const span = data.most - data.least;
  const quartiles = span > 0 && (rule === "fd" || rule === "auto") ? yield* interquartileRange(variable, data) : 0;
  const byRule = span > 0 ? WIDTHS[rule](data, quartiles) : 0;
  if (!Number.isFinite(byRule)) {
    throw new XhistError(
      "INVALID_BINS",
      `values from ${data.least} to ${data.most} are too large for the rule "${rule}"; give a \`range\`, or a number of bins`,
    );
  }
  const width = byRule || high - low;
  const n = Math.ceil((high - low) / width);
  checkLimit(
    n,
    MAX_AUTOMATIC_BINS,
    `bins from the rule "${rule}"`,
    'give a `range` without the outliers, a number of bins, or "sturges"',
  );
  if (rule !== "nice") return { n, start: low, stop: high };
  if (dtype !== "datetime" && !isInteger(dtype) && !(data.whole && span > 0))
    return niceLattice(low, high, roundMultiples(width), false);
  // Whole numbers and days lie on edges, and a closed last bin would hold one more of them than the others.
  const edge = (dtype === "datetime" ? roundTimes : roundMultiples)(Math.max(1, width));
  return niceLattice(low, high, edge, span === high - low);
}
