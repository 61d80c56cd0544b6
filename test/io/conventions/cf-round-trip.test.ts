import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { axis, DataArray, Dataset, histogram, slice } from "xhist";
import { openDataArray, openDataset, openReader, save } from "xhist/io";
import { trials } from "../../needs.js";
import { CF_FORMATS, cube, expectRefusal, expectSame, scratch } from "../fixtures.js";

const file = scratch();
const ELEMENTS = {
  float64: fc.double(),
  float32: fc.float(),
  int8: fc.integer({ min: -128, max: 127 }),
  uint8: fc.nat(255),
  int16: fc.integer({ min: -32768, max: 32767 }),
  uint16: fc.nat(65535),
  int32: fc.integer(),
  uint32: fc.integer({ min: 0, max: 2 ** 32 - 1 }),
  int64: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  uint64: fc.bigInt(0n, 2n ** 64n - 1n),
  bool: fc.boolean(),
  string: fc.option(fc.oneof(fc.constantFrom("", "NA", " é ☃ "), fc.string())),
  datetime: fc.option(fc.date({ noInvalidDate: true })),
};
const arrays = fc
  .tuple(fc.constantFrom(...Object.keys(ELEMENTS)), fc.array(fc.integer({ min: 1, max: 3 }), { maxLength: 3 }))
  .chain(([dtype, shape]) => {
    const size = shape.reduce((a, b) => a * b, 1);
    return fc.array(ELEMENTS[dtype], { minLength: size, maxLength: size }).map((values) => {
      const dims = ["a", "b", "c"].slice(0, shape.length);
      return new DataArray(values, { dims, shape, dtype, name: "v" }).transpose(...dims.toReversed());
    });
  });

