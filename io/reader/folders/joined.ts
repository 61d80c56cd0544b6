import { joinVariables } from "../../../src/array/combine/index.js";
import { cast, ROW } from "../../../src/array/convert/index.js";
import { Variable } from "../../../src/array/index.js";
import { show, warn, wholeNumber, XhistError } from "../../../src/base/index.js";
import { allocate, copyInto, type DType, packedView } from "../../../src/buffer/index.js";
import type { FormatReader, Piece } from "../../conventions/index.js";
import { cellBytes, offsetsOf } from "../../conventions/table/index.js";
import { type Columns, infoIn, namesIn, type Part } from "./columns.js";

function rowsOf({ ranges }: Piece): readonly [number, number] | undefined {
  const range = ranges?.find(([dim]) => dim === ROW);
  return range && [range[1], range[2]];
}

function withRows(piece: Piece, start: number, stop: number): Piece {
  return { ...piece, ranges: [[ROW, start, stop], ...(piece.ranges ?? []).filter(([dim]) => dim !== ROW)] };
}

function gapOf(dtype: DType): Variable {
  return Variable.packed([], [], dtype === "string" ? [null] : Float64Array.of(Number.NaN));
}

/** A piece of one part, with the columns and the dtypes of the whole table. */
async function readIn(
  columns: Columns,
  part: Part,
  index: number,
  names: readonly string[],
  piece: Piece,
): Promise<Variable[]> {
  const own = names.filter((name) => columns.holders.get(name)?.has(part));
  const size = part.description.sizes.get(ROW) ?? 0;
  const [start, stop] = rowsOf(piece) ?? [0, size];
  const lacksLists = names.some((name) => columns.lists?.has(name)) && !own.some((name) => columns.lists?.has(name));
  const fetched = own.length === 0 && Number.isNaN(size) ? namesIn(part.description).slice(0, 1) : own;
  const skipped = lacksLists || fetched.length === 0;
  const read = skipped ? new Map<string, Variable>() : await part.use((reader) => reader.read(fetched, piece));
  const rows = lacksLists ? 0 : (read.get(fetched[0])?.shape[0] ?? stop - start);
  return names.map((name) => {
    const { dtype = "float64", attrs } = infoIn(columns, name) ?? {};
    const [stored, key] = [own.includes(name) ? read.get(name) : undefined, columns.keys.get(name)];
    if (stored) return cast(stored, dtype);
    if (!key && size !== 0 && !infoIn(part.description, name))
      warn("SUSPECT", `some parts of the table lack the column ${show(name)}, which is missing in their rows`);
    const values = allocate(dtype, rows);
    if (rows > 0)
      copyInto(
        packedView(values, [rows]),
        (key?.pick(key.dims[0], index) ?? gapOf(dtype)).broadcast([ROW], [rows]).view,
      );
    return Variable.along(ROW, values, dtype, attrs);
  });
}

/** Parts as one table. Where only reading tells their rows, a piece names its part. */
export function joinedReader(parts: readonly Part[], columns: Columns, close: () => Promise<void>): FormatReader {
  const sizes = parts.map(({ description }) => description.sizes.get(ROW) ?? 0);
  const firsts = offsetsOf(sizes);
  const counted = !Number.isNaN(firsts[parts.length]);
  const filled = [...parts.keys()].filter((k) => sizes[k] !== 0);

  /** Each part that a piece touches, and what it takes of that. */
  const touched = ({ part, ...piece }: Piece): [number, Piece][] => {
    if (part !== undefined) {
      if (wholeNumber("the part of a piece", part, 0) < parts.length) return [[part, piece]];
      throw new XhistError("OUT_OF_RANGE", `the table has ${parts.length} parts, and no part ${part}`);
    }
    const [start, stop] = (counted && rowsOf(piece)) || [0, Infinity];
    const found = filled.flatMap((k): [number, Piece][] => {
      if (!counted) return [[k, {}]];
      const [from, to] = [Math.max(0, start - firsts[k]), Math.min(sizes[k], stop - firsts[k])];
      return from < to ? [[k, withRows(piece, from, to)]] : [];
    });
    return found.length > 0 ? found : [[filled[0] ?? 0, withRows(piece, 0, 0)]];
  };
  return {
    ...columns,
    async pieces(names: readonly string[], bytes: number): Promise<Piece[]> {
      const infos = names.flatMap((name) => infoIn(columns, name) ?? []);
      const flat = infos.every(({ dims }) => dims.length === 1) && !names.some((name) => columns.lists?.has(name));
      const rows = flat ? bytes / cellBytes(infos.map(({ dtype }) => dtype)) : 0;
      const pieces: Piece[] = [];
      for (const k of filled) {
        const own = names.filter((name) => columns.holders.get(name)?.has(parts[k]));
        const cut = own.length > 0 ? own : namesIn(parts[k].description).slice(0, 1);
        for (const piece of sizes[k] <= rows ? [{}] : await parts[k].use((reader) => reader.pieces(cut, bytes))) {
          const [start, stop] = rowsOf(piece) ?? [0, sizes[k]];
          pieces.push(counted ? withRows(piece, firsts[k] + start, firsts[k] + stop) : { ...piece, part: k });
        }
      }
      return pieces.length > 0 ? pieces : [{}];
    },
    async read(names: readonly string[], piece: Piece): Promise<Map<string, Variable>> {
      const read: Variable[][] = [];
      for (const [k, own] of touched(piece)) read.push(await readIn(columns, parts[k], k, names, own));
      const range = counted || piece.part !== undefined ? undefined : rowsOf(piece);
      const joined = names.map((name, n) => {
        const own = read.map((variables) => variables[n]);
        const all =
          own.length === 1
            ? own[0]
            : joinVariables(
                own,
                ROW,
                own.map(({ shape }) => shape[0]),
              );
        const [start, stop] = (range ?? []).map((row) => Math.min(row, all.shape[0]));
        return [name, range ? all.range(ROW, start, stop - start) : all] as const;
      });
      return new Map(joined);
    },
    close,
  };
}
