import type { Piece, ReaderOptions, VariableInfo } from "../../io/index.js";
import type { PlainArray, PlainVariable } from "../../src/array/convert/index.js";
import type { Positions } from "../../src/array/index.js";
import type { PlainAxis } from "../../src/axis/index.js";
import { type ErrorCode, sizeOf, type Warning } from "../../src/base/index.js";
import type { Finding, PlainPart, Probe } from "../../src/histogram/filling/index.js";
import type { Frame } from "../../src/histogram/index.js";
import type { Period } from "../../src/time/index.js";

/** A file, as it was when the job began. */
export interface InputFile {
  /** Absolute, or a URL. */
  readonly path: string;
  /** Changes when the file does. */
  readonly stamp: string;
}

/** A key of `by`: a name, a part of one or periods; or an array in memory, which comes with each piece under the name `held`. */
export type PlainKey =
  { readonly named: string | Readonly<Record<string, Period>> } | { readonly held: string; readonly dim: string };

/** Which samples of a file count, and for how much. The texts are expressions. */
export interface Query {
  readonly variables: readonly string[];
  /** What a profile summarises. */
  readonly sample?: string;
  readonly keys?: readonly PlainKey[];
  readonly weights: string | undefined;
  readonly where: string | undefined;
  readonly cuts: readonly string[] | undefined;
  /** The dims to sum over. */
  readonly dims: readonly string[] | undefined;
  readonly nan: "skip" | "overflow";
  readonly reader: Omit<ReaderOptions, "signal">;
  /** The names that the job may read. A store that cannot be listed, or a pyramid, opens only for those. */
  readonly wanted?: readonly string[];
  /** The times that some files count otherwise, as the first file has them. */
  readonly times?: readonly (readonly [string, VariableInfo])[];
  /** The names that come with each piece, from other files or from memory; and the sizes of the dims that only they have. */
  readonly foreign?: readonly (readonly [string, VariableInfo])[];
  readonly sizes?: readonly (readonly [string, number])[];
  /** Those of them that are looked up by keys. */
  readonly lookups?: readonly (readonly [string, readonly PlainKey[]])[];
  /** The earliest instant in all the data of each time that is grouped by a multiple of a period. */
  readonly earliest?: readonly (readonly [string, number])[];
}

/** Positions in a file along some of its dims. A run of them has step 1. */
export type Picks = readonly (readonly [dim: string, positions: Positions])[];

/** A part of a variable: positions in one file, or such parts joined along a dim and then put in `order`. */
export type Excerpt =
  | { readonly file: InputFile; readonly picks: Picks }
  | { readonly dim: string; readonly parts: readonly Excerpt[]; readonly order: Int32Array | undefined };

/** What a piece takes of its own file, in place of its ranges along those dims, and each foreign name's part. */
export interface Supply {
  readonly picks: Picks;
  readonly excerpts: readonly (readonly [string, Excerpt])[];
  readonly held: readonly (readonly [string, PlainArray])[];
}

/** A piece of a file. */
export interface FilePiece {
  readonly file: InputFile;
  readonly query: Query;
  readonly piece: Piece;
  readonly supply?: Supply;
}

/** Samples that are in memory. */
export interface HeldPiece {
  readonly variables: readonly PlainVariable[];
  readonly weights: PlainVariable | undefined;
  readonly where: PlainVariable | undefined;
  /** The int32 group of each sample under each key, and the number of groups. */
  readonly groups?: readonly (readonly [dim: string, codes: PlainVariable, count: number])[];
  readonly dims: readonly string[];
  readonly nan: "skip" | "overflow";
}

/** One unit of work, as plain data. */
export type Task =
  | { readonly kind: "inventory"; readonly source: FilePiece }
  | {
      readonly kind: "describe";
      readonly source: FilePiece;
      readonly pieceBytes: number | undefined;
      readonly bins: number;
      /** Whether the job has other files too. */
      readonly several: boolean;
    }
  | { readonly kind: "survey"; readonly source: FilePiece; readonly probes: readonly Probe[] }
  | { readonly kind: "fill"; readonly source: FilePiece | HeldPiece; readonly axes: readonly PlainAxis[] };

/** What a file holds, whatever the query. */
export interface Inventory {
  readonly variables: readonly (readonly [string, VariableInfo])[];
  /** The names of those that are lists. */
  readonly lists: readonly string[];
  /** Its coordinates. */
  readonly labelling: readonly (readonly [string, VariableInfo])[];
  readonly unreadable: readonly (readonly [string, string])[];
  readonly groups: readonly string[];
  readonly dims: readonly string[];
  readonly shape: readonly number[];
  /** The labels of its dims, and its scalar coordinates. */
  readonly coords: readonly (readonly [string, PlainVariable])[];
}

/** What a file holds for a query. */
export interface FileDescription {
  readonly pieces: readonly Piece[];
  /** What is binned, and then what a profile summarises. */
  readonly variables: readonly VariableInfo[];
  /** The labels of each key. */
  readonly keys: readonly VariableInfo[];
  /** What the expressions read. */
  readonly names: readonly (readonly [string, VariableInfo])[];
  /** The dims that stay, without that of the cuts; their sizes; and their coordinates. */
  readonly dims: readonly string[];
  readonly shape: readonly number[];
  readonly coords: readonly (readonly [string, PlainVariable])[];
  /** The first and the last label of each dim that is a time, whether it stays or not. */
  readonly timeEnds: readonly PlainVariable[];
}

/** The answer to each kind of task. */
export interface Answers {
  readonly inventory: Inventory;
  readonly describe: FileDescription;
  readonly survey: Finding[];
  readonly fill: PlainPart;
}

/** An error that can be sent. */
export interface Fault {
  readonly code: ErrorCode;
  readonly message: string;
}

/** How a task ended. One that ran on another thread or machine brings its warnings along. */
export type Outcome = ({ readonly answer: Answers[Task["kind"]] } | { readonly fault: Fault }) & {
  readonly warnings?: readonly Warning[];
  /** The version of each URL that it read. */
  readonly versions?: readonly (readonly [path: string, version: string])[];
};

/** The number of histograms that a piece fills. */
export function rowsOfPiece({ dims, shape }: Pick<Frame, "dims" | "shape">, { ranges = [] }: Piece = {}): number {
  const lengths = new Map(ranges.map(([dim, start, stop]) => [dim, stop - start]));
  return sizeOf(dims.map((dim, d) => lengths.get(dim) ?? shape[d]));
}
