import { registerAccessor, registerCoordinateKind } from "../src/array/index.js";
import { BINS_KIND } from "../src/axis/index.js";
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

registerCoordinateKind(BINS_KIND);
registerAccessor("hist", (array) => new HistAccessor(array));
