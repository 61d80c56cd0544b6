import { type Data, makeData } from "apache-arrow/data";
import { TimeUnit } from "apache-arrow/enum";
import { RecordBatch } from "apache-arrow/recordbatch";
import { Field, Schema } from "apache-arrow/schema";
import {
  Bool,
  Dictionary,
  FixedSizeList,
  Float32,
  Float64,
  Int,
  Int32,
  Struct,
  Timestamp,
  Utf8,
} from "apache-arrow/type";
import { Vector } from "apache-arrow/vector";
import { Variable } from "../../../src/array/index.js";
import { within } from "../../../src/array/select/index.js";
import { checkLimit, show, sizeOf } from "../../../src/base/index.js";
import {
  allocate,
  type Box,
  type DType,
  type Slots,
  type Storage,
  type Stored,
  slabs,
  wholeBox,
} from "../../../src/buffer/index.js";
import {
  encodeDescription,
  METADATA_KEY,
  partOf,
  type Room,
  spread,
  type Tidy,
  type TidyColumn,
  toTimestamps,
} from "../../conventions/table/index.js";

/** `apache-arrow` keeps the size of a buffer, with its padding, in 32 bits. */
const MAX_BUFFER = 2 ** 31 - 8;

type Encoder = (box: Box) => Data;

function packBits(length: number, isSet: (i: number) => boolean): Uint8Array {
  const bits = new Uint8Array(Math.ceil(length / 8));
  for (let i = 0; i < length; i++) if (isSet(i)) bits[i >>> 3] |= 1 << (i & 7);
  return bits;
}

/** The validity bitmap of a part of a variable, if `absent` is among its elements. */
function validity(part: Variable, box: Box, absent: number | null): { nullBitmap?: Uint8Array } {
  const own: { includes(value: Stored): boolean } = part.values;
  if (!own.includes(absent)) return {};
  const values: Slots = spread(part, box);
  return { nullBitmap: packBits(values.length, (i) => !Object.is(values[i], absent)) };
}

function encodeText(name: string, texts: readonly (string | null)[]): Data<Utf8> {
  const encoder = new TextEncoder();
  const characters = texts.reduce((sum, text) => sum + (text?.length ?? 0), 0);
  checkLimit(
    3 * characters,
    MAX_BUFFER,
    `bytes that the text in one block of ${show(name)} may take`,
    "save a part of it",
  );
  const [data, valueOffsets] = [new Uint8Array(3 * characters), new Int32Array(texts.length + 1)];
  let at = 0;
  for (let row = 0; row < texts.length; row++) {
    const text = texts[row] ?? "";
    let i = 0;
    for (; i < text.length && text.charCodeAt(i) < 0x80; i++) data[at++] = text.charCodeAt(i);
    if (i < text.length) at += encoder.encodeInto(text.slice(i), data.subarray(at)).written;
    valueOffsets[row + 1] = at;
  }
  const nullBitmap = texts.includes(null) ? packBits(texts.length, (i) => texts[i] !== null) : undefined;
  return makeData({ type: new Utf8(), length: texts.length, data: data.slice(0, at), valueOffsets, nullBitmap });
}

/** Labels that repeat down the table are written once, as a dictionary. */
function dictionaryEncoder({ name, variable }: TidyColumn, id: number, room: Room): Encoder {
  const known = new Map<string, number>();
  const keys = Int32Array.from(variable.values as (string | null)[], (text) => {
    if (text !== null && !known.has(text)) known.set(text, known.size);
    return text === null ? -1 : (known.get(text) ?? -1);
  });
  const [signed, unsigned] = [keys, keys.map((key) => Math.max(0, key))].map((values) =>
    Variable.packed(variable.dims, variable.shape, values, "int32"),
  );
  const type = new Dictionary(new Utf8(), new Int32(), id);
  const dictionary = new Vector([encodeText(name, [...known.keys()])]);
  return (box) => {
    const data = spread(within(unsigned, box), box, room) as Int32Array;
    return makeData({ type, length: data.length, data, dictionary, ...validity(within(signed, box), box, -1) });
  };
}

