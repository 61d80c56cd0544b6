import { expect, test } from "vitest";
import { axis, concat, DataArray, efficiency, histogram, histogram2d, merge, significance, slice, tag } from "xhist";
import { expectClose, expectRefusal, forSeeds, handmade } from "../generate.js";

/** Three weighted histograms of x and y, along t. */
function stack(random) {
  const [x, y, weights] = ["x", "y", "w"].map(
    (name) =>
      new DataArray(
        Float64Array.from({ length: 600 }, () => random.next() * 8 - (name === "w" ? 0 : 1)),
        { dims: ["t", "n"], shape: [3, 200], name },
      ),
  );
  return histogram2d(x, y, {
    bins: [axis.regular(6, 0, 6), axis.variable([0, 1, 4, 5])],
    dims: "n",
    weights,
    flow: true,
  });
}

const CONSERVING = [
  (h) => h.hist.rebin(3, "x"),
  (h) => h.hist.rebin([1, 2, 5], "x"),
  (h) => h.hist.rebin({ groups: [2, 1] }, "y"),
  (h) => h.hist.project("y"),
  (h) => h.hist.project(["y", "x"]),
  (h) => h.hist.foldFlow(),
  (h) => h.hist.scale(-2, "x"),
  (h) => h.hist.select({ x: slice(1, 6, tag.rebin(2)), y: slice(tag.loc(1), null) }),
  (h) => h.hist.select({ y: tag.sum }),
];
const OTHERS = [
  (h) => h.hist.normalize("y"),
  (h) => h.hist.restrict(1, 4, "x"),
  (h) => h.hist.cumulative({ variables: "x", reverse: true }),
  (h) => h.hist.select({ x: tag.overflow }),
  (h) => h.hist.assign({ x: slice(1, 3), y: 0 }, [7, 8]),
  (h) => h.hist.integral({ width: true }),
  (h) => h.hist.errors(),
  (h) => h.hist.effectiveEntries(),
  (h) => h.hist.lookup({ x: [0.5, 9], y: [2, 2] }),
  (h) => h.hist.profile("x"),
  (h) => h.hist.std("y"),
  (h) => h.hist.mode("y"),
  (h) => h.hist.quantile([0.2, 0.7], "x"),
  (h) => h.hist.sample(5, { variables: ["x", "y"], seed: 4 }).get("y"),
  (h) => significance(h, h.mul(9)).error,
  (h) => efficiency(h.mul(0.5), h).get("high"),
];

test("reshaping conserves the total with flow, and its variance", () => {
  forSeeds(5, (random) => {
    const h = stack(random);
    for (const operation of CONSERVING) {
      const [before, after] = [h.sum(), operation(h).sum()];
      expectClose([after.item(), after.variances[0]], [before.item(), before.variances[0]]);
    }
  });
});

test("any operation on a stack, in any order of dims, equals it on each histogram", () => {
  forSeeds(4, (random) => {
    const h = stack(random);
    for (const operation of [...CONSERVING, ...OTHERS]) {
      const each = concat(
        [0, 1, 2].map((t) => operation(h.isel({ t }))),
        "t",
      );
      const all = operation(h.transpose(...random.shuffled(h.dims))).transpose(...each.dims);
      expectClose(all.values, each.values);
      expectClose(all.variances ?? [], each.variances ?? []);
    }
  });
});

test("a density stays the density of the changed counts", () => {
  forSeeds(5, (random) => {
    const h = stack(random);
    const changes = [
      (a) => a.hist.rebin(2, "x"),
      (a) => a.hist.project("y"),
      (a) => a.hist.project("x", { flow: false }),
      (a) => a.hist.applyFunc((edge) => -(edge ** 2), "y"),
    ];
    for (const change of changes) {
      const [got, want] = [change(h.hist.normalize()), change(h).hist.normalize()];
      expect([got.name, got.hist.isNormalized()]).toEqual([want.name, true]);
      expectClose(got.values, want.values);
      expectClose(got.hist.integral({ width: true }).values, [1, 1, 1]);
    }
  });
});

const counts = handmade([1, 2, 3, 4], [0, 1, 2, 3, 4], { flow: [10, 20] });

test("select follows Unified Histogram Indexing", () => {
  const select = (x) => counts.hist.select({ x }).toArray();
  expect([0, -1, tag.loc(2.5), tag.loc(2.5, -1), tag.loc(-7), tag.overflow].map(select)).toEqual([1, 4, 3, 2, 10, 20]);
  expect([slice(1, -1), slice(null, null, tag.rebin(3)), tag.rebin(2)].map(select)).toEqual([
    [11, 2, 3, 24],
    [10, 6, 24],
    [10, 3, 7, 20],
  ]);
  expect([slice(null, 2, tag.sum), slice(0, tag.end, tag.sum), slice(2, null, tag.sum)].map(select)).toEqual([
    13, 10, 27,
  ]);
  const words = histogram(["a", "b", "c", "z"], { bins: axis.category(["a", "b", "c"]), flow: true }).hist;
  expect([words.select({ x: tag.loc("b") }).item(), words.select({ x: slice(1, 2) }).toArray()]).toEqual([1, [1, 3]]);
  expectRefusal(() => words.select({ x: tag.loc("z") }), /no bin for "z"/);
  expectRefusal(() => select(4), /4 bins/);
  expectRefusal(() => select(0.5), /tag.loc/);
  expectRefusal(() => counts.hist.removeFlow().hist.select({ x: tag.underflow }), /flow: true/);
});

