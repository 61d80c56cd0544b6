import { expect, test } from "vitest";
import { axis, concat, DataArray, efficiency, histogram, histogram2d, merge, significance } from "xhist";
import { dice, expectClose, expectRefusal, forSeeds, handmade } from "../generate.js";

test("statistics equal those of many values spread evenly over each bin", () => {
  forSeeds(40, (random) => {
    const edges = [random.int(-9, 9)];
    const counts = Array.from({ length: random.int(1, 5) }, () => random.int(1, 4));
    for (const _ of counts) edges.push(edges.at(-1) + random.int(1, 3));
    const spread = counts.flatMap((count, i) =>
      Array.from(
        { length: 2000 * count },
        (_, k) => edges[i] + ((k + 0.5) / (2000 * count)) * (edges[i + 1] - edges[i]),
      ),
    );
    const values = new DataArray(spread, { dims: ["n"] });
    const [q, x] = [random.next(), edges[0] + random.next() * 8 - 1];
    const expected = [
      values.mean(),
      values.var(),
      values.std(),
      values.pow(3).mean(),
      values.median(),
      values.quantile(q),
      values.le(x).mean(),
    ];
    const h = handmade(counts, edges, { flow: [5, 6] });
    for (const { hist } of [h, h.hist.normalize()]) {
      const got = [hist.mean(), hist.var(), hist.std(), hist.moment(3), hist.median(), hist.quantile(q), hist.cdf(x)];
      expectClose(
        got.map((array) => array.item()),
        expected.map((array) => array.item()),
        2e-3,
      );
    }
  });
});

test("quantiles on empty bins, at the ends and in flow", () => {
  const gapped = handmade([0, 0.1, 0.2, 0, 0, 0.3, 0], [0, 1, 2, 3, 4, 5, 6, 7]).hist;
  expect(gapped.quantile([0, 0.5, 1]).toArray()).toEqual([1, 4, 6]);
  const flowing = handmade([1, 1], [0, 1, 2], { flow: [1, 1] }).hist;
  expect(flowing.quantile([0, 0.2, 0.25, 0.5, 0.75, 0.8, 1], { flow: true }).toArray()).toEqual([
    -Infinity,
    -Infinity,
    0,
    1,
    2,
    Infinity,
    Infinity,
  ]);
  expect(flowing.cdf([0, 1.5, 2], { flow: true }).toArray()).toEqual([0.25, 0.625, 0.75]);
  expect([flowing.pdf([-1, 0.5, 9]).toArray(), flowing.mean({ flow: true }).item()]).toEqual([[0, 0.5, 0], 1]);
  expect(handmade([1e20, 1], [0, 1, 2]).hist.quantile(1).item()).toBe(2);
});

test("empty, negative and missing bins give NaN", () => {
  const [empty, negative, missing] = [
    [0, 0],
    [3, -1],
    [1, null],
  ].map((counts) => handmade(counts, [0, 1, 2]).hist);
  for (const result of [
    empty.mean(),
    empty.median(),
    empty.mode(),
    empty.cdf(1),
    negative.median(),
    missing.mean(),
    missing.median(),
    missing.mode(),
  ]) {
    expect(result.item()).toBeNaN();
  }
  expect(negative.mean().item()).toBe(0);
});

test("integers, booleans and centres are points", () => {
  const whole = histogram([1, 3, 3, 3], { bins: axis.integer(0, 6) }).hist;
  expect(
    [whole.mean(), whole.var(), whole.median(), whole.mode(), whole.cdf(1), whole.pdf(3)].map((array) => array.item()),
  ).toEqual([2.5, 0.75, 3, 3, 0.25, 0.75]);
  expect(histogram([true, true, false, true]).hist.mean().item()).toBe(0.75);
  expect(
    histogram([9, 2, 2], { bins: axis.category([9, 2]) })
      .hist.quantile([0, 0.5, 1])
      .toArray(),
  ).toEqual([2, 2, 9]);
  expect(handmade([1, 1], [0, 2, 4]).hist.var({ method: "centers" }).item()).toBe(1);
  expect(histogram(["a", "b", "b"]).hist.mode().item()).toBe("b");
  expectRefusal(() => histogram(["a"]).hist.mean(), /strings/);
});

