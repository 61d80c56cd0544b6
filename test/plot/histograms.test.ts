import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { axis, DataArray, Dataset, efficiency, histogram, histogram2d, histogramdd, profile, XhistError } from "xhist";
import { plot, plotOptions, textPlot } from "xhist/plot";
import { drawn, holding, lastBlock, textsOf } from "./reading.js";

const rows = (count, coords) =>
  histogram(
    new DataArray(
      Array.from({ length: count }, (_, i) => [i + 0.5, i + 1.5]),
      { dims: ["step", "i"], coords, name: "v" },
    ),
    { bins: count + 1, range: [0, count + 1], dims: ["i"] },
  );

const timed = (units) => histogram(new DataArray([0.5], { name: "t", attrs: { units } }), { bins: [0, 1] });

describe("one variable", () => {
  test("steps and error bars lie at the contents, whatever their signs", () => {
    fc.assert(
      fc.property(
        fc.array(fc.tuple(fc.integer({ min: -50, max: 50 }), fc.nat(6)), { minLength: 1, maxLength: 20 }),
        (bins) => {
          fc.pre(bins.some(([value]) => value < 0) || bins.every(([value, error]) => value >= error));
          const { lines, bars } = drawn(
            holding(
              bins.map(([value]) => value),
              bins.map(([, error]) => error ** 2),
            ),
          );
          expect(lines).toEqual([
            bins.flatMap(([value], i) => [
              [i, value],
              [i + 1, value],
            ]),
          ]);
          expect(bars).toEqual(
            bins.flatMap(([value, error], i) => (error ? [[i + 0.5, value - error, value + error]] : [])),
          );
        },
      ),
      { seed: 1, numRuns: 30 },
    );
  });

  test("bare counts have errors, and other bare values have none", () => {
    const bare = (values) => new DataArray(values, { dims: ["x_bins"], coords: { x_bins: [0, 1] } });
    expect(drawn(bare([4, 9])).bars).toEqual([
      [0.5, 2, 6],
      [1.5, 6, 12],
    ]);
    expect(drawn(bare([4.5, 9])).bars).toEqual([]);
  });

  test("axes show names, units, dates and log bins", async () => {
    const mass = new DataArray([2, 30], { name: "m", attrs: { long_name: "Mass", units: "GeV" } });
    const h = histogram(mass, { bins: axis.regular(3, 1, 1000, { transform: "log" }) });
    expect(textsOf(await plot(h, { title: "Masses" }))).toEqual(
      expect.arrayContaining(["Masses", "Mass (GeV)", "Count", "100"]),
    );
    expect(textsOf(await plot(h.hist.normalize()))).toContain("Probability density (per GeV)");
    expect([drawn(h).x.type, drawn(h).y.type, drawn(h, { log: true }).y.type]).toEqual(["log", "linear", "log"]);
    const times = histogram([new Date("2020-03-05")], { bins: axis.time("2020-01-01", "2020-07-01", "month") });
    expect(textsOf(await plot(times))).toEqual(expect.arrayContaining(["Jan 2020", "Mar"]));
  });

  test("flow bins are shown where they hold anything", async () => {
    const h = histogram([0.5, 7, 8], { bins: 2, range: [0, 2], flow: true });
    expect(textsOf(await plot(h)).filter((text) => /under|over/.test(text))).toEqual(["over"]);
    expect(drawn(h).lines[0].at(-1)).toEqual([2.1, 2]);
    expect(drawn(h, { flow: false }).x.domain).toEqual([0, 2]);
  });

  test("a bin that reaches to infinity is drawn where a flow bin would be", () => {
    const h = histogram([-50, 1, 1, 70], { bins: [-Infinity, 0, 2, Infinity] });
    expect(drawn(h).lines).toEqual([
      [
        [-0.1, 1],
        [0, 1],
        [0, 2],
        [2, 2],
        [2, 1],
        [2.1, 1],
      ],
    ]);
    expect(textPlot(h)).toContain("[-Infinity, 0) 1");
  });

  test("categories are matched by label, and integers are centred", () => {
    expect(drawn({ a: histogram(["p", "q", "q"]), b: histogram(["r", "q", "r", "r"]) }).heights).toEqual([
      1, 2, 0, 0, 1, 3,
    ]);
    expect(drawn(histogram([3], { bins: axis.integer(3, 5) })).x.domain).toEqual([2.5, 4.5]);
  });

  test("a log scale says when it hides negative bins", async () => {
    expect(await plot(holding([1, -2], [1, 4]), { log: true })).toContain("hides negative");
    expect(await plot(holding([1, 0]), { log: true })).not.toContain("hides negative");
  });

  test("a spike among 10^5 bins is kept, in a small file", async () => {
    const h = holding(Array.from({ length: 1e5 }, (_, i) => (i === 54321 ? 900 : i % 7)));
    expect(Math.max(...drawn(h).lines[0].map(([, y]) => y))).toBe(900);
    expect((await plot(h)).length).toBeLessThan(100_000);
    expect(textPlot(h)).toMatch(/\[54321, 54322\) 900/);
  });
});

