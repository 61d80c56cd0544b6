import type { Piece } from "../../io/index.js";
import { type ErrorCode, XhistError } from "../../src/base/index.js";
import type { Answers, Fault, FilePiece, InputFile, Query, Task } from "../task/task.js";
import type { Run } from "./run.js";

/** The faults that lie with one file, rather than with the job. */
const SKIPPABLE: readonly ErrorCode[] = ["INVALID_FILE", "NOT_FOUND", "IO", "UNSUPPORTED"];

/** A file and the pieces that it is read in. */
export interface Planned {
  readonly file: InputFile;
  readonly pieces: readonly Piece[];
}

/**
 * How the answers of a pass add up. Those of a file are gathered in an `Own`, which joins the `Total` only when the file
 * is complete, so that a file counts whole or not at all. Both are plain data, and may be changed in place.
 */
export interface Fold<Kind extends Task["kind"], Own, Total> {
  task(source: FilePiece): Task & { readonly kind: Kind };
  /** About the size of one answer. */
  readonly answerBytes: number;
  readonly empty: Total;
  add(own: Own | undefined, answer: Answers[Kind], file: number, piece: Piece): Own;
  commit(total: Total, own: Own, file: number): Total;
}

/** The files that were skipped, by their place, each with its fault. */
export type Skipped = [number, Fault][];

interface State<Own, Total> {
  next: number;
  own: Own | undefined;
  total: Total;
  readonly skipped: Skipped;
}

/** What a pass goes over. */
export interface PassScope {
  readonly run: Run;
  readonly query: Query;
  readonly files: readonly Planned[];
  readonly skip: boolean;
}

/** Runs a task for every piece, and merges the answers in plan order. */
export async function pass<Kind extends Task["kind"], Own, Total>(
  { run, query, files, skip }: PassScope,
  fold: Fold<Kind, Own, Total>,
  advance: (pieces: number) => void = (pieces) => run.advance(pieces),
): Promise<{ total: Total; skipped: Skipped }> {
  const steps = files.flatMap(({ pieces }, k) => pieces.map((piece) => ({ k, piece })));
  const taskAt = (i: number): Task => fold.task({ file: files[steps[i].k].file, query, piece: steps[i].piece });
  const { ledger } = run.runner;
  const identity = [steps.length > 0 && taskAt(0), files.map(({ file, pieces }) => [file, pieces]), skip];
  const kept = ledger && (await run.unlessAborted(() => ledger.resume(identity)));
  const state = (kept ?? { next: 0, own: undefined, total: fold.empty, skipped: [] }) as State<Own, Total>;
  advance(state.next);
  for await (const outcome of run.inOrder(state.next, steps.length, taskAt, fold.answerBytes)) {
    const { k, piece } = steps[state.next++];
    const lost = state.skipped.at(-1)?.[0] === k;
    if ("fault" in outcome && !lost) {
      const { code, message } = outcome.fault;
      if (!skip || !SKIPPABLE.includes(code)) throw new XhistError(code, message);
      state.skipped.push([k, outcome.fault]);
      state.own = undefined;
    } else if ("answer" in outcome && !lost) {
      const own = fold.add(state.own, outcome.answer as Answers[Kind], k, piece);
      const complete = steps[state.next]?.k !== k;
      if (complete) state.total = fold.commit(state.total, own, k);
      state.own = complete ? undefined : own;
    }
    if (ledger) await run.unlessAborted(() => ledger.offer(state));
    advance(1);
  }
  return state;
}
