import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import Zstd from "numcodecs/zstd";
import { expect, test } from "vitest";
import { DataArray } from "xhist";
import { openDataArray, openDataset, save } from "xhist/io";
import * as zarrita from "zarrita";
import { cube, expectRefusal, scratch, withServer } from "../fixtures.js";
import { array, BYTES, bytesOf, writeStore } from "./zarr-stores.js";

const file = scratch();
const store = (name, files) => writeStore(file(name), files);
const { NaN: MISSING } = Number;

function crc32c(bytes) {
  let sum = -1;
  for (const byte of bytes) {
    sum ^= byte;
    for (let bit = 0; bit < 8; bit++) sum = (sum >>> 1) ^ (sum & 1 ? 0x82f63b78 : 0);
  }
  return Buffer.concat([bytes, bytesOf(Int32Array.of(~sum))]);
}

test("Zarr 3 from an independent writer", async () => {
  const files = new Map();
  const root = await zarrita.create(zarrita.root(files), { attributes: { title: "three" } });
  const codecs = [
    { name: "transpose", configuration: { order: [2, 0, 1] } },
    { name: "bytes", configuration: { endian: "big" } },
    { name: "zstd", configuration: { level: 1 } },
  ];
  const shape = [6, 5, 4];
  const written = await zarrita.create(root.resolve("t"), {
    shape,
    chunkShape: [4, 2, 3],
    dtype: "float32",
    codecs,
    dimensionNames: ["time", "lat", "lon"],
    fillValue: 0,
  });
  await zarrita.set(written, null, { data: cube().values, shape, stride: [20, 4, 1] });
  const dataset = await openDataset(store("zarrita", Object.fromEntries(files)));
  expect([dataset.attrs, dataset.get("t").dims, dataset.get("t").toArray()]).toEqual([
    { title: "three" },
    cube().dims,
    cube().toArray(),
  ]);
});

test("Zarr 3 with xarray's fill values, texts and times, consolidated or not", async () => {
  const zstd = { name: "zstd", configuration: { level: 0, checksum: false } };
  const metadata = {
    t: array("float32", [3], [2], {
      fill_value: "NaN",
      codecs: [BYTES, zstd],
      attributes: { _FillValue: bytesOf(Float64Array.of(-9)).toString("base64") },
    }),
    n: array("int32", [3], [2]),
    hex: array("float32", [3], [3], { fill_value: "0x3fc00000" }),
    x: array("int64", [3], [3], { attributes: { units: "days since 2000-01-01", calendar: "proleptic_gregorian" } }),
    word: array("string", [], [], { fill_value: "", codecs: [{ name: "vlen-utf8" }, { name: "gzip" }] }),
    wide: array({ name: "fixed_length_utf32", configuration: { length_bytes: 8 } }, [], [], { fill_value: "" }),
  };
  const path = store("xarray3", {
    "zarr.json": {
      zarr_format: 3,
      node_type: "group",
      consolidated_metadata: { kind: "inline", must_understand: false, metadata },
    },
    ...Object.fromEntries(Object.entries(metadata).map(([name, json]) => [`${name}/zarr.json`, json])),
    "t/c/0": await Zstd.fromConfig({ level: 1 }).encode(bytesOf(Float32Array.of(0, -9))),
    "n/c/1": bytesOf(Int32Array.of(7, 0)),
    "x/c/0": bytesOf(BigInt64Array.of(0n, 1n, 2n)),
    "word/c": gzipSync(Buffer.concat([bytesOf(Uint32Array.of(1, 2)), Buffer.from("é")])),
    "wide/c": bytesOf(Uint32Array.of(0x1f30a, 0)),
  });
  const check = async (source) => {
    const dataset = await openDataset(source);
    const got = ["t", "n", "hex", "word", "wide"].map((name) => dataset.get(name).toArray());
    expect(got).toEqual([[0, MISSING, MISSING], [0, 0, 7], [1.5, 1.5, 1.5], "é", "🌊"]);
    expect(dataset.coords.x.toArray()[2]).toEqual(new Date("2000-01-03"));
  };
  await check(path);
  await withServer(file(), {}, ({ url }) => check(`${url}/xarray3`));
});