describe("several histograms", () => {
  const [a, b, c] = [holding([4, 9]), holding([16, 0]), holding([10, 18])];

  test("a stack piles up in order, and negative contents go down", () => {
    const tops = (subject, stack) => drawn(subject, { stack }).areas.map((area) => [area[0][1], area[2][1]]);
    expect(tops({ a, b }, true).slice(0, 2)).toEqual([
      [4, 9],
      [20, 9],
    ]);
    expect(tops({ a, b }, ["b", "a"]).slice(0, 2)).toEqual([
      [16, 0],
      [20, 9],
    ]);
    expect(drawn({ a, d: holding([-3, 1], [1, 1]) }, { stack: true }).areas[1].at(-1)).toEqual([0, -3]);
  });

  test("a ratio has the errors of both, and none over an empty bin", () => {
    const error = Math.sqrt(4 + 0.25 ** 2 * 16) / 16;
    const [[ratio, low, high], empty] = lastBlock(textPlot({ a, b }, { ratio: true }));
    expect([ratio, empty]).toEqual([0.25, [Number.NaN]]);
    expect(low).toBeCloseTo(0.25 - error, 3);
    expect(high).toBeCloseTo(0.25 + error, 3);
    expect(lastBlock(textPlot({ a, b }, { ratio: "a" })).map(([value]) => value)).toEqual([4, 0]);
  });

  test("what is left out of a stack is drawn as points, and divided by its total", async () => {
    const options = { stack: ["a", "b"], ratio: true };
    expect(drawn({ c, a, b }, options).dots).toEqual([
      [0.5, 10],
      [1.5, 18],
    ]);
    expect(lastBlock(textPlot({ c, a, b }, options)).map(([value]) => value)).toEqual([0.5, 2]);
    expect(textsOf(await plot({ c, a, b }, options))).toContain("c / total");
  });
});

describe("kept dims and more variables", () => {
  test("many labels make a heatmap under the median and the band, in rising order", () => {
    const h = rows(8, { step: [80, 70, 60, 50, 40, 30, 20, 10] });
    const { lines, colourAt } = drawn(h, { band: 0.5 });
    const at = (offset) => Array.from({ length: 8 }, (_, i) => [10 * (i + 1), 7 - i + offset]);
    for (const offset of [0.5, 1, 1.5]) expect(lines).toContainEqual(at(offset));
    expect([colourAt(80, 0.5), colourAt(80, 2.5)]).toEqual([expect.any(String), undefined]);
    expect(drawn(h, { band: false }).lines).toEqual([]);
  });

  test("the median stands at uneven labels", () => {
    const step = [1, 2, 3, 4, 301, 302, 303, 304];
    expect(drawn(rows(8, { step })).lines).toContainEqual(step.map((at, i) => [at, i + 1]));
  });

  test("few labels are overlaid, and facet or sel gives them panels", async () => {
    const h = rows(3, { step: [5, 6, 7] });
    const names = async (options) => textsOf(await plot(h, options)).filter((text) => text.startsWith("step"));
    expect(drawn(h).lines).toHaveLength(3);
    expect(drawn(h, { facet: "step" }).lines).toHaveLength(1);
    expect(await names({ facet: "step" })).toEqual(["step = 5", "step = 6", "step = 7"]);
    expect(await names({ sel: { step: 6 } })).toEqual(["step = 6"]);
  });

  test("a heatmap has the first variable across, and diverges for negative contents", () => {
    const fill = (weights) =>
      histogram2d([0.5, 1.5], [2.5, 0.5], {
        bins: [
          [0, 1, 2],
          [0, 1, 2, 3],
        ],
        weights,
      });
    const { colourAt } = drawn(fill([8, 1]));
    expect([colourAt(0.5, 2.5), colourAt(0.5, 0.5)]).toEqual(["#fde725", undefined]);
    const [red, blue] = [
      [0.5, 2.5],
      [1.5, 0.5],
    ].map((at) =>
      drawn(fill([3, -3]))
        .colourAt(...at)
        .match(/\d+/g)
        .map(Number),
    );
    expect([red[0] > red[2], blue[0] > blue[2]]).toEqual([true, false]);
  });

  test("a third variable is spread over panels", async () => {
    const h = histogramdd(
      [
        [0, 1],
        [0, 1],
        [0, 2],
      ],
      { bins: 2 },
    );
    expect(textsOf(await plot(h))).toEqual(expect.arrayContaining(["z: [0, 1)", "z: [1, 2]"]));
    expect(textsOf(await plot(h, { facet: "x" }))).toContain("x: [0, 0.5)");
  });
});

