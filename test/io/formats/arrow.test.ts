import { readFileSync } from "node:fs";
import * as flechette from "@uwdata/flechette";
import * as arrow from "apache-arrow";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DataArray, datasetFromArrow, fromArrow, histogram, slice, toArrow, XhistError } from "xhist";
import { openDataArray, openDataset, openReader, save } from "xhist/io";
import { heard } from "../../generate.js";
import { expectSame, grid } from "../arrays.js";
import { scratch } from "../fixtures.js";

const path = scratch();
const NAN = Number.NaN;
const stored = (name) => new Uint8Array(readFileSync(new URL(`files/${name}`, import.meta.url)));

/** The table as another tool would leave it: some rows in some order, perhaps changed, under the same metadata. */
function rewritten(data, rows, change = (columns) => columns) {
  const table = flechette.tableFromIPC(arrow.tableToIPC(toArrow(data)), { useBigInt: true });
  const picks = rows(Array.from({ length: table.numRows }, (_, i) => i));
  const columns = Object.fromEntries(
    table.names.map((name) => [name, picks.map((row) => table.getChild(name).at(row))]),
  );
  const types = Object.fromEntries(table.schema.fields.map(({ name, type }) => [name, type]));
  const changed = flechette.tableFromArrays(change(columns), { types, maxBatchRows: 50_000 });
  changed.schema.metadata = table.schema.metadata;
  return flechette.tableToIPC(changed, {});
}

describe("a table changed elsewhere", () => {
  const array = new DataArray(Int16Array.of(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12), {
    dims: ["lat", "name", "k"],
    shape: [2, 3, 2],
    coords: { lat: [30, -30], name: ["b", null, "a"], zone: new DataArray(["north", "south"], { dims: ["lat"] }) },
    variances: [2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7],
    attrs: { units: "K" },
    name: "v",
  });
  const h = histogram([-1, 0.5, 1.5, 1.5, 2.5, 9], { bins: [0, 1, 2, 3], flow: true });

  test("comes back as it was, in whatever order its rows are", () => {
    const orders = fc.shuffledSubarray([...Array(12).keys()], { minLength: 12 });
    fc.assert(
      fc.property(orders, (order) => expectSame(fromArrow(rewritten(array, () => order)), array)),
      { seed: 1, numRuns: 40 },
    );
  });

  test("keeps its variances and attrs when dims only names its own in another order", () => {
    for (const layout of ["table", "tensor"]) {
      expectSame(
        fromArrow(toArrow(array, { layout }), { dims: ["k", "lat", "name"] }),
        array.transpose("k", "lat", "name"),
      );
    }
  });

  test("loses the labels that were filtered out, and has NaN in single cells", () => {
    expectSame(fromArrow(rewritten(array, (rows) => rows.slice(6).reverse())), array.isel({ lat: [1] }));
    const gapped = fromArrow(rewritten(array, (rows) => rows.slice(1)));
    expect([gapped.dtype, gapped.values[0], gapped.variances[0], gapped.values[1]]).toEqual(["float64", NAN, NAN, 2]);
  });

  test("has the attrs of the bins that are left", () => {
    expectSame(fromArrow(rewritten(h, (rows) => rows.slice(1, 3))), h.isel({ x_bins: slice(1, 3) }));
    expectSame(fromArrow(rewritten(h, () => [3, 1])), h.isel({ x_bins: [1, 3] }));
    expectSame(fromArrow(toArrow(h).slice(2, 5)), h.isel({ x_bins: slice(2, 5) }));
    const shifted = rewritten(
      h,
      (rows) => rows,
      (columns) => ({ ...columns, x_bins: columns.x_bins.map((edge) => 2 * edge) }),
    );
    expect(() => fromArrow(shifted)).toThrow(/"x_bins" has new labels/);
  });

  test("keeps new labels and new columns, and does without dropped ones", () => {
    const change = ({ lat, name, k, v }) => ({ lat: lat.map((value) => value + 1), name, k, v, w: v });
    const dataset = datasetFromArrow(rewritten(array, (rows) => rows, change));
    expect(dataset.coords.lat.toArray()).toEqual([31, -29]);
    expect(Object.keys(dataset.coords)).toEqual(["lat", "name"]);
    expect([dataset.get("v").variances, dataset.get("w").toArray()]).toEqual([undefined, array.toArray()]);
    expect(datasetFromArrow(toArrow(array).select(["lat", "v"])).sizes).toEqual({ row: 12 });
  });

  test("is refused where two rows hold one cell, unless it has one dim", () => {
    expect(() => fromArrow(rewritten(array, (rows) => [...rows, 0]))).toThrow(/rows 0 and 12 .* duplicates.*lat = 30/);
    const series = new DataArray([1, 2, 3], { dims: ["t"], coords: { t: [5, 5, 7] } });
    expectSame(fromArrow(rewritten(series, () => [2, 0, 1])), series.isel({ t: [2, 0, 1] }));
  });

  test("is read by label when only its middle is out of order", async () => {
    const large = grid({ y: 500, x: 400 });
    const bytes = rewritten(large, (rows) => rows.with(100_000, 100_777).with(100_777, 100_000));
    expect(fromArrow(bytes).equals(large)).toBe(true);
    expect((await openDataArray(bytes, { isel: { y: 250 } })).equals(large.isel({ y: 250 }))).toBe(true);
  });

  test("is refused if its tensor rows were repeated, or a later version saved it", () => {
    const table = toArrow(array, { layout: "tensor" });
    expect(() => fromArrow(table.concat(table))).toThrow(/should be one row/);
    table.schema.metadata.set("xhist", '{"version":2}');
    expect(() => fromArrow(table)).toThrow(/version 2/);
    table.schema.metadata.set("xhist", "{");
    expect(() => fromArrow(table)).toThrow(/not JSON/);
  });
});

