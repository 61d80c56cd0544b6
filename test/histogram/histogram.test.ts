import { expect, test } from "vitest";
import { axis, DataArray, histogram, histogram2d, histogramdd, profile } from "xhist";
import { dice, expectClose, expectRefusal, forSeeds } from "../generate.js";

const temp = new DataArray(
  [
    [1, 2, 9],
    [3, null, 4],
  ],
  { dims: ["t", "lat"], coords: { t: [10, 20], lat: [0, 30, 60] }, name: "sea_temp", attrs: { units: "K", note: "x" } },
);

test("the result follows the convention", () => {
  const h = histogram(temp, { bins: 2, range: [0, 4], dims: "lat", flow: true });
  expect([h.name, h.dims, h.toArray(), h.hist.variables]).toEqual([
    "sea_temp_histogram",
    ["t", "sea_temp_bins"],
    [
      [0, 1, 1, 1],
      [0, 0, 2, 0],
    ],
    ["sea_temp"],
  ]);
  expect(h.coords.sea_temp_bins.toArray()).toEqual([-Infinity, 0, 2, Infinity]);
  expect(h.coords.sea_temp_bins.attrs).toEqual({
    bin_type: "Regular",
    right_edge: 4,
    underflow: 1,
    overflow: 1,
    include_last: 1,
    units: "K",
  });
  expect([h.coords.t.toArray(), h.variances === h.values]).toEqual([[10, 20], true]);
  expect(histogram([1], { bins: axis.integer(0, 2), flow: true }).coords.x_bins.values).toEqual(
    Int32Array.of(-(2 ** 31), 0, 1, 2 ** 31 - 1),
  );
  expect(
    histogram([1], { bins: axis.integer(2 ** 40, 2 ** 40 + 1), flow: true })
      .hist.bins()
      .toArray(),
  ).toEqual([-(2n ** 63n), 2n ** 40n, 2n ** 63n - 1n]);
  expect(histogram2d([1], [2], { density: true }).name).toBe("x_y_pdf");
});

test("weights are matched by label, and a dim of their own stays", () => {
  const weights = new DataArray(
    [
      [100, 10, 1],
      [0, 0, 2],
    ],
    { dims: ["variation", "lat"], coords: { variation: ["up", "down"], lat: [60, 30, 0] } },
  );
  const h = histogram(temp, { bins: [0, 5, 10], weights });
  expect([h.dims, h.toArray(), h.coords.variation.toArray()]).toEqual([
    ["variation", "sea_temp_bins"],
    [
      [112, 100],
      [4, 0],
    ],
    ["up", "down"],
  ]);
  expect(histogram([0.5, 1.5], { bins: [0, 1, 2], weights: new DataArray([3, 4], { dims: ["n"] }) }).toArray()).toEqual(
    [3, 4],
  );
});

test("strings and booleans get a bin for each label", () => {
  const turned = new DataArray(
    [
      ["b", "c"],
      ["a", null],
    ],
    { dims: ["i", "j"] },
  ).transpose();
  expect(histogram(turned).hist.bins().toArray()).toEqual(["b", "a", "c"]);
  expect(
    histogram(["a", "b"], { where: [false, true] })
      .hist.bins()
      .toArray(),
  ).toEqual(["b"]);
  expect([histogram([true, true]).hist.bins().toArray(), histogram([true, true]).toArray()]).toEqual([
    [false, true],
    [0, 2],
  ]);
});

test("missing ends of a range come from the data", () => {
  const edges = (data, range) => histogram(data, { bins: 1, range }).hist.edges().toArray();
  expect([edges([2, 5], [0, null]), edges([2, 5], [null, 9]), edges([7, 7]), edges([]), edges([Number.NaN])]).toEqual([
    [0, 5],
    [2, 9],
    [6.5, 7.5],
    [0, 1],
    [0, 1],
  ]);
  expect(histogram([1e18, 1e18]).sum().item()).toBe(2);
  expect(histogram([-1.7e308, 1.7e308], { bins: 2 }).toArray()).toEqual([1, 1]);
});

test("rules give NumPy's numbers of bins", () => {
  // From numpy.histogram_bin_edges on the same values.
  const squares = Array.from({ length: 200 }, (_, i) => i * i);
  const sizes = ["sturges", "sqrt", "rice", "scott", "fd", "doane", "auto"].map(
    (bins) => histogram(squares, { bins }).size,
  );
  expect(sizes).toEqual([9, 15, 12, 6, 6, 11, 9]);
  expect(histogram([3, 3], { bins: "fd" }).toArray()).toEqual([2]);
});