function encodeNumbers(dtype: DType, values: Storage): Data {
  const { length } = values;
  if (dtype === "bool") return makeData({ type: new Bool(), length, data: packBits(length, (i) => values[i] !== 0) });
  if (values instanceof Float32Array) return makeData({ type: new Float32(), length, data: values });
  if (values instanceof Float64Array) return makeData({ type: new Float64(), length, data: values });
  const bits = Number(dtype.replace(/\D/g, "")) as 8 | 16 | 32 | 64;
  return makeData({ type: new Int(dtype.startsWith("int"), bits), length, data: values as Int32Array });
}

function plainEncoder(column: TidyColumn, rooms: () => Room): Encoder {
  const { name, variable, ticks } = column;
  const [own, repeated] = [rooms(), rooms()];
  return (box) => {
    const part = partOf(column, box, own);
    if (ticks !== undefined) {
      const type = new Timestamp(ticks === 1 ? TimeUnit.MILLISECOND : TimeUnit.MICROSECOND, "UTC");
      const data = spread(toTimestamps(part, ticks, own), box, repeated) as BigInt64Array;
      return makeData({ type, length: data.length, data, ...validity(part, box, Number.NaN) });
    }
    const values = spread(part, box, repeated);
    return Array.isArray(values) ? encodeText(name, values) : encodeNumbers(variable.dtype, values);
  };
}

/** The columns of the inner dims are the same in batch after batch. */
function reusing(encode: Encoder, { dims }: Variable): Encoder {
  let last: { key: string; data: Data } | undefined;
  return (box) => {
    const key = `${box.shape} ${box.start.filter((_, d) => dims.includes(box.dims[d]))}`;
    if (last?.key !== key) last = { key, data: encode(box) };
    return last.data;
  };
}

function blockEncoder(column: TidyColumn): Encoder {
  const { dims, shape, size, values } = column.variable;
  const bytes = Array.isArray(values) ? 4 * (size + 1) : values.byteLength;
  checkLimit(bytes, MAX_BUFFER, `bytes in the block of ${show(column.name)}`, 'use layout: "table"');
  const variable = Variable.packed(dims, shape, values, column.variable.dtype);
  const child = plainEncoder({ ...column, variable }, () => allocate)(wholeBox(dims, shape));
  const type = new FixedSizeList(size, new Field("item", child.type, true));
  return () => makeData({ type, length: 1, child });
}

/**
 * The record batches of a tidy table, each of at most `rows` rows; or the one row of the tensor layout. If `rooms`
 * gives recycled ones, each batch overwrites the one before.
 */
export function* recordBatches(
  { grid, columns, description }: Tidy,
  rows: number,
  rooms: () => Room = () => allocate,
): Generator<RecordBatch> {
  const tensor = description.layout === "tensor";
  const metadata = new Map([[METADATA_KEY, encodeDescription(description)]]);
  const encoders = columns.map((column, k) => {
    if (tensor) return blockEncoder(column);
    const { variable } = column;
    const repeats = variable.dtype === "string" && variable.size < sizeOf(grid.shape) && variable.size < 2 ** 24;
    return reusing(repeats ? dictionaryEncoder(column, k, rooms()) : plainEncoder(column, rooms), variable);
  });
  let schema: Schema | undefined;
  for (const box of tensor ? [wholeBox([], [])] : slabs(grid, rows)) {
    const children = encoders.map((encode) => encode(box));
    schema ??= new Schema(
      children.map(({ type }, k) => new Field(columns[k].name, type, true)),
      metadata,
    );
    const length = columns.length === 0 ? 0 : sizeOf(box.shape);
    yield new RecordBatch(schema, makeData({ type: new Struct(schema.fields), length, children }));
  }
}
