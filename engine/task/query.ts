import type { Reader } from "../../io/index.js";
import { onScale } from "../../src/array/convert/index.js";
import { unwrap, Variable } from "../../src/array/index.js";
import { show, sizeOf, XhistError } from "../../src/base/index.js";
import { allocate, copyInto, packedView } from "../../src/buffer/index.js";
import { scaleOf } from "../../src/time/index.js";
import { bind, numeric, operate, type Scope, truth } from "../expression/bind.js";
import { compute, shapeOf, type Values } from "../expression/compute.js";
import { dimsOf, namesIn, type Term } from "../expression/term.js";
import type { FilePiece, Query } from "./task.js";

/** The dim along which the cuts lie. */
export const CUT = "cut";

/** A query's expressions, checked against one file. */
export interface Terms {
  readonly scope: Scope;
  readonly variables: readonly Term[];
  readonly weights: Term | undefined;
  readonly where: Term | undefined;
  readonly cuts: readonly Term[] | undefined;
  /** The variables and coordinates that they read, and all their dims. */
  readonly names: readonly string[];
  readonly dims: readonly string[];
}

/** The arguments of a histogram. */
export interface Operands {
  readonly variables: readonly Variable[];
  readonly weights: Variable | undefined;
  readonly where: Variable | undefined;
  readonly dims: readonly string[] | undefined;
  readonly nan: "skip" | "overflow";
}

export function termsOf(query: Query, reader: Reader): Terms {
  const infos = new Map(Object.entries({ ...reader.variables, ...reader.lists, ...reader.coords }));
  for (const [name, time] of query.times ?? []) infos.set(name, { ...time, dims: infos.get(name)?.dims ?? time.dims });
  const scope = { owner: reader.name, names: infos };
  const unreadable = new Map(Object.entries(reader.unreadable));
  const bound = (source: string, orName?: boolean): Term => {
    if (unreadable.has(source)) throw new XhistError("INVALID_ARGUMENT", `${show(source)} ${unreadable.get(source)}`);
    return bind(source, scope, orName);
  };
  const variables = query.variables.map((source) => bound(source, true));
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
  const all = variables.concat(weights ?? [], where ?? [], cuts ?? []);
  const names = new Set<string>();
  for (const term of all) namesIn(term, names);
  return { scope, variables, weights, where, cuts, names: [...names], dims: dimsOf(all) };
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

/** Reads a piece, and computes the query's expressions on it. */
export async function readOperands({ query, piece }: FilePiece, reader: Reader): Promise<Operands> {
  const { variables, weights, where, cuts, names } = termsOf(query, reader);
  const read = await reader.read(names, piece, []);
  const scales = new Map(query.times?.map(([name, time]) => [name, scaleOf(time)]));
  const values = new Map(
    names.map((name) => [name, onScale(scales.get(name), unwrap(read.get(name)).variable, show(name))]),
  );
  return {
    variables: variables.map((term) => compute(term, values)),
    weights: weights && compute(weights, values),
    where: cuts ? cutMasks(cuts, where, values) : where && compute(where, values),
    dims: query.dims,
    nan: query.nan,
  };
}
