// An open file of any format.

/** @internal */
export { nothingIn, readDataset, withReader } from "./at-once.js";
export { frameOf } from "./frame.js";
/** Its types name Node's and the globber's, which a user need not have. @internal */
export { type Disk, matchesOf, statOf } from "./glob.js";
export type { OpenDataArrayOptions, OpenDatasetOptions, PartOptions } from "./options.js";
export { checkReaderOptions, openChecked, openReader, Reader } from "./reader.js";
export { placesIn, resolveOn } from "./resolve.js";
