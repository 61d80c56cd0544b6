import { afterEach, expect, test } from "vitest";
import { axis, DataArray, fillPath, histogram, histogram2d, profile } from "xhist";
import { histogramParallel, threads } from "xhist/engine";
import { expectClose, expectRefusal, forSeeds, randomView } from "../generate.js";

afterEach(() => void fillPath("simd"));

test("each group has the histogram and the profile of its own samples", () =>
  forSeeds(60, (random) => {
    fillPath(random.pick(["simd", "simd", "scalar"]));
    const sizes = { a: random.int(1, 9), b: random.pick([1, 7, 40]), c: random.pick([3, 300, 1100]) };
    const x = randomView(random, sizes, random.pick([Float32Array, Float64Array]), () => 12 * random.next() - 1, "x");
    const some = () => Object.fromEntries(random.shuffled(Object.entries(sizes)).slice(0, random.int(1, 2)));
    const keys = ["k", "l"]
      .slice(0, random.int(1, 2))
      .map((name) =>
        randomView(
          random,
          some(),
          Float64Array,
          (_, i) => (i > 0 && random.chance(0.1) ? Number.NaN : random.int(0, 2)),
          name,
        ),
      );
    const weights = random.chance(0.4)
      ? randomView(random, { ...some(), layer: 2 }, Float64Array, random.next)
      : undefined;
    const mask = x.gt(random.chance(0.3) ? 2 : -9);
    const dims = Object.keys(sizes).filter(() => random.chance(0.7));
    const options = { bins: axis.regular(random.pick([3, 60]), 0, 10), flow: random.chance(0.5), weights };
    const given = { ...options, dims, by: keys, where: random.chance(0.5) ? mask : undefined };
    const [h, means] = [histogram(x, given), profile(x, x, given).get("mean")];
    expect(h.dims.slice(-keys.length - 1)).toEqual([...keys.map(({ name }) => name), "x_bins"]);
    if (h.size === 0) return;
    const labels = Object.fromEntries(keys.map(({ name }) => [name, random.pick(h.coords[name].toArray())]));
    const where = keys.reduce((all, key) => all.and(key.eq(labels[key.name])), given.where ?? x.gt(-9));
    const alone = { ...options, where, dims: [...dims, ...keys.flatMap((key) => key.dims)] };
    expectClose(h.sel(labels).values, histogram(x, alone).values, 1e-10);
    expectClose(h.sel(labels).variances, histogram(x, alone).variances, 1e-10);
    expectClose(means.sel(labels).values, profile(x, x, alone).get("mean").values, 1e-10);
  }));

const time = ["2019-01-10", "2019-07-01", "2021-01-05"].map((day) => new Date(day));
const x = new DataArray(
  [
    [0, 1],
    [1, 1],
    [0, 0],
  ],
  { dims: ["time", "site"], coords: { time, member: 7 }, name: "x" },
);

test("periods without members count 0, and a scalar is one group", () => {
  const yearly = histogram(x, { bins: 2, by: { time: "year" } });
  expect([yearly.toArray(), yearly.coords.time.dt.year.toArray()]).toEqual([
    [
      [1, 3],
      [0, 0],
      [2, 0],
    ],
    [2019, 2020, 2021],
  ]);
  expect(histogram(x, { bins: 2, dims: [], by: ["time.season", "member"] }).sizes).toEqual({
    site: 2,
    season: 2,
    member: 1,
    x_bins: 2,
  });
  expect(
    histogram2d(x, x.rename("y"), { bins: 2, by: "time.season", density: true })
      .hist.integral({ width: true })
      .toArray(),
  ).toEqual([1, 1]);
});

test("bad keys are named", () => {
  expectRefusal(() => histogram(x, { by: new DataArray([1], { dims: ["depth"] }) }), /"depth".*time, site/);
  expectRefusal(() => histogram(x, { by: new DataArray([1], { dims: ["site"] }) }), /"site" has size 2/);
  expectRefusal(() => histogram(x, { by: "time.seasn" }), /did you mean "season"/);
  expectRefusal(() => histogram(x, { by: ["time.year", "time.year"] }), /different names/);
  expectRefusal(() => histogram(x, { by: [1, 2] }), /a key must be/);
});

test("threads give the same, also where slabs cut the time that the periods are named after", async () => {
  const days = Array.from({ length: 300 }, (_, i) => new Date(i * 864e5));
  const data = new DataArray(
    new Float32Array(3e6).map((_, i) => i % 977),
    { dims: ["time", "site"], shape: [300, 1e4], coords: { time: days } },
  );
  const options = { bins: 5, by: { time: "month" } };
  expect(await histogramParallel(data, { ...options, engine: threads(2) })).toEqual(histogram(data, options));
});
