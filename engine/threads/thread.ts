import { Performer } from "../task/perform.js";
import type { Outcome, Task } from "../task/task.js";

const [IDLE_MILLISECONDS, WATCH_MILLISECONDS] = [1000, 50];

/** What a thread is sent. Without a task, it only answers that it has started. */
export interface Message {
  readonly task?: Task;
  readonly root?: string;
  /** In shared memory, and set once the task's job is over. */
  readonly over?: Int32Array;
}

const performer: Performer = new Performer();
let running = 0;
const idle: NodeJS.Timeout = setTimeout(() => running === 0 && performer.release(), IDLE_MILLISECONDS).unref();

/** The entry of a pool's thread, which piscina looks for as the default export. */
export default async function receive({ task, root, over }: Message): Promise<Outcome | undefined> {
  running++;
  const controller = new AbortController();
  const look = (): unknown => over && Atomics.load(over, 0) !== 0 && controller.abort();
  const watch = setInterval(look, WATCH_MILLISECONDS);
  look();
  try {
    return task && (await performer.performApart(task, root, controller.signal));
  } finally {
    clearInterval(watch);
    running--;
    idle.refresh();
  }
}
