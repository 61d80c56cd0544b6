import { ROW } from "../../../src/array/convert/index.js";
import { printable, XhistError } from "../../../src/base/index.js";
import type { FormatReader } from "../../conventions/index.js";
import { type FormatOptions, type Opened, openPlace } from "../../formats/index.js";
import { checkSignal, guarded, locate, nodeModule, type Place } from "../../sources/index.js";
import { columnsOf, type Description, type Part } from "./columns.js";
import { joinedReader } from "./joined.js";
import { type Keys, keysIn, unescaped } from "./keys.js";
import { partsIn } from "./parts.js";
import { pivoted } from "./pivot.js";

function foldersOf(path: string): string[] {
  return path.split(/[/\\]/).slice(0, -1);
}

function isTable({ sizes, variables, coords }: Description): boolean {
  return sizes.has(ROW) && [...variables.values(), ...coords.values()].every(({ dims }) => dims[0] === ROW);
}

/** Only what it says, so that the rest of the reader can be collected. */
function described({ pieces: _, read: __, close: ___, ...description }: FormatReader): Description {
  return description;
}

/** Keeps one file open at a time, since a table may have more parts than a process has handles. */
class OpenPart {
  #held: { place: Place; opened: Opened } | undefined;
  #last: Promise<unknown> = Promise.resolve();

  use<T>(place: Place, options: FormatOptions, work: (opened: Opened) => Promise<T>): Promise<T> {
    const result = this.#last.then(() =>
      guarded("read", place.name, async () => {
        checkSignal(options.signal);
        if (this.#held?.place !== place) await this.#release();
        this.#held ??= { place, opened: await openPlace(place, options) };
        return work(this.#held.opened);
      }),
    );
    this.#last = result.catch(() => undefined);
    return result;
  }

  async #release(): Promise<void> {
    const held = this.#held;
    this.#held = undefined;
    await held?.opened.close();
  }

  close(): Promise<void> {
    return this.#last.then(() => this.#release());
  }
}

async function finished(
  name: string,
  rows: FormatReader,
  format: Opened["format"],
  options: FormatOptions,
): Promise<Opened> {
  const reader = options.dims ? await pivoted(name, rows, options.dims, options.wanted) : rows;
  return { format, reader, close: rows.close };
}

/** Options for reading a part along its rows, with the dtypes that it has on opening. */
function forRows({ dims = [], wanted, ...options }: FormatOptions): FormatOptions {
  return { ...options, wanted: wanted && [...wanted, ...dims], atOnce: false };
}

/** A local folder of parts, as one table. */
export async function openParts(path: string, options: FormatOptions): Promise<Opened> {
  const [name, files, own, current] = [printable(path), await partsIn(path, options), forRows(options), new OpenPart()];
  const refusal = (reason: string): XhistError =>
    new XhistError(
      "INVALID_FILE",
      `${name} is a folder, but no Zarr store, and ${reason}; name a file in it, or a pattern`,
    );
  try {
    const parts: Part[] = [];
    let format: Opened["format"] | undefined;
    for (const file of files) {
      const whole = `${path.replace(/[/\\]+$/, "")}/${file}`;
      const place = await locate(whole, options);
      const opened = await current.use(place, own, async (first) => first);
      const description = described(opened.reader);
      if (!isTable(description)) throw refusal(`${place.name} is no table of rows`);
      const use: Part["use"] = (work) =>
        current.use(place, own, ({ reader }) => {
          if (Object.is(reader.sizes.get(ROW), description.sizes.get(ROW))) return work(reader);
          throw new XhistError("IO", `${place.name} changed while it was being read`);
        });
      parts.push({ name: place.name, keys: keysIn(foldersOf(whole)), description, use });
      format ??= opened.format;
    }
    if (format === undefined) throw refusal("has no parts of a table");
    const rows = joinedReader(parts, await columnsOf(parts), () => current.close());
    return await finished(name, rows, format, options);
  } catch (error) {
    await current.close();
    throw error;
  }
}

/** A missing value has no type of its own, so it takes that of the values in the folders beside its own. */
async function valuesBeside(folders: readonly string[], keys: Keys): Promise<Keys[]> {
  const { readdir } = await nodeModule("fs/promises");
  const found: Keys[] = [];
  for (const [depth, folder] of folders.entries()) {
    const [key] = keysIn([folder]).keys();
    if (keys.get(key) !== null) continue;
    for (const name of await readdir([...folders.slice(0, depth), "."].join("/")).catch(() => []))
      found.push(new Map([[key, keysIn([name]).get(key) ?? null]]));
  }
  return found;
}

/** One file, local or not, in folders with keys. If it is a table, they are further columns. */
export async function openWithKeys(place: Place, options: FormatOptions): Promise<Opened> {
  const folders = place.path === undefined ? foldersOf(place.name).map(unescaped) : foldersOf(place.path);
  const keys = keysIn(folders);
  const pivotsKey = Array.isArray(options.dims) && options.dims.some((dim) => keys.has(dim));
  let opened = await openPlace(place, pivotsKey ? forRows(options) : { ...options, atOnce: false });
  if (pivotsKey && !isTable(opened.reader)) opened = await opened.close().then(() => openPlace(place, options));
  const { reader, format, close } = opened;
  if (!isTable(reader)) return opened;
  try {
    const part: Part = { name: place.name, keys, description: reader, use: (work) => work(reader) };
    const columns = await columnsOf([part], place.path === undefined ? [] : await valuesBeside(folders, keys));
    const rows = { ...joinedReader([part], columns, close), arrayName: reader.arrayName };
    return await finished(place.name, rows, format, pivotsKey ? options : {});
  } catch (error) {
    await close();
    throw error;
  }
}
