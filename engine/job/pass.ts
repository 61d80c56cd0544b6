import type { Piece } from "../../io/index.js";
import { type ErrorCode, onceEach, type Warning, XhistError } from "../../src/base/index.js";
import type { Answers, Fault, FilePiece, InputFile, Query, Supply, Task } from "../task/task.js";
import type { Run } from "./run.js";

/** The faults that lie with one file, rather than with the job. */
const SKIPPABLE: readonly ErrorCode[] = ["INVALID_FILE", "NOT_FOUND", "IO", "UNSUPPORTED"];

/** A file and the pieces that it is read in. */
export interface Planned {
  readonly file: InputFile;
  readonly pieces: readonly Piece[];
  /** What a piece needs beside its ranges. It is made only when the piece is due. */
  supplyOf?(piece: Piece): Supply;
}

/**
 * How the answers of a pass add up. Those of a file may be gathered in an `Own`, which joins the rest only when the file
 * is complete, so that a file counts whole or not at all. What is gathered is plain data, and may be changed in place.
 */
export interface Fold<Kind extends Task["kind"], Own, Saved> {
  task(source: FilePiece): Task & { readonly kind: Kind };
  /** About the size of one answer. */
  readonly answerBytes: number;
  add(own: Own | undefined, answer: Answers[Kind], file: number, piece: Piece): Own;
  commit(own: Own, file: number): void;
  /** All that has been committed, as plain data from which `restore` lets a later run go on. */
  save(): Saved;
  restore(saved: Saved): void;
}

/** The files that were skipped, by their place, each with its fault. */
export type Skipped = [number, Fault][];

interface State<Own> {
  next: number;
  own: Own | undefined;
  readonly skipped: Skipped;
  readonly warnings: Warning[];
}

/** What a pass goes over. */
export interface PassScope {
  readonly run: Run;
  readonly query: Query;
  readonly files: readonly Planned[];
  readonly skip: boolean;
  /** Plain data that settles what the pieces are supplied with, so that a rerun with other data starts anew. */
  readonly context?: unknown;
}

/** Runs a task for every piece, and merges the answers in plan order. */
export async function pass<Kind extends Task["kind"], Own, Saved>(
  { run, query, files, skip, context }: PassScope,
  fold: Fold<Kind, Own, Saved>,
  advance: (pieces: number) => void = (pieces) => run.advance(pieces),
): Promise<Skipped> {
  const steps = files.flatMap(({ pieces }, k) => pieces.map((piece) => ({ k, piece })));
  const taskAt = (i: number): Task => {
    const [{ file, supplyOf }, { piece }] = [files[steps[i].k], steps[i]];
    return fold.task({ file, query, piece, supply: supplyOf?.(piece) });
  };
  const { ledger } = run.runner;
  const identity = (): unknown => [
    steps.length > 0 && taskAt(0),
    files.map(({ file, pieces }) => [file, pieces]),
    skip,
    context,
  ];
  const kept = (ledger && (await run.unlessAborted(() => ledger.resume(identity())))) as
    | [State<Own>, Saved]
    | undefined;
  const state: State<Own> = kept?.[0] ?? { next: 0, own: undefined, skipped: [], warnings: [] };
  if (kept) fold.restore(kept[1]);
  state.warnings.forEach(run.passOn);
  const remember = onceEach((warning) => state.warnings.push(warning));
  advance(state.next);
  for await (const outcome of run.inOrder(state.next, steps.length, taskAt, fold.answerBytes)) {
    const { k, piece } = steps[state.next++];
    if (ledger) outcome.warnings?.forEach(remember);
    const lost = state.skipped.at(-1)?.[0] === k;
    if ("fault" in outcome && !lost) {
      const { code, message } = outcome.fault;
      if (!skip || !SKIPPABLE.includes(code)) throw new XhistError(code, message);
      state.skipped.push([k, outcome.fault]);
      state.own = undefined;
    } else if ("answer" in outcome && !lost) {
      const own = fold.add(state.own, outcome.answer as Answers[Kind], k, piece);
      const complete = steps[state.next]?.k !== k;
      if (complete) fold.commit(own, k);
      state.own = complete ? undefined : own;
    }
    if (ledger) await run.unlessAborted(() => ledger.offer(() => [state, fold.save()]));
    advance(1);
  }
  return state.skipped;
}
