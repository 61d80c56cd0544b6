import type { Attrs, Variable } from "../../src/array/index.js";
import type { DType } from "../../src/buffer/index.js";

/** What a file says of one variable or coordinate, after decoding and before any of its values are read. */
export interface VariableInfo {
  readonly dims: readonly string[];
  readonly dtype: DType;
  readonly attrs: Attrs;
}

/**
 * A part of a file, as plain JSON, so that it can be sent to another thread or machine. The empty piece is the whole.
 * Formats that cannot tell where row n starts, such as CSV, cut by `bytes` instead of by `ranges`.
 */
export interface Piece {
  /** `[dim, start, stop]` for each dim that is not taken whole. */
  readonly ranges?: readonly (readonly [string, number, number])[];
  readonly bytes?: readonly [number, number];
  /** In a folder of such files, the number of the file. */
  readonly part?: number;
}

/** An open file. Every format gives this, and `openDataset` and the engine use nothing else. */
export interface FormatReader {
  readonly attrs: Attrs;
  /** The size of each dim; NaN where only reading the whole file would tell. */
  readonly sizes: ReadonlyMap<string, number>;
  readonly variables: ReadonlyMap<string, VariableInfo>;
  readonly coords: ReadonlyMap<string, VariableInfo>;
  /** Where the file holds a saved DataArray under another name than its own: that name, or null if it had none. */
  readonly arrayName?: string | null;
  /** The scalar coordinates that only some variables have, or on which they differ; by variable, then by name. */
  readonly scalars?: ReadonlyMap<string, ReadonlyMap<string, Variable>>;
  /** The variables that cannot be read, each with the rest of a sentence that starts with its name. */
  readonly unreadable?: ReadonlyMap<string, string>;
  /** The shape of the blocks that can only be read whole, for each variable that is stored in such. */
  readonly chunks?: ReadonlyMap<string, readonly number[]>;
  /**
   * The columns of lists, described by their items. A read that names one has a row for each item, and the ranges of its
   * piece still count the rows of the table.
   */
  readonly lists?: ReadonlyMap<string, VariableInfo>;
  /** The variables that give way when the only variable of the file is looked for. */
  readonly incidental?: ReadonlySet<string>;
  /** The timezone of each column that has one as part of its type; null for dates that are what a clock shows. */
  readonly zones?: ReadonlyMap<string, string | null>;
  /** The paths of the groups directly in this one. */
  readonly groups?: readonly string[];
  /** Cuts the named variables into pieces of about `bytes` once decoded, in file order, along its own blocks. */
  pieces(names: readonly string[], bytes: number): Promise<Piece[]>;
  /** Reads one piece of the named variables and coordinates: decoded, with their attrs and variances. */
  read(names: readonly string[], piece: Piece): Promise<Map<string, Variable>>;
  close(): Promise<void>;
}
