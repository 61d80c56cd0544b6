import type { SliceAction } from "../../src/array/select/index.js";
import type { Axis } from "../../src/axis/index.js";
import { wholeNumber } from "../../src/base/index.js";
import type { Scalar } from "../../src/buffer/index.js";

/** Stands for a bin that depends on the axis. Those in `tag` are the ones there are. */
export class Locator {
  /** @internal */
  readonly binOn: (axis: Axis) => number;
  /** @internal */
  readonly value: Scalar | undefined;

  /** @internal */
  constructor(binOn: (axis: Axis) => number, value?: Scalar) {
    this.binOn = binOn;
    this.value = value;
  }
}

/** The third argument of a slice in `hist.select`. */
export interface BinAction extends SliceAction {
  readonly action: "sum" | "rebin";
  readonly factor?: number;
}

/** The tags of Unified Histogram Indexing. */
export interface Tags {
  /** The bin that holds `value`, or the one `offset` bins from it. */
  loc(value: Scalar, offset?: number): Locator;
  /** The underflow bin. */
  readonly underflow: Locator;
  /** The overflow bin. */
  readonly overflow: Locator;
  /** As the end of a slice: after the last bin, and before the overflow. */
  readonly end: Locator;
  /** As the step of a slice: joins every `factor` bins. */
  rebin(factor: number): BinAction;
  /** As the step of a slice: sums its bins and drops the variable. An open end includes that flow bin. */
  readonly sum: BinAction;
}

/**
 * Tags for `hist.select` and `hist.assign`.
 *
 * @example
 * const h = histogram2d(sst, air, { bins: 20, range: [[-10, 40], [-10, 40]] });
 * h.hist.select({ sst: slice(tag.loc(0), null, tag.rebin(2)), air: tag.sum }).shape; // → [8]
 */
export const tag: Tags = {
  loc: (value, offset = 0) => new Locator((axis) => axis.index(value) + wholeNumber("the offset", offset), value),
  underflow: new Locator(() => -1),
  overflow: new Locator(({ size }) => size),
  end: new Locator(({ size }) => size),
  rebin: (factor) => ({ action: "rebin", factor: wholeNumber("the factor", factor, 1) }),
  sum: { action: "sum" },
};
