// Files that a release wrote open for ever. Neither they nor what is expected of them may change.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { DataArray, Dataset, Histogram, merge } from "xhist";
import { openDataArray, openDataset } from "xhist/io";

const NAN = Number.NaN;
const FORMATS = ["table.arrow", "tensor.arrow", "parquet", "nc", "classic.nc"];
const each = (arrays, describe) => Object.fromEntries(Object.entries(arrays).map(([name, a]) => [name, describe(a)]));
const typed = ({ dtype, values }) => [dtype, [...values]];

describe.each([
  ["0.1", "zarr"],
  ["0.2", "zarr.zip"],
])("saved by %s", (release, zarr) => {
  const file = (name) => new URL(`${release}/${name}`, import.meta.url);
  const WHOLE = [...FORMATS, zarr];
  const COUNTS = [0.5, 5, 0.25, 0, 4, 0, 0.5, 2, 3, 0.25];
  const VARIANCES = [0.25, 13, 0.0625, 0, 16, 0, 0.25, 4, 9, 0.0625];
  const EDGES = [-Infinity, 0, 1, 2, Infinity];
  const DAYS = [1_582_848_000_000, 1_582_934_400_000, 1_583_020_800_000];
  const VARIABLES = {
    float64: ["float64", [0.1, NAN, -Infinity]],
    float32: ["float32", [1.5, NAN, 0]],
    int8: ["int8", [-128, 0, 127]],
    int16: ["int16", [-32_768, 0, 32_767]],
    int32: ["int32", [-2_147_483_648, 0, 2_147_483_647]],
    int64: ["int64", [-9_223_372_036_854_775_808n, 0n, 9_223_372_036_854_775_807n]],
    uint8: ["uint8", [0, 1, 255]],
    uint16: ["uint16", [0, 1, 65_535]],
    uint32: ["uint32", [0, 1, 4_294_967_295]],
    uint64: ["uint64", [0n, 1n, 18_446_744_073_709_551_615n]],
    bool: ["bool", [1, 0, 1]],
    string: ["string", ["=é, 🌊", "", null]],
    datetime: ["datetime", [-1, NAN, 1_600_000_000_000.25]],
  };

  test.each([...WHOLE, "json"])("a weighted stack of histograms with flow: %s", async (ending) => {
    const h = await openDataArray(file(`stack.${ending}`));
    expect([h.name, h.dims, h.shape, h.attrs]).toEqual(["e_histogram", ["run", "e_bins"], [2, 5], {}]);
    expect([typed(h), [...h.variances]]).toEqual([["float64", COUNTS], VARIANCES]);
    expect(each(h.coords, typed)).toEqual({ run: ["string", ["a", "b"]], e_bins: ["float64", EDGES] });
    expect(h.coords.e_bins.attrs).toEqual({
      bin_type: "Regular",
      right_edge: 3,
      underflow: 1,
      overflow: 1,
      units: "GeV",
      long_name: "energy",
    });
    expect(h.hist.edges({ flow: false }).toArray()).toEqual([0, 1, 2, 3]);
    expect(h.hist.integral().toArray()).toEqual([5.25, 5.5]);
  });

  test.each(WHOLE)("a Dataset of every dtype and kind of attr: %s", async (ending) => {
    const { attrs, coords, dataVars, sizes } = await openDataset(file(`dataset.${ending}`));
    expect([sizes, each(coords, typed)]).toEqual([{ day: 3 }, { day: ["datetime", DAYS] }]);
    expect(each(dataVars, typed)).toEqual(VARIABLES);
    expect([dataVars.float64.attrs, [...dataVars.float64.variances]]).toEqual([{ units: "°C" }, [1, 2, 3]]);
    expect({ ...attrs }).toStrictEqual({
      text: "Zürich",
      number: 2.5,
      whole: 3,
      special: [NAN, Infinity, -Infinity, -0],
      flag: true,
      nothing: null,
      absent: undefined,
      big: 1_180_591_620_717_411_303_424n,
      date: new Date("2001-02-03T04:05:06.007Z"),
      texts: ["a", "b"],
      typed: Int16Array.of(1, -2),
      nested: { $type: "own", list: [1, { deep: "x" }] },
    });
  });

  test("the stack as CSV, which keeps only labels and values", async () => {
    const { coords, dataVars } = await openDataset(file("stack.csv"), { dims: ["run", "e_bins"] });
    expect(each(coords, typed)).toEqual({ run: ["string", ["a", "b"]], e_bins: ["float64", EDGES] });
    expect(each(dataVars, typed)).toEqual({
      e_histogram: ["float64", COUNTS],
      e_histogram_variance: ["float64", VARIANCES],
    });
  });

  test("the Dataset as CSV, where numbers are float64 unless int64 holds them and float64 does not", async () => {
    const { dataVars } = await openDataset(file("dataset.csv"));
    const narrow = ["float32", "int8", "int16", "int32", "uint8", "uint16", "uint32"];
    expect(each(dataVars, typed)).toEqual({
      ...VARIABLES,
      ...Object.fromEntries(narrow.map((name) => [name, ["float64", VARIABLES[name][1]]])),
      day: ["datetime", DAYS],
      float64_variance: ["float64", [1, 2, 3]],
      uint64: ["float64", [0, 1, 2 ** 64]],
    });
  });
});

