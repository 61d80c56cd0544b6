import type { Piece, Reader, VariableInfo } from "../../io/index.js";
import { frameOf } from "../../io/reader/index.js";
import { compactVariable, type PlainVariable, ROW } from "../../src/array/convert/index.js";
import { unwrap } from "../../src/array/index.js";
import { show, unknownName, warn, XhistError } from "../../src/base/index.js";
import { inherited } from "../../src/histogram/index.js";
import { scaleOf } from "../../src/time/index.js";
import { dimsOf, namesIn, type Term } from "../expression/term.js";
import { dimOfKey } from "./keys.js";
import { CUT, type Terms, termsOf } from "./query.js";
import { type FileDescription, type Inventory, type Query, rowsOfPiece, type Task } from "./task.js";

type Describe = Extract<Task, { kind: "describe" }>;

/** All the cuts share one table, so a list in one of them changes what the others count. */
function checkCuts({ variables, weights, where, cuts = [] }: Terms, { lists }: Reader): void {
  const listIn = (term: Term | undefined): string | undefined =>
    term && [...namesIn(term)].find((name) => Object.hasOwn(lists, name));
  const named = cuts.map(listIn).find((name) => name !== undefined);
  const isPlain = (cut: Term): boolean => listIn(cut) === undefined && namesIn(cut).size > 0;
  if (named === undefined || [...variables, weights, where].some(listIn) || !cuts.some(isPlain)) return;
  const effect = "so every cut counts its items in place of the rows; apply the other cuts apart";
  warn("SUSPECT", `one cut names the list ${show(named)}, ${effect}`);
}

const [PIECE_BYTES, LARGEST_PIECE] = [2 ** 23, 2 ** 28];

function shapeOf(dims: readonly string[], query: Query, reader: Reader): number[] {
  const sizes = new Map([...(query.sizes ?? []), ...Object.entries(reader.sizes)]);
  return dims.map((dim) => sizes.get(dim) ?? Number.NaN);
}

function brief({ dims, dtype, attrs = {} }: Omit<VariableInfo, "attrs"> & Partial<VariableInfo>): VariableInfo {
  return { dims, dtype, attrs: inherited(attrs) ?? {} };
}

async function piecesOf(
  { pieceBytes, bins, source }: Describe,
  terms: Terms,
  kept: readonly string[],
  reader: Reader,
): Promise<Piece[]> {
  const { names, foreign, variables, sample, weights, cuts } = terms;
  // What is computed takes memory too: a float64 for each formula and a byte for each cut, beside 4 or more for each name.
  const computed = variables.concat(sample ?? [], weights ?? []).filter(({ kind }) => kind === "call").length;
  const growth = (8 * (computed + foreign.length) + (cuts?.length ?? 0)) / (4 * names.length);
  const cut = (bytes: number): Promise<Piece[]> => reader.pieces(names, Math.ceil(bytes / Math.max(1, growth / 2)));
  const pieces = await cut(pieceBytes ?? PIECE_BYTES);
  if (pieceBytes !== undefined || pieces.length < 2) return pieces;
  // With a histogram for each place on a map, a piece of few time steps costs more to add than to fill.
  const { ranges = [], bytes } = pieces[0];
  const overlap = bytes !== undefined || ranges.some(([dim]) => !kept.includes(dim));
  const rows = rowsOfPiece({ dims: kept, shape: shapeOf(kept, source.query, reader) }, pieces[0]);
  const answerBytes = 8 * rows * bins * (cuts?.length ?? 1) * (sample ? 6 : 1);
  return overlap && answerBytes > 2 * PIECE_BYTES ? cut(Math.min(answerBytes, LARGEST_PIECE)) : pieces;
}

async function coordsAlong(
  kept: readonly string[],
  { names, dims: all }: Terms,
  reader: Reader,
): Promise<[string, PlainVariable][]> {
  const { sizes } = reader;
  const dims = all.filter((dim) => Object.hasOwn(sizes, dim));
  const wanted = Object.entries(reader.coords).flatMap(([name, own]) =>
    own.dims.every((dim) => kept.includes(dim)) ? [name] : [],
  );
  const coords = new Map(Object.entries(wanted.length > 0 ? (await reader.read(wanted, {}, [])).dataVars : {}));
  // A scalar coordinate that only some variables have comes only with them.
  if (dims.every((dim) => sizes[dim] >= 0) && Object.keys(reader.variables).length > 1) {
    const empty = await reader.read(names, { ranges: dims.map((dim) => [dim, 0, 0]) }, []);
    for (const [name, scalar] of Object.entries(empty.coords)) if (scalar.dims.length === 0) coords.set(name, scalar);
  }
  return [...coords].map(([name, array]) => [name, compactVariable(unwrap(array).variable.withVariances(undefined))]);
}

