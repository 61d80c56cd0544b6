import type { Variable } from "../array/index.js";
import { type Axis, EdgeAxis, LabelAxis } from "../axis/index.js";
import { allocate, BLOCK, type Copier, copier, isBigInt, present, type Storage } from "../buffer/index.js";
import { simdLocator } from "./simd-locators.js";
import type { FillSpace } from "./space.js";

/** An axis has this many places beside its bins: the underflow, the overflow, and one for missing values. */
export const EXTRA_PLACES = 3;

/** Takes one variable from its values to their places: 0 for the underflow, then the bins, and so on. */
export interface Locator {
  /** Copies a block of its values to where `place` reads them. */
  readonly load: Copier;
  /** Finds each value's place and moves its cell on, as the workspace's target says. */
  place(count: number): void;
}

/** What the locators of one fill share. */
export interface LocatorContext {
  readonly space: FillSpace;
  readonly samples: number;
  readonly nanOverflows: boolean;
  /** The bytes of the tables buffer that are taken. */
  used: number;
}

function placeNumbers(
  { words, values64, from, to, stride }: FillSpace,
  axis: EdgeAxis,
  count: number,
  missing: number,
): void {
  for (let i = 0; i < count; i++) {
    const value = values64[i];
    words[(to >> 2) + i] =
      words[(from >> 2) + i] + (Number.isNaN(value) ? missing : axis.locatePresent(value) + 1) * stride;
  }
}

/** Comparing a text with this many labels, without a branch, beats looking it up. */
const FEW_LABELS = 6;

function placeTexts(
  { words, from, to, stride }: FillSpace,
  texts: readonly (string | null)[],
  axis: LabelAxis,
  count: number,
  missing: number,
): void {
  const { labels, size } = axis;
  for (let i = 0; i < count; i++) {
    const text = texts[i];
    let place = size + 1;
    if (text === null) place = missing;
    else if (size > FEW_LABELS) place = axis.placeOf(text) + 1;
    else for (let k = 0; k < size; k++) place -= (size - k) * +(text === labels[k]);
    words[(to >> 2) + i] = words[(from >> 2) + i] + place * stride;
  }
}

/** Asks the axis about each value. This serves every axis and dtype, and is all that the scalar path uses. */
function askingLocator(
  { space, samples }: LocatorContext,
  { view, dtype }: Variable,
  axis: Axis,
  missing: number,
): Locator {
  if (axis instanceof EdgeAxis) {
    return { load: copier(space.values64, view.data), place: (count) => placeNumbers(space, axis, count, missing) };
  }
  const values: Storage =
    dtype === "string" || isBigInt(dtype) ? allocate(dtype, Math.min(BLOCK, samples)) : space.values64;
  const byLabel = dtype === "string" && axis instanceof LabelAxis && axis.binType === "StrCategory" && !axis.classify;
  return {
    load: copier(values, view.data),
    place(count) {
      if (byLabel) return placeTexts(space, values as (string | null)[], axis, count, missing);
      const { words, from, to, stride } = space;
      for (let i = 0; i < count; i++) {
        const bin = axis.index(present(values[i], dtype));
        words[(to >> 2) + i] = words[(from >> 2) + i] + (Number.isNaN(bin) ? missing : bin + 1) * stride;
      }
    },
  };
}

/** The fastest way that applies. All of them find the same places. */
export function locatorFor(context: LocatorContext, variable: Variable, axis: Axis): Locator {
  const { simd } = context.space;
  const missing = axis.size + (context.nanOverflows ? 1 : 2);
  const fast = simd && context.samples >= 256 ? simdLocator({ context, simd, variable, axis, missing }) : undefined;
  return fast ?? askingLocator(context, variable, axis, missing);
}
