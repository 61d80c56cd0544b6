import { describe, expect, it } from "vitest";
import { efficiency } from "xhist";
import { templateModel } from "xhist/fit";
import { plot } from "xhist/plot";
import { bins, expectMinimumOf, poisson, read, sum } from "./oracle.js";
import { warningsOf } from "./warnings.js";

const exact = (counts) =>
  bins(
    counts,
    counts.map(() => 0),
  );
const modelOf = (data, processes, options = {}) =>
  templateModel({ channels: { sr: { data: bins(data), processes } }, signals: ["s"], ...options });

describe("a variation that the likelihood distorts", () => {
  const processes = { s: exact([1, 5, 3]), b: exact([100, 50, 1]), c: exact([4, 0, 2]) };
  const build = (entry, options = {}) =>
    warningsOf(() =>
      modelOf([100, 55, 6], processes, { systematics: [{ name: "x", process: "b", ...entry }], ...options }),
    );

  it.each([
    [{ norm: [1.2, 1.2] }, /"x" mostly cancels/],
    [{ up: exact([110, 45, 1]), down: exact([108, 46, 1]) }, /"x" mostly cancels/],
    [{ up: exact([102, 51, 1.2]), down: exact([98, 49, 0]) }, /"x" is inflated .* bin 2 of process "b"/],
    [{ up: exact([102, 51, 0.02]) }, /"x" is inflated .* bin 2/],
    [{ process: "c", up: exact([3, 1, 2]) }, /"x" is left out .* bin 1 of process "c"/],
  ])("is named (%#)", async (entry, message) => {
    const [model, said] = await build(entry);
    expect(said).toEqual([expect.stringMatching(message)]);
    expect(model.warnings).toEqual(said);
  });

  it.each([
    { norm: [1.3, 0.9] },
    { norm: 0.3 },
    { norm: [1.2, 1.2], symmetrize: "average" },
    { up: exact([102, 51, 1.2]), down: exact([98, 49, 0]), symmetrize: false },
  ])("is not suspected in ordinary or explicit entries (%#)", async (entry) =>
    expect((await build(entry))[1]).toEqual([]),
  );

  it("counts as it is given if it is additive", async () => {
    const entry = { process: "c", up: exact([0, 3, 2]), down: exact([4, 0, 2]), symmetrize: false };
    const [model, said] = await build(entry, { systematicType: "additive" });
    expect(model.fit({ data: "asimov", truth: { x: 1 } }).channels.sr.data.toArray()).toEqual([101, 58, 6]);
    expect(said).toEqual([]);
  });
});

describe("the errors of the templates", () => {
  const inUnits = (unit, binByBin) =>
    modelOf(
      [100, 45],
      { s: bins([8 * unit, 3 * unit], [unit ** 2, unit ** 2]), b: bins([100, 40], [400, 20]) },
      { binByBin },
    );

  it("warn where they depend on the signal's unit", async () => {
    for (const unit of [1000, 30])
      expect((await warningsOf(() => inUnits(unit)))[1]).toEqual([expect.stringMatching(/"propagated"/)]);
    const processes = { s: bins([10], [1]), b: bins([100], [10]) };
    expect((await warningsOf(() => modelOf([112], processes).upperLimit()))[1]).toEqual([]);
    const [result, said] = await warningsOf(() => modelOf([112], processes).fit({ data: "asimov", truth: { s: 100 } }));
    expect(said).toEqual([expect.stringMatching(/misjudges .* channel "sr", bin 0/)]);
    expect(result.warnings).toEqual(said);
  });

  it("follow the strengths when they are propagated", () => {
    const [small, large] = [1, 1000].map((unit) => inUnits(unit, "propagated"));
    expect(large.upperLimit().observed * 1000).toBeCloseTo(small.upperLimit().observed, 4);
    const nll = (p) =>
      sum(
        [
          [100, 8, 100, 400],
          [45, 3, 40, 20],
        ].map(([n, s, b, variance], bin) => {
          const theta = p[`binByBin_sr[${bin}]`];
          return poisson(n, p.s * s + b + theta * Math.sqrt(p.s ** 2 + variance)) + theta ** 2 / 2;
        }),
      );
    const result = small.fit();
    expectMinimumOf(result, nll);
    const { total, processes } = result.channels.sr.postfit;
    expect(processes.s.add(processes.b).values[1]).toBeCloseTo(total.values[1], 10);
    const impacts = read(small.fit({ data: "asimov" }).impacts("s", { kind: "global" }));
    expect(Object.keys(impacts)).toEqual(["stat", "binByBinStat"]);
    expect(Math.hypot(impacts.stat, impacts.binByBinStat)).toBeCloseTo(read(small.fit({ data: "asimov" }).errors).s, 6);
  });
});

