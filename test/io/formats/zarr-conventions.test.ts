import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { histogram2d } from "xhist";
import { histogramFiles } from "xhist/engine";
import { openDataArray, openDataset } from "xhist/io";
import { describeWithPython, expectRefusal, python, scratch, warningsOf, withServer } from "../fixtures.js";
import { array, BYTES, bytesOf, writeStore } from "./zarr-stores.js";

const file = scratch();
const store = (name, files) => writeStore(file(name), files);
const GROUP = { zarr_format: 3, node_type: "group" };
const { NaN: MISSING } = Number;

/** The files of a 1-D array of bytes in one chunk. */
const along = (path, values, more) => ({
  [`${path}/zarr.json`]: array("uint8", [values.length], [values.length], more),
  [`${path}/c/0`]: Uint8Array.from(values),
});

test("arrays without dim names pair up by their sizes", async () => {
  const bare = { dimension_names: null };
  const path = store("bare", {
    "zarr.json": GROUP,
    ...along("a", [0, 0, 1], bare),
    ...along("b", [0, 0, 1], bare),
    ...along("c", [1, 2], bare),
  });
  const { a, b, c } = (await openDataset(path)).dataVars;
  const bins = [0, 1, 2];
  const paired = [
    [2, 0],
    [0, 1],
  ];
  expect([b.dims, c.dims, histogram2d(a, b, { bins: [bins, bins] }).toArray()]).toEqual([
    ["a_dim_0"],
    ["c_dim_0"],
    paired,
  ]);
  expect((await histogramFiles(path, { variables: ["a", "b"], bins: [bins, bins] })).toArray()).toEqual(paired);
  expect((await openDataArray(path, { variable: "b" })).dims).toEqual(["b_dim_0"]);
});

test("a group has the coordinates of the groups above that fit it", async () => {
  const path = store("tree", {
    "zarr.json": GROUP,
    "g/zarr.json": GROUP,
    "g/h/zarr.json": GROUP,
    "side/zarr.json": GROUP,
    ...along("x", [1, 2]),
    ...along("lat", [9, 9]),
    ...along("g/lat", [3, 4]),
    ...along("side/lon", [5, 6]),
    ...along("g/h/v", [10, 20], { attributes: { coordinates: "lat ../../side/lon /absent ../../../out" } }),
    "other/zarr.json": GROUP,
    ...along("other/v", [7, 8, 9]),
  });
  const check = async (source) => {
    const { coords } = await openDataArray(source, { group: "g/h", variable: "v", sel: { x: [1] } });
    expect(Object.entries(coords).map(([name, own]) => [name, ...own.toArray()])).toEqual([
      ["x", 1],
      ["lat", 3],
      ["lon", 5],
    ]);
    expect((await openDataArray(source, { group: "other", variable: "v" })).coords).toEqual({});
  };
  await check(path);
  await withServer(file(), {}, ({ url }) => check(`${url}/tree`));
});

test("each level of a pyramid opens by its name", async () => {
  const path = store("pyramid", { "zarr.json": GROUP, ...along("0", [1, 2, 3, 4]), ...along("1", [1, 3]) });
  expect((await openDataArray(path, { variable: "1" })).toArray()).toEqual([1, 3]);
  expect(await warningsOf(() => openDataset(path))).toEqual([expect.stringMatching(/"1" has 2 values.*by its name/)]);
});

test("an odd array spoils no other, and labels that cannot be read are not missed in silence", async () => {
  const path = store("odd", {
    "zarr.json": GROUP,
    ...along("v", [1, 2]),
    ...along("x", [5, 6], { codecs: [BYTES, "bz2"] }),
    ...along("shapeless", [1, 2], { shape: "large" }),
    ...along("time", [1, 2], { attributes: { units: "days since 2000-01-01" } }),
    "time/c/0": Uint8Array.of(1),
  });
  const said = await warningsOf(async () =>
    expect((await openDataArray(path, { variable: "v" })).toArray()).toEqual([1, 2]),
  );
  expect(said).toEqual([expect.stringMatching(/"x" uses the codec "bz2"/)]);
  await expectRefusal(() => openDataArray(path, { variable: "shapeless" }), "UNSUPPORTED", /faulty metadata.*shape/);
  await warningsOf(() => expectRefusal(() => openDataArray(path, { variable: "time" }), "INVALID_FILE", /time\/c\/0/));
});

