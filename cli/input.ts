import { createReadStream, createWriteStream, existsSync, type Stats, statSync } from "node:fs";
import { join } from "node:path";
import type { Readable } from "node:stream";
import { blob } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import type { Dataset } from "../core.js";
import {
  type FormatName,
  formats,
  openDataset,
  openReader,
  type Reader,
  type ReaderOptions,
  type Source,
  type VariableInfo,
} from "../io/index.js";
import type { OpenDatasetOptions } from "../io/reader/index.js";
import { checkReaderOptions, withReader } from "../io/reader/index.js";
import { displayName, guarded } from "../io/sources/index.js";
import { mustBe, oneOf, unknownName, XhistError } from "../src/base/index.js";
import { scaleOf } from "../src/time/index.js";
import type { ReadFlags } from "./flags.js";
import { withScratch } from "./interrupt.js";
import { itemsIn, numberIn, optionalNumber } from "./values.js";

const held: Map<string, Promise<File>> = new Map();

/** How messages name a file argument. */
export function nameOf(file: string): string {
  return file === "-" ? "standard input" : displayName(file);
}

/** What is at a path, through links; undefined if that cannot be told. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** Whether a file can be read only once, from start to end, as `-` and `<(gunzip …)` can. */
function isStream(file: string): boolean {
  const found = statOf(file);
  return file === "-" || (found !== undefined && (found.isFIFO() || found.isSocket()));
}

function streamOf(file: string): Readable {
  if (file !== "-" && file !== "/dev/stdin") return createReadStream(file);
  if (!process.stdin.isTTY) return process.stdin;
  throw new XhistError("INVALID_ARGUMENT", "- reads standard input, but nothing is piped in; name a file instead");
}

/** File arguments with their patterns expanded, for shells that do not and for patterns in quotes. */
export async function expand(files: readonly string[]): Promise<string[]> {
  if (files.indexOf("-") !== files.lastIndexOf("-")) {
    throw new XhistError("INVALID_ARGUMENT", "standard input can be read only once; give - once");
  }
  const lists = files.map(async (file) => {
    if (!/[*?[{]/.test(file) || file.includes("://") || existsSync(file)) return [file];
    return (await import("../engine/index.js")).listFiles(file);
  });
  return (await Promise.all(lists)).flat();
}

/** What the library can open: the argument itself, or all that a stream gave. */
export async function sourceOf(file: string): Promise<Source> {
  if (!isStream(file)) return file;
  const name = nameOf(file);
  const whole = held.get(file) ?? guarded("read", name, async () => new File([await bytesOf(file)], name));
  held.set(file, whole);
  return whole;
}

async function bytesOf(file: string): Promise<ArrayBuffer> {
  return (await blob(streamOf(file))).arrayBuffer();
}

/** Runs `work` on paths. Streams are first copied to disk, where threads can read them in pieces and more than once. */
export function withPaths<T>(files: readonly string[], work: (paths: string[]) => Promise<T>): Promise<T> {
  if (!files.some(isStream)) return work([...files]);
  return withScratch(async (folder, signal) => {
    const paths = files.map((file, k) => (isStream(file) ? join(folder, `${k}.input`) : file));
    const copies = [...paths.keys()].filter((k) => paths[k] !== files[k]);
    try {
      for (const k of copies) await pipeline(streamOf(files[k]), createWriteStream(paths[k]), { signal });
      return await work(paths);
    } catch (cause) {
      if (!(cause instanceof XhistError)) throw cause;
      const message = copies.reduce((text, k) => text.replaceAll(paths[k], nameOf(files[k])), cause.message);
      throw new XhistError(cause.code, message, { cause });
    }
  });
}

function typesIn(texts: readonly string[]): ReaderOptions["types"] {
  const entries = texts.map((text) => {
    const at = text.lastIndexOf("=");
    if (at < 1) throw mustBe("--type", "COLUMN=TYPE, such as zip=string", text);
    const type = oneOf("the type in --type", text.slice(at + 1), [
      "float64",
      "int64",
      "uint64",
      "string",
      "datetime",
      "bool",
    ]);
    return [text.slice(0, at), type];
  });
  return Object.fromEntries(entries);
}

function linesIn(text: string): number | number[] {
  const lines = itemsIn(text).map((line) => numberIn("--header", line));
  return lines.length === 1 ? lines[0] : lines;
}

function formatIn(text: string): FormatName {
  const names = formats().map(({ name }) => name);
  const format = names.find((name) => name === text);
  if (format === undefined) throw unknownName("format", text, "--format", names);
  return format;
}

/** The library's options for the flags that were given. */
export function readerOptions(flags: ReadFlags): ReaderOptions {
  const { format, group, decode, delimiter, decimal, encoding, header, dateOrder, missing, ragged, totals } = flags;
  const options: ReaderOptions = {
    ...{ group, decimal, encoding, dateOrder, missing, ragged, totals },
    format: format === undefined ? undefined : formatIn(format),
    words: flags.words,
    validRange: flags.validRange,
    gaps: flags.gaps,
    timezone: flags.timezone,
    maxUnpacked: optionalNumber("--max-unpacked", flags.maxUnpacked),
    decode: decode ? undefined : false,
    delimiter: delimiter === "tab" || delimiter === "\\t" ? "\t" : delimiter,
    header: typeof header === "string" ? linesIn(header) : header,
    firstRow: optionalNumber("--first-row", flags.firstRow),
    types: flags.type && typesIn(flags.type),
  };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

export function isNumber(column: VariableInfo | undefined): boolean {
  return column !== undefined && !["string", "bool", "datetime"].includes(column.dtype) && !scaleOf(column);
}

/** Lets `look` see what a file says of itself. */
export async function inspect<T>(
  file: string,
  options: ReaderOptions,
  look: (reader: Reader) => T | Promise<T>,
): Promise<T> {
  const reader = await openReader(await sourceOf(file), options);
  try {
    return await look(reader);
  } finally {
    await reader.close();
  }
}

/** Opens a file once, for a command that reads `wanted`, or what the file's description leads it to. */
export async function withFile<T>(
  file: string,
  options: ReaderOptions,
  wanted: readonly string[] | undefined,
  use: (reader: Reader) => Promise<T>,
): Promise<T> {
  checkReaderOptions(options, [], "the command");
  return withReader(await sourceOf(file), { ...options, wanted }, use);
}

export async function load(file: string, options: OpenDatasetOptions): Promise<Dataset> {
  return openDataset(await sourceOf(file), options);
}
