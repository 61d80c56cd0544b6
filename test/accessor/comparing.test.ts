import { describe, expect, test } from "vitest";
import { axis, compare, DataArray, fromCounts, Histogram, histogram, histogram2d, quantileMap } from "xhist";
import { openDataArray, toBytes } from "xhist/io";
import { expectClose, expectRefusal, forSeeds } from "../generate.js";

const sum = (values) => values.reduce((a, b) => a + b, 0);
const measure = (a, b, name) => compare(a, b).get(name).item();

function randomHistogram(random, edges) {
  return fromCounts(
    edges.slice(1).map((_, i) => (i > 0 && random.chance(0.2) ? 0 : random.int(1, 30))),
    { x: edges },
  );
}
function randomEdges(random) {
  let edge = 10 * random.next();
  return Array.from({ length: random.int(3, 8) }, () => (edge += 0.1 + random.next()));
}
/** The middles of many equal steps between the ends. */
const steps = (edges, count = 20_000) =>
  Array.from({ length: count }, (_, i) => edges[0] + ((i + 0.5) / count) * (edges.at(-1) - edges[0]));

describe("shape statistics", () => {
  test("are the integrals of the density", () =>
    forSeeds(10, (random) => {
      const edges = randomEdges(random);
      const { hist } = randomHistogram(random, edges);
      const xs = hist.quantile(steps([0, 1])).values;
      const mean = sum(xs) / xs.length;
      const central = (order) => sum(xs.map((x) => (x - mean) ** order)) / xs.length;
      const entropy = -sum(hist.pdf(xs).values.map(Math.log)) / xs.length;
      const got = [hist.skew(), hist.kurtosis(), hist.entropy()].map((own) => own.item());
      expectClose(got, [central(3) / central(2) ** 1.5, central(4) / central(2) ** 2 - 3, entropy], 5e-3);
    }));

  test("integer bins are exact values, and categories have the entropy of their shares", () => {
    const coin = fromCounts([1, 1], { x: axis.integer(0, 2) }).hist;
    expect([coin.skew().item(), coin.kurtosis().item(), coin.entropy().item()]).toEqual([0, -2, Math.LN2]);
    expect(histogram(["a", "b"]).hist.entropy().item()).toBe(Math.LN2);
  });

  test("two variables that are one, or independent, or of which one is constant", () => {
    const joint = (counts) => fromCounts(counts, { x: [0, 1, 2], y: [0.1, 0.2, 0.7] }).hist;
    const both = (own) => [own.correlation().item(), own.mutualInformation().item()];
    expectClose(
      both(
        joint([
          [0, 3],
          [3, 0],
        ]),
      ),
      [-1, Math.LN2],
    );
    expectClose(
      both(
        joint([
          [1, 2],
          [3, 6],
        ]),
      ),
      [0, 0],
    );
    expectClose(
      both(
        joint([
          [0, 1],
          [0, 6],
        ]),
      ),
      [Number.NaN, 0],
    );
    expectRefusal(() => histogram([1]).hist.correlation(), /two variables/);
  });
});

describe("compare", () => {
  test("ks and wasserstein are the largest gap and the area between the cdfs", () =>
    forSeeds(10, (random) => {
      const edges = randomEdges(random);
      const [a, b] = [randomHistogram(random, edges), randomHistogram(random, edges)];
      const gaps = (xs) => a.hist.cdf(xs).sub(b.hist.cdf(xs)).abs();
      expectClose([measure(a, b, "ks")], [gaps(edges).max().item()]);
      expectClose(
        [measure(a, b.hist.normalize(), "wasserstein")],
        [gaps(steps(edges)).mean().item() * (edges.at(-1) - edges[0])],
        1e-6,
      );
    }));

  test("a table worked by hand", () => {
    const [a, b] = [
      [30, 0, 10],
      [10, 0, 30],
    ].map((counts) => fromCounts(counts, { x: axis.integer(0, 3) }));
    const found = compare(a, b).toRecords()[0];
    expectClose(
      [found.wasserstein, found.overlap, found.hellinger, found.chi2, found.ndf],
      [1, 0.5, Math.sqrt(1 - Math.sqrt(3) / 2), 20, 1],
    );
    expect(measure(a.mul(0.3), b, "chi2")).toBeCloseTo(20, 10);
    expect(compare(a, a).toRecords()[0]).toMatchObject({ ks: 0, hellinger: 0, jensen_shannon: 0, p: 1 });
  });

  test("kept dims broadcast, categories match by label, and what cannot be told is NaN", () => {
    const x = new DataArray(
      [
        ["a", "b"],
        ["b", "b"],
        [null, null],
      ],
      { dims: ["day", "n"], name: "x" },
    );
    const found = compare(histogram(x, { dims: ["n"] }), fromCounts([0.5, 0], { x: axis.category(["b", "a"]) }));
    expect(found.get("overlap").toArray()).toEqual([0.5, 1, Number.NaN]);
    expect([found.get("ks").count().item(), found.get("p").count().item()]).toEqual([0, 0]);
  });

  test("unlike bins are refused, but spellings of one unit agree", () => {
    const inUnits = (units) => histogram(new DataArray([0, 1], { attrs: { units } }));
    for (const units of ["m s-1", "m s**-1", "m.s^-1", "metres per second", "s⁻¹ m"])
      expect(measure(inUnits("m/s"), inUnits(units), "ks")).toBe(0);
    for (const [a, b] of [
      ["m/s", "ms-1"],
      ["m/s", "m s"],
      ["kg/kg", "m3/m3"],
      ["K", "degC"],
      ["W/m2 K", "W m-2 K"],
    ])
      expectRefusal(() => compare(inUnits(a), inUnits(b)), /units/);
    expectRefusal(() => compare(histogram([0, 1]), histogram([0, 2])), /binnings differ/);
    expectRefusal(() => compare(histogram([0, 1]), histogram2d([0, 1], [0, 1])), /same variables/);
  });
});

