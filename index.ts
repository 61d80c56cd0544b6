export { align, broadcast, concat } from "./src/array/combine.js";
export {
  type Coordinate,
  type CoordinateKind,
  type Positions,
  registerCoordinateKind,
} from "./src/array/coordinate-kind.js";
export { type Accessors, DataArray, registerAccessor } from "./src/array/data-array.js";
export { Dataset } from "./src/array/dataset.js";
export type { DType, Scalar } from "./src/array/dtype.js";
export { type ErrorCode, XhistError } from "./src/array/error.js";
export { type Slice, slice } from "./src/array/slice.js";
export type { AnyArray, DataArrayOptions } from "./src/array/types.js";
export type { Attrs } from "./src/array/variable.js";
