import { readFileSync } from "node:fs";
import { tableFromIPC as flechetteFromIPC } from "@uwdata/flechette";
import { tableToIPC } from "apache-arrow";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DataArray, Dataset, datasetFromArrow, fromArrow, histogram, slice, toArrow } from "xhist";
import { openDataArray, openDataset, openReader, save } from "xhist/io";
import { trials } from "../../needs.js";
import { anyArray, anyDataset, expectSame, grid } from "../arrays.js";
import { scratch } from "../fixtures.js";

const path = scratch();
const runs = (numRuns) => ({
  numRuns: Number(process.env.XHIST_FUZZ_RUNS ?? trials(numRuns)),
  seed: 7,
  endOnFailure: true,
});

describe.each(["table", "tensor"])("the %s layout", (layout) => {
  test("holds any array exactly, as a Table and as a stream", () => {
    const property = fc.property(anyArray, (array) => {
      const table = toArrow(array, { layout });
      expectSame(fromArrow(table), array);
      expectSame(fromArrow(tableToIPC(table)), array);
    });
    fc.assert(property, runs(300));
  });

  test("holds any Dataset exactly", () => {
    fc.assert(
      fc.property(anyDataset, (dataset) => expectSame(datasetFromArrow(toArrow(dataset, { layout })), dataset)),
      runs(200),
    );
  });

  test("gives plain counts back with one buffer for values and variances", () => {
    const table = toArrow(histogram([1, 2, 2], { bins: 2 }), { layout });
    expect(table.schema.fields.map(({ name }) => name)).toEqual(["x_bins", "x_histogram"]);
    const back = fromArrow(table);
    expect(back.variances).toBe(back.values);
  });

  test("is read by Flechette, whatever the array", async () => {
    const property = fc.asyncProperty(anyArray, async (array) => {
      await save(array, path("any.arrow"), { layout });
      const table = flechetteFromIPC(readFileSync(path("any.arrow")), { useBigInt: true, useBigIntTimestamp: true });
      expect(table.numRows).toBe(layout === "table" ? array.size : 1);
      const { column } = JSON.parse(table.schema.metadata.get("xhist")).variables[0];
      const cells = [...table.getChild(column)];
      const values = layout === "table" ? cells : [...cells[0]];
      if (array.dtype === "datetime")
        expect(values.map((value) => value === null)).toEqual([...array.values].map(Number.isNaN));
      else if (array.dtype === "string")
        expect(values.map((text) => text?.replace(/^\ufeff/, ""))).toEqual(
          array.values.map((text) => text?.replace(/^\ufeff/, "")),
        );
      else expect(values).toEqual(array.dtype === "bool" ? [...array.values].map(Boolean) : [...array.values]);
    });
    await fc.assert(property, runs(60));
  });
});

describe.each([
  ["table.arrow", { layout: "table" }],
  ["tensor.arrow", { layout: "tensor" }],
  ["table.parquet", {}],
])("%s", (name, options) => {
  test("holds any array exactly", async () => {
    const property = fc.asyncProperty(anyArray, async (array) => {
      await save(array, path(name), options);
      expectSame(await openDataArray(path(name)), array);
    });
    await fc.assert(property, runs(100));
  });

  test("holds any Dataset exactly", async () => {
    const property = fc.asyncProperty(anyDataset, async (dataset) => {
      await save(dataset, path(name), options);
      expectSame(await openDataset(path(name)), dataset);
    });
    await fc.assert(property, runs(100));
  });

  test.each([[{ t: 7, y: 300, x: 301 }], [{ t: 200_000, x: 3 }], [{ t: 2, x: 300_000 }], [{ t: 600_000 }]])(
    "gives any part and all pieces of a large array: %o",
    async (sizes) => {
      const array = grid(sizes);
      await save(array, path(name), options);
      const last = Object.keys(sizes).at(-1);
      for (const isel of [{}, { t: 1 }, { t: slice(1, null), [last]: slice(1, 3) }, { [last]: [2, 0] }]) {
        expect((await openDataArray(path(name), { isel })).equals(array.isel(isel))).toBe(true);
      }
      const reader = await openReader(path(name));
      const pieces = await reader.pieces(["v"], 2 ** 20);
      expect(pieces.length).toBeGreaterThan(1);
      let cells = 0;
      for (const piece of pieces) {
        const part = (await reader.read(["v"], piece)).get("v");
        const isel = Object.fromEntries(piece.ranges.map(([dim, start, stop]) => [dim, slice(start, stop)]));
        expect(part.equals(array.isel(isel))).toBe(true);
        cells += part.size;
      }
      await reader.close();
      expect(cells).toBe(array.size);
    },
  );
});

test("the tensor layout shares memory on the way out and on the way in", async () => {
  const array = grid({ y: 4, x: 5 });
  expect(fromArrow(toArrow(array, { layout: "tensor" })).values.buffer).toBe(array.values.buffer);
  await save(array, path("shared.arrow"), { layout: "tensor" });
  const bytes = new Uint8Array(readFileSync(path("shared.arrow")));
  expect(fromArrow(bytes).values.buffer).toBe(bytes.buffer);
});

test("save writes bounded batches, in a file that also reads as a stream", async () => {
  await save(grid({ y: 1500, x: 1000 }), path("large.arrow"));
  const bytes = readFileSync(path("large.arrow"));
  const footer = bytes.readInt32LE(bytes.length - 10) + 10;
  const table = flechetteFromIPC(new Uint8Array(bytes.subarray(8, -footer)));
  expect(table.numRows).toBe(1_500_000);
  expect(Math.max(...table.getChild("v").data.map(({ length }) => length))).toBeLessThan(2 ** 20);
});

test("other tools see timestamps, infinite ones at the ends of the calendar", () => {
  const times = new DataArray(Float64Array.of(-Infinity, 0.25, Number.NaN, Infinity), {
    dims: ["t"],
    dtype: "datetime",
  });
  const table = toArrow(times.rename("time"));
  expect(String(table.getChild("time").type)).toBe("Timestamp<MICROSECOND, UTC>");
  expect([...table.getChild("time")]).toEqual([Date.parse("0001-01-01"), 0.25, null, Date.parse("9999-12-31")]);
  expect([...table.getChild("time_ms")]).toEqual([...times.values]);
});

test("what cannot be saved is refused by name", () => {
  const cyclic = {};
  cyclic.self = cyclic;
  expect(() => toArrow(new DataArray([1], { attrs: { f: () => 1 } }))).toThrow(/"f" must be text/);
  expect(() => toArrow(new DataArray([1], { attrs: cyclic }))).toThrow(/nesting/);
  expect(() => toArrow(new DataArray(["\ud800"]))).toThrow(/surrogate/);
  expect(() => toArrow([1, 2])).toThrow(/a DataArray or a Dataset/);
  expect(() => toArrow(new DataArray([1]), { layout: "wide" })).toThrow(/"table", "tensor"/);
  const [a, b] = ["x", "y"].map((dim) => new DataArray(new Uint8Array(50_000), { dims: [dim] }));
  expect(() => toArrow(new Dataset({ a, b }))).toThrow(/layout: "tensor"/);
});
