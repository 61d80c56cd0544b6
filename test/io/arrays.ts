import fc from "fast-check";
import { expect } from "vitest";
import { DataArray, Dataset, slice } from "xhist";

const text = fc.oneof(fc.string({ unit: "grapheme", maxLength: 4 }), fc.constantFrom("", "NaN", "\ufeffa", "=1", null));
const whole = (Typed, min, max) => [fc.integer({ min, max }), (values) => Typed.from(values)];
const ELEMENTS = {
  float64: [fc.double(), (values) => Float64Array.from(values)],
  float32: [fc.float(), (values) => Float32Array.from(values)],
  int8: whole(Int8Array, -128, 127),
  int16: whole(Int16Array, -32768, 32767),
  int32: whole(Int32Array, -(2 ** 31), 2 ** 31 - 1),
  uint8: whole(Uint8Array, 0, 255),
  uint16: whole(Uint16Array, 0, 65535),
  uint32: whole(Uint32Array, 0, 2 ** 32 - 1),
  int64: [fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), (values) => BigInt64Array.from(values)],
  uint64: [fc.bigInt(0n, 2n ** 64n - 1n), (values) => BigUint64Array.from(values)],
  bool: whole(Uint8Array, 0, 1),
  string: [text, (values) => values],
  datetime: [
    fc.oneof(
      fc.integer({ min: -8.64e15, max: 8.64e15 }),
      fc.integer({ min: 0, max: 2e15 }).map((microseconds) => microseconds / 1000),
      fc.double({ min: -1e13, max: 1e13 }),
      fc.constantFrom(Number.NaN, Infinity, -Infinity, 0),
    ),
    (values) => Float64Array.from(values),
  ],
};

const { attr } = fc.letrec((tie) => ({
  attr: fc.oneof(
    { maxDepth: 2 },
    fc.oneof(fc.double(), fc.string(), fc.bigInt(), fc.date(), fc.boolean(), fc.constantFrom(null, undefined)),
    fc.oneof(fc.float32Array({ maxLength: 2 }), fc.bigInt64Array({ maxLength: 2 }), fc.uint8Array({ maxLength: 2 })),
    fc.array(tie("attr"), { maxLength: 2 }),
    recordOf(tie("attr")),
  ),
}));

function recordOf(values) {
  const key = fc.constantFrom("units", "$type", "value", "__proto__", "é");
  return fc.array(fc.tuple(key, values), { maxLength: 2 }).map(Object.fromEntries);
}

/** Names that collide with each other, and with those that a table makes up. */
const NAMES = ["x", "y", "__proto__", "value", "value_variance", "x_2", "x_ms", "", "row"];

function plain(g, dims, sizes) {
  const dtype = g(fc.constantFrom, ...Object.keys(ELEMENTS));
  const [element, store] = ELEMENTS[dtype];
  const shape = dims.map((dim) => sizes.get(dim));
  const size = shape.reduce((product, n) => product * n, 1);
  const some = (arbitrary) => g(() => fc.array(arbitrary, { minLength: size, maxLength: size }));
  const data = store(some(element));
  const kind = dtype === "string" || dtype === "bool" ? 0 : g(fc.nat, 3);
  const variances = [
    undefined,
    undefined,
    dtype === "float64" ? data : undefined,
    Float64Array.from(some(fc.double())),
  ][kind];
  return new DataArray(data, { dims, shape, dtype, variances, attrs: g(() => recordOf(attr)) });
}

/** Arrays that share dims and coordinates, of any dtype, rank and layout in memory. */
function family(g, count) {
  const names = g(() => fc.shuffledSubarray(NAMES, { minLength: NAMES.length }));
  const all = names.splice(0, g(fc.nat, 3));
  const sizes = new Map(all.map((dim) => [dim, g(fc.constantFrom, 0, 1, 2, 2, 3, 3, 4, 9)]));
  const someOf = (dims) => g(() => fc.shuffledSubarray(dims));
  const labels = someOf(all).map((dim) => [dim, plain(g, [dim], sizes)]);
  const others = names.splice(0, g(fc.nat, 2)).map((name) => [name, plain(g, someOf(all), sizes)]);
  const own = names.pop();
  return Array.from({ length: count }, (_, k) => {
    const dims = count === 1 ? all : someOf(all);
    const fitting = [...labels, ...others].filter(([, coord]) => coord.dims.every((dim) => dims.includes(dim)));
    const scalar = g(fc.boolean) ? [[own, new DataArray(k)]] : [];
    const array = plain(g, dims.toReversed(), sizes).transpose(...dims);
    const view =
      dims.length > 0 && g(fc.boolean) ? array.isel(Object.fromEntries([[dims[0], slice(null, null, -1)]])) : array;
    return [names[k], view.assignCoords(Object.fromEntries([...fitting, ...scalar]))];
  });
}

export const anyArray = fc.gen().map((g) => {
  const [[, array]] = family(g, 1);
  return g(fc.boolean) ? array : array.rename(g(fc.constantFrom, ...NAMES));
});

export const anyDataset = fc
  .gen()
  .map((g) => new Dataset(Object.fromEntries(family(g, g(fc.nat, 3))), { attrs: g(() => recordOf(attr)) }));

/** All that an array or a Dataset holds, as plain data. */
export function contentsOf(data) {
  const bare = ({ dims, shape, dtype, attrs, values, variances }) => ({
    dims,
    shape,
    dtype,
    attrs,
    values: [...values],
    variances: variances && [...variances],
  });
  const each = (arrays, describe) => new Map(Object.entries(arrays).map(([name, array]) => [name, describe(array)]));
  if (data instanceof Dataset)
    return { attrs: data.attrs, order: Object.keys(data.dataVars), arrays: each(data.dataVars, contentsOf) };
  return { name: data.name, ...bare(data), coords: each(data.coords, bare) };
}

export function expectSame(got, wanted) {
  expect(contentsOf(got)).toEqual(contentsOf(wanted));
}

/** An array of this shape with rising values, and labels along every dim. */
export function grid(sizes) {
  const [dims, shape] = [Object.keys(sizes), Object.values(sizes)];
  const count = (length, step) => Float64Array.from({ length }, (_, i) => i * step);
  const coords = Object.fromEntries(dims.map((dim, d) => [dim, count(shape[d], 0.5)]));
  return new DataArray(
    count(
      shape.reduce((a, b) => a * b),
      1,
    ),
    { dims, shape, coords, name: "v" },
  );
}
