import type { Piece, ReaderOptions, VariableInfo } from "../../io/index.js";
import type { ErrorCode } from "../../src/base/index.js";
import type { PlainAxis, PlainVariable } from "./plain.js";
import type { Finding, Probe } from "./probes.js";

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

/** Histograms in C order: the kept dims, then the bins. */
export interface Counts {
  readonly dims: readonly string[];
  readonly shape: readonly number[];
  readonly sums: Float64Array;
  /** Only where there are weights. */
  readonly squares: Float64Array | undefined;
}

/** The answer to each kind of task. */
export interface Answers {
  readonly describe: FileDescription;
  readonly survey: Finding[];
  readonly fill: Counts;
}

/** An error that can be sent. */
export interface Fault {
  readonly code: ErrorCode;
  readonly message: string;
}

/** How a task ended. */
export type Outcome = { readonly answer: Answers[Task["kind"]] } | { readonly fault: Fault };
