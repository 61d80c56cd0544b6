import type { AnyArray, Dataset } from "../../../src/array/index.js";
import { checkLimit, sizeOf, XhistError } from "../../../src/base/index.js";
import { dtypeOf } from "../../../src/buffer/index.js";
import { widthOf } from "../../codecs/index.js";
import {
  boxesOf,
  type Encoded,
  type EncodedFile,
  encodeFile,
  netcdfHolds,
  netcdfTexts,
  netcdfValue,
  withFill,
} from "../../conventions/cf/index.js";
import type { SaveOptions } from "../options.js";
import { MAX_HEADER } from "./header.js";
import { bigEndian, fixedBytes, type Laid, recordBytes } from "./records.js";
import { type ClassicType, padded, TAGS, TYPES } from "./types.js";

const UTF8 = new TextEncoder();

interface Planned extends Laid {
  readonly name: string;
  readonly dims: readonly string[];
  readonly type: ClassicType;
  readonly attrs: ReadonlyMap<string, unknown>;
  /** The bytes of it all, without padding. */
  readonly length: number;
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

/** In `sizes`, the unlimited dim has the size 0. */
function header(
  sizes: ReadonlyMap<string, number>,
  records: number,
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
    const isFixed = (dims: readonly string[]): boolean => sizes.get(dims[0]) !== 0;
    const fixed = variables.reduce((sum, { dims, length }) => sum + (isFixed(dims) ? padded(length) : 0), start);
    let [next, nextInRecord] = [start, fixed];
    const variable = ({ name, dims, type, attrs: own }: Planned): Uint8Array[] => {
      const room = padded(sizeOf(dims.map((dim) => sizes.get(dim) || 1)) * widthOf(type));
      const begin = isFixed(dims) ? next : nextInRecord;
      if (isFixed(dims)) next += room;
      else nextInRecord += room;
      const ids = dims.map((dim) => count(order.indexOf(dim)));
      const attributes = list("attributes", [...own].map(attribute));
      return [...text(name), count(dims.length), ...ids, ...attributes, code(type), count(room), int64(begin)];
    };
    const dims = [...sizes].map(([name, size]) => [...text(name), count(size)]);
    return [
      UTF8.encode(wide ? "CDF\x05" : "CDF\x02"),
      count(records),
      ...list("dimensions", dims),
      ...list("attributes", [...attrs].map(attribute)),
      ...list("variables", variables.map(variable)),
    ];
  };
  return build(build(0).reduce((sum, part) => sum + part.length, 0));
}

/** The format has one unlimited dim, which comes first wherever it is used. An empty dim can only be that one. */
function recordDim({ sizes, variables, unlimited }: EncodedFile, asked: boolean): string | undefined {
  const leads = (dim: string): boolean => [...variables.values()].every(({ dims }) => !dims.includes(dim, 1));
  const empty = [...sizes.keys()].filter((dim) => sizes.get(dim) === 0);
  const needed = [...new Set([...empty, ...(asked ? unlimited : [])])];
  if (needed.length <= 1 && needed.every(leads)) return needed.at(0) ?? unlimited.find(leads);
  const kind = asked && unlimited.length > 0 ? "unlimited or empty" : "empty";
  throw new XhistError(
    "UNSUPPORTED",
    `classic NetCDF has one ${kind} dim at most, which comes first; use the format "netcdf"`,
  );
}

/** Writes NetCDF's classic format: CDF-2 where its types and sizes suffice, and otherwise CDF-5. */
export function* writeNetcdf3(data: AnyArray | Dataset, { unlimited }: SaveOptions): Generator<Uint8Array> {
  const file = encodeFile(data, { container: "classic", holds: netcdfHolds, unlimited });
  const sizes = new Map(file.sizes);
  const taken = new Set([...sizes.keys(), ...file.variables.keys()]);
  const variables = [...file.variables].map(([name, variable]) => plan(name, variable, sizes, taken));
  const along = recordDim(file, unlimited !== undefined);
  const records = along === undefined ? 0 : (sizes.get(along) ?? 0);
  if (along !== undefined) sizes.set(along, 0);
  const hasRecords = ({ dims }: Planned): boolean => sizes.get(dims[0]) === 0;
  const head = header(sizes, records, file.attrs, variables);
  const bytes = head.reduce((sum, { length }) => sum + length, 0);
  checkLimit(bytes, MAX_HEADER, "bytes of header", "shorten the attrs, or save it as Arrow");
  yield* head;
  for (const variable of variables) if (!hasRecords(variable)) yield* fixedBytes(variable);
  yield* recordBytes(variables.filter(hasRecords), records);
}
