import { printable, XhistError } from "../../src/base/index.js";
import { systemCode } from "./failure.js";
import { withHandle } from "./handles.js";
import { collect, memorySource } from "./memory.js";
import { nodeModule } from "./node.js";
import { type ByteSource, checkRange, type FolderSource, MAX_BYTES } from "./source.js";

/** Below this, a call through the thread pool costs more than the read. */
const SYNCHRONOUS_READ = 1 << 16;

export async function fileSource(path: string): Promise<ByteSource> {
  const [{ open }, { readSync }] = await Promise.all([nodeModule("fs/promises"), nodeModule("fs")]);
  const name = printable(path);
  const handle = await withHandle(() => open(path));
  const stats = await handle.stat();
  if (!stats.isFile()) {
    // A pipe has no size and can be read only once. Its stream closes the handle.
    const bytes = await collect(handle.createReadStream(), MAX_BYTES, `bytes from ${name}`, "save them to a file");
    return memorySource(bytes, name);
  }
  const readInto = (target: Uint8Array, offset: number): void => {
    checkRange(source, offset, target.length);
    for (let done = 0; done < target.length; ) {
      const count = readSync(handle.fd, target, done, target.length - done, offset + done);
      if (count === 0) throw new XhistError("IO", `${name} became shorter while it was being read`);
      done += count;
    }
  };
  const source: ByteSource = {
    name,
    path,
    size: stats.size,
    async read(offset: number, length: number): Promise<Uint8Array> {
      checkRange(source, offset, length);
      const bytes = new Uint8Array(length);
      const done = length < SYNCHRONOUS_READ ? 0 : (await handle.read(bytes, 0, length, offset)).bytesRead;
      readInto(bytes.subarray(done), offset + done);
      return bytes;
    },
    readInto,
    close: () => handle.close(),
  };
  return source;
}

/** Undefined in place of the error that a file is not there. */
export async function unlessAbsent<T>(attempt: Promise<T>): Promise<T | undefined> {
  try {
    return await attempt;
  } catch (error) {
    if (systemCode(error) === "ENOENT" || systemCode(error) === "ENOTDIR") return undefined;
    throw error;
  }
}

export async function localFolder(path: string): Promise<FolderSource> {
  const [{ readdir, readFile, stat }, { join }] = await Promise.all([nodeModule("fs/promises"), nodeModule("path")]);
  const { statSync } = await nodeModule("fs");
  const isAbsent = (file: string): boolean => statSync(file, { throwIfNoEntry: false }) === undefined;
  const identity = async (): Promise<string> => {
    const stats = await unlessAbsent(stat(path, { bigint: true }));
    // The number of a folder that was removed is soon given to another.
    return `${stats?.dev} ${stats?.ino} ${stats?.birthtimeNs}`;
  };
  const opened = await identity();
  return {
    name: printable(path),
    async get(key: string): Promise<Uint8Array | undefined> {
      const bytes = await unlessAbsent(withHandle(() => readFile(join(path, key))));
      return bytes && new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
    },
    // Most chunks of a sparse array are absent, and an exception for each would take ten times as long.
    open: async (key) => (isAbsent(join(path, key)) ? undefined : unlessAbsent(fileSource(join(path, key)))),
    async folders(key: string): Promise<string[]> {
      const entries = await withHandle(() => readdir(join(path, key), { withFileTypes: true }));
      return entries.filter((entry) => !entry.isFile()).map((entry) => entry.name);
    },
    async confirm(): Promise<void> {
      if ((await identity()) !== opened) throw new XhistError("IO", "it was moved or changed while it was being read");
    },
  };
}
