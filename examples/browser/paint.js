import { DataArray, Dataset } from "xhist";
import { plot } from "xhist/plot";

/** The PNG of what the worker has drawn: `postMessage` keeps an array's contents, and `from` makes it one again. */
export function paint({ array, dataset, median, interval }, options) {
  const subject = array
    ? DataArray.from(array)
    : dataset
      ? Dataset.from(dataset)
      : { median: DataArray.from(median), "central 90%": Dataset.from(interval) };
  return plot(subject, { ...options, format: "png", pixelRatio: 2 });
}