test("assign sets bins in a copy, and flow only when the values reach it", () => {
  const assign = (x, values) => counts.hist.assign({ x }, values).toArray();
  expect(assign(slice(), 0)).toEqual([10, 0, 0, 0, 0, 20]);
  expect(assign(slice(2), [7, 8])).toEqual([10, 1, 2, 7, 8, 20]);
  expect(assign(slice(2), [7, 8, 9])).toEqual([10, 1, 2, 7, 8, 9]);
  expect(counts.toArray()).toEqual([10, 1, 2, 3, 4, 20]);
  expect(
    histogram([0.5], { bins: [0, 1] })
      .hist.assign({ x: 0 }, 9)
      .hist.errors()
      .toArray(),
  ).toEqual([3]);
  expect(
    histogram([0.5], { bins: [0, 1], weights: 2 })
      .hist.assign({ x: 0 }, 9)
      .hist.errors()
      .toArray(),
  ).toEqual([Number.NaN]);
  expectRefusal(() => assign(slice(2), [1, 2, 3, 4]), /size/);
});

test("reshaping gives the right bins", () => {
  const { hist } = counts;
  expect([hist.rebinFactors(), hist.rebin(2).hist.edges().toArray()]).toEqual([
    [1, 2, 4],
    [-Infinity, 0, 2, 4, Infinity],
  ]);
  expect([hist.restrict(1.5, 2.5).toArray(), hist.foldFlow().toArray(), hist.cumulative().toArray()]).toEqual([
    [2, 3],
    [11, 2, 3, 24],
    [10, 11, 13, 16, 20, 40],
  ]);
  expect([hist.scale(-1).toArray(), hist.scale(-1).hist.edges({ flow: false }).toArray()]).toEqual([
    [20, 4, 3, 2, 1, 10],
    [-4, -3, -2, -1, 0],
  ]);
  expectClose(handmade([1, 3], [0, 1, 5]).hist.normalize().hist.cumulative().values, [0.25, 1]);
  expectRefusal(() => hist.rebin(3), /these do: 1, 2, 4/);
  expectRefusal(() => hist.rebin([0, 1.5, 4]), /1.5 is no edge.*\[1, 2\]/);
  expectRefusal(() => hist.rebin({ groups: [1, 2] }), /all 4/);
  expectRefusal(() => hist.applyFunc((edge) => (edge - 2) ** 2), /rise, or fall/);
  expectRefusal(() => hist.normalize().hist.normalize(), /already/);
  expectRefusal(() => histogram2d([1], [1]).hist.normalize("y").hist.project("y"), /within each bin of x/);
});

test("lookup reads bins, point by point along a shared dim", () => {
  expect([counts.hist.lookup([0.5, 9, null]).toArray(), counts.hist.lookup(9, { flow: true }).item()]).toEqual([
    [1, Number.NaN, Number.NaN],
    20,
  ]);
  const byDay = concat([counts, counts.mul(10)], "day").assignCoords({ day: ["mon", "tue"] });
  expect(
    byDay.hist.lookup(new DataArray([3.5, 0.5], { dims: ["day"], coords: { day: ["tue", "mon"] } })).toArray(),
  ).toEqual([1, 40]);
  expect([...counts.hist.lookup([1.5]).variances]).toEqual([2]);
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

test("merge matches categories, and with an outer join extends kept dims", () => {
  const on = (t, values) => histogram(values).expandDims({ t: [t] });
  const merged = merge([on(2, ["a", "b"]), on(1, ["c"]), on(2, ["b"])], { join: "outer" });
  expect([merged.coords.t.toArray(), merged.hist.bins().toArray(), merged.toArray()]).toEqual([
    [1, 2],
    ["a", "b", "c"],
    [
      [0, 0, 1],
      [1, 2, 0],
    ],
  ]);
  expectRefusal(() => merge([on(1, ["a"]), on(2, ["a"])]), /labels along "t" differ/);
  expectRefusal(() => merge([counts.hist.normalize()]), /normalized/);
  expectRefusal(() => merge([handmade([1], [0, 1]), handmade([1], [0, 2])]), /edge 1 is 1 in one and 2/);
});

test("efficiency intervals have their closed forms", () => {
  const [passed, total] = [handmade([0, 10, 0, 5], [0, 1, 2, 3, 4]), handmade([10, 10, 0, 10], [0, 1, 2, 3, 4])];
  const ends = (method) =>
    ["low", "high"].map((end) => efficiency(passed, total, { method, confidence: 0.95 }).get(end).values);
  const [z, bound] = [1.959963984540054, 0.025 ** 0.1];
  expectClose(ends(undefined)[0].slice(0, 3), [0, bound, Number.NaN], 1e-8);
  expectClose(ends(undefined)[1].slice(0, 2), [1 - bound, 1], 1e-8);
  expectClose(
    [ends("wilson")[1][0], ends("normal")[1][3]],
    [z ** 2 / (10 + z ** 2), 0.5 + z * Math.sqrt(0.025)],
    1e-10,
  );
  const weighted = efficiency(handmade([2], [0, 1], { variances: [4] }), handmade([8], [0, 1], { variances: [20] }));
  expect([weighted.attrs.method, weighted.get("efficiency").variances[0]]).toEqual([
    "normal",
    (0.5 * 4 + 20 / 16) / 64,
  ]);
  expectRefusal(() => efficiency(total, passed), /10 passed of a total of 0/);
  expectRefusal(() => efficiency(passed, handmade([9], [0, 4])), /binnings differ/);
});

test("a small signal's significance is S/√B", () => {
  const { value, error } = significance(handmade([100], [0, 1]), handmade([1e14], [0, 1]));
  expectClose([value.item() * 1e5, error.item() * 1e6], [1, 1], 1e-6);
});
