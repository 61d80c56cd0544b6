// An open file of any format.

export type { OpenDataArrayOptions, OpenDatasetOptions, PartOptions } from "./options.js";
export { checkReaderOptions, openChecked, openReader, Reader } from "./reader.js";
