// A process has only so many handles for files. Node remembers for good that a module failed to load, so a passing
// shortage must never be allowed to meet an `import`.

import { sleep, systemCode } from "./failure.js";
import { HAS_NODE, nodeModule } from "./node.js";

/** More than the loader opens at once for any format. */
const FOR_LOADING = 96;
const OPENING_AT_ONCE = 16;
/** In milliseconds; the wait doubles each time. */
const [FIRST_WAIT, LAST_WAIT] = [5, 1280];

/** Repeats what fails for want of a handle, since other work may soon close its own. */
export async function withHandle<T>(open: () => T | Promise<T>): Promise<T> {
  for (let wait = FIRST_WAIT; ; wait *= 2) {
    try {
      return await open();
    } catch (error) {
      if (wait > LAST_WAIT || (systemCode(error) !== "EMFILE" && systemCode(error) !== "ENFILE")) throw error;
    }
    await sleep(wait, undefined);
  }
}

const loaded: Set<unknown> = new Set();

/** Runs `work`, which loads the code that `key` stands for. Until that has once succeeded, it first waits for enough handles. */
export async function loading<T>(key: unknown, work: () => Promise<T>): Promise<T> {
  if (HAS_NODE && !loaded.has(key)) {
    const [{ closeSync, openSync }, { devNull }] = await Promise.all([nodeModule("fs"), nodeModule("os")]);
    await withHandle(() => {
      const taken: number[] = [];
      try {
        while (taken.length < FOR_LOADING) taken.push(openSync(devNull, "r"));
      } catch (error) {
        // A sandbox may have no such device.
        if (systemCode(error) === "EMFILE" || systemCode(error) === "ENFILE") throw error;
      } finally {
        for (const handle of taken) closeSync(handle);
      }
    });
  }
  const result = await work();
  loaded.add(key);
  return result;
}

let opening = 0;
const queue: (() => void)[] = [];

/** Opens a few local files at a time, so that a burst of calls does not take every handle before the first can go on. */
export async function inTurn<T>(open: () => Promise<T>): Promise<T> {
  if (opening < OPENING_AT_ONCE) opening++;
  else await new Promise<void>((resume) => queue.push(resume));
  try {
    return await open();
  } finally {
    const next = queue.shift();
    if (next) next();
    else opening--;
  }
}
