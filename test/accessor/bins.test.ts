import { expect, test } from "vitest";
import { axis, concat, DataArray, efficiency, histogram, histogram2d, significance, slice, tag } from "xhist";
import { dice, expectClose, expectRefusal, forSeeds, handmade } from "../generate.js";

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

const bare = (values, options) => new DataArray(values, { dims: ["x_bins"], ...options });

const random = dice(1);
const [x, y] = [0, 1].map(() => Array.from({ length: 400 }, () => random.next() * 8 - 1));
const joint = histogram2d(x, y, { bins: [axis.variable([0, 1, 4, 6]), axis.variable([0, 3, 5])], flow: true });

test("densities that are normalized apart are never added up", () => {
  const { hist } = joint.hist.normalize("x");
  for (const run of [() => hist.select({ y: tag.sum }), () => hist.rebin(2, "y"), () => hist.foldFlow("y")]) {
    expectRefusal(run, /normalized within each bin of y/);
  }
  expectClose(hist.rebin(3, "x").hist.integral({ variable: "x", width: true }).values, [1, 1, 1, 1]);
});

test("bins without labels keep their places when restricted", () => {
  expect(bare([1, 2, 3, 4]).hist.restrict(2, 4).hist.edges().toArray()).toEqual([2, 3, 4]);
});

test("a whole density has no errors to look up", () => {
  expect(bare([1, 0], { name: "x_pdf" }).hist.lookup(0.5).variances).toBeUndefined();
});
