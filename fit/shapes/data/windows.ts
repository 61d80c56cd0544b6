import { XhistError } from "../../../core.js";
import { mustBe, show } from "../../../src/base/index.js";
import { byVariable, resolveRange } from "../../pdfs/ranges.js";
import type { Range } from "../../pdfs/shape.js";

/** The windows to leave out of each variable. */
export function windowsOf(exclude: unknown, variables: readonly string[]): Range[][] {
  return byVariable("exclude", exclude, variables).map((windows = []) => {
    if (!Array.isArray(windows) || !windows.every(Array.isArray))
      throw mustBe("exclude", "a list of windows, as in [[low, high]]", windows);
    return windows.map((window) => resolveRange(window, undefined, "each window of exclude"));
  });
}

/** The intervals that some windows leave of a range. */
export function remainder(range: Range, windows: readonly Range[]): Range[] {
  const left = windows.reduce(
    (spans: Range[], [from, to]) =>
      spans
        .flatMap(([low, high]): Range[] => [
          [low, Math.min(high, from)],
          [Math.max(low, to), high],
        ])
        .filter(([low, high]) => low < high),
    [range],
  );
  if (left.length > 0) return left;
  throw new XhistError("OUT_OF_RANGE", `exclude leaves nothing of the range ${show(range)}; give narrower windows`);
}
