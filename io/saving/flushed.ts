// Files and folders that are on the disk when their writing ends. Otherwise a power cut soon after the rename could
// leave neither the old data nor the new.

import type { FileHandle } from "node:fs/promises";
import { type ByteSink, checkSignal, nodeModule, systemCode, withHandle } from "../sources/index.js";
import { inherit, type Permissions } from "./permissions.js";

/** The files of a store that wait for the disk together, which takes little longer than for one. */
const AT_ONCE = 16;
/** How systems say that they cannot open a folder, or cannot flush one. */
const NO_FLUSH: readonly unknown[] = ["EINVAL", "ENOTSUP", "EISDIR", "EPERM", "EACCES", "EBADF"];

async function flushed(
  handle: FileHandle,
  old: Permissions | undefined,
  fill?: (handle: FileHandle) => Promise<void>,
): Promise<void> {
  try {
    await fill?.(handle);
    await inherit(handle, old);
    await handle.sync();
  } finally {
    await handle.close();
  }
}

export async function flushFolder(path: string, old?: Permissions): Promise<void> {
  const { open } = await nodeModule("fs/promises");
  try {
    await flushed(await withHandle(() => open(path)), old);
  } catch (error) {
    if (!NO_FLUSH.includes(systemCode(error))) throw error;
  }
}

export async function writeFile(
  path: string,
  old: Permissions | undefined,
  fill: (sink: ByteSink) => Promise<void>,
): Promise<void> {
  const [{ open }, { ftruncateSync, readSync, writeSync }] = await Promise.all([
    nodeModule("fs/promises"),
    nodeModule("fs"),
  ]);
  await flushed(await withHandle(() => open(path, "wx+")), old, ({ fd }) =>
    fill({
      readInto: (target, offset) => target.fill(0, readSync(fd, target, 0, target.length, offset)),
      write(bytes: Uint8Array, offset: number): void {
        for (let done = 0; done < bytes.length; )
          done += writeSync(fd, bytes, done, bytes.length - done, offset + done);
      },
      resize: (size) => ftruncateSync(fd, size),
    }),
  );
}

/** The permissions of what is replaced: of its folders, if it is a store, and of its files. */
export interface Old {
  readonly folder?: Permissions;
  readonly file?: Permissions;
}

export async function writeStore(
  path: string,
  old: Old,
  files: AsyncIterable<[string, Uint8Array]>,
  signal: AbortSignal | undefined,
): Promise<void> {
  const [{ mkdir, open }, { dirname, join }] = await Promise.all([nodeModule("fs/promises"), nodeModule("path")]);
  const folders = new Set([path]);
  const makeFolder = async (folder: string): Promise<void> => {
    if (folders.has(folder)) return;
    await makeFolder(dirname(folder));
    await mkdir(folder);
    folders.add(folder);
  };
  await mkdir(path);
  const flushing: Promise<void>[] = [];
  try {
    for await (const [key, bytes] of files) {
      checkSignal(signal);
      await makeFolder(dirname(join(path, key)));
      const done = flushed(await withHandle(() => open(join(path, key), "wx")), old.file, (handle) =>
        handle.writeFile(bytes),
      );
      // A failure is reported in its turn.
      done.catch(() => undefined);
      if (flushing.push(done) > AT_ONCE) await flushing.shift();
    }
    await Promise.all(flushing);
  } finally {
    await Promise.allSettled(flushing);
  }
  for (const folder of folders) await flushFolder(folder, old.folder);
}
