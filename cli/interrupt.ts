import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";

const SIGNALS: readonly NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP"];

let current: AbortSignal | undefined;

/** Aborts on the first signal, whose name is the reason. A second one ends the process as if no one were listening. */
export function listen(): { signal: AbortSignal; release: () => void } {
  const controller = new AbortController();
  const release = (): void => {
    for (const name of SIGNALS) process.off(name, stop);
  };
  const stop = (name: NodeJS.Signals): void => {
    release();
    controller.abort(name);
  };
  for (const name of SIGNALS) process.on(name, stop);
  return { signal: controller.signal, release };
}

/**
 * Lets work that leaves something behind clean up after Ctrl-C, and then dies of the signal, as shells expect.
 * At other times nothing listens, so that even a long computation ends at once.
 */
export async function interruptible<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  if (current) return work(current);
  const { signal, release } = listen();
  current = signal;
  try {
    return await work(signal);
  } finally {
    // A signal that came during a computation is delivered only when the event loop next polls.
    for (let turn = 0; turn < 2; turn++) await new Promise(setImmediate);
    current = undefined;
    release();
    if (signal.aborted) process.kill(process.pid, signal.reason);
  }
}

/** Runs `work` with a temporary folder, which is gone afterwards whatever happens. */
export function withScratch<T>(work: (folder: string, signal: AbortSignal) => Promise<T>): Promise<T> {
  return interruptible(async (signal) => {
    const folder = await mkdtemp(join(tmpdir(), "xhist-"));
    try {
      return await work(folder, signal);
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  });
}
