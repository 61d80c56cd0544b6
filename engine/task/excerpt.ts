import type { Piece, Reader } from "../../io/index.js";
import { joinVariables } from "../../src/array/combine/index.js";
import { unwrap, type Variable } from "../../src/array/index.js";
import { take } from "../../src/array/select/index.js";
import { show, XhistError } from "../../src/base/index.js";
import type { Excerpt, InputFile, Picks } from "./task.js";

export function listsNotMatched(name: string): XhistError {
  return new XhistError(
    "UNSUPPORTED",
    `${show(name)} holds lists, whose items match no rows elsewhere; take one slice of rows, and keep the columns in one file`,
  );
}

/** Reads a piece of some variables, of which only the picked positions along some dims. */
export async function readPicked(
  reader: Reader,
  names: readonly string[],
  piece: Piece,
  picks: Picks,
): Promise<Map<string, Variable>> {
  const covers = picks.map(([dim, own]) => {
    if (!(own instanceof Int32Array)) return [dim, own.start, own.start + own.count] as const;
    return [dim, own.reduce((a, b) => Math.min(a, b)), own.reduce((a, b) => Math.max(a, b)) + 1] as const;
  });
  const others = (piece.ranges ?? []).filter(([dim]) => !picks.some(([picked]) => picked === dim));
  const read = await reader.read(names, picks.length > 0 ? { ...piece, ranges: [...others, ...covers] } : piece, []);
  const picked = (name: string): Variable =>
    picks.reduce(
      (part, [dim, own], k) =>
        own instanceof Int32Array && part.dims.includes(dim)
          ? take(
              part,
              dim,
              own.map((position) => position - covers[k][1]),
            )
          : part,
      unwrap(read.get(name)).variable,
    );
  return new Map(names.map((name) => [name, picked(name)]));
}

/** Reads a variable from the files that have the labels of a piece. */
export async function readExcerpt(
  name: string,
  excerpt: Excerpt,
  open: (file: InputFile) => Promise<Reader>,
): Promise<Variable> {
  if ("file" in excerpt) {
    const reader = await open(excerpt.file);
    if (Object.hasOwn(reader.lists, name)) throw listsNotMatched(name);
    return [...(await readPicked(reader, [name], {}, excerpt.picks)).values()][0];
  }
  const { dim, order } = excerpt;
  const parts: Variable[] = [];
  for (const part of excerpt.parts) parts.push(await readExcerpt(name, part, open));
  const joined = joinVariables(
    parts,
    dim,
    parts.map((part) => part.sizeAlong(dim)),
  );
  return order ? take(joined, dim, order) : joined;
}