test("the mode is where the density peaks, and moments hold far from zero", () => {
  expect(handmade([2, 3], [0, 1, 4]).hist.mode().item()).toBe(0.5);
  expectClose(handmade([1, 1], [1.7e12, 1.7e12 + 1, 1.7e12 + 2]).hist.var().values, [1 / 3]);
});

test("results are named and labelled", () => {
  const x = new DataArray(
    [
      [1, 2],
      [3, 4],
    ],
    { dims: ["t", "n"], coords: { t: ["a", "b"] }, name: "sst", attrs: { units: "K" } },
  );
  const { hist } = histogram(x, { bins: [0, 5], dims: "n" });
  expect([hist.median().name, hist.median().attrs, hist.ppf([0.1, 0.9]).dims, hist.cdf([1]).dims]).toEqual([
    "sst_median",
    { units: "K" },
    ["quantile", "t"],
    ["sst", "t"],
  ]);
  expect(hist.interval(0.5).get("confidence_high").sel({ t: "b" }).item()).toBe(3.75);
  expectRefusal(() => hist.mean("air"), /unknown variable "air"/);
  expectRefusal(() => histogram2d([1], [1]).hist.mean(), /needs a variable.*x, y/);
  expectRefusal(() => hist.interval(90), /confidence/);
});

test("whatever needs errors refuses when they are unknown", () => {
  const unknown = handmade([0.5], [0, 1]);
  for (const run of [
    () => unknown.hist.errors(),
    () => unknown.hist.effectiveEntries(),
    () => efficiency(unknown, unknown),
    () => significance(unknown, unknown),
  ]) {
    expectRefusal(run, /no variances/);
  }
  expect(merge([unknown, unknown]).variances).toBeUndefined();
});

test("samples follow the histogram and its seed", () => {
  const { hist } = handmade([1, 0, 3], [0, 1, 2, 6]);
  expectClose(
    histogram(hist.sample(40_000, { seed: 2 }), { bins: [0, 1, 2, 4, 6] }).div(40_000).values,
    [0.25, 0, 0.375, 0.375],
    0.01,
  );
  expect([1, 2].map((seed) => hist.sample(3, { seed }).equals(hist.sample(3, { seed: 1 })))).toEqual([true, false]);
  expect(
    histogram(["a"], { bins: axis.category(["b", "a"]) })
      .hist.sample(2)
      .toArray(),
  ).toEqual(["a", "a"]);
});

test("Bayesian blocks find steps and ignore noise, for each histogram", () => {
  const edges = [0, 1, 2, 3, 4, 5, 6];
  const both = concat(
    [handmade([100, 104, 900, 890, 910, 100], edges), handmade([100, 104, 97, 99, 103, 100], edges)],
    "t",
  );
  expect(both.hist.bayesianEdges().toArray()).toEqual([
    [0, 2, 5, 6],
    [0, 6, Number.NaN, Number.NaN],
  ]);
  const first = both.isel({ t: 0 }).hist;
  expect(first.rebin(first.bayesianEdges()).toArray()).toEqual([204, 2700, 100]);
});

test("a small signal's significance is S/√B", () => {
  const { value, error } = significance(handmade([100], [0, 1]), handmade([1e14], [0, 1]));
  expectClose([value.item() * 1e5, error.item() * 1e6], [1, 1], 1e-6);
});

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

test("the pdf of integer categories is their share, and 0 between them", () => {
  const { hist } = histogram([7, 2, 2, 2], { bins: axis.category([7, 2]) });
  expect(hist.pdf([1, 2, 3, 7, 8]).toArray()).toEqual([0, 0.75, 0, 0.25, 0]);
});
