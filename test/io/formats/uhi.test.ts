import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { axis, DataArray, Dataset, histogram, histogram2d, profile } from "xhist";
import { fromUHI, openDataArray, openDataset, save, toUHI } from "xhist/io";
import { cube, expectRefusal, expectSame, scratch, warningsOf } from "../fixtures.js";
import { HISTOGRAM, hdf5Form, npy, zipForm } from "./uhi-files.js";

const path = scratch()("h.json");
const { NaN: MISSING } = Number;
const x = new DataArray([-1, 0.5, 2, 2, 9], {
  dims: ["n"],
  name: "p_t",
  attrs: { units: "GeV", long_name: "momentum" },
});
const weights = [1, 2, 3, 4, 0.5];
const FLOW = { underflow: true, overflow: true, circular: false };
const REGULAR = { type: "regular", lower: 0, upper: 1, bins: 2, ...FLOW };
const one = (storage, axes = [REGULAR]) => ({ uhi_schema: 1, axes, storage });
const text = (json) => new TextEncoder().encode(typeof json === "string" ? json : JSON.stringify(json));

describe("writing", () => {
  test("follows the schema", () => {
    expect(toUHI(histogram(x, { bins: axis.regular(2, 0, 4), weights, flow: true }))).toEqual({
      uhi_schema: 1,
      metadata: { name: "p_t_histogram" },
      axes: [
        {
          type: "regular",
          lower: 0,
          upper: 4,
          bins: 2,
          ...FLOW,
          metadata: { name: "p_t", units: "GeV", label: "momentum" },
        },
      ],
      storage: { type: "weighted", values: [1, 2, 7, 0.5], variances: [1, 4, 25, 0.25] },
    });
    expect(toUHI(histogram2d([true, true], ["a", "b"])).storage).toEqual({
      type: "int",
      values: [
        [0, 0],
        [1, 1],
      ],
    });
  });

  test.each([
    ["regular", () => histogram(x, { bins: 10, range: [0, 1], flow: true })],
    ["log", () => histogram(x, { bins: axis.regular(3, 1, 1000, { transform: "log" }), weights })],
    ["circular", () => histogram(x, { bins: axis.regular(4, 0, 360, { circular: true }), flow: true })],
    ["integer", () => histogram(x, { bins: axis.integer(0, 3), flow: true })],
    ["category", () => histogram([1n, 2n ** 60n], { bins: axis.category([2n ** 60n, 5n]), flow: true })],
    ["time", () => histogram(cube().coords.time, { bins: axis.time("2020-01", "2020-03", "month"), flow: true })],
    ["density", () => histogram(x, { bins: [0, 1, 3], density: true })],
    [
      "2-D",
      () => histogram2d([true, false], ["a", "é"]).assignAttrs({ name: "mine", when: new Date(1), list: [MISSING] }),
    ],
    ["a selected step", () => histogram(cube(), { bins: 3, dims: ["lat", "lon"] }).isel({ time: 1 })],
  ])("%s comes back as it was", async (_, make) => {
    expectSame(fromUHI(toUHI(make())), make());
    await save(make(), path);
    expectSame(await openDataArray(path), make());
  });

  test("a profile is a mean storage", async () => {
    for (const [options, type] of [
      [{}, "mean"],
      [{ weights }, "weighted_mean"],
    ]) {
      const means = profile(x, [1, 2, 3, 5, 8], { bins: [0, 1, 1.5, 3], ...options });
      expect(toUHI(means).storage.type).toBe(type);
      await save(means, path);
      expectSame(await openDataset(path), means);
    }
  });

  test("a file holds many histograms, and toUHI one", async () => {
    const monthly = histogram(cube(), { bins: 3, dims: ["lon"] });
    const dataset = new Dataset({ monthly, other: histogram(x, { weights }) }, { attrs: { run: 7 } });
    await save(dataset, path);
    expectSame(await openDataset(path), dataset);
    await expectRefusal(() => toUHI(monthly), "INVALID_ARGUMENT", /one for each "time"/);
    await expectRefusal(() => toUHI(dataset), "INVALID_ARGUMENT", /monthly, other/);
    await expectRefusal(() => toUHI(x), "NOT_A_HISTOGRAM", /_bins/);
    await expectRefusal(() => save(cube(), path), "NOT_A_HISTOGRAM", /_bins/);
  });

  test("JSON.stringify gives numbers alone, and the same histogram", async () => {
    const through = (data) => {
      const json = JSON.stringify(toUHI(data));
      expect(json).not.toContain("null");
      return fromUHI(JSON.parse(json));
    };
    const open = histogram(x, { bins: [-Infinity, 0, 1, Infinity] });
    expectSame(through(open), open);
    for (const options of [{}, { weights }]) {
      const lone = profile(x, [1, 2, 3, 5, 8], { bins: [0, 1, 1.5, 3], ...options });
      expectSame(through(lone), lone);
    }
    expect(through(histogram([1n, 1n], { bins: axis.category([1n]) })).toArray()).toEqual([2]);
    await expectRefusal(
      () => through(histogram([1n], { bins: axis.category([2n ** 60n]) })),
      "UNSUPPORTED",
      /use save/,
    );
    await expectRefusal(() => through(histogram([1], { weights: [Infinity] })), "UNSUPPORTED", /infinite/);
  });

  test("NaN is written as Python writes it", async () => {
    const h = histogram([], { bins: [0, 1], density: true });
    await save(h, path);
    expect(readFileSync(path, "utf8")).toContain('"values":[NaN]');
    expectSame(await openDataArray(path), h);
  });
});

