import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { axis, concat, DataArray, Dataset, histogram, histogramdd, slice } from "xhist";
import { histogramFiles, threads } from "xhist/engine";
import { openDataset } from "xhist/io";
import { trials } from "../needs.js";
import { expectRefusal, expectSame, saved, scratch, spread, table } from "./fixtures.js";

const path = scratch();
const away = threads(2, { inline: false });
const FORMATS = ["arrow", "parquet", "netcdf3", "netcdf", "zarr"];

function weather(times, lats, seed = 1) {
  const shape = [times, lats, 5];
  const values = spread(times * lats * 5, seed).map((value, i) => (i % 13 === 7 ? Number.NaN : value));
  const time = Array.from({ length: times }, (_, i) => new Date(Date.UTC(2020, i)));
  const coords = {
    time,
    lat: new DataArray(
      Array.from({ length: lats }, (_, i) => 8 - i),
      { dims: ["lat"], attrs: { units: "degrees_north" } },
    ),
    season: new DataArray(
      time.map((_, i) => i % 4),
      { dims: ["time"] },
    ),
    height: 2,
  };
  return new DataArray(values, {
    dims: ["time", "lat", "lon"],
    shape,
    coords,
    name: "t",
    attrs: { units: "K", long_name: "temperature" },
  });
}

test("any split into files and pieces equals the histogram of the whole", async () => {
  let count = 0;
  const cases = fc.record({
    times: fc.integer({ min: 1, max: 6 }),
    lats: fc.integer({ min: 1, max: 5 }),
    along: fc.constantFrom("time", "lat"),
    splits: fc.uniqueArray(fc.integer({ min: 1, max: 5 }), { maxLength: 3 }),
    formats: fc.array(fc.constantFrom(...FORMATS), { minLength: 4, maxLength: 4 }),
    pieceBytes: fc.constantFrom(40, 100, 400, 1e6),
    engine: fc.constantFrom(undefined, away),
    weighted: fc.boolean(),
    masked: fc.boolean(),
    range: fc.constantFrom(undefined, [0, 6], [-1, null]),
    options: fc.record({
      dims: fc.subarray(["time", "lat", "lon"]),
      bins: fc.constantFrom(undefined, 3, "sturges", "sqrt", "rice", "scott", "fd", "doane", "auto", "nice"),
      flow: fc.boolean(),
      density: fc.boolean(),
      nan: fc.constantFrom("skip", "overflow"),
    }),
  });
  await fc.assert(
    fc.asyncProperty(
      cases,
      async ({ times, lats, along, splits, formats, pieceBytes, engine, weighted, masked, range, options }) => {
        const t = weather(times, lats, count);
        const ends = [0, ...splits.filter((at) => at < t.sizes[along]).sort(), t.sizes[along]];
        // One latitude a file does not tell that latitudes fall.
        fc.pre(along === "time" || ends.length <= lats || lats === 1);
        const files = [];
        for (let k = 1; k < ends.length; k++) {
          const part = t.isel({ [along]: slice(ends[k - 1], ends[k]) });
          files.push(await saved(part, path(`split-${count++}`), { format: formats[k - 1] }));
        }
        const got = await histogramFiles(files.reverse(), {
          variables: ["t"],
          ...options,
          range: [range],
          pieceBytes,
          engine,
          weights: weighted ? "lat / 4" : undefined,
          where: masked ? "t > 1 | lat == 8" : undefined,
        });
        const { lat } = t.coords;
        const want = histogram(t, {
          ...options,
          range,
          weights: weighted ? lat.div(4) : undefined,
          where: masked ? t.gt(1).or(lat.eq(8)) : undefined,
        });
        expectSame(got, want);
      },
    ),
    { seed: 6, numRuns: trials(40) },
  );
});

