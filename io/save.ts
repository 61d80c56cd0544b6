import type { AnyArray, Dataset } from "../src/array/index.js";
import { checkOptions, isUrlObject, list, mustBe, printable, XhistError } from "../src/base/index.js";
import { transformed } from "./codecs/index.js";
import {
  checkFormatOptions,
  FORMATS,
  type Format,
  formatByExtension,
  formatNamed,
  holds,
  isWritable,
  type SaveOptions,
} from "./formats/index.js";
import { type ByteSink, checkSignal, guarded, localFolder, nodeModule, pathOf, unlessAbsent } from "./sources/index.js";
import { append, checkSaved, writeInto } from "./write.js";

/** To wait for the disk takes several times as long as the writing, so a larger file is left to the file system. */
const LARGEST_FLUSHED = 2 ** 24;

/** A hidden name beside `path`: a rename is atomic only within one file system. */
async function beside(path: string): Promise<string> {
  const { dirname, join } = await nodeModule("path");
  return join(dirname(path), `.xhist-${crypto.randomUUID()}.tmp`);
}

async function writeFile(path: string, fill: (sink: ByteSink) => Promise<void>): Promise<void> {
  const [{ open }, { ftruncateSync, readSync, writeSync }] = await Promise.all([
    nodeModule("fs/promises"),
    nodeModule("fs"),
  ]);
  const handle = await open(path, "wx+");
  try {
    await fill({
      readInto: (target, offset) => target.fill(0, readSync(handle.fd, target, 0, target.length, offset)),
      write(bytes: Uint8Array, offset: number): void {
        for (let done = 0; done < bytes.length; )
          done += writeSync(handle.fd, bytes, done, bytes.length - done, offset + done);
      },
      resize: (size) => ftruncateSync(handle.fd, size),
    });
    // Without this, a crash soon after the rename can leave an empty file in place of the old one.
    if ((await handle.stat()).size <= LARGEST_FLUSHED) await handle.datasync();
  } finally {
    await handle.close();
  }
}

async function writeFiles(
  path: string,
  files: AsyncIterable<[string, Uint8Array]>,
  signal?: AbortSignal,
): Promise<void> {
  const [{ mkdir, writeFile: put }, { dirname, join }] = await Promise.all([
    nodeModule("fs/promises"),
    nodeModule("path"),
  ]);
  await mkdir(path);
  for await (const [key, bytes] of files) {
    checkSignal(signal);
    await mkdir(dirname(join(path, key)), { recursive: true });
    await put(join(path, key), bytes, { flag: "wx" });
  }
}

/** A folder cannot be renamed over another, so the old one steps aside, and comes back if that fails. */
async function replaceFolder(fresh: string, path: string): Promise<void> {
  const { rename, rm } = await nodeModule("fs/promises");
  const old = await beside(path);
  await rename(path, old);
  try {
    await rename(fresh, path);
  } catch (error) {
    await rename(old, path);
    throw error;
  }
  await rm(old, { recursive: true });
}

async function create(
  data: AnyArray | Dataset,
  path: string,
  format: Format,
  gzip: boolean,
  options: SaveOptions,
): Promise<void> {
  const { folder, write } = format;
  if (!gzip && folder) return writeFiles(path, await folder.write(data, options), options.signal);
  if (!gzip) return writeFile(path, (sink) => writeInto(sink, data, format, options));
  if (!write)
    throw new XhistError("UNSUPPORTED", `${format.name} cannot be gzipped as it is written; leave out the .gz`);
  const packed = transformed(await write(data, options), new CompressionStream("gzip"));
  return writeFile(path, (sink) => append(sink, packed, options.signal));
}

/** Has `make` write under another name, which takes the place of `given` once it is whole. */
async function replace(
  given: string,
  format: Format | undefined,
  signal: AbortSignal | undefined,
  make: (fresh: string) => Promise<void>,
): Promise<void> {
  const { chmod, readdir, realpath, rename, rm, stat } = await nodeModule("fs/promises");
  // A link stays a link, and what it points to is replaced.
  const path = (await unlessAbsent(realpath(given))) ?? (await nodeModule("path")).resolve(given);
  const old = await unlessAbsent(stat(path));
  if (old && !(format?.folder ? old.isDirectory() : old.isFile())) {
    const kind = old.isDirectory() ? "a folder" : old.isFile() ? "a file" : "a device or a pipe";
    throw new XhistError("IO", `${kind} has that name; remove it, or choose another`);
  }
  if (old && format?.folder && (await readdir(path)).length > 0 && !(await holds(await localFolder(path), format))) {
    throw new XhistError("IO", `it is a folder that is no ${format.name} store; remove it, or choose another name`);
  }
  const fresh = await beside(path);
  try {
    await make(fresh);
    checkSignal(signal);
    if (old) await chmod(fresh, old.mode);
    await (old?.isDirectory() ? replaceFolder(fresh, path) : rename(fresh, path));
  } finally {
    await unlessAbsent(rm(fresh, { recursive: true }));
  }
}

function choices(): string {
  return `end the name in one of ${list(FORMATS.filter(isWritable).flatMap(({ extensions }) => extensions.slice(0, 1)))}`;
}

/**
 * Writes an array or a dataset, in the format that the extension names; a further `.gz` compresses it. The file appears
 * only once it is whole, so a failure leaves the old one as it was.
 *
 * @example
 * await save(h, "sst.nc");
 */
export async function save(data: AnyArray | Dataset, path: string | URL, options: SaveOptions = {}): Promise<void> {
  checkSaved(data, options, "save");
  const local = typeof path === "string" || isUrlObject(path) ? await pathOf(path) : undefined;
  if (local === undefined) throw mustBe("the place to save to", "a local path or a file: URL", path);
  await guarded("save", printable(local), () => {
    const format = options.format === undefined ? formatByExtension(local) : formatNamed(options.format);
    if (format === undefined) throw new XhistError("INVALID_ARGUMENT", `${choices()}, or set the option format`);
    checkFormatOptions(format, "saveOptions", options);
    checkSignal(options.signal);
    const gzip = local.toLowerCase().endsWith(".gz");
    return replace(local, format, options.signal, (fresh) => create(data, fresh, format, gzip, options));
  });
}

/** Writes text, such as a picture, to a local path as safely as `save` writes data. */
export async function saveText(text: string, path: string, options: Pick<SaveOptions, "signal"> = {}): Promise<void> {
  if (typeof text !== "string") throw mustBe("the text", "a string", text);
  if (typeof path !== "string") throw mustBe("the place to save to", "a local path", path);
  checkOptions(options, ["signal"], "saveText");
  const { signal } = options;
  const blocks = [new TextEncoder().encode(text)];
  return guarded("save", printable(path), () =>
    replace(path, undefined, signal, (fresh) => writeFile(fresh, (sink) => append(sink, blocks, signal))),
  );
}
