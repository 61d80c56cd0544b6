import { allocateUnset } from "../../io/codecs/index.js";
import type { Reader } from "../../io/index.js";
import { cast, onScale, type PlainArray, ROW, variableFrom } from "../../src/array/convert/index.js";
import { type GroupKey, spreadOver } from "../../src/array/group/index.js";
import { Labelled, Variable } from "../../src/array/index.js";
import { list, show, sizeOf, unknownName, XhistError } from "../../src/base/index.js";
import { allocate, copyInto, isNullable, packedView, type Storage } from "../../src/buffer/index.js";
import { scaleOf } from "../../src/time/index.js";
import { bind, numeric, operate, type Scope, truth } from "../expression/bind.js";
import { compute, shapeOf, type Values } from "../expression/compute.js";
import { possibleNames } from "../expression/parse.js";
import { dimsOf, namesIn, type Term } from "../expression/term.js";
import { listsNotMatched, readPicked } from "./excerpt.js";
import { groupsOfInfo, groupsOfKey, sourceIn } from "./keys.js";
import type { Excerpt, FilePiece, PlainKey, Query } from "./task.js";

/** The dim along which the cuts lie. */
export const CUT = "cut";

/** A query's expressions, checked against one file. */
export interface Terms {
  readonly scope: Scope;
  readonly variables: readonly Term[];
  readonly sample: Term | undefined;
  /** The groups of each key, before any value is read. */
  readonly keys: readonly GroupKey[];
  readonly weights: Term | undefined;
  readonly where: Term | undefined;
  readonly cuts: readonly Term[] | undefined;
  /** The variables and coordinates that they read of the file, the names that come from elsewhere, and all their dims. */
  readonly names: readonly string[];
  readonly foreign: readonly string[];
  readonly dims: readonly string[];
}

/** The arguments of a histogram. */
export interface Operands {
  readonly variables: readonly Variable[];
  readonly sample?: Variable;
  readonly keys: readonly GroupKey[];
  readonly weights: Variable | undefined;
  readonly where: Variable | undefined;
  readonly dims: readonly string[] | undefined;
  readonly nan: "skip" | "overflow";
  /** The memory that was read or computed for these alone. */
  readonly own?: readonly Storage[];
}

export function termsOf(
  query: Query,
  reader: Pick<Reader, "name" | "variables" | "lists" | "coords" | "unreadable" | "groups">,
): Terms {
  const inFile = Object.entries({ ...reader.variables, ...reader.lists, ...reader.coords });
  const infos = new Map([...inFile, ...(query.foreign ?? [])]);
  for (const [name, time] of query.times ?? []) infos.set(name, { ...time, dims: infos.get(name)?.dims ?? time.dims });
  const others = reader.groups.length > 0 ? `, outside its groups (${list(reader.groups)}; set the option group),` : "";
  const scope = { owner: reader.name + others, names: infos };
  const lookups = new Map(query.lookups);
  for (const [name, info] of query.foreign ?? []) {
    const keyed = lookups.get(name)?.map((key) => groupsOfInfo(key, scope).codes);
    // What is looked up by a missing key is missing.
    if (keyed)
      infos.set(name, {
        ...info,
        dims: dimsOf([...keyed, info]),
        dtype: isNullable(info.dtype) ? info.dtype : "float64",
      });
  }
  const unreadable = new Map(Object.entries(reader.unreadable));
  const [odd] = infos.size === 0 && others === "" ? unreadable : [];
  if (odd) throw new XhistError("UNSUPPORTED", `${show(odd[0])} ${odd[1]}`);
  const bound = (source: string, orName?: boolean): Term => {
    const mentioned = unreadable.size > 0 && !infos.has(source) ? possibleNames(source) : [];
    const refused = mentioned.find((name) => unreadable.has(name) && !infos.has(name));
    if (refused !== undefined) throw new XhistError("INVALID_ARGUMENT", `${show(refused)} ${unreadable.get(refused)}`);
    return bind(source, scope, orName);
  };
  const variables = query.variables.map((source) => bound(source, true));
  const sample = query.sample === undefined ? undefined : bound(query.sample, true);
  const weights =
    query.weights === undefined
      ? undefined
      : numeric(bound(query.weights, Number.isNaN(Number(query.weights))), "weights");
  const where = query.where === undefined ? undefined : truth(bound(query.where), "where");
  const cuts = query.cuts?.map((source) => truth(bound(source), "a cut"));
  if (variables.every(({ kind }) => kind === "constant")) {
    throw new XhistError(
      "INVALID_ARGUMENT",
      `${show(query.variables)} is constant; name a variable or a column to bin`,
    );
  }
  const all = variables.concat(sample ?? [], weights ?? [], where ?? [], cuts ?? []);
  const names = new Set<string>();
  for (const term of all) namesIn(term, names);
  const [dims, keys] = [dimsOf(all), (query.keys ?? []).map((key) => groupsOfInfo(key, scope))];
  for (const dim of dimsOf(keys.map(({ codes }) => codes)))
    if (!dims.includes(dim)) throw unknownName("dim of a key,", dim, `the data in ${reader.name}`, dims);
  for (const key of [...(query.keys ?? []), ...[...names].flatMap((name) => lookups.get(name) ?? [])])
    names.add(sourceIn(scope, key));
  const foreign = (query.foreign ?? []).map(([name]) => name).filter((name) => names.has(name));
  const own = [...names].filter((name) => !foreign.includes(name));
  return { scope, variables, sample, keys, weights, where, cuts, names: own, foreign, dims };
}

