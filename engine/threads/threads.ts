import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import { checkLimit, checkOptions, flag, wholeNumber } from "../../src/base/index.js";
import { Engine, type Runner, type Ticket, type UserCode } from "../engine.js";
import { Performer } from "../task/perform.js";
import type { Outcome, Task } from "../task/task.js";
import { Pool, TASKS_PER_THREAD } from "./pool.js";

const MAX_THREADS = 1024;
/** About what it takes a thread to start, and what it takes to gain from one that has; in milliseconds. */
const [START_COST, HANDOVER_COST] = [150, 4];
const IDLE_MILLISECONDS = 10_000;

/** Options of `threads`. */
export interface ThreadsOptions {
  /** With false, the calling thread fills no piece, however small the job, and so stays free to serve. Default: true. */
  readonly inline?: boolean;
}

/** A pool that jobs share, and that ends when none has used it for a while. */
interface Shared {
  readonly pool: Pool;
  users: number;
  readonly idle: NodeJS.Timeout;
}

const pools: Map<number, Shared> = new Map();
/** The time spent without threads on work that they could have shared: many middling jobs pay for a pool too. */
let forgone = 0;

function borrow(size: number): Shared {
  const shared: Shared = pools.get(size) ?? {
    pool: new Pool(size),
    users: 0,
    idle: setTimeout(() => shared.users === 0 && pools.delete(size) && shared.pool.close(), IDLE_MILLISECONDS).unref(),
  };
  pools.set(size, shared);
  shared.users++;
  forgone = 0;
  return shared;
}

interface Waiting {
  readonly task: Task;
  readonly left: number;
  resolve(outcome: Promise<Outcome>): void;
}

/** The calling thread starts on the tasks at once, and calls on others when it sees that they will be of use. */
class ThreadRunner implements Runner {
  readonly window: number;
  readonly #others: number;
  readonly #inline: boolean;
  readonly #performer: Performer = new Performer();
  readonly #queue: Waiting[] = [];
  /** Tell the tasks that have begun, here and on other threads, that the job is over. */
  readonly #stop: AbortController = new AbortController();
  readonly #over: Int32Array = new Int32Array(new SharedArrayBuffer(4));
  #shared: Shared | undefined;
  #away: number = 0;
  #busy: boolean = false;
  #closed: boolean = false;
  /** How long the last two tasks took here. The shorter is the estimate, since the first also loads code. */
  #times: [number, number] = [0, 0];

  constructor(count: number, inline: boolean) {
    this.window = 4 * count;
    this.#others = inline ? count - 1 : count;
    this.#inline = inline;
  }

  submit(task: Task, left: number): Ticket {
    const outcome = new Promise<Outcome>((resolve) => this.#queue.push({ task, left, resolve }));
    // Its ticket may never be called.
    outcome.catch(() => undefined);
    this.#handOut();
    if (this.#inline && !this.#busy) void this.#work();
    return () => outcome;
  }

  async #work(): Promise<void> {
    this.#busy = true;
    for (;;) {
      // Lets answers, timers and aborts in.
      await setImmediate();
      const next = this.#queue.shift();
      if (next === undefined) break;
      this.#handOut();
      const start = performance.now();
      const outcome = this.#performer.perform(next.task, undefined, this.#stop.signal);
      next.resolve(outcome);
      await outcome.catch(() => undefined);
      this.#times = [this.#times[1], performance.now() - start];
      if (this.#others > 0 && !this.#shared && next.left > 0) forgone += Math.min(...this.#times);
    }
    this.#busy = false;
  }

  #handOut(): void {
    if (this.#queue.length === 0 || this.#others === 0 || this.#closed) return;
    const each = Math.min(...this.#times);
    const ahead = each * (this.#queue[0].left + 1);
    const pays = ahead > HANDOVER_COST && (pools.has(this.#others) || ahead + forgone > 2 * START_COST);
    if (this.#inline && !pays && !this.#shared) return;
    this.#shared ??= borrow(this.#others);
    const { pool } = this.#shared;
    if (this.#inline && !pool.ready && each < START_COST) return;
    while (this.#queue.length > 0) {
      // Towards the end, a task that waits on one thread might have been done by another.
      const ending = this.#inline && this.#queue[0].left <= this.#others;
      if (this.#away >= this.#others * (ending ? 1 : TASKS_PER_THREAD)) return;
      if (this.#inline && this.#queue[0].left === 0 && !this.#busy) return;
      const [{ task, resolve }] = this.#queue.splice(0, 1);
      this.#away++;
      resolve(
        pool.perform(task, undefined, this.#over).finally(() => {
          this.#away--;
          this.#handOut();
        }),
      );
    }
  }

  async close(finished: boolean): Promise<void> {
    this.#closed = true;
    this.#queue.length = 0;
    this.#stop.abort();
    Atomics.store(this.#over, 0, 1);
    if (this.#shared) {
      this.#shared.users--;
      this.#shared.idle.refresh();
    }
    const released = this.#performer.release();
    if (finished) await released;
  }
}

class Threads extends Engine {
  readonly #count: number;
  readonly #inline: boolean;

  constructor(count: number, inline: boolean) {
    super();
    this.#count = count;
    this.#inline = inline;
  }

  async start(custom: UserCode): Promise<Runner> {
    return custom ? new ThreadRunner(1, true) : new ThreadRunner(this.#count, this.#inline);
  }
}

export function checkThreadCount(argument: string, count: unknown): number {
  const checked = wholeNumber(argument, count ?? availableParallelism(), 1);
  checkLimit(checked, MAX_THREADS, "threads", "use about one for each core");
  return checked;
}

/**
 * An engine of `count` threads on this machine (default: one for each core), of which the calling thread is one. The
 * others start only once a job proves long enough to gain from them.
 *
 * @example
 * await histogramFiles("winds/*.nc", { variables: ["u"], engine: threads(2) });
 */
export function threads(count?: number, options: ThreadsOptions = {}): Engine {
  checkOptions(options, ["inline"], "threads");
  return new Threads(checkThreadCount("the number of threads", count), flag("inline", options.inline ?? true));
}
