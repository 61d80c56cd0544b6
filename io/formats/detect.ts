import { list, show, unknownName, XhistError } from "../../src/base/index.js";
import { decodeUnicode, gunzip, gunzipHead, isGzip } from "../codecs/index.js";
import type { FormatReader } from "../conventions/index.js";
import { type ByteSource, type FolderSource, loading, type Place } from "../sources/index.js";
import { FORMATS, type Format } from "./formats.js";
import type { FormatName, FormatOptions } from "./options.js";

const HEAD_BYTES = 8192;

/** An open file and its format. */
export interface Opened {
  readonly format: FormatName;
  readonly reader: FormatReader;
  close(): Promise<void>;
}

export function formatNamed(name: unknown): Format {
  const format = FORMATS.find((row) => row.name === name);
  if (format === undefined) throw unknownName("format", name, "xhist", formatNames());
  return format;
}

function formatNames(): string[] {
  return FORMATS.map((row) => row.name);
}

/** The format that the end of a name stands for. */
export function formatByExtension(name: string): Format | undefined {
  const plain = name.toLowerCase().replace(/(\.gz|[/\\]+)$/, "");
  return FORMATS.find(({ extensions }) => extensions.some((extension) => plain.endsWith(extension)));
}

/** The options of reading or of saving that belong to some format. */
export function formatOptions(kind: "readOptions" | "saveOptions", formats: readonly Format[] = FORMATS): string[] {
  return [...new Set(formats.flatMap((format): readonly string[] => format[kind] ?? []))];
}

export function isWritable({ write, writeInPlace, folder }: Format): boolean {
  return (write ?? writeInPlace ?? folder) !== undefined;
}

/** Refuses to save a format that is only read; and an option of another format, which would otherwise be ignored in silence. */
export function checkFormatOptions(format: Format, kind: "readOptions" | "saveOptions", options: object): void {
  if (kind === "saveOptions" && !isWritable(format)) {
    const others = list(FORMATS.filter(isWritable).map(({ name }) => name));
    throw new XhistError("UNSUPPORTED", `xhist only reads ${format.name}; it writes ${others}`);
  }
  for (const [option, value] of Object.entries(options)) {
    const owners = FORMATS.filter((row) => formatOptions(kind, [row]).includes(option));
    if (value === undefined || owners.length === 0 || owners.includes(format)) continue;
    const names = list(owners.map((row) => row.name));
    throw new XhistError("INVALID_ARGUMENT", `the option ${show(option)} is for ${names}, not for ${format.name}`);
  }
}

async function headOf(source: ByteSource): Promise<Uint8Array> {
  if (source.size === 0) throw new XhistError("INVALID_FILE", `${source.name} is empty`);
  return source.read(0, Math.min(HEAD_BYTES, source.size));
}

function formatOf(head: Uint8Array, name: string, asked: Format | undefined): Format {
  const found = FORMATS.find((row) => row.detect(head));
  // Users say "netcdf" of both its kinds.
  if (asked) return asked.name === "netcdf" && found?.name === "netcdf3" ? found : asked;
  const named = formatByExtension(name);
  // An error page saved as data.nc would otherwise pass for a table of one column.
  const onlyText = found?.name === "csv" || found?.name === "tsv";
  // One line of JSON, or a long first one, does not show that it is one of many; nor a zip file's start what is in it.
  const vague =
    named?.name === "jsonl"
      ? found?.name === "uhi" || (found?.name === "json" && head[0] === 0x7b)
      : named?.name === "xlsx" && found?.name === "zarr";
  if (named && vague) return named;
  if (found && !(onlyText && named)) return found;
  if (named?.name === "uhi" && /^\s*\[/.test(decodeUnicode(head))) return formatNamed("json");
  if (named && ["csv", "tsv", "uhi", "jsonl"].includes(named.name)) return named;
  const expected = named ? `is no ${named.name} file, in spite of its name` : "is in no format that xhist knows";
  const start = show(String.fromCharCode(...head.subarray(0, 16)));
  throw new XhistError(
    "INVALID_FILE",
    `${name} ${expected}: it starts with ${start}; xhist reads ${list(formatNames())}`,
  );
}

async function openFile(file: ByteSource, options: FormatOptions, asked: Format | undefined): Promise<Opened> {
  try {
    const head = await headOf(file);
    const format = formatOf(isGzip(head) ? await headOf(await gunzipHead(file, HEAD_BYTES)) : head, file.name, asked);
    checkFormatOptions(format, "readOptions", options);
    const source = isGzip(head) && !format.readsGzip ? await gunzip(file, options) : file;
    const reader = await loading(format.read, () => format.read(source, options));
    return { format: format.name, reader, close: () => reader.close().finally(() => file.close()) };
  } catch (error) {
    await file.close();
    throw error;
  }
}

/** Whether a folder holds data of this format. */
async function holds(folder: FolderSource, format: Format): Promise<boolean> {
  for (const marker of format.folder?.markers ?? []) if (await folder.get(marker)) return true;
  return false;
}

async function openFolder(place: Place, options: FormatOptions, asked?: Format): Promise<Opened | undefined> {
  const folder = await place.folder();
  for (const format of asked ? [asked] : FORMATS) {
    if (!folder || !format.folder || !(await holds(folder, format))) continue;
    checkFormatOptions(format, "readOptions", options);
    const { read } = format.folder;
    const reader = await loading(read, () => read(folder, options));
    return { format: format.name, reader, close: () => reader.close() };
  }
  return undefined;
}

/** Finds what is at a place and opens it. A local folder that is no store is left to `openParts`. */
export async function openPlace(
  place: Place,
  options: FormatOptions,
  openParts?: (path: string) => Promise<Opened>,
): Promise<Opened> {
  const asked = options.format === undefined ? undefined : formatNamed(options.format);
  const isStore = (asked ?? formatByExtension(place.name))?.folder !== undefined;
  const folderFirst = isStore || place.name.endsWith("/");
  const early = folderFirst ? await openFolder(place, options, asked) : undefined;
  if (early) return early;
  const file = await place.file();
  if (file) return openFile(file, options, asked);
  const late = folderFirst ? undefined : await openFolder(place, options, asked);
  if (late) return late;
  if (openParts && place.path !== undefined && !isStore) return openParts(place.path);
  throw (
    place.absence?.() ??
    new XhistError("INVALID_FILE", `${place.name} is a folder, but no Zarr store; name a file in it`)
  );
}