test("Zarr 2 as zarr-python 3 writes it, which leaves out chunks that hold only the default", async () => {
  const files = (name, dtype, more = {}, dim = "x") => ({
    [`${name}/.zarray`]: {
      zarr_format: 2,
      shape: [2],
      chunks: [1],
      dtype,
      fill_value: null,
      order: "C",
      filters: null,
      compressor: null,
      dimension_separator: ".",
      ...more,
    },
    [`${name}/.zattrs`]: { _ARRAY_DIMENSIONS: [dim], _nczarr_attr: {} },
  });
  const filters = [{ id: "vlen-utf8" }];
  const text = (value) => Buffer.concat([bytesOf(Uint32Array.of(1, value.length)), Buffer.from(value)]);
  const path = store("python3", {
    ".zgroup": { zarr_format: 2 },
    ".zattrs": { _NCProperties: "version=2", title: "two" },
    ...files("count", "<i2"),
    "count/1": Int16Array.of(7),
    ...files("when", "<M8[s]"),
    "when/1": BigInt64Array.of(60n),
    ...files("word", "<U3", { filters, fill_value: 0 }),
    "word/1": text("abc"),
    ...files("masked", "|O", { filters, fill_value: "none" }),
    "masked/0": text("none"),
    "masked/1": text(""),
    ...files("empty", "<f4", { shape: [0], chunks: [0] }, "y"),
  });
  const { attrs, dataVars } = await openDataset(path);
  expect([attrs, dataVars.count.attrs]).toEqual([{ title: "two" }, {}]);
  expect(Object.fromEntries(Object.entries(dataVars).map(([name, { values }]) => [name, [...values]]))).toEqual({
    count: [0, 7],
    when: [MISSING, 60_000],
    word: ["", "abc"],
    masked: [null, ""],
    empty: [],
  });
});

test("in Zarr 3, the _FillValue of bytes is in base64", async () => {
  const type = { name: "null_terminated_bytes", configuration: { length_bytes: 2 } };
  const json = array(type, [2], [2], { fill_value: "", attributes: { _FillValue: btoa("XX") } });
  const path = store("bytes3", { "zarr.json": json, "c/0": Buffer.from("XXa\0") });
  expect((await openDataArray(path)).toArray()).toEqual([null, "a"]);
});

test("shards are read by their index, whose checksum is checked", async () => {
  const configuration = {
    chunk_shape: [1, 2],
    codecs: [BYTES],
    index_codecs: [BYTES, { name: "crc32c" }],
    index_location: "end",
  };
  const none = 2n ** 64n - 1n;
  const shard = Buffer.concat([
    Buffer.of(7, 8, 1, 2, 5, 6),
    crc32c(bytesOf(BigUint64Array.of(2n, 2n, none, none, 4n, 2n, 0n, 2n))),
  ]);
  const json = array("uint8", [3, 4], [2, 4], { fill_value: 9, codecs: [{ name: "sharding_indexed", configuration }] });
  const path = store("sharded", { "zarr.json": json, "c/0/0": shard });
  expect((await openDataArray(path)).toArray()).toEqual([
    [1, 2, 9, 9],
    [5, 6, 7, 8],
    [9, 9, 9, 9],
  ]);
  expect((await openDataArray(path, { isel: { x: 1, y: 3 } })).item()).toBe(8);
  store("sharded", { "c/0/0": shard.with(6, 0) });
  await expectRefusal(() => openDataArray(path), "INVALID_FILE", /checksum/);
});

test("a chunk that is cut off, of the wrong size or lost is refused", async () => {
  const path = file("damaged.zarr");
  await save(
    new DataArray(
      new Int32Array(500).map((_, i) => i),
      { name: "v" },
    ),
    path,
  );
  const chunk = readFileSync(`${path}/v/0`);
  for (const length of [0, 10, chunk.length - 1]) {
    writeFileSync(`${path}/v/0`, chunk.subarray(0, length));
    await expectRefusal(() => openDataset(path), "INVALID_FILE", /damaged\.zarr.*cut off.*"v\/0"/);
  }
  rmSync(`${path}/v/0`);
  await expectRefusal(() => openDataset(path), "INVALID_FILE", /"v\/0" is missing/);
  const short = store("short", { "zarr.json": array("int16", [4], [4]), "c/0": Buffer.alloc(6) });
  await expectRefusal(() => openDataset(short), "INVALID_FILE", /6 bytes instead of 8/);
  const bomb = store("bomb", {
    "zarr.json": array("int16", [4], [4], { codecs: [BYTES, "gzip"] }),
    "c/0": gzipSync(Buffer.alloc(1e7)),
  });
  await expectRefusal(() => openDataset(bomb), "INVALID_FILE", /gzip/);
});

test("a huge shape with nothing stored is refused, but a part of it is read", async () => {
  const path = store("hollow", {
    "zarr.json": array("float64", [40_000, 40_000], [10_000, 10_000], { fill_value: 1 }),
  });
  await expectRefusal(() => openDataset(path), "LIMIT", /select a smaller part/);
  expect((await openDataArray(path, { isel: { x: 5 } })).sum().item()).toBe(40_000);
});
