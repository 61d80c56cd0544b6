import { DataArray } from "../../core.js";
import { variablesUsed } from "../../engine/index.js";
import { counted, list, printable, show, unknownName, warn, XhistError } from "../../src/base/index.js";
import { destinationOf } from "../destination.js";
import type { OutputFlags, ReadFlags } from "../flags.js";
import { inspect, load, nameOf, readerOptions } from "../input.js";
import { deliver, deliverText } from "../output.js";
import { formatValue } from "../table.js";
import { expressionOf, type Looked, lookUp, mapOf, tracksIn } from "../tracks.js";
import { pairsIn } from "../values.js";

export interface LookupFlags extends ReadFlags, OutputFlags {
  readonly track: readonly string[];
  readonly var?: readonly string[];
  readonly name?: string;
}

function productOf(tracks: readonly Looked[], event: number, without?: number): number {
  let product = 1;
  for (let k = 0; k < tracks.length; k++) if (k !== without) product *= tracks[k].values[event];
  return product;
}

/**
 * The error of the product, to first order. Tracks that read the same bin of the same map share its error in full, and
 * all others are independent. `maps` gives each track the number of the first track with its map.
 */
function errorOf(tracks: readonly Looked[], maps: readonly number[], event: number): number {
  let variance = 0;
  for (let j = 0; j < tracks.length; j++) {
    const { cells, variances } = tracks[j];
    const shift = productOf(tracks, event, j) * (variances?.[event] ?? Number.NaN);
    for (let k = 0; k < tracks.length; k++) {
      const shared = k === j || (maps[k] === maps[j] && tracks[k].cells[event] === cells[event]);
      if (shared) variance += shift * productOf(tracks, event, k);
    }
  }
  return Math.sqrt(variance);
}

function summary(tracks: readonly Looked[], product: DataArray, row: string): string[] {
  let [outside, empty, improper] = [0, 0, 0];
  product.values.forEach((value, event) => {
    if (tracks.some(({ cells }) => Number.isNaN(cells[event]))) outside++;
    else if (Number.isNaN(value)) empty++;
    else if (tracks.some(({ values }) => values[event] < 0 || values[event] > 1)) improper++;
  });
  const [valid, mean] = [product.size - outside - empty, formatValue(product.mean().item())];
  const number = (count: number): string => count.toLocaleString("en-US");
  return [
    `${counted(product.size, row)}: ${number(valid)} with an efficiency${valid > 0 ? `, on average ${mean}` : ""}`,
    `NaN for ${number(outside)} outside a map or without a value, and for ${number(empty)} in an empty bin`,
    ...(improper > 0 ? [`${number(improper)} kept although a track's efficiency is outside 0 to 1`] : []),
  ];
}

export async function lookup(file: string, flags: LookupFlags): Promise<void> {
  const { name: stem = "efficiency" } = flags;
  const tracks = tracksIn(flags.track);
  const renamed = pairsIn("--var", "VARIABLE=NAME, such as P=mom", flags.var);
  const destination = await destinationOf(flags, [file, ...tracks.map((track) => track.file)]);
  const maps: DataArray[] = [];
  for (const track of tracks) maps.push(await mapOf(track));
  const known = maps.flatMap(({ hist }, k) => hist.variables.flatMap((own) => [own, `${tracks[k].name}_${own}`]));
  for (const name of renamed.keys()) {
    if (!known.includes(name)) throw unknownName("variable", name, "the maps", [...new Set(known)]);
  }

  const names = [...tracks.map(({ name }) => `${name}_${stem}`), stem];
  const { sources, lists, flat } = await inspect(file, readerOptions(flags), (reader) => {
    const columns = new Set(Object.keys({ ...reader.variables, ...reader.coords, ...reader.lists }));
    const taken = names.flatMap((name) => [name, `${name}_error`]).find((name) => columns.has(name));
    if (taken !== undefined) {
      throw new XhistError("INVALID_ARGUMENT", `${nameOf(file)} already has ${show(taken)}; choose another --name`);
    }
    const sources = maps.map(({ hist }, k) =>
      hist.variables.map((own) => expressionOf(tracks[k].name, own, renamed, columns)),
    );
    const known = new Set(Object.keys(reader.lists));
    const used = known.size > 0 ? variablesUsed(reader, { variables: sources.flat() }) : [];
    return { sources, lists: used.filter((name) => known.has(name)), flat: reader.names };
  });
  const variables = lists.length > 0 ? [...flat, ...lists] : undefined;
  const table = await load(file, { ...readerOptions(flags), variables });
  const dims = Object.keys(table.sizes);
  if (dims.length !== 1) {
    throw new XhistError("INVALID_ARGUMENT", `${nameOf(file)} is no table of events: its dims are ${list(dims)}`);
  }
  const row = lists.length > 0 ? "list item" : "event";
  const looked = maps.map((map, k) => lookUp(map, sources[k], table));
  const firsts = maps.map((map, _, all) => all.findIndex((other) => other.equals(map)));
  const column = (value: (event: number) => number): DataArray =>
    new DataArray(
      new Float64Array(table.sizes[dims[0]]).map((_, event) => value(event)),
      { dims },
    );
  const product = column((event) => productOf(looked, event));
  const added = [
    ...looked.map(({ values, variances }) => [
      column((event) => values[event]),
      column((event) => Math.sqrt(variances?.[event] ?? Number.NaN)),
    ]),
    [product, column((event) => errorOf(looked, firsts, event))],
  ].flatMap(([value, error], k) => [
    [names[k], value],
    [`${names[k]}_error`, error],
  ]);
  const unsure = tracks.find((_, k) => looked[k].variances === undefined);
  if (unsure) warn("SUSPECT", `${nameOf(unsure.file)} has no variances, so the errors are NaN`);
  for (const [k, { variances }] of looked.entries()) {
    const exact = Array.from(variances ?? []).filter((variance) => variance === 0).length;
    if (exact === 0) continue;
    const cause = `none or all passed in their bins of ${nameOf(tracks[k].file)}`;
    warn("SUSPECT", `${names[k]}_error is 0 for ${counted(exact, row)}, since ${cause}; use wider bins`);
  }
  await deliver({ data: table.assign(Object.fromEntries(added)) }, destination);

  const lines = [
    ...tracks.map(({ name }, k) => `${name}: from ${sources[k].join(", ")}`),
    ...summary(looked, product, row),
  ];
  const text = `${lines.map(printable).join("\n")}\n`;
  if (destination.path === undefined) process.stderr.write(text);
  else await deliverText(text, undefined);
}
