import { type AnyArray, Dataset, unwrap } from "../../../src/array/index.js";
import { checkLimit, unknownName, XhistError } from "../../../src/base/index.js";
import { formatJson, MAX_JSON, parseJson } from "../../codecs/index.js";
import { type FormatReader, heldReader, JoinedHistograms } from "../../conventions/index.js";
import type { ByteSource } from "../../sources/index.js";
import type { FormatOptions } from "../options.js";
import { histogramsIn, parseHistogram } from "./read.js";
import { histogramTo, isProfile, profileTo } from "./write.js";

/** Opens a UHI JSON file: one histogram, or an object of them by name. */
export async function openUhi(source: ByteSource, { group, wanted = [] }: FormatOptions): Promise<FormatReader> {
  checkLimit(source.size, MAX_JSON, "bytes of JSON", "use a binary format, such as Arrow or NetCDF");
  const all = histogramsIn(parseJson(await source.read(0, source.size), "its text"));
  const keys = all.map(([key]) => key);
  if (group && !keys.includes(group)) throw unknownName("group", group, "the file", keys);
  const isWanted = (key: string): number =>
    Number(wanted.some((name) => name === key || name.startsWith(`${key}_`))) + Number(wanted.includes(key));
  // Those that are asked for come first, and so keep the plain names of their dims.
  const chosen = all.filter(([key]) => !group || key === group).sort(([a], [b]) => isWanted(b) - isWanted(a));
  const [joined, claims] = [new JoinedHistograms(), { cells: 0, bins: 0 }];
  const parsed = chosen.map(([, json]) => parseHistogram(json, claims));
  for (const [k, [key]] of chosen.entries()) joined.add(key, parsed[k], chosen.length === 1);
  const [{ name, attrs }] = parsed;
  return {
    ...heldReader(joined.variables, joined.coords, name === undefined && parsed.length > 1 ? {} : attrs),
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
