/**
 * Opening and saving files.
 *
 * @module xhist/io
 */
import "../accessor/register.js";

export type { CsvOptions } from "./csv/options.js";
export { type ToCsvOptions, toCsv } from "./csv/write.js";
export { formatOf, formats } from "./format-names.js";
export { openDataArray, openDataset } from "./open.js";
export type {
  FormatName,
  OpenDataArrayOptions,
  OpenDatasetOptions,
  PartOptions,
  ReaderOptions,
  RequestOptions,
  SaveOptions,
} from "./options.js";
export type { Piece, VariableInfo } from "./reader/format-reader.js";
export { openReader, type Reader } from "./reader/reader.js";
export { save, saveText } from "./save.js";
export type { Source } from "./sources/locate.js";
export { toColumns } from "./table/to-columns.js";
export { fromUHI } from "./uhi/read.js";
export type { UHIAxis, UHIHistogram, UHIProfile } from "./uhi/schema.js";
export { toUHI } from "./uhi/write.js";