describe("tables", async () => {
  const n = 3000;
  const events = table({
    x: spread(n),
    k: Array.from(spread(n, 2), Math.floor),
    kind: Array.from(spread(n, 3), (value, i) =>
      i === n - 1 ? "Last" : ["pion", "kaon", "Proton"][Math.floor(value) % 3],
    ),
    ok: Array.from(spread(n, 4), (value) => value > 2),
    when: Array.from(spread(n, 5), (value) => new Date(Date.UTC(2020, 0, Math.floor(20 * value)))),
  });
  const files = [];
  for (const [k, extension] of ["csv", "arrow", "parquet"].entries()) {
    files.push(await saved(events.isel({ row: slice(1000 * k, 1000 * k + 1000) }), path(`events-${k}.${extension}`)));
  }

  test.each([
    ["edges", ["x"], [[-Infinity, 0.5, 1, 9]]],
    ["a log axis", ["x"], axis.regular(5, 0.01, 5, { transform: "log" })],
    [
      "a transform of the user's",
      ["x"],
      axis.regular(5, 1, 5, { transform: { forward: Math.exp, inverse: Math.log } }),
    ],
    ["a circular axis", ["x"], axis.regular(4, 0, 3, { circular: true })],
    ["an axis without flow", ["k"], axis.regular(4, 1, 5, { underflow: false, overflow: false })],
    ["growing axes", ["x", "k"], [axis.regular(2, 3, 3.6, { growth: true }), axis.integer(4, 5, { growth: true })]],
    ["integer categories", ["k"], axis.category([7, 1])],
    [
      "growing categories",
      ["k", "kind"],
      [axis.category([7], { growth: true }), axis.category(["muon"], { growth: true })],
    ],
    ["strings, booleans and times", ["kind", "ok", "when"], undefined],
    ["months", ["when"], axis.time("2020-02", "2020-06", "month")],
    ["patterns", ["kind"], axis.regex([/^p/i, "aon"])],
    ["a function of the user's", ["k"], axis.custom({ labels: ["even", "odd"], index: (k) => k % 2 })],
    ["two rules", ["x", "k"], ["fd", "doane"]],
  ])("%s", async (_, variables, bins) => {
    for (const flow of [false, true]) {
      const want = histogramdd(
        variables.map((name) => events.get(name)),
        { bins, flow },
      );
      expectSame(
        await histogramFiles(path("events-*"), {
          variables,
          bins,
          flow,
          pieceBytes: 8000,
          engine: flow ? away : undefined,
        }),
        want,
      );
    }
  });

  test("each cut is that cut's own histogram", async () => {
    const options = { variables: { y: "2 * x" }, bins: 4, range: [[0, 20]], weights: "k", pieceBytes: 4000 };
    const cuts = ["1", "kind == 'pion'", "ok", "k", "0"];
    const h = await histogramFiles(files, { ...options, where: "x > 0.1", cuts });
    expect([h.dims, h.coords.cut.toArray()]).toEqual([["cut", "y_bins"], cuts]);
    for (const cut of cuts) {
      expectSame(
        h.sel({ cut }).dropCoords("cut"),
        await histogramFiles(files, { ...options, where: `x > 0.1 & (${cut})` }),
      );
    }
  });

  test("weighted sums are the same to the last bit on every engine", async () => {
    const run = (engine) =>
      histogramFiles(files, { variables: ["x"], weights: "exp(x) / 3", pieceBytes: 1000, engine });
    expectSame(await run(away), await run(threads(1)));
  });

  test("progress rises to its total, over every pass", async () => {
    const seen = [];
    await histogramFiles(files, { variables: ["x"], pieceBytes: 4000, onProgress: (progress) => seen.push(progress) });
    expect(seen.length).toBeGreaterThan(12);
    expect(seen).toEqual(seen.map((_, i) => ({ done: i + 1, total: seen.length })));
  });

  test("a file without rows adds nothing", async () => {
    writeFileSync(path("header.csv"), "x,kind\n");
    const none = await saved(events.isel({ row: slice(0, 0) }), path("none.parquet"));
    const options = { variables: ["x", "kind"], where: "kind != 'kaon'" };
    expectSame(
      await histogramFiles([path("header.csv"), none, ...files], options),
      await histogramFiles(files, options),
    );
    expectSame(await histogramFiles(none, { variables: "x" }), histogram(events.get("x").isel({ row: slice(0, 0) })));
  });

  test("whole numbers and periods get a bin each, as far as any file reaches", async () => {
    writeFileSync(path("steps-0.csv"), "n,day\n3.5,2020-01-31T23:30Z\n-1,2020-01-05T00:00Z\n");
    writeFileSync(path("steps-1.csv"), "n,day\n1,2020-03-31T23:30Z\n");
    const run = async (variables, options) =>
      (await histogramFiles(path("steps-*.csv"), { variables, ...options })).toArray();
    expect(await run("n", { bins: "integer" })).toEqual([1, 0, 1, 0, 1]);
    expect(await run("n", { bins: "integer", range: [[0, null]] })).toEqual([0, 1, 0, 1]);
    expect(await run("day", { bins: "month" })).toEqual([2, 0, 1]);
    expect(await run("day", { bins: "month", reader: { timezone: "Asia/Tokyo" } })).toEqual([1, 1, 0, 1]);
    await expectRefusal(run("n", { bins: "integer", range: [[0.5, 2]] }), "INVALID_ARGUMENT", /whole numbers/);
    await expectRefusal(run("n", { bins: "month" }), "INVALID_BINS", /is for dates/);
  });

  test("a header alone fills categories of text with zeros", async () => {
    writeFileSync(path("quiet.csv"), "x,kind\n");
    const bins = axis.category(["pion", "kaon"]);
    expectSame(
      await histogramFiles(path("quiet.csv"), { variables: ["kind"], bins }),
      histogram(events.get("kind").isel({ row: slice(0, 0) }), { bins }),
    );
  });

  test("a column of text that is empty in one file counts once its type is given", async () => {
    writeFileSync(path("gaps-0.csv"), "x,kind\n1,\n");
    writeFileSync(path("gaps-1.csv"), "x,kind\n2,pion\n");
    const run = (reader) => histogramFiles(path("gaps-*.csv"), { variables: ["kind"], reader });
    await expectRefusal(run({}), "MISMATCH", /gaps-1.csv.*gaps-0.csv.*reader.types/);
    expect((await run({ types: { kind: "string" } })).toArray()).toEqual([1]);
  });

  test("with cuts, automatic bins are those of a stack of masks", async () => {
    const cuts = ["x > 7", "x > 1"];
    const masks = [7, 1].map((least) => events.get("x").gt(least));
    const options = { bins: ["sqrt", undefined] };
    expectSame(
      await histogramFiles(files, { ...options, variables: ["x", "kind"], cuts, pieceBytes: 4000 }),
      histogramdd([events.get("x"), events.get("kind")], {
        ...options,
        where: concat(masks, "cut").assignCoords({ cut: cuts }),
      }),
    );
  });

  test("rows cannot be kept", () =>
    expectRefusal(
      histogramFiles(files, { variables: ["x"], dims: [] }),
      "INVALID_ARGUMENT",
      /events-0.csv.*no labels/,
    ));
});

