import { printable, warn, XhistError } from "../../src/base/index.js";
import type { Format } from "../formats/index.js";
import { checkSignal, nodeModule, systemCode, unlessAbsent } from "../sources/index.js";
import { flushFolder, type Old } from "./flushed.js";
import { checkWritable } from "./permissions.js";
import { ASIDE, FRESH, withStaging } from "./staging.js";

/** Where writing to a path would put the bytes. A link stays a link, even to a file that is yet to be made. */
async function targetOf(path: string): Promise<string> {
  const [{ readlink, realpath }, { basename, dirname, isAbsolute, join, sep }] = await Promise.all([
    nodeModule("fs/promises"),
    nodeModule("path"),
  ]);
  const real = await unlessAbsent(realpath(path));
  if (real !== undefined) return real;
  const folder = await realpath(dirname(path));
  const link = await readlink(join(folder, basename(path))).catch(() => undefined);
  // Not `join`, which would resolve a `..` without regard to links.
  return link === undefined ? join(folder, basename(path)) : targetOf(isAbsolute(link) ? link : folder + sep + link);
}

/** Refuses to replace what is of another kind or write-protected. */
async function inspect(path: string, format: Format | undefined): Promise<Old> {
  const [{ readdir, stat }, { join }] = await Promise.all([nodeModule("fs/promises"), nodeModule("path")]);
  const old = await unlessAbsent(stat(path));
  if (old === undefined) return {};
  if (!(format?.folder ? old.isDirectory() : old.isFile())) {
    const kind = old.isDirectory() ? "a folder" : old.isFile() ? "a file" : "a device or a pipe";
    throw new XhistError("IO", `${kind} has that name; remove it, or choose another`);
  }
  const names = (format?.folder && (await unlessAbsent(readdir(path)))) ?? [];
  const marker = format?.folder?.markers.find((name) => names.includes(name));
  // A store that another save is removing may have lost its marker already.
  if (names.length > 0 && marker === undefined) {
    if ((await unlessAbsent(stat(path)))?.ino !== old.ino) return inspect(path, format);
    throw new XhistError("IO", `it is a folder that is no ${format?.name} store; remove it, or choose another name`);
  }
  await checkWritable(path, old.isDirectory());
  if (old.isFile()) return { file: old };
  return { folder: old, file: marker === undefined ? undefined : await unlessAbsent(stat(join(path, marker))) };
}

/** A folder cannot be renamed over another, so the old one steps aside; and so does one that another save puts there. */
async function replaceFolder(work: string, path: string, format: Format): Promise<void> {
  const [{ mkdir, rename }, { basename, join }] = await Promise.all([nodeModule("fs/promises"), nodeModule("path")]);
  const aside = join(work, ASIDE, basename(path));
  await mkdir(join(work, ASIDE));
  for (let spent = 0; ; spent++) {
    // The writing may have taken hours.
    await inspect(path, format);
    await unlessAbsent(rename(path, aside));
    try {
      return await rename(join(work, FRESH), path);
    } catch (error) {
      if (systemCode(error) !== "ENOTEMPTY" && systemCode(error) !== "EEXIST") throw error;
    }
    await unlessAbsent(rename(aside, join(work, `spent-${spent}`)));
  }
}

/**
 * Has `make` write under another name, which takes the place of `given` once it is whole. Up to that rename a failure
 * leaves the old data, and after it nothing fails.
 */
export async function replace(
  given: string,
  format: Format | undefined,
  signal: AbortSignal | undefined,
  make: (fresh: string, old: Old) => Promise<void>,
): Promise<void> {
  const [{ rename }, { dirname, join }] = await Promise.all([nodeModule("fs/promises"), nodeModule("path")]);
  const path = await targetOf(given);
  await withStaging(dirname(path), async (work) => {
    await make(join(work, FRESH), await inspect(path, format));
    checkSignal(signal);
    await (format?.folder ? replaceFolder(work, path, format) : rename(join(work, FRESH), path));
    await flushFolder(dirname(path)).catch((error) =>
      warn("SUSPECT", `${printable(given)} is saved, but might not outlast a power cut (${systemCode(error)})`),
    );
  });
}