describe("any other table", () => {
  const sales = arrow.tableFromArrays({
    shop: ["b", "a", "b"],
    day: Int32Array.of(2, 1, 1),
    sold: Int32Array.of(5, 0, 7),
  });

  test("has its columns along row, or is pivoted over dims", () => {
    expect(fromArrow(sales, { variable: "sold" }).sizes).toEqual({ row: 3 });
    const pivot = fromArrow(sales, { dims: ["shop", "day"] });
    expect([pivot.coords.shop.toArray(), pivot.coords.day.toArray()]).toEqual([
      ["b", "a"],
      [1, 2],
    ]);
    expect(pivot.toArray()).toEqual([
      [7, 5],
      [0, NAN],
    ]);
    expect(() => fromArrow(sales)).toThrow(/several variables \(shop, day, sold\)/);
    expect(() => datasetFromArrow(sales, { dims: ["shop"] })).toThrow(/duplicates/);
    expect(() => fromArrow(sales, { dims: ["shops"] })).toThrow(/did you mean "shop"/);
    expect(() => fromArrow(sales, { dims: "shop" })).toThrow(/dims must be an array/);
  });

  test("is not pivoted into a vast, empty grid", () => {
    const ids = Int32Array.from({ length: 2000 }, (_, i) => i);
    expect(() =>
      fromArrow(arrow.tableFromArrays({ a: ids, b: ids, c: ids, v: ids }), { dims: ["a", "b", "c"] }),
    ).toThrow(/limit/);
  });

  const { TimeUnit } = flechette;
  const TYPES = [
    ["int8", flechette.int8(), [1, null, -3], "float64", [1, NAN, -3]],
    ["uint64", flechette.uint64(), [1n, 2n ** 64n - 1n, 0n], "uint64"],
    ["float16", flechette.float16(), [1.5, null, -0.25], "float32", [1.5, NAN, -0.25]],
    ["bool", flechette.bool(), [true, null, false], "float64", [1, NAN, 0]],
    ["decimal", flechette.decimal(20, 2), [0.3, null, -12345.67], "float64", [0.3, NAN, -12345.67]],
    ["large text", flechette.largeUtf8(), ["é", null, ""], "string"],
    ["a dictionary", flechette.dictionary(flechette.utf8(), flechette.uint8()), ["a", null, "a"], "string"],
    ["a dictionary of integers", flechette.dictionary(flechette.int32()), [7, null, 0], "float64", [7, NAN, 0]],
    ["days", flechette.dateDay(), [new Date(-864e5), null, new Date(0)], "datetime", [-864e5, NAN, 0]],
    ["seconds", flechette.timestamp(TimeUnit.SECOND), [new Date(5000), null, new Date(0)], "datetime", [5000, NAN, 0]],
    ["a duration", flechette.duration(TimeUnit.MICROSECOND), [1500n, null, -1n], "float64", [1.5, NAN, -0.001]],
    ["nulls", flechette.nullType(), [null, null, null], "float64", [NAN, NAN, NAN]],
  ];

  test.each(TYPES)("may hold %s, in a file, a stream or a sliced Table", (_, type, given, dtype, values = given) => {
    const table = flechette.tableFromArrays({ v: given, n: [1, 2, 3] }, { types: { v: type }, maxBatchRows: 2 });
    for (const format of ["file", "stream"]) {
      const array = fromArrow(flechette.tableToIPC(table, { format }), { variable: "v" });
      expect([array.dtype, [...array.values]]).toEqual([dtype, values]);
    }
    const sliced = arrow.tableFromIPC(flechette.tableToIPC(table, {})).slice(1);
    expect([...fromArrow(sliced, { variable: "v" }).values]).toEqual(values.slice(1));
  });

  test("keeps whole milliseconds of nanosecond timestamps exact", () => {
    const property = fc.property(fc.integer({ min: -9e12, max: 9e12 }), fc.nat(3), (time, quarters) => {
      const data = BigInt64Array.of(BigInt(time) * 1_000_000n + BigInt(quarters) * 250_000n);
      const t = arrow.makeVector(arrow.makeData({ type: new arrow.TimestampNanosecond(), data }));
      expect(fromArrow(new arrow.Table({ t })).values[0]).toBe(time + quarters / 4);
    });
    fc.assert(property, { seed: 3, numRuns: 300 });
  });

  test("is read around the columns that no array can hold, which are named", async () => {
    const types = {
      r: flechette.runEndEncoded(flechette.int32(), flechette.utf8()),
      u: flechette.union(1, [flechette.int8()], [0], () => 0),
    };
    const bytes = flechette.tableToIPC(
      flechette.tableFromArrays(
        { l: [[1], [2, 3]], r: ["a", "a"], u: [1, 2], s: [{ a: 1 }, { a: 2 }], v: [4, 5] },
        { types },
      ),
      {},
    );
    expect(fromArrow(bytes).toArray()).toEqual([4, 5]);
    expect((await openDataArray(bytes)).toArray()).toEqual([4, 5]);
    for (const open of [openDataset, datasetFromArrow]) {
      const [dataset, warnings] = await heard(() => open(bytes));
      expect([Object.keys(dataset.dataVars), dataset.attrs.unread_columns]).toEqual([
        ["r", "s.a", "v"],
        "u (union), l (list)",
      ]);
      expect(warnings).toEqual([{ code: "LEFT_OUT", message: expect.stringMatching(/"u" is a column of type union/) }]);
    }
    expect(() => fromArrow(bytes, { variable: "u" })).toThrow(/type union/);
    await expect(openDataArray(bytes, { variable: "u" })).rejects.toThrow(/type union/);
  });

  test.each(["pyarrow-lz4.arrow", "pyarrow-zstd.arrow", "polars-lz4.arrow", "polars-zstd.arrow"])(
    "may be compressed: %s",
    async (name) => {
      const rows = [...Array(300).keys()];
      for (const dataset of [datasetFromArrow(stored(name)), await openDataset(stored(name))]) {
        expect(dataset.get("n").toArray()).toEqual(rows.map((i) => (i % 7 === 0 ? NAN : i % 10)));
        expect(dataset.get("x").toArray()).toEqual(rows.map((i) => i / 4));
        expect(dataset.get("s").toArray()).toEqual(
          rows.map((i) => (i % 5 === 0 ? null : "long é text ".repeat(i % 3))),
        );
        expect(dataset.get("c").toArray()).toEqual(rows.map((i) => "abc"[i % 3]));
      }
    },
  );

  test("may replace and extend its dictionaries along a stream", () => {
    expect(fromArrow(stored("pyarrow-dictionaries.arrows")).toArray()).toEqual(["a", "b", "c", "a", "z", "z"]);
  });

  test("notices a changed byte under an LZ4 checksum", () => {
    const bytes = stored("polars-lz4.arrow");
    bytes[Buffer.from(bytes).lastIndexOf("long")] ^= 1;
    expect(() => datasetFromArrow(bytes)).toThrow(/checksum/);
  });
});