describe("kept dims", () => {
  const options = { variables: ["t"], bins: 3, range: [[0, 10]], dims: ["lat", "lon"] };
  const binned = (t) => histogram(t, { bins: 3, range: [0, 10], dims: ["lat", "lon"] });

  test("equal labels add, whatever the order of labels and dims in each file", async () => {
    const t = weather(4, 3);
    const files = [
      await saved(t.isel({ time: [2, 0, 1] }), path("a.nc")),
      await saved(t.isel({ time: [3, 2] }).transpose("lon", "time", "lat"), path("b.nc")),
    ];
    const twice = new DataArray([1, 1, 2, 1], { dims: ["time"] });
    expect((await histogramFiles(files, options)).equals(binned(t).mul(twice))).toBe(true);
    expectSame(await histogramFiles(files[0], { ...options, pieceBytes: 50 }), binned(t.isel({ time: [2, 0, 1] })));
  });

  test("pieces grow where their histograms would outweigh them", async () => {
    const t = new DataArray(spread(2.4e6), { dims: ["time", "place"], shape: [600, 4000], name: "t" });
    const totals = [];
    const file = await saved(t, path("map.nc"), { format: "netcdf3" });
    for (const bins of [10, 1000]) {
      const onProgress = ({ done, total }) => done === 1 && totals.push(total);
      const h = await histogramFiles(file, { ...options, bins, dims: "time", onProgress });
      expect(h.equals(histogram(t, { bins, range: [0, 10], dims: "time" }))).toBe(true);
    }
    expect(totals).toEqual([3, 1]);
  });

  test("cuts come before the kept dims, and take names", async () => {
    const t = weather(3, 4);
    const h = await histogramFiles(await saved(t, path("cuts.zarr")), {
      ...options,
      cuts: { north: "lat > 6", warm: "t > 5" },
      pieceBytes: 50,
    });
    expect(h.dims).toEqual(["cut", "time", "t_bins"]);
    expect(h.sel({ cut: "north" }).toArray()).toEqual(binned(t.where(t.coords.lat.gt(6))).toArray());
    expect(h.sel({ cut: "warm" }).toArray()).toEqual(binned(t.where(t.gt(5))).toArray());
  });

  test("coordinates that conflict are dropped, and text labels keep their order", async () => {
    const part = (site, height) =>
      new DataArray([[1, 2]], { dims: ["site", "n"], coords: { site: [site], height }, name: "t" });
    const files = [await saved(part("Oslo", 2), path("oslo.arrow")), await saved(part("Bern", 10), path("bern.arrow"))];
    const h = await histogramFiles(files, { variables: ["t"], bins: 2, dims: "n" });
    expectSame(
      h,
      histogram(concat([part("Oslo", 2), part("Bern", 2)], "site").dropCoords("height"), { bins: 2, dims: "n" }),
    );
  });

  test("a variable's own scalar coordinate stays", async () => {
    const t = weather(2, 2);
    const file = await saved(new Dataset({ t, u: t.assignCoords({ height: 10 }) }), path("heights.nc"));
    expectSame(await histogramFiles(file, options), binned(t));
  });
});