describe.each(CF_FORMATS)("%s", (_, extension, options) => {
  const path = file(`data${extension}`);
  const again = async (data) => {
    await save(data, path, options);
    return data instanceof Dataset ? openDataset(path) : openDataArray(path);
  };
  const survives = async (data) => expectSame(await again(data), data);

  test("every dtype and shape comes back exactly", () =>
    fc.assert(fc.asyncProperty(arrays, survives), { numRuns: trials(80), seed: 1 }));

  test("attrs of every kind survive, on variables, coordinates and the whole", async () => {
    const attrs = Object.fromEntries([
      ...Object.entries({
        text: "°C ",
        none: "",
        whole: 3,
        real: 0.1,
        zero: -0,
        nan: Number.NaN,
        far: -Infinity,
        big: 2n ** 60n,
        large: 1e18,
      }),
      ...Object.entries({
        yes: true,
        nothing: null,
        when: new Date(5),
        list: [1, 2.5],
        one: [1],
        texts: ["a"],
        huge: [1e18, null],
        deep: { a: [{}] },
      }),
      ...["__proto__", "CLASS", "coordinates", "dtype", "xhist", "a/b", "_ARRAY_DIMENSIONS", "_FillValue"].map(
        (name) => [name, "mine"],
      ),
    ]);
    const t = cube().assignAttrs(attrs);
    await survives(
      new Dataset({ t: t.assignCoords({ time: t.coords.time.assignAttrs({ units: "ms", ...attrs }) }) }, { attrs }),
    );
  });

  test("scalar, 2-D and text coordinates stay coordinates", async () => {
    const area = new DataArray(new Float64Array(20).fill(2), { dims: ["lat", "lon"], shape: [5, 4] });
    await survives(cube().assignCoords({ "cell area": area, height: 2, lon: ["a", "bé", "", "d"], source: "model" }));
  });

  test("variables keep scalar coordinates that they disagree on", async () => {
    const steps = new Dataset({ first: cube().isel({ time: 0 }), last: cube().isel({ time: -1 }) });
    expectSame((await again(steps)).get("last"), steps.get("last"));
  });

  test.each([undefined, "", "lat", "a/b", "__proto__", "constructor", "sea level"])(
    "an array named %j keeps that name",
    (name) => survives(new DataArray([1, 2], { dims: ["lat"], coords: { lat: [5, 6] }, name })),
  );

  test("histograms keep their flow, edges and variances", async () => {
    const x = [-1, 0.5, 2, 2, 9];
    await survives(histogram(x, { bins: [0, 1, 3], flow: true }));
    await survives(histogram(x, { bins: [0, 1, 3], weights: [1, 2, 3, 4, 0.5], flow: true, density: true }));
    await survives(histogram(x, { bins: axis.integer(0, 3), flow: true }));
    await survives(histogram(["a", "z"], { bins: axis.category(["a", "b"]), flow: true }));
    await survives(histogram(cube().coords.time, { bins: axis.time("2020-01", "2020-03", "month"), flow: true }));
  });

  test("a variable may be called like the variances of another", () => {
    const a = new DataArray([1, 2], { dims: ["x"], variances: [3, 4] });
    return survives(new Dataset({ a, a_variance: new DataArray([7, 8], { dims: ["x"] }) }));
  });

  test("zeros, NetCDF's default fill and empty arrays are kept", async () => {
    await survives(new DataArray(new Int32Array(3), { dims: ["x"], name: "v" }));
    await survives(new DataArray([9.969209968386869e36], { dims: ["x"], name: "v" }));
    await survives(cube().isel({ time: slice(0, 0) }));
    await survives(new Dataset({}, { attrs: { title: "empty" } }));
  });

  test("an array of many blocks is written from a view", async () => {
    const large = cube(3, 700, 801).transpose("lon", "time", "lat");
    expect((await again(large)).equals(large)).toBe(true);
  });

  test("a file opened without decoding is saved as it was", async () => {
    const attrs = { _FillValue: -1, scale_factor: 0.5, add_offset: 10 };
    const packed = new DataArray(Int16Array.of(0, -1, 4), { dims: ["x"], name: "v", attrs });
    expect((await again(packed)).toArray()).toEqual([10, Number.NaN, 12]);
    expectSame(await openDataArray(path, { decode: false }), packed);
  });

  test("text that UTF-8 would change is refused", () =>
    expectRefusal(() => save(new DataArray(["\ud800"]), path, options), "INVALID_ARGUMENT", /surrogate/));

  test("a name that would be a path is refused", async () => {
    for (const name of ["../up", ".zattrs", ""]) {
      await expectRefusal(() => save(new Dataset({ [name]: cube() }), path, options), "INVALID_ARGUMENT", /rename it/);
    }
  });

  describe("a part", () => {
    const whole = new Dataset({ t: cube(9, 300, 280), mean: cube(9, 300, 280).mean(["lat", "lon"]) });
    const stored = file(`part${extension}`);
    const indexer = (size) => {
      const position = fc.integer({ min: -size, max: size - 1 });
      const range = fc.tuple(fc.option(position), fc.option(position), fc.constantFrom(1, 2, -1, -3, 100));
      return fc.oneof(
        position,
        fc.array(position, { minLength: 1, maxLength: 4 }),
        range.map((ends) => slice(...ends)),
      );
    };

    test("is what isel gives of the whole", async () => {
      await save(whole, stored, options);
      const selections = fc.record({ time: indexer(9), lat: indexer(300), lon: indexer(280) }, { requiredKeys: [] });
      const agrees = async (isel) => {
        const [got, wanted] = [await openDataset(stored, { isel }), whole.isel(isel)];
        expect(["t", "mean"].map((name) => got.get(name).equals(wanted.get(name)))).toEqual([true, true]);
      };
      await fc.assert(fc.asyncProperty(selections, agrees), { numRuns: trials(40), seed: 2 });
    });

    test("is selected by label", async () => {
      const sel = { time: "2020-02", lat: slice(59, 57) };
      expectSame(
        await openDataArray(stored, { variable: "t", sel, isel: { lon: 3 } }),
        whole.get("t").sel(sel).isel({ lon: 3 }),
      );
      const near = await openDataset(stored, { variables: ["t"], sel: { lat: 50.1 }, method: "nearest" });
      expect([Object.keys(near.dataVars), near.coords.lat.item()]).toEqual([["t"], 50]);
    });

    test("comes in bounded pieces that cover it once", async () => {
      const reader = await openReader(stored);
      const pieces = await reader.pieces(["t"], 2 ** 18);
      const parts = [];
      for (const piece of JSON.parse(JSON.stringify(pieces))) parts.push((await reader.read(["t"], piece)).get("t"));
      await reader.close();
      expect(pieces.length).toBeGreaterThan(1);
      expect(Math.max(...parts.map(({ size }) => size))).toBeLessThanOrEqual(2 ** 19);
      expect(parts.reduce((sum, part) => sum + part.sum().item(), 0)).toBe(whole.get("t").sum().item());
      await expectRefusal(() => reader.read(["t"]), "INVALID_ARGUMENT", /closed/);
    });

    test("of a histogram has the right edges and flow flags", async () => {
      const h = histogram([0, 1, 2, 3, 9], { bins: 4, range: [0, 4], flow: true });
      await save(h, path, options);
      for (const x_bins of [slice(0, 3), slice(2, null), [1, 3], 2]) {
        expectSame(await openDataArray(path, { isel: { x_bins } }), h.isel({ x_bins }));
      }
      const reader = await openReader(path);
      expectSame(
        (await reader.read([h.name], { ranges: [["x_bins", 1, 3]] })).get(h.name),
        h.isel({ x_bins: slice(1, 3) }),
      );
      await reader.close();
    });
  });
});
