import { once } from "node:events";
import { startWorker } from "../../engine/index.js";
import { warn } from "../../src/base/index.js";
import { threadsIn } from "../filling/fill.js";
import { listen } from "../interrupt.js";
import { note } from "../output.js";

export interface WorkerFlags {
  readonly redis: string;
  readonly root: string;
  readonly threads?: string;
}

export async function worker({ redis, root, threads }: WorkerFlags): Promise<void> {
  const concurrency = threadsIn(threads);
  const running = await startWorker({
    redis,
    root,
    concurrency,
    onWarning: ({ message }) => warn("CONNECTION", message),
  });
  const { signal } = listen();
  // The rest of the URL may hold a password.
  note(`ready for jobs from ${new URL(redis).host}, on files under ${root}`);
  await once(signal, "abort");
  note("finishing the pieces at hand; a second Ctrl-C stops at once");
  await running.close();
}
