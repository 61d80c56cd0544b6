// The table of formats. Their own code loads on first use.

export {
  checkFormatOptions,
  formatByExtension,
  formatNamed,
  formatOptions,
  isWritable,
  type Opened,
  openPlace,
} from "./detect.js";
export { type Blocks, FORMATS, type Format } from "./formats.js";
export type { FormatName, FormatOptions, ReaderOptions, SaveOptions } from "./options.js";
