import { jetLength } from "../numerics/jet.js";

/** How many points or bins are evaluated at a time: few enough for every row to stay in the cache. */
export const BLOCK = 256;

/** The two ends of an interval, which may be infinite. */
export type Range = readonly [low: number, high: number];

/**
 * Densities or integrals for a run of points or bins. `rows` holds the terms of a jet in the shape's arguments, and
 * each stands to be multiplied by exp(`logScale`), so that nothing underflows far out in a tail.
 */
export interface Block {
  readonly logScale: Float64Array;
  readonly rows: readonly Float64Array[];
}

/** Room for the jets of a shape with `args` arguments, at `size` cells. */
export function blockOf(args: number, size: number = BLOCK): Block {
  return {
    logScale: new Float64Array(size),
    rows: Array.from({ length: jetLength(args) }, () => new Float64Array(size)),
  };
}

/** A shape with numbers for its arguments. Unless it was asked to `derive`, only the first row need be written. */
export interface Curve {
  /** Writes the density at the first `count` of `x`. */
  density(x: Float64Array, count: number, block: Block): void;
  /** Writes the integrals over the first `count` bins between `edges`. Those that have no width are ignored. */
  integrals(edges: Float64Array, count: number, block: Block): void;
}

/** Where the data of one variable lie. */
export interface Places {
  /** A few rising places, closer together where there are more data. */
  readonly marks: readonly number[];
  /** Every event in rising order, or many places in each bin. */
  readonly events: Float64Array;
}

/** Where a shape is evaluated. */
export interface Setting {
  /** The part of the range that lies within the shape's support. */
  readonly range: Range;
  /** Whether derivatives are wanted. */
  readonly derive: boolean;
  /** Absent without data. */
  readonly places: Places | undefined;
}

/** A rough account of the data that one component should describe. */
export interface Summary {
  readonly mean: number;
  readonly deviation: number;
  readonly quartiles: readonly [number, number, number];
}

/** A family of densities. They need not be normalized. */
export interface Shape {
  readonly kind: string;
  /** What each argument is called. */
  readonly argumentNames: readonly string[];
  /** The positions of the arguments that must be above zero. */
  readonly positive: readonly number[];
  /** Those that may be zero too. */
  readonly nonNegative?: readonly number[];
  /** For estimating starts: a peak has its place and width first, a hump has a mode too, and the rest is background. */
  readonly form: "peak" | "hump" | "flat";
  /** Whether some arguments make it negative. */
  readonly signed?: boolean;
  /** Whether it has no second derivatives. */
  readonly linear?: boolean;
  /** Where it is not zero, given the range of the fit. Default: everywhere. */
  support?(range: Range): Range;
  /** Arguments that roughly describe the data, where the shape can tell. */
  guess?(summary: Summary, range: Range): number[];
  curve(args: readonly number[], setting: Setting): Curve;
}

/** The support of the shapes that take a logarithm. */
export function aboveZero(): Range {
  return [Number.MIN_VALUE, Infinity];
}

/** Turns rows that hold the derivatives of the log density into those of the density. */
export function fromLogDerivatives({ rows }: Block, size: number, count: number): void {
  for (let a = 1, at = 1 + size; a <= size; a++) {
    for (let b = 1; b <= a; b++, at++) {
      const second = rows[at];
      const left = rows[a];
      const right = rows[b];
      for (let i = 0; i < count; i++) second[i] += left[i] * right[i];
    }
  }
}

/** Writes one jet into a block. */
export function store(terms: ArrayLike<number>, logScale: number, block: Block, i: number): void {
  block.logScale[i] = logScale;
  for (let k = 0; k < terms.length; k++) block.rows[k][i] = terms[k];
}

/** {@link Curve.integrals} from a function that writes one integral, at position `i`. */
export function binByBin(integral: (low: number, high: number, block: Block, i: number) => void): Curve["integrals"] {
  return (edges, count, block) => {
    for (let i = 0; i < count; i++) if (edges[i] < edges[i + 1]) integral(edges[i], edges[i + 1], block, i);
  };
}
