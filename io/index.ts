/**
 * Opening and saving files.
 *
 * @module xhist/io
 */
import "../accessor/register.js";

export type { Piece, VariableInfo } from "./conventions/format-reader.js";
export { toColumns } from "./conventions/table/to-columns.js";
export { formatOf, formats } from "./format-names.js";
export type { CsvOptions } from "./formats/csv/options.js";
export { type ToCsvOptions, toCsv } from "./formats/csv/write.js";
export type {
  FormatName,
  OpenDataArrayOptions,
  OpenDatasetOptions,
  PartOptions,
  ReaderOptions,
  RequestOptions,
  SaveOptions,
} from "./formats/options.js";
export { fromUHI } from "./formats/uhi/read.js";
export type { UHIAxis, UHIHistogram, UHIProfile } from "./formats/uhi/schema.js";
export { toUHI } from "./formats/uhi/write.js";
export { openDataArray, openDataset } from "./open.js";
export { openReader, type Reader } from "./reader/reader.js";
export { save, saveText } from "./save.js";
export type { Source } from "./sources/locate.js";
