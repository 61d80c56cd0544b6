import type { Attrs, Variable } from "../../src/array/index.js";
import { within } from "../../src/array/select/index.js";
import { wholeBox } from "../../src/buffer/index.js";
import type { FormatReader, Piece, VariableInfo } from "./format-reader.js";
import { boxOf } from "./pieces.js";

function described(variables: ReadonlyMap<string, Variable>): Map<string, VariableInfo> {
  return new Map([...variables].map(([name, { dims, dtype, attrs }]) => [name, { dims, dtype, attrs }]));
}

function cut(variable: Variable, piece: Piece): Variable {
  return within(variable, boxOf(wholeBox(variable.dims, variable.shape), piece));
}

/** The reader of a file that is all in memory already. */
export function heldReader(
  variables: ReadonlyMap<string, Variable>,
  coords: ReadonlyMap<string, Variable>,
  attrs: Attrs,
): FormatReader {
  const all = [...variables, ...coords];
  return {
    attrs,
    sizes: new Map(all.flatMap(([, { dims, shape }]) => dims.map((dim, d) => [dim, shape[d]] as const))),
    variables: described(variables),
    coords: described(coords),
    pieces: async () => [{}],
    async read(names: readonly string[], piece: Piece): Promise<Map<string, Variable>> {
      const wanted = new Set(names);
      return new Map(all.filter(([name]) => wanted.has(name)).map(([name, whole]) => [name, cut(whole, piece)]));
    },
    close: async () => {},
  };
}
