/**
 * Opening and saving files.
 *
 * @module xhist/io
 */
import "../accessor/register.js";
import { equipEfficiency } from "../accessor/equip.js";

export type { Piece, VariableInfo } from "./conventions/index.js";
export { toColumns } from "./conventions/table/index.js";
export { formatOf, formats } from "./format-names.js";
export { type CsvOptions, type ToCsvOptions, toCsv } from "./formats/csv/index.js";
export type { FormatName, ReaderOptions, SaveOptions } from "./formats/index.js";
export { fromUHI, toUHI, type UHIAxis, type UHIHistogram, type UHIProfile } from "./formats/uhi/index.js";
export { openDataArray, openDataset } from "./open.js";
export type { Sources } from "./open-many.js";
export {
  type OpenDataArrayOptions,
  type OpenDatasetOptions,
  openReader,
  type PartOptions,
  type Reader,
} from "./reader/index.js";
export { save, saveText } from "./save.js";
export type { RequestOptions, Source } from "./sources/index.js";
export { toBytes } from "./write.js";

equipEfficiency(undefined);
