import type { Outcome, Task } from "./task/task.js";

/** Waits for the outcome of a task. Tickets are called once, in the order in which they were given out. */
export type Ticket = () => Promise<Outcome>;

/** Keeps the state of a pass where a later run of the same job finds it. */
export interface Ledger {
  /** Starts the pass that `identity` stands for, and gives the last state that was kept of it. */
  resume(identity: unknown): Promise<unknown>;
  /** Offers the state after one more outcome. Once it is kept, the outcomes in it need not be. */
  offer(state: () => unknown): Promise<void>;
}

/** An engine at work on one job. */
export interface Runner {
  /** How many tasks to have under way. */
  readonly window: number;
  readonly ledger?: Ledger;
  /** `left` is the number of tasks that will follow this one in its pass. */
  submit(task: Task, left: number): Ticket;
  /** Drops the tasks that have not begun. `finished` says that the job has its result. */
  close(finished: boolean): Promise<void>;
}

/** The option that gives a job a function of the user's, which cannot leave the calling thread. */
export type UserCode = "axis.custom" | "reader.fetch" | undefined;

/** Where the pieces of a job are filled. Make one with `threads` or `cluster`; it can serve any number of jobs. */
export abstract class Engine {
  /** @internal */
  abstract start(custom: UserCode): Promise<Runner>;
}

/** What a thread runs. Linking moves this constant to another folder, but one that is as deep. */
export const THREAD_FILE: string = new URL("../engine/threads/thread.js", import.meta.url).href;
