import { contentsOf, type DataArray, type Dataset, unwrap, wrap } from "../src/array/index.js";
import { held, hold, list, XhistError } from "../src/base/index.js";
import { hasBins, isProfileDataset, stackedFields, unstackedFields } from "../src/histogram/index.js";
import type { HistAccessor } from "./hist-accessor.js";

type Pool = (dataset: Dataset, change: (counts: Dataset) => Dataset) => Dataset;

let poolEfficiency: Pool | undefined;

export function setEfficiencyPooling(pool: Pool): void {
  poolEfficiency = pool;
}

/** Applies what moves bins to all of a Dataset: a profile pools, and an efficiency is made again from its counts. */
function moved(accessor: object, change: (hist: HistAccessor) => DataArray): Dataset {
  const dataset = held<Dataset>(accessor);
  const each = (own: Dataset): Dataset => own.map((array) => (hasBins(unwrap(array)) ? change(array.hist) : array));
  if (isProfileDataset(dataset)) return unstackedFields(unwrap(change(wrap(stackedFields(dataset)).hist)), dataset);
  if (Object.hasOwn(dataset.dataVars, "efficiency")) {
    if (poolEfficiency) return poolEfficiency(dataset, each);
    throw new XhistError(
      "UNSUPPORTED",
      'this bundle lacks efficiency; use it, from "xhist", on the pooled passed and total',
    );
  }
  if ([...contentsOf(dataset).arrays.values()].some(hasBins)) return each(dataset);
  throw new XhistError(
    "NOT_A_HISTOGRAM",
    `the dataset holds no histogram: none of its dims (${list(Object.keys(dataset.sizes))}) ends in "_bins"`,
  );
}

/**
 * `dataset.hist`: the methods that move bins, for the Datasets of `profile` and `efficiency`, which they pool exactly.
 * In any other Dataset they apply to each histogram.
 *
 * @example
 * profile(sst, air, { bins: 12 }).hist.rebin(3).get("mean");
 */
export class DatasetHistAccessor {
  /** @internal */
  constructor(dataset: Dataset) {
    hold(this, dataset);
  }

  /** As {@link HistAccessor.rebin}. */
  rebin(...parameters: Parameters<HistAccessor["rebin"]>): Dataset {
    return moved(this, (hist) => hist.rebin(...parameters));
  }
  /** As {@link HistAccessor.project}. */
  project(...parameters: Parameters<HistAccessor["project"]>): Dataset {
    return moved(this, (hist) => hist.project(...parameters));
  }
  /** As {@link HistAccessor.restrict}. */
  restrict(...parameters: Parameters<HistAccessor["restrict"]>): Dataset {
    return moved(this, (hist) => hist.restrict(...parameters));
  }
  /** As {@link HistAccessor.select}. */
  select(...parameters: Parameters<HistAccessor["select"]>): Dataset {
    return moved(this, (hist) => hist.select(...parameters));
  }
  /** As {@link HistAccessor.foldFlow}. */
  foldFlow(...parameters: Parameters<HistAccessor["foldFlow"]>): Dataset {
    return moved(this, (hist) => hist.foldFlow(...parameters));
  }
  /** As {@link HistAccessor.removeFlow}. */
  removeFlow(...parameters: Parameters<HistAccessor["removeFlow"]>): Dataset {
    return moved(this, (hist) => hist.removeFlow(...parameters));
  }
}
