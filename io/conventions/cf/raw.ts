import type { Storage } from "../../../src/buffer/index.js";
import type { RawType } from "../../codecs/index.js";

/** Attributes as a file stores them. NetCDF's numbers come in typed arrays, since their type has a meaning. */
export type RawAttrs = ReadonlyMap<string, unknown>;

/** A variable of a NetCDF, HDF5 or Zarr file, before the CF conventions are applied. */
export interface RawVariable {
  readonly dims: readonly string[];
  readonly shape: readonly number[];
  readonly type: RawType;
  readonly attrs: RawAttrs;
  /** The shape of the blocks that can only be read whole. */
  readonly chunks?: readonly number[];
  /** Whether it is plain HDF5, which has no default fill for integers. */
  readonly plain?: boolean;
  /** The elements of a box, in C order, in storage that the caller may overwrite. */
  read(start: readonly number[], count: readonly number[]): Promise<Storage>;
}

/** A group of such variables. */
export interface RawFile {
  readonly attrs: RawAttrs;
  /** In place of a variable that cannot be read stands the reason, as the rest of a sentence that starts with its name. */
  readonly variables: ReadonlyMap<string, RawVariable | string>;
  readonly groups?: readonly string[];
  /** Whether what was never written holds NetCDF's default fill. */
  readonly defaultFill: boolean;
  readonly unlimited?: readonly string[];
  close?(): Promise<void>;
}

/** The shape of the chunks of each variable that has any. */
export function chunkShapes(variables: RawFile["variables"]): Map<string, readonly number[]> {
  return new Map(
    [...variables].flatMap(([name, raw]) => (typeof raw === "object" && raw.chunks ? [[name, raw.chunks]] : [])),
  );
}
