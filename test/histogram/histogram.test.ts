import { expect, test } from "vitest";
import { axis, DataArray, Histogram, histogram, histogram2d, histogramdd } from "xhist";
import { expectRefusal, heard } from "../generate.js";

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
  [() => histogram(["a"], { range: [0, 1] }), /range of string values/],
])("bad input %# is refused", (make, message) => expectRefusal(make, message));

test("four digits are a year only among dates", () => {
  const counts = histogram([1500], { bins: 2, range: [1000, 2000] });
  expectRefusal(() => new Histogram({ x: axis.regular(2, 1000, 2000) }).push("1500"), /must be a number/);
  expectRefusal(() => histogram([1500], { range: ["1000", "2000"] }), /must be a number/);
  expectRefusal(() => counts.hist.cdf("1500"), /must be a number/);
  expectRefusal(() => counts.hist.restrict("1000", null), /must be a number/);
  expect(histogram([new Date("2020-03-01")], { bins: 2, range: ["2020", "2021"] }).toArray()).toEqual([1, 0]);
});

test("the default bins of a part of a date warn that they are uneven, and name the axis that is not", async () => {
  const { month, day } = new DataArray([new Date("2020-01-01"), new Date("2020-12-30")]).dt;
  const [h, warnings] = await heard(() => histogram(month));
  expect(h.size).toBe(10);
  expect(warnings).toEqual([{ code: "SUSPECT", message: expect.stringContaining("axis.integer(1, 13)") }]);
  const silent = () => [
    histogram(month, { bins: 10 }),
    histogram(day),
    histogram(month.rename("x")),
    histogram(month.div(5)),
  ];
  expect((await heard(silent))[1]).toEqual([]);
});
