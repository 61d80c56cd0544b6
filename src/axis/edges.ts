import { XhistError } from "../base/index.js";

/** `n` equal bins on [start, stop], continued without end on both sides. */
export interface Lattice {
  readonly n: number;
  readonly start: number;
  readonly stop: number;
}

/** A float64 with more digits than this was computed, not typed. */
const SHORT_DIGITS = 15;
const SHORT = 10 ** SHORT_DIGITS;
/** Those that are exact as float64. */
const POWERS_OF_TEN: readonly number[] = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** The least power of ten that makes whole numbers of both, if a small one does. */
function decimalScale(a: number, b: number): number | undefined {
  const largest = Math.max(Math.abs(a), Math.abs(b));
  for (let scale = 1; largest * scale < SHORT && scale < SHORT; scale *= 10) {
    if (Math.round(a * scale) / scale === a && Math.round(b * scale) / scale === b) return scale;
  }
  return undefined;
}

/** A short decimal as digits × 10^exponent. */
function decimal(value: number): { digits: bigint; exponent: number } | undefined {
  // Most numbers that come here are long, and this tells so without printing them.
  const scale = POWERS_OF_TEN[SHORT_DIGITS - 1 - Math.floor(Math.log10(Math.abs(value)))];
  if (scale !== undefined && Math.round(value * scale) / scale !== value) return undefined;
  const [mantissa, exponent] = value.toExponential().split("e");
  const [whole, fraction = ""] = mantissa.split(".");
  return fraction.length < SHORT_DIGITS
    ? { digits: BigInt(whole + fraction), exponent: Number(exponent) - fraction.length }
    : undefined;
}

/** Exact edges for short decimals whose products do not fit in a float64. Parsing a long decimal rounds correctly. */
function wideEdge({ n, start, stop }: Lattice): ((k: number) => number) | undefined {
  const low = decimal(start);
  const high = low && decimal(stop);
  if (low === undefined || high === undefined) return undefined;
  const exponent = Math.min(low.exponent, high.exponent) - 40;
  const [a, b] = [low, high].map((end) => end.digits * 10n ** BigInt(end.exponent - exponent));
  return (k) => Number(`${(a * BigInt(n - k) + b * BigInt(k)) / BigInt(n)}e${exponent}`);
}

/**
 * Edges `first` to `last` of a lattice. Where its ends are short decimals, each edge is the float64 nearest its exact
 * value, because it is the quotient of two exact integers.
 */
export function latticeEdges(lattice: Lattice, first: number = 0, last: number = lattice.n): Float64Array {
  const { n, start, stop } = lattice;
  const edges = new Float64Array(last - first + 1);
  const scale = decimalScale(start, stop) ?? Number.NaN;
  const a = Math.round(start * scale);
  const b = Math.round(stop * scale);
  const reach = Math.abs(a) * n + Math.abs(b - a) * Math.max(-first, last);
  if (reach <= Number.MAX_SAFE_INTEGER && n * scale <= Number.MAX_SAFE_INTEGER) {
    for (let k = first; k <= last; k++) edges[k - first] = (a * n + (b - a) * k) / (n * scale);
    return edges;
  }
  const exact = wideEdge(lattice);
  const step = Number.isFinite(stop - start) ? (stop - start) / n : stop / n - start / n;
  for (let k = first; k <= last; k++) {
    const plain = Number.isFinite(k * step) ? start + k * step : stop - (n - k) * step;
    edges[k - first] = exact ? exact(k) : k === n ? stop : plain;
  }
  return edges;
}

/** A monotonic change of variable and its inverse. Bins are equal in the changed variable. */
export interface TransformFunctions {
  forward(value: number): number;
  inverse(value: number): number;
}

/** What a round trip through a transform may have lost, relative to the edge. */
const TRANSFORM_ERROR = 2e-14;

/** Edges that are even after a transform. One within rounding of a short decimal is that decimal. */
export function transformedEdges({ n, start, stop }: Lattice, transform: TransformFunctions): Float64Array {
  const [low, high] = [transform.forward(start), transform.forward(stop)];
  if (!Number.isFinite(low) || !Number.isFinite(high)) {
    throw new XhistError(
      "INVALID_BINS",
      `the transform maps [${start}, ${stop}] to [${low}, ${high}]; choose a range where it is finite (above 0 for "log")`,
    );
  }
  return new Float64Array(n + 1).map((_, k) => {
    if (k === 0 || k === n) return k === 0 ? start : stop;
    const edge = transform.inverse((low * (n - k) + high * k) / n);
    const unit = 10 ** (Math.floor(Math.log10(Math.abs(edge))) - 9);
    const isShort =
      Math.abs(Math.round(edge / unit) * unit - edge) <=
      TRANSFORM_ERROR * Math.abs(edge) * Math.max(1, Math.abs(Math.log10(unit)) / 16);
    return isShort ? Number(edge.toPrecision(10)) : edge;
  });
}

/** Refuses edges that are NaN or do not rise. */
export function checkEdges(edges: Float64Array, remedy: string): Float64Array {
  for (let i = 1; i < edges.length; i++) {
    if (edges[i - 1] < edges[i]) continue;
    const fault = Number.isNaN(edges[i - 1]) || Number.isNaN(edges[i]) ? "cannot be NaN" : "must increase";
    throw new XhistError(
      "INVALID_BINS",
      `bin edges ${fault}, but edge ${i - 1} is ${edges[i - 1]} and edge ${i} is ${edges[i]}; ${remedy}`,
    );
  }
  return edges;
}

/** Whether the bins are equally wide, within what rounding of the edges by `epsilon` explains. */
export function evenlySpaced(edges: Float64Array, epsilon: number = 4 * Number.EPSILON): boolean {
  const last = edges.length - 1;
  const width = (edges[last] - edges[0]) / last;
  const slack = 1e-6 * width + epsilon * Math.max(Math.abs(edges[0]), Math.abs(edges[last]));
  return Number.isFinite(width) && edges.every((edge, i) => Math.abs(edge - edges[0] - i * width) <= slack);
}

/** The functions of "log", "sqrt" or "pow(p)". */
export function transformNamed(name: unknown): TransformFunctions | undefined {
  if (name === "log") return { forward: Math.log10, inverse: (value) => 10 ** value };
  if (name === "sqrt") return { forward: Math.sqrt, inverse: (value) => value * value };
  const pow = Number(/^pow\((.+)\)$/.exec(String(name))?.[1]);
  if (!Number.isFinite(pow) || pow === 0) return undefined;
  // An even power is not monotonic below zero; an odd one is, and so needs a root that keeps the sign.
  const forward = (value: number): number => (value < 0 && pow % 2 === 0 ? Number.NaN : value ** pow);
  return { forward, inverse: (value) => Math.sign(value) * Math.abs(value) ** (1 / pow) };
}
