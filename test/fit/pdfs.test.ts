import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { DataArray, histogram } from "xhist";
import { type Pdf, pdf } from "xhist/fit";
import { CATALOGUE } from "./catalogue.js";
import { bins, simpson } from "./oracle.js";

/** The Kolmogorov-Smirnov distance, times √n, at every hundredth value. It exceeds 1.95 once in a thousand. */
function distance(values: ArrayLike<number>, cdf: (x: number) => number): number {
  const sorted = Float64Array.from(values).sort();
  const gaps = Array.from({ length: 100 }, (_, k) => Math.abs(cdf(sorted[(k * sorted.length) / 100]) - k / 100));
  return Math.max(...gaps) * Math.sqrt(sorted.length);
}

describe.each(CATALOGUE)("$name", ({ model, params, range, density }) => {
  const [low, high] = range;
  const f = density(params);

  it("has the density and the integrals of its formula", () => {
    const place = fc.integer({ min: 0, max: 1000 }).map((k) => low + (k / 1000) * (high - low));
    const property = fc.property(place, place, (a, b) => {
      const [from, to] = [Math.min(a, b), Math.max(a, b)];
      expect(model.evaluate(a, { params, range }) / f(a)).toBeCloseTo(1, 7);
      expect(model.integrate(from, to, { params, range })).toBeCloseTo(simpson(f, from, to), 7);
    });
    fc.assert(property, { seed: 1, numRuns: 20 });
    expect(model.integrate(-Infinity, Infinity, { params, range })).toBeCloseTo(1, 12);
    expect([...model.evaluate([low - 1, high + 1, Number.NaN], { params, range })]).toEqual([0, 0, Number.NaN]);
  });

  it("samples that density", () => {
    const { values } = model.sample(50_000, { params, range, seed: 7 });
    expect(distance(values, (x) => simpson(f, low, x, 200))).toBeLessThan(1.95);
  });
});

describe("over the whole support", () => {
  const cases: [string, Pdf, (x: number) => number][] = [
    ["exponential", pdf.exponential(-0.5), (x) => -Math.expm1(-x / 2)],
    ["weibull", pdf.weibull(0.6, 3), (x) => -Math.expm1(-((x / 3) ** 0.6))],
    ["gamma", pdf.gamma(2, 3), (x) => 1 - Math.exp(-x / 3) * (1 + x / 3)],
    ["gamma with a pole", pdf.gamma(0.5, 2), (x) => pdf.gauss(0, 1).integrate(-Math.sqrt(x), Math.sqrt(x))],
    ["cauchy", pdf.cauchy(1e6, 2), (x) => 0.5 + Math.atan((x - 1e6) / 2) / Math.PI],
    ["custom", pdf.custom([], (x) => 1 / Math.cosh(x / 2) ** 2), (x) => 1 / (1 + Math.exp(-x))],
    ["template", pdf.template(bins([1, 0, 3])), (x) => (Math.min(x, 1) + 3 * Math.max(x - 2, 0)) / 4],
  ];
  it.each(cases)("%s has its known distribution function", (_, model, cdf) => {
    const { values } = model.sample(20_000, { seed: 2 });
    for (const x of values.slice(0, 10)) expect(model.integrate(-Infinity, x)).toBeCloseTo(cdf(x), 10);
    expect(distance(values, cdf)).toBeLessThan(1.95);
  });

  it("the crystal ball has its known norm", () => {
    const core = Math.sqrt(2 * Math.PI) * pdf.gauss(0, 1).integrate(-1.5, Infinity);
    const tail = (3 / 1.5 / 2) * Math.exp(-1.125);
    expect(pdf.crystalBall(1, 2, 1.5, 3).evaluate(1)).toBeCloseTo(1 / (2 * (core + tail)), 13);
  });

  it("normal tails keep their digits", () => {
    const tails = [
      [1, 0.15865525393145707],
      [5, 2.866515718791933e-7],
      [13, 6.11716439954988e-39],
      [30, 4.906713927147908e-198],
    ];
    for (const [z, tail] of tails) expect(pdf.gauss(0, 1).integrate(z, Infinity) / tail).toBeCloseTo(1, 12);
    expect(pdf.gauss(0, 1).evaluate(100, { range: [100, null] })).toBeCloseTo(100.01, 4);
  });
});

describe("a pdf", () => {
  const model = pdf.sum({ signal: pdf.gauss("mu", 1), background: pdf.uniform() });
  const options = { params: { mu: 0, signal: 30, background: 70 }, range: [-50, 50] };

  it("integrates to its yields", () => {
    expect([model.parameters, model.components, model.extended]).toEqual([
      ["mu", "signal", "background"],
      ["signal", "background"],
      true,
    ]);
    expect(model.integrate(0, 50, options)).toBeCloseTo(50, 12);
  });

  it("keeps the labels of the points", () => {
    const x = new DataArray([20, 30], { dims: ["site"], coords: { site: ["a", "b"] } });
    expect(model.evaluate(x, options).sel({ site: "b" }).item()).toBeCloseTo(0.7, 12);
  });

  it("repeats a sample for the same seed only", () => {
    const draw = (seed: number) => model.sample(5, { ...options, seed }).toArray();
    expect(draw(1)).toEqual(draw(1));
    expect(draw(1)).not.toEqual(draw(2));
  });

  it("takes a template's bins as uneven, and a density as a density", () => {
    const h = histogram([0.5, 2, 2, 3], { bins: [0, 1, 4] });
    for (const source of [h, h.hist.normalize()]) expect(pdf.template(source).integrate(0, 2)).toBeCloseTo(0.5, 14);
  });

  it.each<[() => unknown, RegExp]>([
    [() => pdf.gauss("mu", -1), /sigma of pdf.gauss must be above 0/],
    [() => pdf.gauss("mu", Number.NaN), /name or a finite number/],
    [() => pdf.mix([pdf.uniform(), pdf.uniform()], []), /a fraction for each component but the last/],
    [() => pdf.mix([pdf.uniform(), pdf.uniform(), pdf.uniform()], [0.7, 0.6]), /sum of the fractions/],
    [() => pdf.sum({ all: model }), /yields of its own/],
    [() => pdf.template(bins([1, -1])), /bin 1 .* not negative/],
    [() => pdf.uniform().evaluate(1), /needs a finite range/],
    [() => pdf.chebyshev([2]).sample(1, { range: [0, 1] }), /negative at 0/],
    [() => pdf.exponential(1).evaluate(1), /no positive, finite integral/],
    [() => pdf.crystalBall(0, 1, 1, 1).evaluate(1), /no positive, finite integral/],
    [() => pdf.custom([], () => 1).evaluate(1), /no positive, finite integral/],
    [() => pdf.gauss("mu", 1).evaluate(1), /needs a value for mu/],
    [() => pdf.gauss("mu", 1).evaluate(1, { params: { mu: 1, m: 2 } }), /unknown parameter "m"/],
    [() => pdf.gauss(0, 1).sample(1e12), /limit/],
  ])("refuses bad input (%#)", (call, message) => expect(call).toThrow(message));
});