async function timeEndsOf({ dims }: Terms, reader: Reader): Promise<PlainVariable[]> {
  const [{ sizes, coords }, found] = [reader, [] as PlainVariable[]];
  for (const [dim, info] of Object.entries(coords)) {
    if (!dims.includes(dim) || String(info.dims) !== dim || !scaleOf(info) || !(sizes[dim] > 0)) continue;
    const ends = await reader.readPart([dim], { isel: { [dim]: [0, -1] } });
    found.push(compactVariable(unwrap(ends.get(dim)).variable));
  }
  return found;
}

/** Whether the file is text with a header alone, whose columns therefore have no true types. */
function isBlank(reader: Reader): boolean {
  return ["csv", "tsv", "json", "jsonl", "xlsx"].includes(reader.format) && reader.sizes[ROW] === 0;
}

/** Checks a query against a file, and cuts the file into pieces. */
export async function describe(task: Describe, reader: Reader): Promise<FileDescription> {
  const { query } = task.source;
  if (isBlank(reader)) {
    const variables = query.variables
      .concat(query.sample ?? [])
      .map((): VariableInfo => ({ dims: [], dtype: "float64", attrs: {} }));
    const keys = (query.keys ?? []).map((key) =>
      brief({ dims: [dimOfKey(key, (name) => Object.hasOwn(reader.variables, name))], dtype: "float64" }),
    );
    return { pieces: [], variables, keys, names: [], dims: [], shape: [], coords: [], timeEnds: [] };
  }
  const terms = termsOf(query, reader);
  const summed = [...(query.dims ?? dimsOf(terms.variables)), ...dimsOf(terms.keys.map(({ codes }) => codes))];
  for (const dim of summed)
    if (!terms.dims.includes(dim)) throw unknownName("dim", dim, `the data in ${reader.name}`, terms.dims);
  if (terms.cuts && terms.dims.includes(CUT)) {
    throw new XhistError(
      "INVALID_ARGUMENT",
      `the data has a dim ${show(CUT)} already; use \`where\` in place of \`cuts\``,
    );
  }
  checkCuts(terms, reader);
  const dims = terms.dims.filter((dim) => !summed.includes(dim));
  const shape = shapeOf(dims, query, reader);
  if (shape.some(Number.isNaN) || (dims.length > 0 && terms.names.some((name) => Object.hasOwn(reader.lists, name)))) {
    throw new XhistError(
      "INVALID_ARGUMENT",
      "its rows have no labels to be joined by; sum over them, by leaving `dims` out",
    );
  }
  const taken = terms.keys.find(({ dim }, k) =>
    [...dims, ...(terms.cuts ? [CUT] : []), ...terms.keys.slice(0, k).map((key) => key.dim)].includes(dim),
  );
  if (taken)
    throw new XhistError(
      "INVALID_ARGUMENT",
      `the groups' dim ${show(taken.dim)} is a dim of the result already; rename one of the two`,
    );
  const names = [...terms.scope.names].flatMap(([name, info]) =>
    terms.names.includes(name) ? [[name, brief(info)] as const] : [],
  );
  return {
    pieces: await piecesOf(task, terms, dims, reader),
    variables: terms.variables.concat(terms.sample ?? []).map((term) => brief(term)),
    keys: terms.keys.map(({ labels }) => brief(labels)),
    names,
    dims,
    shape,
    coords: await coordsAlong(dims, terms, reader),
    timeEnds: task.several ? await timeEndsOf(terms, reader) : [],
  };
}

export async function inventory(reader: Reader): Promise<Inventory> {
  const { variable, coords } = await frameOf(reader);
  const briefly = (infos: Reader["variables"]): Inventory["variables"] =>
    Object.entries(infos).map(([name, info]) => [name, brief(info)]);
  return {
    variables: briefly({ ...reader.variables, ...reader.lists }),
    lists: Object.keys(reader.lists),
    labelling: briefly(reader.coords),
    unreadable: Object.entries(reader.unreadable),
    groups: reader.groups,
    dims: variable.dims,
    shape: [...variable.shape],
    coords: Array.from(coords, ([name, own]) => [name, compactVariable(own)]),
  };
}
