import { type AnyArray, Dataset, unwrap } from "../../../src/array/index.js";
import { checkLimit, unknownName, XhistError } from "../../../src/base/index.js";
import { decodeText, formatJson, type Json, MAX_JSON, parseJson } from "../../codecs/index.js";
import { type FormatReader, heldReader, JoinedHistograms } from "../../conventions/index.js";
import type { ByteSource } from "../../sources/index.js";
import type { FormatOptions } from "../options.js";
import { histogramsIn, type Parsed, parseHistogram } from "./read.js";
import { histogramTo, isProfile, profileTo } from "./write.js";
import { zippedHistograms } from "./zip.js";

/** Opens UHI's JSON, of one histogram or an object of them by name, or its zip form. */
export async function openUhi(source: ByteSource, options: FormatOptions): Promise<FormatReader> {
  if (decodeText(await source.read(0, Math.min(2, source.size))) === "PK")
    return histogramsReader(await zippedHistograms(source, options), options);
  checkLimit(source.size, MAX_JSON, "bytes of JSON", "use a binary format, such as Arrow or NetCDF");
  return histogramsReader(histogramsIn(parseJson(await source.read(0, source.size), "its text")), options);
}

/** The reader of histograms by name, whichever form they were stored in. */
export function histogramsReader(all: readonly [string, Json][], { group, wanted = [] }: FormatOptions): FormatReader {
  const keys = all.map(([key]) => key);
  if (group && !keys.includes(group)) throw unknownName("group", group, "the file", keys);
  const isWanted = (key: string): number =>
    Number(wanted.some((name) => name === key || name.startsWith(`${key}_`))) + Number(wanted.includes(key));
  // Those that are asked for come first, and so keep the plain names of their dims.
  const chosen = all.filter(([key]) => !group || key === group).sort(([a], [b]) => isWanted(b) - isWanted(a));
  const [joined, claims] = [new JoinedHistograms(), { cells: 0, bins: 0 }];
  const [parsed, unreadable] = [[] as Parsed[], new Map<string, string>()];
  for (const [key, json] of chosen) {
    try {
      const histogram = parseHistogram(json, claims);
      joined.add(key, histogram, chosen.length === 1);
      parsed.push(histogram);
    } catch (error) {
      // One odd histogram spoils no other.
      const isLast = unreadable.size === chosen.length - 1;
      if (!(error instanceof XhistError) || error.code === "LIMIT" || isLast || wanted.includes(key)) throw error;
      unreadable.set(key, `cannot be read: ${error.message}`);
    }
  }
  const [{ name, attrs }] = parsed;
  return {
    ...heldReader(joined.variables, joined.coords, name === undefined && parsed.length > 1 ? {} : attrs),
    unreadable,
    groups: chosen.length > 1 ? keys : [],
    arrayName: parsed.length === 1 && name === null ? null : undefined,
  };
}

function histogramsOf(data: AnyArray | Dataset): [string, unknown][] {
  if (!(data instanceof Dataset)) return [[data.name || "histogram", histogramTo(unwrap(data))]];
  if (isProfile(data)) return [["profile", profileTo(data)]];
  const attrs = Object.keys(data.attrs).length > 0 ? data.attrs : undefined;
  return Object.entries(data.dataVars).map(([name, array]) => [name, histogramTo(unwrap(array), attrs)]);
}

/** Writes an object of histograms by name. */
export function* writeUhi(data: AnyArray | Dataset): Generator<Uint8Array> {
  const histograms = histogramsOf(data);
  if (histograms.length === 0) throw new XhistError("NOT_A_HISTOGRAM", "the dataset has no histogram to write");
  let size = 0;
  for (const [k, [name, histogram]] of histograms.entries()) {
    const [before, after] = [k === 0 ? "{" : ",", k === histograms.length - 1 ? "\n}\n" : ""];
    const bytes = new TextEncoder().encode(`${before}\n${JSON.stringify(name)}: ${formatJson(histogram)}${after}`);
    size += bytes.length;
    checkLimit(size, MAX_JSON, "bytes of JSON", "use a binary format, such as Arrow or NetCDF");
    yield bytes;
  }
}
