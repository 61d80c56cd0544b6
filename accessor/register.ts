import { registerAccessor, registerCoordinateKind, setArrayOperationRule } from "../src/array/index.js";
import { BINS_KIND } from "../src/axis/index.js";
import { histogramRule } from "../src/histogram/index.js";
import type { DatasetHistAccessor } from "./dataset-hist.js";
import { HistAccessor } from "./hist-accessor.js";

declare module "../src/array/data-array.js" {
  interface Accessors {
    readonly hist: HistAccessor;
  }
  interface DataArray<D extends string, T> {
    /** What can be done with an array that has a `_bins` dim. */
    readonly hist: HistAccessor<D>;
  }
}

declare module "../src/array/dataset.js" {
  interface Dataset {
    /** What can be done with a profile, an efficiency, or several histograms. */
    readonly hist: DatasetHistAccessor;
  }
}

registerCoordinateKind(BINS_KIND);
setArrayOperationRule(histogramRule);
registerAccessor("hist", (array) => new HistAccessor(array));
