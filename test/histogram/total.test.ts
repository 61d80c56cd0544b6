import { expect, test } from "vitest";
import { axis, concat, DataArray, Dataset, histogram, histogram2d, merge } from "xhist";
import { histogramFiles, threads } from "xhist/engine";
import { save } from "xhist/io";
import { dice, expectClose, expectRefusal, forSeeds } from "../generate.js";
import { scratch } from "../io/fixtures.js";

const path = scratch();

/** Samples at some of the times 0 to 9, in any order, of numbers and of kinds that few other parts have. */
function part(random) {
  const time = random.shuffled([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]).slice(0, random.int(1, 4));
  const shape = [time.length, random.int(1, 30)];
  const array = (name, value) =>
    new DataArray(Array.from({ length: shape[0] * shape[1] }, value), {
      dims: ["time", "n"],
      shape,
      coords: { time },
      name,
    });
  return {
    x: array("x", () => random.int(-6, 6) + 0.5),
    kind: array("kind", () => random.pick([..."abcdefgh"])),
    w: array("w", () => random.int(1, 8) / 4),
  };
}

const bins = [axis.regular(2, 0, 2, { growth: true }), axis.category([], { growth: true })];

/** Σw and Σw² by time, left edge and kind. */
function expectSums(h, parts, weighted) {
  const sums = new Map();
  for (const [k, { x, kind, w }] of parts.entries()) {
    for (const [i, { time, x: value }] of x.toRecords().entries()) {
      const [key, weight] = [`${time} ${Math.floor(value)} ${kind.values[i]}`, weighted(k) ? w.values[i] : 1];
      const [sum, squares] = sums.get(key) ?? [0, 0];
      sums.set(key, [sum + weight, squares + weight ** 2]);
    }
  }
  const rows = h.hist.toRecords().filter(({ value }) => value !== 0);
  expect(rows).toHaveLength(sums.size);
  expectClose(
    rows.flatMap(({ value, error }) => [value, error ** 2]),
    rows.flatMap((row) => sums.get(`${row.time} ${row.x_low} ${row.kind}`)),
  );
}

test("parts add by label, whatever their order of dims, labels, categories and growth", () => {
  forSeeds(100, (random) => {
    const parts = Array.from({ length: random.int(2, 6) }, () => part(random));
    const weighted = parts.map(() => random.chance(0.3));
    const histograms = parts.map(({ x, kind, w }, k) => {
      const h = histogram2d(x, kind, { bins, dims: ["n"], weights: weighted[k] ? w : undefined, flow: true });
      return h.transpose(...random.shuffled([...h.dims]));
    });
    const total = merge(histograms, { join: "outer" });
    expect(total.dims).toEqual(histograms[0].dims);
    expectSums(total, parts, (k) => weighted[k]);
  });
});

test("files add in the same way, as whole histograms or as the cells of few samples, with or without skipping", async () => {
  const random = dice(5);
  const parts = Array.from({ length: 6 }, () => part(random));
  const files = parts.map((_, k) => path(`${k}.nc`));
  for (const [k, own] of parts.entries()) await save(new Dataset(own), files[k], { format: "netcdf3" });
  for (const pieceBytes of [16, 300, undefined]) {
    for (const onError of ["throw", "skip"]) {
      const options = {
        variables: ["x", "kind"],
        bins,
        dims: ["n"],
        weights: "w",
        pieceBytes,
        onError,
        engine: threads(1),
      };
      expectSums(await histogramFiles(files, options), parts, () => true);
    }
  }
});

test("other coordinates stay where the parts agree on them", () => {
  const at = (time, more) =>
    histogram(new DataArray([[0.5]], { dims: ["time", "n"], coords: { time: [time] } }), {
      bins: [0, 1],
      dims: ["n"],
    }).assignCoords({
      year: new DataArray([2000 + time], { dims: ["time"] }),
      ...more,
    });
  const total = merge([at(2, { site: "a", run: 1 }), at(1, { site: "a", run: 2 })], { join: "outer" });
  expect(Object.keys(total.coords).sort()).toEqual(["site", "time", "x_bins", "year"]);
  expect(total.coords.year.toArray()).toEqual([2001, 2002]);
  const twice = concat([at(1), at(1)], "time");
  expect(merge([twice, twice], { join: "outer" }).toArray()).toEqual([[2], [2]]);
  expectRefusal(() => merge([twice, at(2)], { join: "outer" }), /label 1 occurs twice/);
});
