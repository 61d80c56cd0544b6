// An open file of any format.

export { frameOf } from "./frame.js";
export { type Disk, matchesOf, statOf } from "./glob.js";
export type { OpenDataArrayOptions, OpenDatasetOptions, PartOptions } from "./options.js";
export { checkReaderOptions, openChecked, openReader, Reader } from "./reader.js";
export { resolveOn } from "./resolve.js";