it.each(["log-normal", "normal"])("a process may be negative where the total is not: %s", (systematicType) => {
  const processes = { s: exact([10, 20]), b: exact([100, 50]), fakes: bins([-6, 5], [4, 1]) };
  const systematics = [{ name: "x", process: "fakes", up: exact([-9, 6]) }];
  const result = modelOf([99, 80], processes, { systematics, systematicType }).fit();
  const { fakes } = result.channels.sr.postfit.processes;
  const moved = (x, y, up) => (systematicType === "normal" ? y + x * (up - y) : y * (up / y) ** x);
  const { x } = read(result.values);
  const nll = (p) =>
    poisson(99, 10 * p.s + 100 + p.first * moved(p.x, -6, -9)) +
    9 * poisson(1, p.first) +
    poisson(80, 20 * p.s + 50 + p.second * moved(p.x, 5, 6)) +
    25 * poisson(1, p.second) +
    p.x ** 2 / 2;
  expectMinimumOf(result, nll, { first: fakes.values[0] / moved(x, -6, -9), second: fakes.values[1] / moved(x, 5, 6) });
});

describe("with no events seen", () => {
  const systematics = [{ name: "x", process: "b", norm: 1.5 }];

  it.each([exact, (counts) => bins(counts, [0.1])])("a free strength stops where nothing is expected (%#)", (make) => {
    const result = modelOf([0], { s: make([4]), b: make([2]) }, { systematics }).fit();
    expect(result.status.item()).toMatch(/^converged, but .* held at zero in bin 0/);
    expect(read(result.values).s).toBeCloseTo(-0.5, 4);
  });

  it("the limit is that of the formulae", () => {
    // Without a background, q̃ is 2μs for the data and for Asimov data alike, so CLs is 2Q(√q̃).
    expect(modelOf([0], { s: exact([4]) }).upperLimit().observed).toBeCloseTo(1.959964 ** 2 / 8, 5);
  });
});

it("a strength under a square root ends on its limit, or leaves it", () => {
  const processes = { s: exact([5, 20]), both: exact([3, 4]), b: exact([100, 50]) };
  const options = { scale: ({ mu }) => ({ s: mu, both: Math.sqrt(mu) }), signals: [], params: { mu: { min: 0 } } };
  const result = modelOf([95, 45], processes, options).fit();
  expect([result.status.item(), read(result.values).mu]).toEqual(["converged", 0]);
  const high = read(result.profileErrors("mu").high).mu;
  const nll = (mu) => poisson(95, 100 + 5 * mu + 3 * Math.sqrt(mu)) + poisson(45, 50 + 20 * mu + 4 * Math.sqrt(mu));
  expect(nll(high) - nll(0)).toBeCloseTo(0.5, 4);
  const fromZero = modelOf([126, 138], processes, { ...options, params: { mu: { value: 0, min: 0 } } }).fit();
  expect(read(fromZero.values).mu).toBeCloseTo(4, 4);
});

describe("an efficiency warns if its error comes out as zero", () => {
  const said = async (work) => (await warningsOf(work))[1];
  const of = (passed, options) => efficiency(bins(passed), bins([4, 0, 4]), options);

  it.each([[[0, 0, 3]], [[4, 0, 3]]])("in its interval: %j", async (passed) => {
    expect(await said(() => of(passed, { method: "normal" }))).toEqual([expect.stringMatching(/comes out as 0/)]);
    expect(await said(() => of([1, 0, 3], { method: "normal" }))).toEqual([]);
    expect(await said(() => [of(passed), of(passed, { method: "wilson" })])).toEqual([]);
  });

  it.each([[[0, 0, 3]], [[4, 0, 3]]])("where it is looked up: %j", async (passed) => {
    const { hist } = of(passed).get("efficiency");
    expect(await said(() => hist.lookup([2.5, 0.5]))).toEqual([expect.stringMatching(/error of an efficiency is 0/)]);
    expect(await said(() => hist.lookup([2.5, 1.5]))).toEqual([]);
  });
});

it("a strength at its limit has no impacts, and says so", async () => {
  const result = modelOf(
    [90],
    { s: exact([10]), b: exact([100]) },
    {
      systematics: [{ name: "lumi", process: "b", norm: 1.05 }],
      params: { s: { min: 0 } },
    },
  ).fit();
  const [impacts, said] = await warningsOf(() => result.impacts("s"));
  expect([impacts.get("lumi").item(), said]).toEqual([Number.NaN, [expect.stringMatching(/"s" is at its limit/)]]);
  const [picture] = await warningsOf(() => plot(result, { view: "impacts" }));
  expect(picture).toContain("no impacts, since s is at its limit");
});
