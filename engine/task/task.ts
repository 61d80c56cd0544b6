import type { Piece, ReaderOptions, VariableInfo } from "../../io/index.js";
import type { PlainVariable } from "../../src/array/convert/index.js";
import type { PlainAxis } from "../../src/axis/index.js";
import { type ErrorCode, sizeOf, type Warning } from "../../src/base/index.js";
import type { Finding, PlainPart, Probe } from "../../src/histogram/filling/index.js";
import type { Frame } from "../../src/histogram/index.js";

/** A file, as it was when the job began. */
export interface InputFile {
  /** Absolute, or a URL. */
  readonly path: string;
  /** Changes when the file does. */
  readonly stamp: string;
}

/** Which samples of a file count, and for how much. The texts are expressions. */
export interface Query {
  readonly variables: readonly string[];
  readonly weights: string | undefined;
  readonly where: string | undefined;
  readonly cuts: readonly string[] | undefined;
  /** The dims to sum over. */
  readonly dims: readonly string[] | undefined;
  readonly nan: "skip" | "overflow";
  readonly reader: Omit<ReaderOptions, "signal">;
  /** The times that some files count otherwise, as the first file has them. */
  readonly times?: readonly (readonly [string, VariableInfo])[];
}

/** A piece of a file. */
export interface FilePiece {
  readonly file: InputFile;
  readonly query: Query;
  readonly piece: Piece;
}

/** Samples that are in memory. */
export interface HeldPiece {
  readonly variables: readonly PlainVariable[];
  readonly weights: PlainVariable | undefined;
  readonly where: PlainVariable | undefined;
  readonly dims: readonly string[];
  readonly nan: "skip" | "overflow";
}

/** One unit of work, as plain data. */
export type Task =
  | {
      readonly kind: "describe";
      readonly source: FilePiece;
      readonly pieceBytes: number | undefined;
      readonly bins: number;
    }
  | { readonly kind: "survey"; readonly source: FilePiece; readonly probes: readonly Probe[] }
  | { readonly kind: "fill"; readonly source: FilePiece | HeldPiece; readonly axes: readonly PlainAxis[] };

/** What a file holds for a query. */
export interface FileDescription {
  readonly pieces: readonly Piece[];
  /** What is binned. */
  readonly variables: readonly VariableInfo[];
  /** What the expressions read. */
  readonly names: readonly (readonly [string, VariableInfo])[];
  /** The dims that stay, without that of the cuts; their sizes; and their coordinates. */
  readonly dims: readonly string[];
  readonly shape: readonly number[];
  readonly coords: readonly (readonly [string, PlainVariable])[];
}

/** The answer to each kind of task. */
export interface Answers {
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
