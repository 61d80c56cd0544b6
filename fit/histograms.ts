import { DataArray, XhistError } from "../index.js";
import { list, mustBe } from "../src/array/messages.js";

/** The dims of an array that hold bins. */
export function binsDims(array: DataArray): string[] {
  return array.dims.filter((dim) => dim.endsWith("_bins"));
}

/** A histogram that the user gave as `argument`, without its flow bins. */
export function inRangeBins(histogram: unknown, argument: string): DataArray {
  if (!(histogram instanceof DataArray)) throw mustBe(argument, "a histogram", histogram);
  if (binsDims(histogram).length > 0) return histogram.hist.removeFlow();
  throw new XhistError(
    "NOT_A_HISTOGRAM",
    `${argument} must be a histogram, but none of its dims (${list(histogram.dims)}) ends in _bins; make one with histogram()`,
  );
}

/** The same, where the bins must hold amounts rather than densities. */
export function inRangeCounts(histogram: unknown, argument: string): DataArray {
  const counts = inRangeBins(histogram, argument);
  if (!counts.hist.isNormalized()) return counts;
  throw new XhistError(
    "INVALID_ARGUMENT",
    `${argument} is a density, and a likelihood needs counts; give the histogram as it was before it was normalized`,
  );
}