test("a duration of xarray's may be missing", async () => {
  const attributes = { units: "hours", dtype: "timedelta64[ns]" };
  const files = { "zarr.json": array("int64", [2], [2], { attributes }), "c/0": BigInt64Array.of(2n, -(2n ** 63n)) };
  expect((await openDataArray(store("wait", files))).toArray()).toEqual([2, MISSING]);
});

test("the filters of numcodecs work in Zarr 3", async () => {
  const codecs = [
    { name: "numcodecs.fixedscaleoffset", configuration: { offset: 10, scale: 2, astype: "<i2" } },
    { name: "numcodecs.delta", configuration: { dtype: "int16" } },
    BYTES,
  ];
  const files = { "zarr.json": array("float64", [3], [3], { codecs }), "c/0": Int16Array.of(5, 1, -8) };
  expect((await openDataArray(store("filtered", files))).toArray()).toEqual([12.5, 13, 9]);
});

test("shards may be transposed outside, inside and in their index, and compressed whole", () => {
  const order = fc.shuffledSubarray([0, 1, 2], { minLength: 3 });
  const transpose = (dims) => ({ name: "transpose", configuration: { order: dims } });
  /** The places of a grid in C order, once its dims are in this order. */
  const walk = (shape, dims) =>
    dims.reduce(
      (places, d) => places.flatMap((at) => Array.from({ length: shape[d] }, (_, i) => at.with(d, i))),
      [shape],
    );
  const [shape, chunks] = [
    [4, 6, 2],
    [2, 2, 1],
  ];
  const property = fc.asyncProperty(order, order, order, fc.boolean(), async (outer, inner, listed, whole) => {
    const after = (dims) => dims.map((d) => outer[d]);
    const places = walk([2, 3, 2], after(listed));
    const body = places.flatMap((place) =>
      walk(chunks, after(inner)).map((at) => at.reduce((sum, i, d) => sum * shape[d] + place[d] * chunks[d] + i, 0)),
    );
    const index = BigUint64Array.from(
      places.flatMap((_, k) => [4 * k, 4]),
      BigInt,
    );
    const shard = Buffer.concat([Uint8Array.from(body), bytesOf(index)]);
    const configuration = {
      chunk_shape: outer.map((d) => chunks[d]),
      codecs: [transpose(inner), BYTES],
      index_codecs: [transpose([...listed, 3]), BYTES],
    };
    const codecs = [transpose(outer), { name: "sharding_indexed", configuration }, ...(whole ? ["gzip"] : [])];
    const json = array("uint8", shape, shape, { codecs, dimension_names: null });
    const path = store("turned", { "zarr.json": json, "c/0/0/0": whole ? gzipSync(shard) : shard });
    expect([...(await openDataArray(path)).values]).toEqual(Array.from({ length: 48 }, (_, i) => i));
  });
  return fc.assert(property, { seed: 1, numRuns: 30 });
});

test("a whole shard on a server takes few requests, in whatever order its chunks lie", async () => {
  const configuration = { chunk_shape: [1024], codecs: [BYTES], index_codecs: [BYTES] };
  const placeOf = (chunk) => (37 * chunk) % 512;
  const index = BigUint64Array.from({ length: 1024 }, (_, i) => BigInt(i % 2 ? 1024 : 1024 * placeOf(i / 2)));
  const body = new Uint8Array(2 ** 19).map((_, i) => i >> 10);
  const json = array("uint8", [2 ** 19], [2 ** 19], { codecs: [{ name: "sharding_indexed", configuration }] });
  store("shard.zarr", { "zarr.json": json, "c/0": Buffer.concat([body, bytesOf(index)]) });
  await withServer(file(), {}, async ({ url, log }) => {
    const { values } = await openDataArray(`${url}/shard.zarr`);
    expect([values.every((value, i) => value === placeOf(i >> 10) % 256), log.requests < 15]).toEqual([true, true]);
  });
});

