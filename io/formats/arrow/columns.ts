import { sizeOf } from "../../../src/base/index.js";
import { isBigInt } from "../../../src/buffer/index.js";
import { type Column, gather, joinBlocks, joinLists, type Leaf, type Table } from "../../conventions/table/index.js";
import type { Chunk } from "./decode.js";
import {
  dictionaryReader,
  fieldReader,
  flatReader,
  type LeafContext,
  type LeafReader,
  listReader,
  runsReader,
} from "./nesting.js";
import { tensorIn } from "./tensor.js";
import { type ColumnType, dtypeFor, type FlatType, type NamedType } from "./types.js";

/** A column with its chunk of every record batch. */
export interface ChunkedColumn extends NamedType {
  readonly metadata: ReadonlyMap<string, string>;
  readonly chunks: readonly Chunk[];
}

/** The way from a type down to one of its leaves. */
interface Route {
  readonly path: readonly string[];
  readonly leaf: FlatType | string;
  /** The number of lists on the way. */
  readonly depth: number;
  /** Whether a value may be missing. A null above a list only leaves that empty. */
  readonly nulls: boolean;
  /** The number of values that are stored. */
  readonly size: number;
  /** Whether it leads through runs, or ends in a part of a value. */
  readonly incidental?: boolean;
  reader(context: LeafContext): LeafReader;
}

function routesIn(type: ColumnType, chunks: readonly Chunk[]): Route[] {
  const nulls = chunks.some(({ nullCount }) => nullCount > 0);
  const below = (inner: ColumnType, child: number): Route[] =>
    routesIn(
      inner,
      chunks.flatMap(({ children }) => children[child] ?? []),
    );
  const masked = (route: Route): Route => ({ ...route, nulls: route.nulls || (nulls && route.depth === 0) });
  const size = chunks.reduce((sum, { length }) => sum + length, 0);
  const flat = (leaf: FlatType | string): Route => ({
    ...{ path: [], leaf, depth: 0, nulls, size },
    reader: (context) => flatReader(typeof leaf === "string" ? { kind: "null" } : leaf, context),
  });
  if (typeof type === "string") return [flat(type)];
  switch (type.kind) {
    case "struct":
      return type.fields.flatMap((field, k) =>
        below(field.type, k).map((route) => ({
          ...masked(route),
          path: [field.name, ...route.path],
          reader: (context) => fieldReader(k, route.reader(context), context),
        })),
      );
    case "parts":
      return type.parts.map(([name, part]) => ({ ...flat(part), path: [name] }));
    case "list":
      return below(type.items, 0).map((route) => ({
        ...route,
        depth: route.depth + 1,
        reader: (context) => listReader(type, route.reader(context), context),
      }));
    case "runs":
      return below(type.values, 1).map((route) => ({
        ...route,
        incidental: true,
        reader: (context) => runsReader(type.ends, route.reader(context), context),
      }));
    case "dictionary":
      return routesIn(type.values, [...new Set(chunks.map(({ dictionary }) => dictionary ?? []))].flat()).map(
        (route) => ({
          ...masked(route),
          size: Math.max(size, route.size),
          reader: (context) => dictionaryReader(type.keys, route.depth, route.reader(context), context),
        }),
      );
    default:
      return [flat(type)];
  }
}

function leafOf({ name, type, chunks, metadata }: ChunkedColumn, route: Route, most: number): Leaf {
  const { leaf, depth, size, incidental } = route;
  const path = [name, ...route.path];
  if (typeof leaf === "string") return { path, type: depth > 0 ? `list of ${leaf}` : leaf };
  const dtype = dtypeFor(leaf, route.nulls);
  const time = leaf.kind === "time" ? leaf : undefined;
  const traits = { dtype, attrs: time && !time.instant ? { units: "ms" } : undefined, zone: time?.zone };
  const described = { ...traits, naive: time?.instant && time.zone === undefined, incidental };
  const widened = leaf.kind === "number" && isBigInt(leaf.dtype) && leaf.dtype !== dtype;
  const columnOf = (own: readonly Chunk[], read: LeafReader): Column => ({
    ...described,
    read: joinBlocks(
      dtype,
      own.map(({ length }) => length),
      function* (block, start, stop) {
        return (yield* read(own[block], start, stop)).items;
      },
    ),
  });
  const read = route.reader({ dtype, most });
  if (depth === 0) return { path, widened, column: columnOf(chunks, read) };
  const lengths = chunks.map(({ length }) => length);
  const rows = joinLists({ dtype, depth }, lengths, (block, start, stop) => read(chunks[block], start, stop));
  const list = { ...described, depth, size, read: rows };
  const block = typeof type === "object" && type.kind === "list" && type.layout === "fixed" ? type : undefined;
  if (!block || depth > 1 || path.length > 1 || chunks.some(({ nullCount }) => nullCount > 0))
    return { path, widened, list };
  const items = chunks.map(({ children, length }) => ({ ...children[0], length: length * block.size }));
  const tensor = tensorIn(name, metadata);
  const column = {
    ...columnOf(items, routesIn(block.items, items)[0].reader({ dtype, most })),
    listSize: block.size,
    tensor: tensor && sizeOf(tensor.shape) === block.size ? tensor : undefined,
    incidental: true,
  };
  return { path, widened, list, column };
}

/** Arrow's columns as a table. Nulls and runs take no space, so one read may make at most `most` values of them. */
export function chunkedTable(
  given: readonly ChunkedColumn[],
  table: Pick<Table, "name" | "metadata" | "blocks" | "divisible">,
  most: number,
): Table {
  const leaves = given.flatMap((column) =>
    routesIn(column.type, column.chunks).map((route) => leafOf(column, route, most)),
  );
  return { ...table, rows: table.blocks.reduce((sum, rows) => sum + rows, 0), ...gather(leaves) };
}