describe("reading", () => {
  test("unnamed axes are x, y, z, with the convention's labels", () => {
    const axes = [REGULAR, { type: "category_str", categories: ["a"], flow: true }, { type: "boolean" }];
    const h = fromUHI(one({ type: "double" }, axes));
    expect([h.name, h.sizes, h.sum().item()]).toEqual(["x_y_z_histogram", { x_bins: 4, y_bins: 2, z_bins: 2 }, 0]);
    expect(Object.values(h.coords).map((bins) => bins.toArray())).toEqual([
      [-Infinity, 0, 0.5, Infinity],
      ["a", "_flow_bin"],
      [false, true],
    ]);
  });

  test("sparse storages and histograms without axes", () => {
    const h = fromUHI(
      one(
        {
          type: "weighted",
          index: [
            [3, 0],
            [1, 0],
          ],
          values: [5, 6],
          variances: [7, 8],
        },
        [REGULAR, { type: "boolean" }],
      ),
    );
    expect([[...h.values], [...h.variances]]).toEqual([
      [6, 0, 0, 0, 0, 0, 0, 5],
      [8, 0, 0, 0, 0, 0, 0, 7],
    ]);
    expect([[3], 3].map((values) => fromUHI(one({ type: "int", values }, [])).item())).toEqual([3, 3]);
  });

  test("a mean storage with Python's bare NaN gives a Dataset", async () => {
    const storage =
      '{"type":"weighted_mean","sum_of_weights":[0,2,1,0],"sum_of_weights_squared":[0,3,1,0],"values":[0,5,7,0],"variances":[NaN,0.5,-Infinity,NaN]}';
    const dataset = await openDataset(text(`{"NaN": {"axes": [${JSON.stringify(REGULAR)}], "storage": ${storage}}}`));
    expect(["count", "mean", "variance"].map((name) => dataset.get(name).toArray())).toEqual([
      [0, 2, 1, 0],
      [MISSING, 5, 7, MISSING],
      [MISSING, 0.5, MISSING, MISSING],
    ]);
    expect([...dataset.get("count").variances]).toEqual([0, 3, 1, 0]);
  });

  test("the zip form and the HDF5 form", async () => {
    const want = fromUHI(HISTOGRAM).rename("h");
    expectSame(await openDataArray(zipForm()), want);
    expectSame(await openDataArray(await hdf5Form(path, ["h"])), want);
    const two = await hdf5Form(path, ["g", "h"]);
    expectSame(await openDataArray(two, { group: "h" }), want);
    expect(Object.keys((await openDataset(two)).dataVars)).toEqual(["g", "h"]);
    await expectRefusal(
      () => openDataset(zipForm(npy("<f8", [2, 3], new Float64Array(5)))),
      "INVALID_FILE",
      /shape needs/,
    );
    await expectRefusal(
      () => openDataset(zipForm(npy("<f8", [3, 2], new Float64Array(6)))),
      "INVALID_FILE",
      /a row of 3/,
    );
    await expectRefusal(() => openDataset(zipForm(npy("|O", [1], new Uint8Array(1)))), "INVALID_FILE", /not numbers/);
  });

  test("boost-histogram says whether its plain storages hold counts", async () => {
    const errors = (type, known) =>
      fromUHI({ ...one({ type, values: [0, 4, 9, 0] }), metadata: { _variance_known: known } }).hist.errors();
    expect(errors("double", true).toArray()).toEqual([0, 2, 3, 0]);
    for (const type of ["int", "double"]) expect(() => errors(type, false)).toThrow(/unknown|variances/);
  });

  test("an odd histogram spoils no other", async () => {
    const bytes = text({ odd: one({ type: "complex" }), good: one({ type: "int" }) });
    const said = await warningsOf(async () =>
      expect(Object.keys((await openDataset(bytes)).dataVars)).toEqual(["good"]),
    );
    expect(said).toEqual([expect.stringMatching(/"odd" cannot be read.*complex/)]);
    await expectRefusal(() => openDataArray(bytes, { variable: "odd" }), "INVALID_FILE", /complex/);
  });

  test("a file in UTF-16, as PowerShell saves it", async () => {
    const json = JSON.stringify({ é: one({ type: "int", values: [0, 1, 2, 3] }) });
    const h = await openDataArray(Buffer.from(`\ufeff${json}`, "utf16le"));
    expect([h.name, h.toArray()]).toEqual(["é", [0, 1, 2, 3]]);
  });

  test("histograms with different bins get dims of their own, unless they are read alone", async () => {
    const bytes = text({
      a: one({ type: "int" }),
      b: one({ type: "int" }, [{ ...REGULAR, upper: 2 }]),
      c: one({ type: "mean" }),
    });
    const dims = Object.entries((await openDataset(bytes)).dataVars).map(([name, array]) => `${name}: ${array.dims}`);
    expect(dims).toEqual(["a: x_bins", "b: b_x_bins", "c_count: x_bins", "c_mean: x_bins", "c_variance: x_bins"]);
    expect((await openDataArray(bytes, { variable: "b" })).coords.x_bins.attrs.right_edge).toBe(2);
    expect(Object.keys((await openDataset(bytes, { group: "c" })).dataVars)).toEqual(["count", "mean", "variance"]);
  });

  test("an empty storage may claim bins and cells up to the limits", async () => {
    const empty = (...sizes) =>
      one(
        { type: "double" },
        sizes.map((size) => ({ ...REGULAR, bins: size - 2 })),
      );
    expect([fromUHI(empty(2 ** 20)).size, fromUHI(empty(4096, 4096)).size]).toEqual([2 ** 20, 2 ** 24]);
    await expectRefusal(() => fromUHI(empty(2 ** 20 + 1)), "LIMIT", /bins on the axes/);
    await expectRefusal(() => fromUHI(empty(4096, 4097)), "LIMIT", /cells/);
  });

  test.each([
    [{ a: { axes: [] } }, "INVALID_FILE", /lacks a storage/],
    [{ a: { storage: { type: "int" } } }, "INVALID_FILE", /lacks axes/],
    [{ name: "package" }, "INVALID_FILE", /no valid UHI/],
    ['{"a": {"axes": [', "INVALID_FILE", /cut off/],
    [one({ type: "int", values: [1, 2] }), "INVALID_FILE", /flow included/],
    [one({ type: "int", values: [1, 2, 3, 0.5] }), "INVALID_FILE", /no integer/],
    [one({ type: "double", values: [1, 2, 3, "4"] }), "INVALID_FILE", /must be a number/],
    [one({ type: "double", data: [1, 2, 3, 4] }), "INVALID_FILE", /no "data"/],
    [one({ type: "weighted", values: [1, 2, 3, 4] }), "INVALID_FILE", /lacks variances/],
    [one({ type: "int", index: [[4]], values: [1] }), "INVALID_FILE", /has 4 bins/],
    [one({ type: "int", index: [[1, 1]], values: [1, 2] }), "INVALID_FILE", /twice/],
    [one({ type: "int", values: "values.npy" }), "UNSUPPORTED", /elsewhere/],
    [one({ type: "int" }, [{ type: "variable", edges: [1, 1], ...FLOW }]), "INVALID_BINS", /rise/],
    [one({ type: "int" }, [{ ...REGULAR, bins: 4e7 }]), "LIMIT", /empty or sparse/],
    [{ ...one({ type: "int" }), uhi_schema: 2 }, "UNSUPPORTED", /version 1/],
  ])("%j is refused", (json, code, message) => expectRefusal(() => openDataset(text(json)), code, message));
});