describe("quantileMap", () => {
  const x = new DataArray(
    [
      [0, 1],
      [1, 4],
      [9, null],
    ],
    { dims: ["time", "site"], coords: { site: ["b", "a"] }, name: "t", attrs: { units: "K" } },
  );
  const from = histogram(x.clip(0, 4).mul(0).add(1).rename("t"), { bins: [0, 4], dims: ["time"] }).sortBy("site");

  test("pairs by name, keeps the order of x, and ends where `to` does", () => {
    const mapped = quantileMap(x, { from, to: fromCounts([0, 5], { t: [0, 100, 200] }) });
    expect([mapped.toArray(), mapped.coords.site.toArray(), mapped.name]).toEqual([
      [
        [100, 125],
        [125, 200],
        [200, Number.NaN],
      ],
      ["b", "a"],
      "t",
    ]);
  });

  test("other units and dims that x lacks are refused", () => {
    const celsius = histogram(x.assignAttrs({ units: "degC" }));
    expectRefusal(() => quantileMap(x, { from: celsius, to: from }), /"K".*"degC"/);
    expectRefusal(() => quantileMap(x.isel({ site: 0 }), { from, to: from }), /run along site/);
  });
});

describe("contents from elsewhere", () => {
  test("fromCounts is what a fill gives, and shares no memory", () => {
    const [bins, counts] = [axis.regular(2, 0, 2), Float64Array.of(1, 2, 0, 1)];
    const h = fromCounts(counts, { x: bins }, { flow: true });
    counts.fill(9);
    expect(h).toEqual(histogram([-1, 0, 0.5, 7], { bins, flow: true }));
    expectRefusal(() => fromCounts([0.5], { x: [0, 1] }).hist.errors(), /variances/);
    expectRefusal(() => fromCounts([1, 2], { x: [0, 1] }), /shape \[2\].*\[1\]/);
    expectRefusal(() => fromCounts([1], { x: [0, 1] }, { variances: [-1] }), /at least 0/);
  });

  test("a stream that is saved and taken up again is the stream that never stopped", async () => {
    const axes = { x: axis.regular(3, 0, 0.3, { growth: true }), kind: axis.category([], { growth: true }) };
    const [first, later] = [
      { x: [0.05, 0.71], kind: ["b", "c"] },
      { x: [-0.4, 1.3], kind: ["a", "b"] },
    ];
    const whole = new Histogram(axes).fill(first, { weights: [2, 3] });
    const again = Histogram.from(
      await openDataArray(await toBytes(whole.toDataArray({ flow: true }), { format: "arrow" })),
    );
    expect(again.fill(later).toDataArray({ flow: true })).toEqual(whole.fill(later).toDataArray({ flow: true }));
    expect(again.entries).toBe(4);
    expectRefusal(() => Histogram.from(histogram([1], { density: true })), /normalized/);
    expectRefusal(() => Histogram.from(histogram([1], { dims: [] })), /only bins/);
  });
});

test("quantileMap takes whole numbers to whole numbers, and a distribution to itself unchanged", () => {
  const days = [0, 1, 1, 2, 5, 5, 7];
  const counted = (values) => histogram(values, { bins: axis.integer(0, 20) });
  const mapped = (to) => quantileMap(new DataArray(days), { from: counted(days), to: counted(to) }).toArray();
  expect(mapped(days)).toEqual(days);
  expect(mapped(days.map((day) => 2 * day))).toEqual(days.map((day) => 2 * day));
});
