import { Performer } from "../task/perform.js";
import type { Outcome, Task } from "../task/task.js";

const IDLE_MILLISECONDS = 1000;

/** What a thread is sent. Without a task, it only answers that it has started. */
export interface Message {
  readonly task?: Task;
  readonly root?: string;
}

const performer: Performer = new Performer();
let running = 0;
const idle: NodeJS.Timeout = setTimeout(() => running === 0 && performer.release(), IDLE_MILLISECONDS).unref();

/** The entry of a pool's thread, which piscina looks for as the default export. */
export default async function receive({ task, root }: Message): Promise<Outcome | undefined> {
  running++;
  try {
    return task && (await performer.performApart(task, root));
  } finally {
    running--;
    idle.refresh();
  }
}
