import type { AnyArray, Dataset } from "../../../src/array/index.js";
import { sizeOf, XhistError } from "../../../src/base/index.js";
import { dtypeOf, type Storage } from "../../../src/buffer/index.js";
import { bytesOf, type Numbers, swapBytes, widthOf } from "../../codecs/index.js";
import {
  boxesOf,
  type Encoded,
  encodeFile,
  netcdfHolds,
  netcdfTexts,
  netcdfValue,
  withFill,
} from "../../conventions/cf/index.js";
import { type ClassicType, padded, TAGS, TYPES } from "./types.js";

const UTF8 = new TextEncoder();

interface Planned {
  readonly name: string;
  readonly source: Encoded;
  readonly dims: readonly string[];
  readonly type: ClassicType;
  readonly attrs: ReadonlyMap<string, unknown>;
  /** The bytes in one element of the source: for texts, the longest. */
  readonly width: number;
  /** The bytes of it all, without padding. */
  readonly length: number;
}

function bigEndian(values: Numbers): Uint8Array {
  const bytes = bytesOf(values).slice();
  swapBytes(bytes, values.BYTES_PER_ELEMENT);
  return bytes;
}

/** Texts become characters along one more dim, which is added to `sizes`. */
function plan(name: string, source: Encoded, sizes: Map<string, number>, taken: ReadonlySet<string>): Planned {
  const { dims, shape, type } = source;
  const attrs = withFill(name, source);
  if (type !== "string")
    return { name, source, dims, type, attrs, width: widthOf(type), length: sizeOf(shape) * widthOf(type) };
  let width = 1;
  for (const box of boxesOf(shape)) {
    for (const text of netcdfTexts(name, source.values(box))) width = Math.max(width, UTF8.encode(text).length);
  }
  let along = `string${width}`;
  while (taken.has(along)) along += "_";
  sizes.set(along, width);
  const marked = new Map(attrs).set("_Encoding", "utf-8");
  return { name, source, dims: [...dims, along], type: "char", attrs: marked, width, length: sizeOf(shape) * width };
}

function header(
  sizes: ReadonlyMap<string, number>,
  attrs: Planned["attrs"],
  variables: readonly Planned[],
): Uint8Array[] {
  const wide = variables.some(({ type, length }) => TYPES.indexOf(type) > 5 || length >= 2 ** 31);
  const int32 = (value: number): Uint8Array => bigEndian(Uint32Array.of(value));
  const int64 = (value: number): Uint8Array => bigEndian(BigUint64Array.of(BigInt(value)));
  const count = wide ? int64 : int32;
  const block = (n: number, bytes: Uint8Array): Uint8Array[] => [count(n), bytes, new Uint8Array(-bytes.length & 3)];
  const text = (value: string): Uint8Array[] => block(UTF8.encode(value).length, UTF8.encode(value));
  const list = (kind: keyof typeof TAGS, items: Uint8Array[][]): Uint8Array[] => [
    int32(items.length > 0 ? TAGS[kind] : 0),
    count(items.length),
    ...items.flat(),
  ];
  const code = (type: unknown): Uint8Array => int32(TYPES.indexOf(type as ClassicType) + 1);
  const attribute = ([name, given]: [string, unknown]): Uint8Array[] => {
    const value = netcdfValue(given);
    if (typeof value === "string") return [...text(name), code("char"), ...text(value)];
    return [...text(name), code(dtypeOf(value)), ...block(value.length, bigEndian(value))];
  };
  const order = [...sizes.keys()];
  const build = (start: number): Uint8Array[] => {
    const fixed = variables.reduce((sum, { length }) => sum + padded(length), start);
    let [next, nextInRecord] = [start, fixed];
    const variable = ({ name, dims, type, attrs: own, length }: Planned): Uint8Array[] => {
      const room = padded(sizeOf(dims.map((dim) => sizes.get(dim) || 1)) * widthOf(type));
      const begin = length > 0 ? next : nextInRecord;
      if (length > 0) next += room;
      else nextInRecord += room;
      const ids = dims.map((dim) => count(order.indexOf(dim)));
      const attributes = list("attributes", [...own].map(attribute));
      return [...text(name), count(dims.length), ...ids, ...attributes, code(type), count(room), int64(begin)];
    };
    const dims = [...sizes].map(([name, size]) => [...text(name), count(size)]);
    return [
      UTF8.encode(wide ? "CDF\x05" : "CDF\x02"),
      count(0),
      ...list("dimensions", dims),
      ...list("attributes", [...attrs].map(attribute)),
      ...list("variables", variables.map(variable)),
    ];
  };
  return build(build(0).reduce((sum, part) => sum + part.length, 0));
}

function stored(values: Storage, width: number): Uint8Array {
  if (!Array.isArray(values)) return bigEndian(values);
  const bytes = new Uint8Array(values.length * width);
  for (const [i, text] of values.entries()) UTF8.encodeInto(text ?? "", bytes.subarray(i * width, (i + 1) * width));
  return bytes;
}

/** Writes NetCDF's classic format: CDF-2 where its types and sizes suffice, and otherwise CDF-5. */
export function* writeNetcdf3(data: AnyArray | Dataset): Generator<Uint8Array> {
  const file = encodeFile(data, netcdfHolds);
  const sizes = new Map(file.sizes);
  const taken = new Set([...sizes.keys(), ...file.variables.keys()]);
  const variables = [...file.variables].map(([name, variable]) => plan(name, variable, sizes, taken));
  // The format has one empty dim, that of the records, and it must come first.
  const empty = [...sizes.values()].filter((size) => size === 0).length;
  if (empty > 1 || variables.some(({ source }) => source.shape.includes(0, 1))) {
    throw new XhistError(
      "UNSUPPORTED",
      'classic NetCDF has one empty dim at most, which comes first; use the format "netcdf"',
    );
  }
  yield* header(sizes, file.attrs, variables);
  for (const { source, width, length } of variables) {
    for (const box of boxesOf(source.shape)) yield stored(source.values(box), width);
    yield new Uint8Array(padded(length) - length);
  }
}
