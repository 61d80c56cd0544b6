import { checkLimit, show, XhistError } from "../base/index.js";
import type { Scalar } from "../buffer/index.js";

/** The kinds of bins, under Boost.Histogram's names, as the `bin_type` attr has them. */
export type BinType = "Regular" | "Variable" | "Integer" | "IntCategory" | "StrCategory" | "Boolean";

/** The most bins that one axis may have. */
const MAX_BINS = 50_000_000;
/** The most bins that the data may decide on, through a rule, its labels or growth. */
export const MAX_AUTOMATIC_BINS = 1_000_000;

export function checkBinCount(n: unknown): number {
  if (typeof n !== "number" || !(n >= 1) || n % 1 > 0) {
    throw new XhistError("INVALID_BINS", `the number of bins must be a whole number of at least 1, not ${show(n)}`);
  }
  checkLimit(n, MAX_BINS, "bins on one axis", "use fewer");
  return n;
}

/** Which flow bins there are. */
export interface Flow {
  readonly underflow: boolean;
  readonly overflow: boolean;
}

export const NO_FLOW: Flow = { underflow: false, overflow: false };

/** A division of a variable's values into bins. Make one with the functions of `axis`. */
export abstract class Axis implements Flow {
  abstract readonly binType: BinType;
  /** The number of bins, without the flow bins. */
  abstract readonly size: number;
  /** Whether values below the first bin are kept in a bin of their own. */
  abstract readonly underflow: boolean;
  /** Whether values above the last bin, or in no category, are kept in a bin of their own. */
  abstract readonly overflow: boolean;
  /** Whether the axis gains bins to hold the values that it is filled with. */
  abstract readonly growth: boolean;

  /** The bin that holds `value`: -1 below the first, `size` above the last or in no category, NaN if it is missing. */
  abstract index(value: Scalar | null | undefined): number;

  /** The same bins with other flow bins. @internal */
  abstract withFlow(flow: Flow): this;

  /** Bins `start` up to `stop`, with the given flow bins. @internal */
  abstract part(start: number, stop: number, flow: Flow): this;

  /** Vue and its kin leave an object with a tag of its own alone. @internal */
  get [Symbol.toStringTag](): string {
    return "Axis";
  }

  /** The number of bins with the flow bins. @internal */
  get extent(): number {
    return this.size + Number(this.underflow) + Number(this.overflow);
  }
}