test("nice edges are round and cover the data", () => {
  expect(histogram([0.13, 0.5, 0.61, 0.87], { bins: "nice" }).hist.edges().toArray()).toEqual([
    0, 0.2, 0.4, 0.6, 0.8, 1,
  ]);
  forSeeds(100, (random) => {
    const [scale, offset] = [10 ** random.int(-8, 8), random.int(-100, 100)];
    const values = Array.from({ length: random.int(1, 50) }, () => (offset + random.next()) * scale);
    expect(histogram(values, { bins: "nice" }).sum().item()).toBe(values.length);
  });
});

test.each([
  [() => histogram(temp, { dims: ["latitude"] }), /unknown dim "latitude"; "sea_temp" has t, lat/],
  [() => histogram(temp, { weight: 1 }), /did you mean "weights"/],
  [() => histogram(temp, { weights: [1, 2, 3] }), /shape \[3\].*\[2, 3\]/],
  [() => histogram(temp, { weights: temp.isel({ lat: [0, 1] }) }), /align/],
  [() => histogram(temp, { bins: "many" }), /"sturges"/],
  [() => histogram(temp, { bins: [0, 1], range: [0, 1] }), /leave it out/],
  [() => histogram(temp, { range: [100, null] }), /must rise/],
  [() => histogram(temp, { nan: "drop" }), /"skip"/],
  [() => histogram(["a"], { bins: 3 }), /axis.category/],
  [() => histogram([1], { bins: axis.category(["a"]) }), /StrCategory/],
  [() => histogram2d(temp, temp), /two of the variables/],
  [() => histogram2d([1], [1], { bins: [0, 1, 2] }), /3 entries for 2/],
  [() => histogram2d([1], [1], { range: [0, 1] }), /\[low, high\]/],
  [() => histogramdd([[1], [1], [1]], { bins: 1000 }), /limit of 268,435,456/],
  [() => histogram([0, 1e15], { bins: axis.regular(2, 0, 1, { growth: true }) }), /limit of 1,000,000/],
  [() => temp.hist.mean(), /no histogram/],
])("bad input %# is refused", (make, message) => expectRefusal(make, message));

test("a profile equals weighted statistics of the samples in each bin, far from zero too", () => {
  const random = dice(3);
  const [x, y, w] = [0, 1e9, 0.1].map(
    (offset) =>
      new DataArray(
        Array.from({ length: 9000 }, () => offset + random.next()),
        { dims: ["n"] },
      ),
  );
  const result = profile(x, y.where(w.lt(1)), { bins: [0, 0.3, 1, 2], weights: w });
  const inside = x.lt(0.3).and(w.lt(1));
  const [near, weights] = [y.sub(1e9).where(inside), w.where(inside)];
  const [total, squares, mean] = [weights.sum().item(), weights.pow(2).sum().item(), near.weighted(w).mean().item()];
  const variance = near.sub(mean).pow(2).weighted(w).sum().item() / (total - squares / total);
  const inBin = (bin) => ["count", "mean", "variance", "min", "max"].map((name) => result.get(name).values[bin]);
  expectClose(inBin(0), [total, 1e9 + mean, variance, 1e9 + near.min().item(), 1e9 + near.max().item()]);
  expect(inBin(2)).toEqual([0, Number.NaN, Number.NaN, Number.NaN, Number.NaN]);
});

test("a profile takes several variables, and keeps dims", () => {
  expect(
    profile(
      [
        [0, 1],
        [1, 1],
      ],
      [5, 7],
      {
        bins: [
          [0, 1, 2],
          [0, 2],
        ],
      },
    )
      .get("mean")
      .toArray(),
  ).toEqual([[5], [7]]);
  expect(
    profile(temp, temp.mul(2), { bins: [0, 10], dims: "lat" })
      .get("max")
      .toArray(),
  ).toEqual([[18], [8]]);
});

test("nice bins hold equally many whole numbers or days", () => {
  expect(histogram(Int32Array.of(1, 2, 3, 4), { bins: "nice" }).toArray()).toEqual([1, 1, 1, 1]);
  const days = Array.from({ length: 21 }, (_, day) => new Date(day * 86_400_000));
  expect(histogram(days, { bins: "nice" }).toArray()).toEqual([5, 5, 5, 5, 1]);
  const quarter = histogram([new Date("2020-01-01T10:07Z"), new Date("2020-01-01T10:38Z")], { bins: "nice" });
  expect(quarter.hist.bins().toArray()).toEqual(
    ["00", "15", "30"].map((minute) => new Date(`2020-01-01T10:${minute}Z`)),
  );
});

test("values that differ only by rounding are binned as constant", () => {
  expect(histogram([0.3, 0.1 + 0.2], { bins: 3 }).toArray()).toEqual([0, 2, 0]);
});
