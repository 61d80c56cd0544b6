import type { SelOptions } from "../../src/array/select/sel.js";
import type { ByDim, LabelIndexer, PositionIndexer } from "../../src/array/types.js";
import type { CsvOptions } from "./csv/options.js";

/** The formats that xhist reads and writes. */
export type FormatName = "arrow" | "parquet" | "netcdf3" | "netcdf" | "zarr" | "uhi" | "csv" | "tsv";

/** How files are fetched from a URL. */
export interface RequestOptions {
  /** Stops the reading. */
  readonly signal?: AbortSignal;
  /** Sent with every request, as `{ Authorization: "Bearer …" }`. */
  readonly headers?: Readonly<Record<string, string>>;
  /** The milliseconds that a server may stay silent. Default: 30,000. */
  readonly timeout?: number;
}

/** How a file is to be understood. An option that its format lacks is refused. */
export interface ReaderOptions extends RequestOptions, CsvOptions {
  /** Default: found from the content. */
  readonly format?: FormatName;
  /** Whether to apply the CF conventions: fill values, packing, times and `coordinates`. Default: true. */
  readonly decode?: boolean;
  /** NetCDF-4, HDF5 and Zarr: the group to open, as `"forecast/surface"`. Default: the root. */
  readonly group?: string;
  /** Tables: the columns that become dims. Without them, the columns are variables along `row`. */
  readonly dims?: readonly string[];
}

/** What a format is opened with. */
export interface FormatOptions extends ReaderOptions {
  /** The only variables that will be read, where that is known. */
  readonly wanted?: readonly string[];
}

/** The part of a file to read. `method` and `tolerance` apply to `sel`. */
export interface PartOptions extends SelOptions {
  /** Reads only these positions. */
  readonly isel?: ByDim<string, PositionIndexer>;
  /** Reads only these labels. */
  readonly sel?: ByDim<string, LabelIndexer>;
}

/** What `openDataset` takes beside the source. */
export interface OpenDatasetOptions extends ReaderOptions, PartOptions {
  /** Reads only these variables, with their coordinates. */
  readonly variables?: readonly string[];
}

/** What `openDataArray` takes beside the source. */
export interface OpenDataArrayOptions extends ReaderOptions, PartOptions {
  /** The variable to read, if the file has several. */
  readonly variable?: string;
}

/** What `save` takes beside the data and the path. */
export interface SaveOptions {
  /** Default: found from the extension. */
  readonly format?: FormatName;
  /** Arrow: one row for each cell (the default), or one block for each variable. */
  readonly layout?: "table" | "tensor";
  /** CSV and TSV: whether a dim without labels gets a column that counts along it. Default: true. */
  readonly positions?: boolean;
  /** Stops the saving, and leaves the old file as it was. */
  readonly signal?: AbortSignal;
}