describe("what 0.2 was the first to save", () => {
  const file = (name) => new URL(`0.2/${name}`, import.meta.url);
  const near = (values) => values.map((value) => (Number.isNaN(value) ? value : expect.closeTo(value, 10)));
  const array = (a) => [a.name, a.dims, a.shape, typed(a), a.variances && [...a.variances], { ...a.attrs }];
  const contents = (data) => ({
    coords: each(data.coords, array),
    attrs: { ...data.attrs },
    variables: data instanceof Dataset ? each(data.dataVars, array) : array(data),
  });

  /** What each sample of samples.js means, worked out from its inputs. */
  const MEANINGS = {
    marks({ dataVars: { ratio, running, root } }) {
      expect(() => ratio.hist.rebin(2, "x")).toThrow(/quotients/);
      expect(() => running.hist.project("y")).toThrow(/running sums/);
      expect(running.hist.project("x").toArray()).toEqual([2, 5]);
      expect(() => root.hist.errors()).toThrow(/lost its variances/);
    },
    profile(saved) {
      const { count, mean, variance, min, max } = saved.hist.rebin(2).isel({ x_bins: 1 }).dataVars;
      expect([count, mean, variance, min, max].map((one) => one.item())).toEqual(near([8, 27 / 8, 41.875 / 6, 1, 9]));
      expect(merge([saved, saved]).get("mean").toArray()).toEqual(near([NAN, 2.5, 4.25, 5]));
    },
    efficiency(saved) {
      const pooled = saved.hist.removeFlow().hist.rebin(2);
      expect([pooled.get("efficiency").item(), pooled.attrs]).toEqual([5 / 8, { method: "wilson", confidence: 0.9 }]);
    },
    zone(rain) {
      expect(rain.coords.time.dt.hour.toArray()).toEqual([0, 23, 0]);
      expect(rain.resample({ time: "day" }).sum().toArray()).toEqual([3, 7]);
    },
    "zone-bins"(h) {
      expect(h.hist.widths().toArray()).toEqual([23 * 3_600_000, 24 * 3_600_000]);
      expect(h.hist.lookup("2024-04-01T00:10").item()).toBe(1);
    },
    calendar(rain) {
      expect(rain.sel({ time: "2000-02-30" }).sum().item()).toBe(2);
    },
    "calendar-bins"(h) {
      expect(h.hist.widths().toArray()).toEqual([360, 360]);
      expect(
        Histogram.from(h)
          .fill({ time: [359] })
          .toDataArray()
          .toArray(),
      ).toEqual([3, 1]);
    },
    stacked(points) {
      const grid = points.unstack("point");
      expect([grid.sizes, [...grid.values]]).toEqual([{ lat: 2, lon: 2 }, [1, 2, 3, NAN]]);
    },
    by(h) {
      expect([h.dims, h.coords.time.dt.year.toArray()]).toEqual([
        ["time", "season", "rain_bins"],
        [2000, 2001],
      ]);
      expect([...h.sel({ season: "DJF" }).values]).toEqual([2, 0, 0, 1]);
    },
    texts({ dataVars }) {
      expect(each(dataVars, typed)).toEqual({
        code: ["string", ["007", "12", "2020-01-01"]],
        n: ["float64", [7, 12, 1]],
      });
    },
  };

  describe.each(Object.keys(MEANINGS))("%s", (name) => {
    const json = JSON.parse(readFileSync(file(`${name}.plain.json`), "utf8"));
    const [kind, open] = json.data_vars ? [Dataset, openDataset] : [DataArray, openDataArray];
    const binned = Object.keys(json.coords).some((dim) => dim.endsWith("_bins"));

    test("as JSON.stringify wrote it", () => MEANINGS[name](kind.from(json)));

    test.each([...FORMATS, "zarr.zip", ...(binned ? ["json"] : [])])("%s", async (ending) => {
      const saved = await open(file(`${name}.${ending}`));
      expect(contents(saved)).toEqual(contents(kind.from(json)));
      MEANINGS[name](saved);
    });
  });

  test.each(["stack", "dataset"])("%s as JSON.stringify wrote it", async (name) => {
    const [kind, open] = name === "dataset" ? [Dataset, openDataset] : [DataArray, openDataArray];
    const revived = kind.from(JSON.parse(readFileSync(file(`${name}.plain.json`), "utf8")));
    expect(contents(revived)).toStrictEqual(contents(await open(file(`${name}.table.arrow`))));
  });

  test("as CSV, texts stay texts, a model's dates keep their days, and a zone's their instants", async () => {
    const column = async (name, of) => (await openDataset(file(`${name}.csv`))).get(of).toArray();
    expect(await column("texts", "code")).toEqual(["007", "12", "2020-01-01"]);
    expect(await column("calendar", "time")).toEqual(["2000-01-16", "2000-02-30", "2001-01-16"]);
    expect((await column("zone", "time"))[0]).toEqual(new Date("2024-03-30T23:30Z"));
  });
});
