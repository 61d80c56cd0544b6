// Between columns and arrays.

export type { Contents, Field } from "./bind.js";
export { type Room, recycled, spread } from "./buffers.js";
export {
  type CellReader,
  type Cells,
  type Column,
  joinBlocks,
  joinCells,
  type ListColumn,
  lookUp,
  type Nested,
  type Table,
  type Tensor,
  uniqueNames,
  unknownKey,
} from "./columns.js";
export { checkDims, openContents } from "./contents.js";
export { explode, listsNamed } from "./explode.js";
export { gather, type Leaf, whyUnread, zonesOf } from "./gather.js";
export { encodeDescription, LAYOUTS, METADATA_KEY } from "./metadata.js";
export { itemsAt, joinLists, offsetsOf, rangesOf, sizeOfCells, sliceCells, takeCells, takeRows } from "./nested.js";
export { type Reading, readLater, readNow, wait } from "./now-or-later.js";
export { cellBytes, tableReader } from "./reader.js";
export { partOf, type Tidy, type TidyColumn, tidy } from "./tidy.js";
export { fromTimestamps, toTimestamps } from "./timestamps.js";
export { toColumns } from "./to-columns.js";
