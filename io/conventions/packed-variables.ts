import { decodeElements, encodeElements } from "../../src/array/convert/index.js";
import { Variable } from "../../src/array/index.js";
import { show, sizeOf } from "../../src/base/index.js";
import { DTYPES } from "../../src/buffer/index.js";
import { type Json, recordIn } from "../codecs/index.js";
import { corrupt } from "../sources/index.js";

/** Variables that a format has no place for, as data to keep among its metadata. */
export function packVariables(variables: readonly (readonly [string, Variable])[]): Json | undefined {
  const pack = ({ dims, dtype, attrs, values }: Variable): Json => ({
    dims,
    dtype,
    attrs,
    values: encodeElements(values),
  });
  return variables.length > 0
    ? Object.fromEntries(variables.map(([name, variable]) => [name, pack(variable)]))
    : undefined;
}

/** Those that no longer fit, because another program has changed the dims, are left out. */
export function unpackVariables(packed: Json, sizes: ReadonlyMap<string, number>): [string, Variable][] {
  return Object.entries(packed).flatMap(([name, one]): [string, Variable][] => {
    const { dims, dtype, attrs, values } = recordIn(one, show(name));
    const type = DTYPES.find((known) => known === dtype);
    if (type === undefined || !Array.isArray(dims) || new Set(dims).size < dims.length) {
      throw corrupt(`its metadata gives ${show(name)} no valid dtype and dims`);
    }
    const [shape, data] = [dims.map((dim) => sizes.get(dim) ?? Number.NaN), decodeElements(values, type)];
    if (sizeOf(shape) !== data.length || (sizes.has(name) && String(dims) !== name)) return [];
    return [[name, Variable.packed(dims, shape, data, type, recordIn(attrs, "attrs"))]];
  });
}
