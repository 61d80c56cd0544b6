// Strided memory without names, and the WebAssembly workspace.

export { SIMD } from "./accelerated.js";
export { BLOCK, END, SLACK, ZEROED } from "./addresses.js";
export { type Block, type BlockShape, Blocks } from "./blocks.js";
export { type Box, blockShape, cutBox, type Region, slabs, viewOf, wholeBox, wholeRegion } from "./box.js";
export { type Copier, copier, copyInto } from "./copy.js";
export { type Dictionary, dictionaryBehind, handedOut, spellOut } from "./dictionary.js";
export {
  allocate,
  allocateFloats,
  DTYPES,
  type DType,
  dtypeOf,
  fitsFloat32,
  integerRange,
  isBigInt,
  isInteger,
  isMissing,
  isNullable,
  type NumberArray,
  ownStorage,
  present,
  type Scalar,
  type Slots,
  type Storage,
  type Stored,
  storageType,
} from "./dtype.js";
export { extremeOfView, type Finish, type Fold, sumView, type Terms } from "./fold.js";
export { Lanes } from "./lanes.js";
export type { Grouping } from "./panels.js";
export { selectRanks, sortedQuantile } from "./rank.js";
export { recompiled, specialise } from "./specialise.js";
export {
  forEachPanel,
  inverted,
  isPacked,
  type Layout,
  type Loops,
  memoryOrder,
  packedStrides,
  planLoops,
  positionsOf,
  upTo,
} from "./strides.js";
export { packedView, stridedView, type View } from "./view.js";
export { Kernels, useSimd, Workspace, withWorkspace } from "./workspace.js";