describeWithPython("what zarr-python and NetCDF's library write", () => {
  let expected = {};
  beforeAll(() => {
    expected = python(
      file(),
      `
from numcodecs import Adler32, AsType, Delta, FixedScaleOffset, PackBits, Quantize
root = zarr.open_group("filters.zarr")
values = np.random.default_rng(1).uniform(990, 1010, 11)
for name, (dtype, filters) in {
    "scaled": ("<f8", [FixedScaleOffset(990, 10, "<f8", "|u1")]), "narrow": ("<f4", [FixedScaleOffset(1000, 7, "<f4", ">i2")]),
    "whole": ("<i8", [FixedScaleOffset(1000, 0.3, "<i8", "<i2")]), "steps": ("<i8", [Delta("<i8", "|i1")]), "big": (">i4", [Delta(">i4")]),
    "floats": ("<f4", [Delta("<f4")]), "cast": ("<f8", [AsType("<f4", "<f8")]), "wider": ("<i2", [AsType("<i8", "<i2")]),
    "rounded": ("<f8", [Quantize(1, "<f8", "<f2")]), "bits": ("?", [PackBits()]), "summed": ("<f8", [Adler32()]),
}.items():
    data = values > 1000 if dtype == "?" else values - 1000 if name == "steps" else values
    root.array(name, data.astype(dtype), chunks=4, filters=filters)
expected = {name: array[:].astype("f8").tolist() for name, array in root.arrays()}
root.array("wait", np.array([90, "NaT"], "m8[m]"))
root.ones("ones", shape=3, chunks=2)[1] = 3
root.full("sentinel", shape=2, fill_value=-9999.0)[1] = 3
with netCDF4.Dataset("file://nc.zarr#mode=nczarr,file", "w") as f:
    f.createDimension("x", 2); f.createDimension("s", 2)
    f.createVariable("x", "f8", ("x",))[:] = [1, 2]
    f.createVariable("height", "f8", ())[...] = 2
    f.createVariable("name", "S1", ("x", "s"))[:] = netCDF4.stringtochar(np.array(["ab", "c"], "S2"))
    f.createGroup("g").createVariable("v", "f4", ("x",))[:1] = [4]
print(json.dumps(expected))`,
    );
  });
  const open = (variable) => openDataArray(file("filters.zarr"), { variable });

  test("filters are undone as numcodecs does", async () => {
    for (const [name, values] of Object.entries(expected))
      expect([name, Array.from((await open(name)).values, Number)]).toEqual([name, values]);
  });

  test("durations are milliseconds", async () => {
    const wait = await open("wait");
    expect([wait.toArray(), wait.attrs]).toEqual([[5_400_000, MISSING], { units: "ms" }]);
  });

  test("the fill value of a plain array is a value, with a warning if it looks like none", async () => {
    expect(await warningsOf(async () => expect((await open("ones")).toArray()).toEqual([1, 3, 1]))).toEqual([]);
    const said = await warningsOf(async () => expect((await open("sentinel")).toArray()).toEqual([-9999, 3]));
    expect(said).toEqual([expect.stringMatching(/"sentinel" holds its fill value, -9999/)]);
  });

  test("NetCDF's scalars, characters and groups", async () => {
    const { height, name } = (await openDataset(file("nc.zarr"))).dataVars;
    const v = await openDataArray(file("nc.zarr"), { group: "g" });
    expect([height.item(), name.toArray(), v.toArray(), v.coords.x.toArray()]).toEqual([
      2,
      ["ab", "c"],
      [4, MISSING],
      [1, 2],
    ]);
  });
});
