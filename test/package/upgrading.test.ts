// The ways that docs/upgrading.md gives to an old result. Each expected value is what 0.1 gave for the plain call.
import { expect, test } from "vitest";
import { axis, concat, DataArray, efficiency, histogram, merge, profile, slice, tag } from "xhist";
import { openDataset, toCsv } from "xhist/io";

const along = (dim, values, options) => new DataArray(values, { dims: [dim], ...options });
const withBinAttrs = (h, attrs) => h.assignCoords({ x_bins: h.coords.x_bins.assignAttrs(attrs) });
const column = async (text, options) =>
  (await openDataset(new TextEncoder().encode(text), { format: "csv", ...options })).get("z");

const h = histogram([0.5, 1.5, 1.5, 2.5, 3.5], { bins: [0, 1, 2, 4] });
const means = profile([0.5, 1.5, 2.5, 3.5], [1, 2, 3, 4], { bins: 4, range: [0, 4] }).get("mean");
const circle = histogram([10, 350, 340], { bins: axis.regular(4, 0, 360, { circular: true }) });
const whole = histogram([0, 1], { bins: axis.integer(0, 2) });
const days = along("time", [0, 40], { attrs: { units: "days since 1980-01-01", calendar: "noleap" } });
const bare = (variances) => along("x_bins", [1, 2, 2], { coords: h.coords, variances });
const density = h.hist.normalize();

test.each([
  ["differences of times", () => days.assignAttrs({ units: undefined }).diff("time"), [40]],
  [
    "a duration",
    () => days.add(new DataArray(24, { attrs: { units: "hours" } }).assignAttrs({ units: undefined })),
    [24, 64],
  ],
  ["a number beside dates", () => along("time", [new Date("2019")]).gt(new Date(2020)), [1]],
  ["rebinning means", () => means.assignAttrs({ bin_content: "sum" }).hist.rebin(2), [3, 7]],
  ["the mode of running sums", () => h.hist.cumulative().assignAttrs({ bin_content: "sum" }).hist.mode(), [1.5]],
  ["errors after clip", () => bare(h.clip(0, 1).values).hist.errors(), [1, 1, 1]],
  ["counts without variances", () => bare([0, 0, 0]).sub(h).hist.variances(), [1, 2, 2]],
  ["dividing by the total", () => h.div(h.sum().mul(1)).hist.variances(), [0.048, 0.112, 0.112]],
  ["a slice up to the last edge", () => h.hist.select({ x: slice(tag.loc(1), -1, tag.sum) }), [2]],
  ["a circular mean", () => withBinAttrs(circle, { circular: 0 }).hist.mean(), [225]],
  ["negated integers", () => withBinAttrs(whole, { bin_type: "Regular" }).hist.scale(-1).hist.mean(), [-1]],
  [
    "integer bins beside regular ones",
    () =>
      withBinAttrs(merge([whole, histogram([0, 1], { bins: axis.regular(2, 0, 2) })]), {
        bin_type: "Integer",
      }).hist.mean(),
    [0.5],
  ],
  [
    "a density without end",
    () =>
      histogram([1, 3, 9], { bins: [0, 2, 4, Infinity], density: true })
        .hist.restrict(0, 4)
        .hist.integral({ width: true }),
    [2 / 3],
  ],
  [
    "counts beside a density",
    () => concat([h, density.assignCoords(h.coords).rename(h.name)], "run"),
    [1, 2, 2, 0.2, 0.4, 0.2],
  ],
  ["codes", () => column("z,v\n02134,1\n10001,2\n", { types: { z: "float64" } }), [2134, 10_001]],
  ["quoted commas", () => column('z,v\n"4,82",1.5\n"1,95",2.5\n', { types: { z: "float64" } }), [4.82, 1.95]],
  ["quoted numbers", () => column('z\n"41"\n"5"\n', { types: { z: "float64" } }), [41, 5]],
  ["rows that start with #", () => column("z,v\n# 1,2\n3,4\n5,6\n"), [3, 5]],
])("%s", async (_, way, old) => {
  expect([...(await way()).values]).toEqual(old.map((value) => expect.closeTo(value, 12)));
});

test("texts, and the variables of an efficiency", async () => {
  expect((await column("z,v\nJan-20,1\n", { types: { z: "string" } })).toArray()).toEqual(["Jan-20"]);
  expect([...toCsv(along("i", ["1", "2"], { name: "v" }).map(Number))].join("")).toBe("i,v\n0,1\n1,2\n");
  const { dataVars } = efficiency(h, h.add(h)).drop(["passed", "total"]);
  expect(Object.keys(dataVars)).toEqual(["efficiency", "low", "high"]);
});