describe("estimates", () => {
  test("an efficiency has its own asymmetric interval, and no point in an empty bin", () => {
    const result = efficiency(holding([10, 0]), holding([10, 0]));
    const { dots, bars } = drawn(result);
    expect(dots).toEqual([[0.5, 1]]);
    expect(bars).toEqual([[0.5, Number((0.158655 ** 0.1).toFixed(2)), 1]]);
  });

  test("a map tells an efficiency of 0 from an empty cell, and writes its numbers", async () => {
    const fill = (where) =>
      histogram2d([0, 0, 2], [0, 0, 2], {
        bins: [
          [0, 1, 2],
          [0, 1, 2],
        ],
        where,
      });
    const result = efficiency(fill([true, false, false]), fill());
    expect([drawn(result).colourAt(1.5, 1.5), drawn(result).colourAt(0.5, 1.5)]).toEqual(["#440154", undefined]);
    expect(textsOf(await plot(result))).toContain("0.500 +0.417 −0.417");
  });

  test("a profile is titled after its sample, which may be dates", async () => {
    const days = new DataArray([new Date("2021-03-01"), new Date("2021-05-20")], { name: "arrival" });
    const texts = textsOf(await plot(profile([1, 2], days, { bins: 2 })));
    expect(texts).toEqual(expect.arrayContaining(["Mean of arrival", expect.stringContaining("Mar 2021")]));
  });

  test("a profile shows its means, and another Dataset its histograms", () => {
    expect(drawn(profile([0, 0, 2, 2], [1, 3, 5, 7], { bins: 2 })).dots).toEqual([
      [0.5, 2],
      [1.5, 6],
    ]);
    expect(drawn(new Dataset({ a: holding([1, 2]), b: holding([3, 4]) })).lines).toHaveLength(2);
  });
});

test.each([
  [{ a: new DataArray([1, 2]), b: holding([1]) }, {}, /"b" has bins and "a" has none/],
  [{ a: timed("s"), b: timed("ms") }, { stack: true }, /"a" is in "s" and "b" is in "ms"/],
  [{ a: timed("s"), b: timed("ms") }, { ratio: true }, /ratio needs the same units/],
  [[1, 2], {}, /must be a histogram/],
  [{}, {}, /nothing to plot/],
  [{ a: 3 }, {}, /"a" must be a histogram/],
  [holding([1]), { titel: "" }, /did you mean "title"/],
  [holding([1]), { log: "y" }, /log must be true or false/],
  [holding([1]), { band: 90 }, /band must be a number from 0 to 1/],
  [holding([1]), { width: Number.NaN }, /width must be a positive number/],
  [holding([1]), { width: 40 }, /width of 40 pixels leaves no room/],
  [holding([1]), { height: 1e9 }, /limit of 10,000/],
  [holding([1]), { ratio: true }, /needs two histograms/],
  [holding([1]), { view: "pulls" }, /is for a template fit/],
  [holding([1]), { facet: "x" }, /leaves no variable/],
  [rows(3), { facet: "stop" }, /did you mean "step"/],
  [rows(3), { sel: { stop: 1 } }, /did you mean "step"/],
  [rows(70), { facet: "step" }, /limit of 64/],
  [{ a: holding([1]), b: holding([1, 2]) }, { stack: true }, /needs the same bins/],
  [{ a: holding([1]), b: holding([1]) }, { ratio: "c" }, /unknown histogram "c"/],
  [{ a: holding([1]), b: histogram(["p"]) }, {}, /several kinds/],
  [{ a: holding([1]), b: histogram2d([1], [1]) }, {}, /as many variables/],
  [histogram2d([1], [1]), { stack: true }, /one variable/],
])("bad input %# is refused by name", (subject, options, message) => {
  expect(() => plotOptions(subject, options)).toThrow(message);
  expect(() => plotOptions(subject, options)).toThrow(XhistError);
});

test("a quotient of histograms is not titled as a sum or a count", () => {
  const [a, b] = [histogram([1, 2, 2], { bins: 2 }), histogram([1, 1, 2], { bins: 2 })];
  expect(textPlot(a.div(b))).toMatch(/^Bin content by x\n/);
});
