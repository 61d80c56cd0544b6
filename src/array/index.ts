// Labelled arrays. Each folder below has a list of its own.

export { align, broadcast, combine, concat, corr, cov, unwrapAll } from "./array-functions.js";
export {
  type Coordinate,
  type CoordinateKind,
  kindOf,
  type Positions,
  registerCoordinateKind,
} from "./coordinate-kind.js";
export { type Accessors, DataArray, registerAccessor, unwrap, unwrapAny, unwrapEach, wrap } from "./data-array.js";
export { contentsOf, Dataset, wrapDataset } from "./dataset.js";
export { DtAccessor } from "./dt-accessor.js";
export { extras } from "./extras.js";
export { Grouped } from "./grouped.js";
export { type Coords, coordsWithin, type DimList, Labelled, NO_COORDS } from "./labelled.js";
export { anyFloat32, comparable, keyOf, keysOf, sameValues, showLabels } from "./labels.js";
export { attachArrayMethods, type GroupedDataset } from "./methods/index.js";
export { type ArrayOperation, setArrayOperationRule } from "./operation.js";
export type { MaybeWithout, OneDim } from "./ranks.js";
export { Rolling } from "./rolling.js";
export type {
  AnyArray,
  ByDim,
  DataArrayOptions,
  Keys,
  LabelIndexer,
  NestedArray,
  PositionIndexer,
  Without,
} from "./types.js";
export { type Attrs, blank, NO_ATTRS, Variable } from "./variable.js";
export { Weighted } from "./weighted.js";
