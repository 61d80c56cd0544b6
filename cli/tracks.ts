import { binsDim, type DataArray, type Dataset } from "../core.js";
import { evaluate } from "../engine/index.js";
import { list, mustBe, show, unknownName, XhistError } from "../src/base/index.js";
import type { Columns } from "./filling/fill.js";
import { onlyHistogram, openHistograms, splitPart } from "./histograms.js";
import { inspect, nameOf } from "./input.js";
import { pairsIn } from "./values.js";

/** One `--track`. */
export interface Track {
  readonly name: string;
  readonly file: string;
  /** One of the file's cuts or, if it has none, of its histograms. */
  readonly cut: string | undefined;
}

export function tracksIn(texts: readonly string[]): Track[] {
  const form = 'TRACK=MAP or TRACK=MAP:CUT, such as "Kaon=K.arrow:DLLK > 4"';
  return [...pairsIn("--track", form, texts)].map(([name, rest]) => {
    if (rest === "") throw mustBe("--track", form, `${name}=`);
    const [file, cut] = splitPart(rest);
    return { name, file, cut };
  });
}

function withoutSpaces(text: string): string {
  return text.replace(/('[^']*'|"[^"]*"|`[^`]*`)|\s+/g, "$1");
}

function forCut(maps: DataArray, { name, file, cut }: Track): DataArray {
  const cuts = maps.coords.cut ? Array.from(maps.coords.cut.values, String) : [];
  if (cut === undefined && cuts.length > 1) {
    const example = show(`${name}=${nameOf(file)}:${cuts[0]}`);
    throw new XhistError("AMBIGUOUS", `${nameOf(file)} has the cuts ${list(cuts)}; name one, as in --track ${example}`);
  }
  const at = cut === undefined ? 0 : cuts.map(withoutSpaces).indexOf(withoutSpaces(cut));
  if (at < 0) throw unknownName("cut", cut, nameOf(file), cuts);
  return maps.dims.includes("cut") ? maps.isel({ cut: at }) : maps;
}

/** Every histogram of ROOT has flow bins. One that was left at 0 is no efficiency of 0. */
function withoutUnusedFlow(map: DataArray): DataArray {
  const isInner = (dim: string): DataArray<string, boolean> => map.coords[dim].abs().lt(Infinity);
  const inner = map.dims.map(isInner).reduce((all, own) => all.and(own));
  return map.where(map.ne(0).or(inner));
}

/** The efficiencies of a track's cut, along nothing but bins. */
export async function mapOf(track: Track): Promise<DataArray> {
  const { hasCuts, format } = await inspect(track.file, {}, ({ coords, names, format }) => ({
    hasCuts: "cut" in coords || names.includes("cut"),
    format,
  }));
  // Other tools save a histogram for each cut.
  const held = await openHistograms(track.file, { decode: true, histogram: hasCuts ? undefined : track.cut });
  const maps =
    held.dataVars.efficiency ?? onlyHistogram(held, track.file, hasCuts ? "xhist convert --var" : "MAP:NAME");
  const map = hasCuts ? forCut(maps, track) : maps;
  if (/_(histogram|pdf)$/.test(map.name ?? "")) {
    throw new XhistError("INVALID_ARGUMENT", `${nameOf(track.file)} holds counts; make a map with xhist efficiency`);
  }
  const bins = map.hist.variables.map(binsDim);
  const kept = map.dims.find((dim) => !bins.includes(dim));
  if (kept === undefined) return format === "root" ? withoutUnusedFlow(map) : map;
  const remedy = `take one with xhist convert --sel ${kept}=…`;
  throw new XhistError("AMBIGUOUS", `${nameOf(track.file)} has a map for each ${show(kept)}; ${remedy}`);
}

function backquoted(name: string): string {
  return `\`${name.replaceAll("`", "``")}\``;
}

/**
 * The column or expression that gives a map's variable for a track. A name stands for the track's own column if there
 * is one, and else for that of the whole event.
 */
export function expressionOf(
  track: string,
  variable: string,
  renamed: ReadonlyMap<string, string>,
  columns: Pick<Columns, "has" | "keys">,
): string {
  const own = renamed.get(`${track}_${variable}`);
  const given = own ?? renamed.get(variable) ?? variable;
  const column = [...(own === undefined ? [`${track}_${given}`] : []), given].find((name) => columns.has(name));
  if (column !== undefined) return column;
  if (given.includes("{}")) return given.replace(/\w*\{\}\w*/g, (name) => backquoted(name.replace("{}", () => track)));
  if (own !== undefined || (renamed.has(variable) && /\W/.test(given))) return given;
  const { message } = unknownName("column", `${track}_${given}`, "the table", [...columns.keys()]);
  throw new XhistError("UNKNOWN_NAME", `${message}; give its name after the track's with --var ${variable}=NAME`);
}

/** What a map says of each event. */
export interface Looked {
  readonly values: ArrayLike<number>;
  readonly variances: ArrayLike<number> | undefined;
  /** The flat index of the event's bin; NaN outside the map. */
  readonly cells: ArrayLike<number>;
}

export function lookUp(map: DataArray, expressions: readonly string[], table: Dataset): Looked {
  const points = Object.fromEntries(map.hist.variables.map((name, k) => [name, evaluate(expressions[k], table)]));
  const found = map.map((_, cell) => cell).hist.lookup(points, { flow: true });
  const [rows] = Object.values(table.sizes);
  if (found.dims.length !== 1 || found.size !== rows) {
    throw new XhistError("INVALID_ARGUMENT", `${list(expressions)} must have a value for each event; name a column`);
  }
  const { values: cells } = found;
  const read = (own: ArrayLike<number>): Float64Array => Float64Array.from(cells, (cell) => own[cell] ?? Number.NaN);
  return { values: read(map.values), variances: map.variances && read(map.variances), cells };
}
