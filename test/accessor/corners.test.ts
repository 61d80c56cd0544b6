import { expect, test } from "vitest";
import { axis, concat, DataArray, efficiency, histogram, histogram2d, merge, slice, tag } from "xhist";
import { dice, expectClose, expectRefusal } from "../generate.js";

const bare = (values, options) => new DataArray(values, { dims: ["x_bins"], ...options });

const random = dice(1);
const [x, y] = [0, 1].map(() => Array.from({ length: 400 }, () => random.next() * 8 - 1));
const joint = histogram2d(x, y, { bins: [axis.variable([0, 1, 4, 6]), axis.variable([0, 3, 5])], flow: true });

test("a joint density with flow has the statistics of its counts", () => {
  const density = joint.hist.normalize();
  for (const statistic of [
    (hist) => hist.mean("x"),
    (hist) => hist.mode("x"),
    (hist) => hist.quantile(0.4, { variable: "x", flow: true }),
    (hist) => hist.cdf(2, { variable: "y", flow: true }),
    (hist) => hist.effectiveEntries({ variable: "x", flow: true }),
    (hist) => hist.sample(5, { variable: "x", seed: 1 }),
  ]) {
    expectClose(statistic(density.hist).values, statistic(joint.hist).values);
  }
  const marginal = joint.hist.project("y", { flow: false }).hist.normalize();
  expectClose(density.hist.integral({ variable: "x", width: true }).values, marginal.values);
});

test("densities that are normalized apart are never added up", () => {
  const { hist } = joint.hist.normalize("x");
  for (const run of [() => hist.select({ y: tag.sum }), () => hist.rebin(2, "y"), () => hist.foldFlow("y")]) {
    expectRefusal(run, /normalized within each bin of y/);
  }
  expectClose(hist.rebin(3, "x").hist.integral({ variable: "x", width: true }).values, [1, 1, 1, 1]);
});

test("grouping along bins leaves no stale attrs", () => {
  const days = ["2019-06-01", "2020-02-01", "2021-02-01"].map((day) => new Date(day));
  const yearly = histogram(days, { bins: axis.time("2020", "2022", "month"), flow: true })
    .resample({ x_bins: "year" })
    .sum();
  expect(yearly.toArray()).toEqual([1, 1]);
  expectRefusal(() => yearly.hist.integral(), /use hist.select or hist.rebin/);
  const sorted = histogram(["b", "a", "a"], { flow: true }).groupby("x_bins").sum();
  expectRefusal(() => sorted.hist.integral(), /reordered/);
});

test("a slice of the bins coordinate has its own right edge", () => {
  const { coords } = histogram([0, 4], { bins: 4 });
  expect(coords.x_bins.isel({ x_bins: slice(0, 2) }).attrs.right_edge).toBe(2);
});

test("attrs that promise a flow bin which was cut off elsewhere are refused", () => {
  const attrs = { bin_type: "Regular", right_edge: 3, underflow: 1, overflow: 0 };
  const cut = bare([5, 6, 7], { coords: { x_bins: bare([0, 1, 2], { attrs }) } });
  expectRefusal(() => cut.hist.integral(), /promise a flow bin where the label is 0/);
});

test("bins in different units are not joined", () => {
  const part = (value, units) => histogram(new DataArray([value], { attrs: { units } }), { bins: [value, value + 1] });
  expectRefusal(() => concat([part(0, "m"), part(1, "s")], "x_bins"), /units are "m" and "s"/);
});

test("bins without labels keep their places when restricted", () => {
  expect(bare([1, 2, 3, 4]).hist.restrict(2, 4).hist.edges().toArray()).toEqual([2, 3, 4]);
});

test("a whole density has no errors to look up", () => {
  expect(bare([1, 0], { name: "x_pdf" }).hist.lookup(0.5).variances).toBeUndefined();
});

test("the pdf of integer categories is their share, and 0 between them", () => {
  const { hist } = histogram([7, 2, 2, 2], { bins: axis.category([7, 2]) });
  expect(hist.pdf([1, 2, 3, 7, 8]).toArray()).toEqual([0, 0.75, 0, 0.25, 0]);
});

test("the exact interval is exact when none or all pass, at five deviations too", () => {
  const tail = 3e-7;
  const result = efficiency(bare([0, 1e4]), bare([1e4, 1e4]), { confidence: 1 - 2 * tail });
  expectClose(
    [(1 - result.get("high").values[0]) ** 1e4 / tail, result.get("low").values[1] ** 1e4 / tail],
    [1, 1],
    1e-8,
  );
});

test("many histograms merge as a few do", () => {
  const labels = Array.from({ length: 100 }, (_, i) => `k${(i * 7) % 60}`);
  const merged = merge(labels.map((label) => histogram([label])));
  expect(merged.equals(histogram(labels))).toBe(true);
  expect(merged.variances).toEqual(merged.values);
});

test("an outer merge leaves a missing bin missing", () => {
  const run = (values, label) => bare(values).expandDims({ run: [label] });
  expect(merge([run([1, null], 1), run([2, 3], 2)], { join: "outer" }).toArray()).toEqual([
    [1, Number.NaN],
    [2, 3],
  ]);
});

const { hist } = histogram([0, 4], { bins: 4 });

test.each([
  [() => hist.sample(2, null), /options of hist.sample/],
  [() => hist.quantile({}), /q must be/],
  [() => hist.cdf(), /points of hist.cdf/],
  [() => hist.lookup(), /points of "x"/],
  [() => hist.assign({ x: 0 }), /values of hist.assign/],
  [() => hist.mode({ method: "median" }), /method must be/],
  [() => hist.normalize([]), /one or more/],
  [() => hist.rebin({ groups: [2, 2], flow: true }), /unknown option "flow"/],
  [() => efficiency(bare([1]), bare([2]), { confidence: "0.9" }), /confidence must be/],
])("refuses bad input %#", (run, message) => expectRefusal(run, message));
