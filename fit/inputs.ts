import { DataArray, XhistError } from "../core.js";
import { list, mustBe } from "../src/base/index.js";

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

function isPlain(data: unknown): data is number[] | Float64Array {
  return Array.isArray(data) || ArrayBuffer.isView(data);
}

/** The user's numbers as a DataArray. Plain ones take the dims of `like`. */
export function numeric(argument: string, data: unknown, like?: DataArray): DataArray {
  if (!isPlain(data) && !(data instanceof DataArray))
    throw mustBe(argument, "a DataArray or an array of numbers", data);
  if (like !== undefined && isPlain(data) && data.length !== like.size && data.length !== like.shape[0]) {
    throw new XhistError("MISMATCH", `${argument} must be one for each of the ${like.size} values, not ${data.length}`);
  }
  const array: DataArray =
    data instanceof DataArray
      ? data
      : new DataArray<string, number>(data, like && { dims: like.dims, shape: like.shape });
  if (array.dtype === "string") throw new XhistError("INVALID_ARGUMENT", `${argument} must hold numbers, not strings`);
  return array;
}
