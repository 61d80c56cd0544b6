import type { Reader } from "../../io/open-reader.js";
import type { VariableInfo } from "../../io/reader.js";
import { unwrap } from "../../src/array/data-array.js";
import { XhistError } from "../../src/array/error.js";
import { show, unknownName } from "../../src/array/messages.js";
import { inherited } from "../../src/histogram/binned.js";
import { dimsOf } from "../expression/bind.js";
import { type PlainVariable, plainVariable } from "./plain.js";
import { CUT, type Terms, termsOf } from "./query.js";
import type { Description, Query } from "./task.js";

async function coordsAlong(
  kept: readonly string[],
  { names, dims }: Terms,
  reader: Reader,
): Promise<[string, PlainVariable][]> {
  const { sizes } = reader;
  const wanted = Object.entries(reader.coords).flatMap(([name, own]) =>
    own.dims.every((dim) => kept.includes(dim)) ? [name] : [],
  );
  const coords = new Map(Object.entries(wanted.length > 0 ? (await reader.read(wanted, {}, [])).dataVars : {}));
  // A scalar coordinate that only some variables have comes only with them.
  if (dims.every((dim) => sizes[dim] >= 0) && Object.keys(reader.variables).length > 1) {
    const empty = await reader.read(names, { ranges: dims.map((dim) => [dim, 0, 0]) }, []);
    for (const [name, scalar] of Object.entries(empty.coords)) if (scalar.dims.length === 0) coords.set(name, scalar);
  }
  return [...coords].map(([name, array]) => [
    name,
    plainVariable(unwrap(array).variable.withVariances(undefined).copy()),
  ]);
}

/** Checks a query against a file, and cuts the file into pieces. */
export async function describe(query: Query, pieceBytes: number, reader: Reader): Promise<Description> {
  const terms = termsOf(query, reader);
  const summed = query.dims ?? dimsOf(terms.variables);
  for (const dim of summed)
    if (!terms.dims.includes(dim)) throw unknownName("dim", dim, `the data in ${reader.name}`, terms.dims);
  if (terms.cuts && terms.dims.includes(CUT)) {
    throw new XhistError(
      "INVALID_ARGUMENT",
      `the data has a dim ${show(CUT)} already; use \`where\` in place of \`cuts\``,
    );
  }
  const dims = terms.dims.filter((dim) => !summed.includes(dim));
  const shape = dims.map((dim) => reader.sizes[dim]);
  if (shape.some(Number.isNaN)) {
    throw new XhistError(
      "INVALID_ARGUMENT",
      "its rows have no labels to be joined by; sum over them, by leaving `dims` out",
    );
  }
  const brief = ({ dims, dtype, attrs = {} }: Omit<VariableInfo, "attrs"> & Partial<VariableInfo>): VariableInfo => ({
    dims,
    dtype,
    attrs: inherited(attrs) ?? {},
  });
  const names = [...terms.scope.names].flatMap(([name, info]) =>
    terms.names.includes(name) ? [[name, brief(info)] as const] : [],
  );
  // What is computed takes memory too: a float64 for each formula and a byte for each cut, beside 4 or more for each name.
  const computed = terms.variables.concat(terms.weights ?? []).filter(({ kind }) => kind === "call").length;
  const growth = (8 * computed + (terms.cuts?.length ?? 0)) / (4 * names.length);
  return {
    pieces: await reader.pieces(terms.names, Math.ceil(pieceBytes / Math.max(1, growth / 2))),
    variables: terms.variables.map((term) => brief((term.kind === "name" && terms.scope.names.get(term.name)) || term)),
    names,
    dims,
    shape,
    coords: await coordsAlong(dims, terms, reader),
  };
}