test("a pattern finds stores and files in any folder, but not what is inside a store", async () => {
  mkdirSync(path("tree/deep"), { recursive: true });
  for (const name of ["tree/a.zarr", "tree/deep/b.nc", "tree/[c].nc"]) await saved(table({ x: [1, 2] }), path(name));
  expect((await histogramFiles(path("tree/**"), { variables: ["x"], bins: 2 })).toArray()).toEqual([3, 3]);
  expect((await histogramFiles(path("tree/[c].nc"), { variables: ["x"], bins: 2 })).toArray()).toEqual([1, 1]);
});

test("a pattern may leave the current folder and come back", async () => {
  const pattern = `../[${basename(process.cwd())[0]}]${basename(process.cwd()).slice(1)}/examples/data/c?ads.nc`;
  expect((await histogramFiles(pattern, { variables: ["lat"] })).sum().item()).toBe(90);
});

test("a pattern follows links, and passes over nothing that is broken", async () => {
  for (const folder of ["links/hollow.zarr", "linked"]) mkdirSync(path(folder), { recursive: true });
  symlinkSync(await saved(table({ x: [1, 2] }), path("linked/a.zarr")), path("links/store.zarr"));
  symlinkSync(path("linked"), path("links/folder"));
  symlinkSync(path("gone"), path("links/broken.zarr"));
  const h = await histogramFiles(path("links/**/*.zarr/"), { variables: ["x"], bins: 2, onError: "skip" });
  expect(h.toArray()).toEqual([2, 2]);
  expect(h.attrs.skipped_files).toEqual([path("links/broken.zarr"), path("links/hollow.zarr")]);
});

test("reader options reach every thread", async () => {
  writeFileSync(path("pivot.csv"), "site;day;t\na;1;1,5\na;2;2,5\nb;1;-9\nb;2;4\n");
  const reader = { dims: ["site", "day"], missing: ["-9"] };
  const want = histogram((await openDataset(path("pivot.csv"), reader)).get("t"), { dims: "day" });
  expectSame(await histogramFiles(path("pivot.csv"), { variables: ["t"], dims: "day", reader, engine: away }), want);
});

test.each(["parquet", "netcdf3", "netcdf", "zarr", "arrow"])(
  "the memory of pieces is used again, and no array that was read from %s changes",
  async (format) => {
    const x = new DataArray(spread(24_000), { dims: ["step", "cell"], shape: [12, 2000], name: "x" });
    const file = await saved(new Dataset({ x, w: x.add(1) }), path(`again.${format}`), { format });
    const read = () => openDataset(file, { isel: { step: slice(0, 2) } });
    const before = await read();
    for (const pieceBytes of [64_000, 2 ** 23, 64_000]) {
      const options = { bins: "fd", dims: ["cell"] };
      const job = { ...options, variables: ["x * 1"], weights: "w", pieceBytes, engine: threads(1) };
      const [got, between] = await Promise.all([histogramFiles(file, job), read()]);
      expect(got.values).toEqual(histogram(x, { ...options, weights: x.add(1) }).values);
      for (const own of [before, between]) expect(own.get("x").values).toEqual(x.values.subarray(0, 4000));
    }
  },
);

test.each([2 ** 16, 2 ** 23])(
  "texts keep their codes over several passes, in pieces of %d bytes",
  async (pieceBytes) => {
    const x = spread(20_000);
    const data = table({ x, kind: Array.from(x, (value, i) => (i % 11 ? `kind ${Math.floor(value)}` : null)) });
    const options = { bins: ["fd", null] };
    for (const format of ["parquet", "arrow"]) {
      const file = await saved(data, path(`kinds.${format}`));
      const got = await histogramFiles(file, { ...options, variables: ["x", "kind"], pieceBytes, engine: threads(1) });
      expectSame(got, histogramdd([data.get("x"), data.get("kind")], options));
    }
  },
);
