import type { CombineOptions } from "../../src/array/combine/index.js";
import type { UnpackOptions } from "../codecs/index.js";
import type { CfOptions } from "../conventions/cf/index.js";
import type { JobRequestOptions, RequestOptions } from "../sources/index.js";
import type { CsvOptions } from "./csv/options.js";

/** The formats that xhist reads and writes. */
export type FormatName =
  "arrow" | "parquet" | "netcdf3" | "netcdf" | "zarr" | "uhi" | "root" | "json" | "jsonl" | "xlsx" | "csv" | "tsv";

/** How a file is to be understood. An option that its format lacks is refused. */
export interface ReaderOptions extends RequestOptions, UnpackOptions, CfOptions, CsvOptions, CombineOptions {
  /** Default: found from the content. */
  readonly format?: FormatName;
  /** NetCDF-4, HDF5, Zarr and ROOT: the group to open, as `"forecast/surface"`. Default: the root. A workbook: the sheet. */
  readonly group?: string;
  /** Tables: the columns that become dims. Without them, the columns are variables along `row`. */
  readonly dims?: readonly string[];
}

/** What a format is opened with. */
export interface FormatOptions extends ReaderOptions, JobRequestOptions {
  /** The only variables that will be read, where that is known. */
  readonly wanted?: readonly string[];
  /** Whether those are only what a job's expressions mention, and so may lie elsewhere or be no variables at all. */
  readonly tentative?: boolean;
  /** Whether they will be read in one call, so that a table of texts may still change a column's dtype then. */
  readonly atOnce?: boolean;
}

/** What `save` takes beside the data and the path. */
export interface SaveOptions {
  /** Default: found from the extension. */
  readonly format?: FormatName;
  /** Arrow: one row for each cell (the default), or one block for each variable. */
  readonly layout?: "table" | "tensor";
  /** CSV and TSV: whether a dim without labels gets a column that counts along it. Default: true. */
  readonly positions?: boolean;
  /** NetCDF: the dims along which other programs can append. Default: those that were so in the file that was read. */
  readonly unlimited?: readonly string[];
  /** Stops the saving, and leaves the old file as it was. */
  readonly signal?: AbortSignal;
}
