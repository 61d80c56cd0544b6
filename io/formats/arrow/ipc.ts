import { mostFrom, type UnpackOptions } from "../../codecs/index.js";
import { type Reading, type Table, wait } from "../../conventions/table/index.js";
import { checkRange, corrupt } from "../../sources/index.js";
import { chunkedTable } from "./columns.js";
import { decompress, mostDecompressed } from "./compression.js";
import type { Chunk } from "./decode.js";
import type { FlatTable } from "./flatbuffer.js";
import { type Bytes, isDictionary, type Message, readMessages } from "./messages.js";
import type { ArrowField } from "./schema.js";
import type { ColumnType } from "./types.js";

/** What the batches of one file or stream share. */
interface Context {
  readonly source: Bytes;
  readonly dictionaries: Map<number, Chunk[]>;
  /** The buffer last decompressed for each field, at each place among its buffers. */
  readonly unpacked: Map<ArrowField, { body: number; buffers: Map<number, Uint8Array> }>;
}

/** The bits that a row takes in the buffer after the validity. */
function bitsPerRow(type: ColumnType): number {
  if (typeof type === "string") return 0;
  if (type.kind === "dictionary") return bitsPerRow(type.keys);
  if (type.kind === "list" && type.layout === "fixed") return 0;
  return "bytes" in type ? 8 * type.bytes : { bool: 1, half: 16, view: 128, null: 0, struct: 0, runs: 0 }[type.kind];
}

/** One chunk for each field, with its lengths checked against the bytes that are there. */
function chunksOf(
  context: Context,
  fields: readonly ArrowField[],
  batch: FlatTable,
  { body, bodyLength }: Message,
): Chunk[] {
  const { source, dictionaries, unpacked } = context;
  const [nodes, regions, variadics] = [batch.structs(1, [8, 8]), batch.structs(2, [8, 8]), batch.structs(4, [8])];
  const codec = batch.table(3)?.integer(0, 1);
  let [node, region, variadic] = [0, 0, 0];
  const next = (field: ArrowField): Chunk => {
    const count = field.buffers + (field.variadic ? (variadics[variadic++]?.[0] ?? 0) : 0);
    if (node >= nodes.length || region + count > regions.length)
      throw corrupt("a batch has fewer columns than its schema");
    const [length, nullCount] = nodes[node++];
    const own = regions.slice(region, region + count);
    region += count;
    const children = field.children.map(next);
    const held = own[1]?.[1] ?? 0;
    const room = codec === undefined ? held : mostDecompressed(codec, held);
    if (own.some(([offset, size]) => offset + size > bodyLength) || length * bitsPerRow(field.type) > 8 * room) {
      throw corrupt("a column is longer than its bytes");
    }
    const { type } = field;
    if (
      typeof type === "object" &&
      type.kind === "list" &&
      type.layout === "fixed" &&
      children[0].length < length * type.size
    ) {
      throw corrupt("a list has the wrong number of items");
    }
    function* whole(buffer: number, method: number): Reading<Uint8Array> {
      const last = unpacked.get(field);
      const buffers = last?.body === body ? last.buffers : new Map<number, Uint8Array>();
      unpacked.set(field, { body, buffers });
      const bytes =
        buffers.get(buffer) ?? decompress(method, yield* wait(source.read(body + own[buffer][0], own[buffer][1])));
      buffers.set(buffer, bytes);
      return bytes;
    }
    function* bytes(buffer: number, from: number, to: number): Reading<Uint8Array> {
      if (from === to) return new Uint8Array(0);
      const all = codec === undefined || buffer >= count ? undefined : yield* whole(buffer, codec);
      if (!(from >= 0 && from < to && to <= (all?.length ?? own[buffer]?.[1])))
        throw corrupt("a column reaches outside its bytes");
      if (all) return all.subarray(from, to);
      checkRange(source, body + own[buffer][0] + from, to - from);
      return yield* wait(source.read(body + own[buffer][0] + from, to - from));
    }
    return {
      length,
      nullCount,
      bitOffset: 0,
      children,
      dictionary: field.dictionary && dictionaries.get(field.dictionary.id),
      bytes,
    };
  };
  const chunks = fields.map(next);
  if (chunks.some(({ length }) => length !== batch.integer(0, 8)))
    throw corrupt("the columns of a batch differ in length");
  return chunks;
}

function dictionaryFields(fields: readonly ArrowField[]): [number, ArrowField][] {
  return fields.flatMap(({ dictionary, children }) =>
    dictionary
      ? [[dictionary.id, dictionary.values], ...dictionaryFields([dictionary.values])]
      : dictionaryFields(children),
  );
}

/** Opens an Arrow file or stream. It reads the headers of its batches, and no values. */
export function* openIpc(source: Bytes, limits?: UnpackOptions): Reading<Table> {
  const { schema, messages } = yield* readMessages(source);
  const context: Context = { source, dictionaries: new Map(), unpacked: new Map() };
  const valueFields = new Map(dictionaryFields(schema.fields));
  const batches: Chunk[][] = [];
  for (const message of messages) {
    const { header } = message;
    if (!isDictionary(message)) {
      batches.push(chunksOf(context, schema.fields, header, message));
      continue;
    }
    const [id, batch, isDelta] = [header.integer(0, 8), header.table(1), header.integer(2, 1) !== 0];
    const field = valueFields.get(id);
    if (field === undefined || batch === undefined) throw corrupt("a dictionary belongs to no column");
    // A delta only appends, so the batches before it can share the longer dictionary.
    const chunks = (isDelta && context.dictionaries.get(id)) || [];
    chunks.push(...chunksOf(context, [field], batch, message));
    context.dictionaries.set(id, chunks);
  }
  return chunkedTable(
    schema.fields.map((field, k) => ({ ...field, chunks: batches.map((batch) => batch[k]) })),
    {
      name: source.name,
      metadata: schema.metadata,
      blocks: batches.map((batch) => batch[0]?.length ?? 0),
      divisible: messages.every((message) => isDictionary(message) || message.header.table(3) === undefined),
    },
    mostFrom(source.size, limits) / 8,
  );
}
