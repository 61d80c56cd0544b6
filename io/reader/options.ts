import type { ByDim, LabelIndexer, PositionIndexer } from "../../src/array/index.js";
import type { SelOptions } from "../../src/array/select/index.js";
import type { ReaderOptions } from "../formats/index.js";

/** The part of a file to read. `method`, `tolerance` and `wrap` apply to `sel`. */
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