/** One mask for each cut, along a first dim. Each includes `where`, which is computed once. */
function cutMasks(cuts: readonly Term[], where: Term | undefined, given: Values): Variable {
  const values = new Map(given);
  let name = "where";
  while (values.has(name)) name += "_";
  if (where) values.set(name, compute(where, given));
  const terms = cuts.map((cut) =>
    where ? operate("&", [cut, { kind: "name", name, dtype: "bool", dims: where.dims }]) : cut,
  );
  const dims = dimsOf(terms);
  const shape = shapeOf(dims, values);
  const size = sizeOf(shape);
  const data = allocate("bool", cuts.length * size) as Uint8Array;
  terms.forEach((term, k) => {
    const layer = data.subarray(k * size, (k + 1) * size);
    const inPlace =
      term.kind === "call" && term.dims.length === dims.length && term.dims.every((dim, d) => dim === dims[d]);
    const mask = compute(term, values, inPlace ? layer : undefined);
    if (!inPlace) copyInto(packedView(layer, shape), mask.broadcast(dims, shape).view);
  });
  return Variable.packed([CUT, ...dims], [cuts.length, ...shape], data, "bool");
}

function heldFrom(plain: PlainArray): Labelled {
  const coords = Object.entries(plain.coords).map(([name, own]) => [name, variableFrom(own)] as const);
  return new Labelled(variableFrom(plain), new Map(coords), plain.name);
}

/** Reads a piece, and computes the query's expressions on it. `fetch` gives a name's part of other files. */
export async function readOperands(
  { query, piece, supply }: FilePiece,
  reader: Reader,
  fetch: (name: string, excerpt: Excerpt) => Promise<Variable>,
): Promise<Operands> {
  const { scope, variables, sample, weights, where, cuts, names, foreign } = termsOf(query, reader);
  const isStepped = supply?.picks.some(([, picked]) => picked instanceof Int32Array);
  const isBeside = query.foreign?.some(([name, { dims }]) => foreign.includes(name) && dims.includes(ROW));
  const listed = (isStepped || isBeside) && names.find((name) => Object.hasOwn(reader.lists, name));
  if (listed) throw listsNotMatched(listed);
  const values = await readPicked(reader, names, piece, supply?.picks ?? []);
  const own = [...values].flatMap(([name, { view }]) => (Object.hasOwn(reader.variables, name) ? [view.data] : []));
  const computed = (term: Term): Variable => {
    if (term.kind !== "call") return compute(term, values);
    own.push(allocateUnset(term.dtype, sizeOf(shapeOf(term.dims, values))));
    return compute(term, values, own.at(-1));
  };
  const settle = (name: string, given: Variable): void => {
    const info = scope.names.get(name) ?? given;
    const scaled = onScale(scaleOf(info), given, show(name));
    values.set(name, foreign.includes(name) ? cast(scaled, info.dtype) : scaled);
  };
  for (const [name, given] of values) settle(name, given);
  for (const [name, excerpt] of supply?.excerpts ?? [])
    if (foreign.includes(name)) settle(name, await fetch(name, excerpt));
  const groupsBy = (key: PlainKey): GroupKey => {
    const source = sourceIn(scope, key);
    return groupsOfKey(key, source, values.get(source) as Variable, query);
  };
  // Keys that are arrays come before those that are looked up by them.
  for (const [name, plain] of supply?.held ?? []) {
    const keys = foreign.includes(name) && (new Map(query.lookups).get(name) ?? []);
    if (keys)
      settle(name, (keys.length > 0 ? spreadOver(keys.map(groupsBy), heldFrom(plain)) : heldFrom(plain)).variable);
  }
  return {
    variables: variables.map(computed),
    sample: sample && computed(sample),
    keys: (query.keys ?? []).map(groupsBy),
    weights: weights && computed(weights),
    where: cuts ? cutMasks(cuts, where, values) : where && computed(where),
    dims: query.dims,
    nan: query.nan,
    own,
  };
}
