import type { Piscina } from "piscina";
import { displayName } from "../../io/sources/index.js";
import { printable, XhistError } from "../../src/base/index.js";
import { THREAD_FILE } from "../engine.js";
import type { Outcome, Task } from "../task/task.js";
import { SharedMemory } from "./share.js";
import type { Message } from "./thread.js";

/** A thread holds its next task while it works, so as not to wait for the caller's. */
export const TASKS_PER_THREAD = 2;

/** Threads that perform tasks. While they have none, they do not keep the process alive. */
export class Pool {
  /** Whether a thread has started and answered. */
  ready: boolean = false;
  /** Settles once that is known. */
  readonly started: Promise<void>;
  readonly #piscina: Promise<Piscina<Message, Outcome>>;
  #loaded: Piscina<Message, Outcome> | undefined;
  readonly #memory: SharedMemory = new SharedMemory();

  constructor(size: number) {
    this.#piscina = import("piscina").then(({ Piscina }) => {
      this.#loaded = new Piscina({
        filename: THREAD_FILE,
        minThreads: size,
        maxThreads: size,
        concurrentTasksPerWorker: TASKS_PER_THREAD,
        // A thread that blocks on Atomics would never run the timer that closes its files.
        atomics: "disabled",
        // Flags such as --input-type are for the caller's script, and would stop a thread from starting.
        execArgv: [],
        recordTiming: false,
      });
      // A thread's death also rejects its tasks, which is where it is reported.
      return this.#loaded.on("error", () => undefined);
    });
    this.started = this.#piscina
      .then((piscina) => piscina.run({}))
      .then(
        () => {
          this.ready = true;
        },
        () => undefined,
      );
  }

  async perform(task: Task, root?: string, over?: Int32Array): Promise<Outcome> {
    const [shared, release] = this.#memory.share(task);
    try {
      return await (this.#loaded ?? (await this.#piscina)).run({ task: shared, root, over });
    } catch (cause) {
      const name = "file" in task.source ? displayName(task.source.file.path) : "the data";
      throw new XhistError("IO", `a thread died on a piece of ${name}: ${printable(String(cause))}`, { cause });
    } finally {
      release();
    }
  }

  async close(): Promise<void> {
    await this.#piscina.then((piscina) => piscina.destroy()).catch(() => undefined);
  }
}