describe("bad bytes", () => {
  test.each([
    ["file", []],
    ["stream", [0, 2, 4]],
  ])("a %s cut at any place is refused, but between the batches of a stream it warns", async (format, wanted) => {
    const table = flechette.tableFromArrays({ v: [1.5, 2, 3, 4] }, { maxBatchRows: 2 });
    const bytes = flechette.tableToIPC(table, { format });
    expect(fromArrow(bytes).size).toBe(4);
    const sizes = [];
    const [, warnings] = await heard(() => {
      for (let size = 0; size < bytes.length; size++) {
        try {
          sizes.push(fromArrow(bytes.slice(0, size)).size);
        } catch (error) {
          expect(error).toBeInstanceOf(XhistError);
        }
      }
    });
    expect([sizes, warnings.map(({ code }) => code)]).toEqual([wanted, wanted.map(() => "SUSPECT")]);
  });

  test("zeros, ones, text and things that are no bytes are refused", () => {
    for (const input of [
      new Uint8Array(64),
      new Uint8Array(64).fill(255),
      new TextEncoder().encode("a,b\n1,2\n"),
      "a.arrow",
      null,
      {},
    ]) {
      expect(() => fromArrow(input)).toThrow(XhistError);
    }
  });

  test("bytes at an odd address are read", () => {
    const bytes = arrow.tableToIPC(toArrow(grid({ x: 3 })));
    const shifted = new Uint8Array(bytes.length + 1);
    shifted.set(bytes, 1);
    expectSame(fromArrow(shifted.subarray(1)), grid({ x: 3 }));
  });
});

test("only the rows and columns asked for are read", async () => {
  const array = grid({ t: 100, x: 20_000 });
  await save(array, path("big.arrow"));
  let fetched = 0;
  class Counting extends Blob {
    slice(start, end) {
      fetched += end - start;
      return super.slice(start, end);
    }
  }
  const blob = new Counting([readFileSync(path("big.arrow"))]);
  const reader = await openReader(blob);
  const part = await reader.read(["v"], { ranges: [["t", 50, 51]] });
  await reader.close();
  expect(part.get("v").equals(array.isel({ t: [50] }))).toBe(true);
  expect(fetched).toBeLessThan(blob.size / 10);
});
