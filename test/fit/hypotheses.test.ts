import { describe, expect, it } from "vitest";
import { pdf, templateModel } from "xhist/fit";
import { bins, poisson, read, sum } from "./oracle.js";
import { warningsOf } from "./warnings.js";

const counting = (n, s, b, options = {}) =>
  templateModel({
    channels: { sr: { data: bins([n]), processes: { s: bins([s], [0]), b: bins([b], [0]) } } },
    signals: ["s"],
    ...options,
  });
const tail = (z) => pdf.gauss(0, 1).integrate(z, Infinity);
const root = (n, nu) => Math.sqrt(2 * poisson(n, nu));
const close = (values, digits) => values.map((value) => expect.closeTo(value, digits));

it("discovery has the p-values of q0, and 0.5 for a deficit", () => {
  const { observed, expected } = counting(70, 12, 50).discovery();
  expect(observed).toBeCloseTo(tail(root(70, 50)), 8);
  expect(expected).toEqual(
    close(
      [2, 1, 0, -1, -2].map((sigmas) => tail(root(62, 50) + sigmas)),
      8,
    ),
  );
  expect(counting(45, 12, 50).discovery().observed).toBe(0.5);
});

it("q lets the best strength fall to its limit, where q̃ stops at zero", () => {
  const cls = (z) => tail(z) / tail(z - root(50, 62));
  expect(counting(40, 12, 50).cls(1, { statistic: "q" }).observed).toBeCloseTo(cls(root(40, 62)), 8);
  const bounded = counting(40, 12, 50, { params: { s: { min: 0 } } });
  expect(bounded.cls(1, { statistic: "q" }).observed).toBeCloseTo(
    cls(Math.sqrt(root(40, 62) ** 2 - root(40, 50) ** 2)),
    8,
  );
  expect(bounded.cls(bounded.upperLimit({ statistic: "q" }).observed, { statistic: "q" }).observed).toBeCloseTo(
    0.05,
    6,
  );
});

it("events that only the signal can explain have a limit", () => {
  const model = counting(3, 2, 0);
  expect(model.cls(model.upperLimit().observed).observed).toBeCloseTo(0.05, 5);
  expect(model.upperLimit().observed).toBeGreaterThan(1.5);
});

describe("toys", () => {
  const atMost = (n, mean) =>
    sum(
      Array.from({ length: n + 1 }, (_, k) =>
        Array.from({ length: k }, (_, j) => mean / (j + 1)).reduce((a, b) => a * b, Math.exp(-mean)),
      ),
    );

  it.each([0, 2])("give the Poisson sums for %d events, counting ties as extreme", (n) => {
    const { observed, expected } = counting(n, 2.5, 1.5).cls(1, { toys: 3000, seed: 1 });
    expect(Math.abs(observed - atMost(n, 4) / atMost(n, 1.5))).toBeLessThan(0.035);
    expect(Math.abs(expected[2] - atMost(1, 4) / atMost(1, 1.5))).toBeLessThan(0.035);
    expect(expected).toEqual(expected.toSorted((a, b) => a - b));
  });

  it("approach the formulae for many events, and repeat with their seed", () => {
    const model = counting(520, 60, 500, { systematics: [{ name: "x", process: "b", norm: 1.05 }] });
    expect(Math.abs(model.cls(1, { toys: 1500, seed: 2 }).observed - model.cls(1).observed)).toBeLessThan(0.04);
    expect(model.cls(1, { toys: 100, seed: 3 })).toEqual(model.cls(1, { toys: 100, seed: 3 }));
  });

  it("say when they are too few", async () => {
    expect((await warningsOf(() => counting(50, 60, 50).cls(1, { toys: 20, seed: 1 })))[1]).toEqual([
      expect.stringMatching(/more toys/),
    ]);
  });

  it.each([
    [{ toys: 0 }, /toys must be a whole number/],
    [{ toys: 1e9 }, /limit/],
    [{ seed: 1 }, /seed is for toys/],
    [{ statistic: "t" }, /"qtilde", "q"/],
  ])("refuse %j", (options, message) => expect(() => counting(1, 1, 1).cls(1, options)).toThrow(message));
});

describe("the impacts on the values of map", () => {
  const processes = { s: bins([5, 30, 9], [0, 0, 0]), b: bins([120, 80, 40], [60, 40, 20]) };
  const model = templateModel({
    channels: { sr: { processes }, truth: { processes: { s: bins([10, 40], [0, 0]) }, masked: true } },
    signals: ["s"],
    systematics: [
      { name: "rate", process: "b", norm: 1.1, group: "all" },
      { name: "tilt", process: "b", up: bins([128, 80, 36]), group: "all" },
    ],
  });
  const result = model.fit({ data: "asimov" });
  const kinds = ["traditional", "global"].flatMap((kind) => [true, false].map((grouped) => ({ kind, grouped })));

  it.each(kinds)("are those on a strength, for values proportional to it: %j", (options) => {
    const impacts = result.map(({ truth }) => truth).impacts(options);
    for (const [source, impact] of Object.entries(read(result.impacts("s", options))))
      expect(impacts.get(source).toArray()).toEqual(close([10 * impact, 40 * impact], 5));
    expect(impacts.get("stat").dims).toEqual(["x_bins"]);
  });

  it("add up to the error of values that depend on each β, if they are global", () => {
    const mapped = result.map(({ sr }, { sr: own }) => own.b.div(sr));
    const impacts = Object.values(mapped.impacts({ kind: "global" }).dataVars);
    const squares = [0, 1, 2].map(
      (bin) => sum(impacts.map(({ values }) => values[bin] ** 2)) / mapped.values.variances[bin],
    );
    expect(squares).toEqual(close([1, 1, 1], 5));
  });
});
