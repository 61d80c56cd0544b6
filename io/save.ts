import type { AnyArray, Dataset } from "../src/array/index.js";
import { asBytes, checkOptions, isUrlObject, list, mustBe, printable, XhistError } from "../src/base/index.js";
import { transformed } from "./codecs/index.js";
import {
  checkFormatOptions,
  FORMATS,
  type Format,
  formatByExtension,
  formatNamed,
  isWritable,
  type SaveOptions,
} from "./formats/index.js";
import { type Old, writeFile, writeStore } from "./saving/flushed.js";
import { replace } from "./saving/replace.js";
import { checkSignal, guarded, loading, pathOf } from "./sources/index.js";
import { append, checkSaved, writeInto } from "./write.js";

async function create(
  data: AnyArray | Dataset,
  path: string,
  old: Old,
  format: Format,
  gzip: boolean,
  options: SaveOptions,
): Promise<void> {
  const { folder, write } = format;
  if (!gzip && folder) return writeStore(path, old, await folder.write(data, options), options.signal);
  if (!gzip) return writeFile(path, old.file, (sink) => writeInto(sink, data, format, options));
  if (!write)
    throw new XhistError("UNSUPPORTED", `${format.name} cannot be gzipped as it is written; leave out the .gz`);
  const packed = transformed(await write(data, options), new CompressionStream("gzip"));
  return writeFile(path, old.file, (sink) => append(sink, packed, options.signal));
}

function choices(): string {
  return `end the name in one of ${list(FORMATS.filter(isWritable).flatMap(({ extensions }) => extensions.slice(0, 1)))}`;
}

/**
 * Writes an array or a dataset, in the format that the extension names; a further `.gz` compresses it. The file appears
 * only once it is whole and on the disk, so a failure leaves the old one as it was.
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
    return replace(local, format, options.signal, (fresh, old) =>
      loading(format, () => create(data, fresh, old, format, gzip, options)),
    );
  });
}

/** Writes text, or the bytes of a PNG, to a local path as safely as `save` writes data. */
export async function saveText(
  text: string | Uint8Array,
  path: string,
  options: Pick<SaveOptions, "signal"> = {},
): Promise<void> {
  const bytes = typeof text === "string" ? new TextEncoder().encode(text) : asBytes(text);
  if (bytes === undefined) throw mustBe("the text", "a string or bytes", text);
  if (typeof path !== "string") throw mustBe("the place to save to", "a local path", path);
  checkOptions(options, ["signal"], "saveText");
  const { signal } = options;
  return guarded("save", printable(path), () =>
    replace(path, undefined, signal, (fresh, old) =>
      writeFile(fresh, old.file, (sink) => append(sink, [bytes], signal)),
    ),
  );
}
