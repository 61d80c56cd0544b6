import { checkSignal, displayName } from "../../io/sources/index.js";
import { mustBe, onceEach, type Warning, warn, XhistError } from "../../src/base/index.js";
import { Engine, type Runner, type Ticket, type UserCode } from "../engine.js";
import type { Outcome, Task } from "../task/task.js";
import { threads } from "../threads/threads.js";

/** The outcomes that are under way may take about this much memory, or that of two if they are larger. */
const WINDOW_BYTES = 2 ** 27;

/** How far a job has come. */
export interface Progress {
  /** The pieces that have been merged, over all passes. */
  readonly done: number;
  /** The pieces in all. It grows if a bin rule turns out to need a further pass. */
  readonly total: number;
}

/** Where a job runs, and how it is watched and stopped. */
export interface RunOptions {
  /** Default: `threads()`. */
  readonly engine?: Engine;
  /** Called after each piece. */
  readonly onProgress?: (progress: Progress) => void;
  /** Stops the job, which then rejects with the code "ABORTED". */
  readonly signal?: AbortSignal;
}

export const RUN_OPTIONS: readonly string[] = ["engine", "onProgress", "signal"];

export function checkRunOptions({ engine, onProgress, signal }: RunOptions): void {
  if (engine !== undefined && !(engine instanceof Engine))
    throw mustBe("engine", "threads(n) or cluster({ redis })", engine);
  if (onProgress !== undefined && typeof onProgress !== "function")
    throw mustBe("onProgress", "a function", onProgress);
  if (signal !== undefined && !(signal instanceof AbortSignal)) throw mustBe("signal", "an AbortSignal", signal);
  checkSignal(signal);
}

/** One job on its engine. */
export class Run {
  readonly runner: Runner;
  readonly #options: RunOptions;
  /** Every piece of a file may have the same to say. */
  readonly passOn: (warning: Warning) => void = onceEach(({ code, message }) => warn(code, message));
  readonly #versions: Map<string, string> = new Map();
  #done: number = 0;
  #total: number = 0;

  private constructor(runner: Runner, options: RunOptions) {
    this.runner = runner;
    this.#options = options;
  }

  /** Does `work` on the engine, and lets go of the engine however that ends. */
  static async during<T>(options: RunOptions, custom: UserCode, work: (run: Run) => Promise<T>): Promise<T> {
    const runner = await (options.engine ?? threads()).start(custom);
    let finished = false;
    try {
      const result = await work(new Run(runner, options));
      checkSignal(options.signal);
      finished = true;
      return result;
    } finally {
      await runner.close(finished);
    }
  }

  /** Says how many more pieces there are to do. */
  expect(pieces: number): void {
    this.#total = this.#done + pieces;
  }

  /** Counts pieces as done. */
  advance(pieces: number): void {
    this.#done += pieces;
    if (pieces > 0) this.#options.onProgress?.({ done: this.#done, total: this.#total });
  }

  /** Waits for `work`, but no longer than until the job is aborted. */
  async unlessAborted<T>(work: () => Promise<T>): Promise<T> {
    const { signal } = this.#options;
    checkSignal(signal);
    if (signal === undefined) return work();
    const waiting = new AbortController();
    const aborted = new Promise((resolve) => signal.addEventListener("abort", resolve, { signal: waiting.signal }));
    const result = work();
    await Promise.race([result, aborted]).finally(() => waiting.abort());
    checkSignal(signal);
    return result;
  }

  /** The outcomes of tasks `first` up to `count`, in that order whatever the order in which they end. */
  async *inOrder(
    first: number,
    count: number,
    taskAt: (i: number) => Task,
    answerBytes: number,
  ): AsyncGenerator<Outcome> {
    const window = Math.min(this.runner.window, Math.max(2, Math.floor(WINDOW_BYTES / answerBytes)));
    const tickets: Ticket[] = [];
    for (let [i, next] = [first, first]; i < count; i++) {
      checkSignal(this.#options.signal);
      for (; next < Math.min(count, i + window); next++)
        tickets[next % window] = this.runner.submit(taskAt(next), count - next - 1);
      const outcome = await this.unlessAborted(tickets[i % window]);
      outcome.warnings?.forEach(this.passOn);
      for (const [path, version] of outcome.versions ?? []) {
        if ((this.#versions.get(path) ?? version) !== version)
          throw new XhistError("IO", `${displayName(path)} changed while it was being read; run the job again`);
        this.#versions.set(path, version);
      }
      yield outcome;
    }
  }
}
