import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { axis, concat, histogram, histogram2d } from "xhist";
import { pdf, type Systematic, type TemplateFit, type TemplateModelOptions, templateModel } from "xhist/fit";
import { bins, curvature, expectMinimumOf, poisson, read, sum, type Values } from "./oracle.js";
import { betasOf, expectedIn, templateNll } from "./template-oracle.js";

const exact = (counts: number[]) =>
  bins(
    counts,
    counts.map(() => 0),
  );
const signal = exact([0, 14, 30, 9]);
const background = bins([120, 90, 60, 45], [60, 90, 0, 90]);
const sr = {
  data: bins([128, 127, 119, 67]),
  processes: { signal, background, other: bins([10, 12, 14, 0], [5, 0, 9, 0]) },
};
const systematics: Systematic[] = [
  { name: "lumi", process: "background", norm: 1.05, group: "rates" },
  { name: "lumi", process: "signal", norm: 1.03 },
  { name: "xsec", process: "other", norm: [1.3, 0.9], symmetrize: false, group: "rates" },
  { name: "shape", process: "background", channel: "sr", up: bins([134, 94, 60, 40]), down: bins([112, 87, 60, 47]) },
];
const base: TemplateModelOptions = {
  channels: {
    sr,
    cr: { data: bins([210, 140]), processes: { background: bins([200, 150], [100, 100]) } },
    truth: { processes: { signal: exact([40, 60, 20]) }, masked: true },
  },
  signals: ["signal"],
  systematics,
};

function betas(options: TemplateModelOptions, result: TemplateFit): Values {
  return betasOf(options, read(result.values), (channel) => result.expected(channel).values);
}

function expectOracle(options: TemplateModelOptions, likelihood: "poisson" | "chi2" = "poisson"): void {
  const result = templateModel(options).fit({ likelihood });
  expectMinimumOf(result, (p) => templateNll(options, p, likelihood === "chi2"), betas(options, result));
  expect(result.chi2.item()).toBeCloseTo(2 * result.nll.item(), 12);
}

describe("analytic derivatives agree with numerical ones", () => {
  for (const systematicType of ["log-normal", "normal"] as const) {
    for (const binByBin of ["gamma", "normal", false] as const) {
      it.each(["average", "conservative", "linear", "quadratic", false] as const)(
        `${systematicType}, ${binByBin}, %s`,
        (symmetrize) => {
          const options = {
            ...base,
            systematicType,
            binByBin,
            systematics: systematics.with(3, { ...systematics[3], symmetrize }),
          };
          expectOracle(options);
          expectOracle(options, "chi2");
        },
      );
    }
  }

  it("with a custom scale, which may read a systematic", () => {
    const scale = ({ kappa, rate, lumi }: Values) => ({
      signal: kappa ** 2 * rate,
      background: rate * Math.exp(lumi / 50),
    });
    expectOracle({ ...base, signals: [], scale });
    expect(templateModel({ ...base, signals: [], scale }).strengths).toEqual(["kappa", "rate"]);
  });

  it("with a free systematic, an emptied variation and a negative strength", () => {
    const extra: Systematic[] = [
      { name: "free", process: "background", norm: 1.1, constrained: false },
      { name: "hole", process: "other", up: bins([12, 0, -3, 5]) },
    ];
    const options = {
      ...base,
      channels: { ...base.channels, sr: { ...sr, data: bins([128, 90, 50, 40]) } },
      systematics: [...systematics, ...extra],
    };
    expectOracle(options);
    expect(read(templateModel(options).fit().values).signal).toBeLessThan(0);
  });

  it("on random sparse models", () => {
    const row = (min: number, max: number) => fc.array(fc.integer({ min, max }), { minLength: 7, maxLength: 7 });
    const property = fc.property(
      row(40, 90),
      row(-9, 9),
      fc.array(row(-3, 3), { maxLength: 6 }),
      (counts, noise, moves) => {
        const nominal = { signal: [1, 0, 9, 30, 9, 0, 1], background: counts };
        const varied = moves.map((move, j): Systematic => {
          const process = j % 2 ? "signal" : "background";
          const side = (size: number) =>
            bins(nominal[process].map((y, bin) => y * (1 + size * Math.max(move[bin], 0))));
          return { name: `s${j % 4}`, process, up: side(0.04), down: side(-0.03), symmetrize: false };
        });
        const data = bins(counts.map((y, bin) => y + nominal.signal[bin] + noise[bin]));
        expectOracle({
          channels: { a: { data, processes: { signal: bins(nominal.signal), background: bins(counts) } } },
          signals: ["signal"],
          systematics: varied,
        });
      },
    );
    fc.assert(property, { seed: 1, numRuns: 15 });
  });
});

describe("a template fit", () => {
  const model = templateModel(base);
  const result = model.fit();
  const at = { ...read(result.values), ...betas(base, result) };
  const names = Object.keys(at);
  const nll = (p: Values): number => templateNll(base, p);
  const scalesOf = (free: readonly string[]) => Object.fromEntries(free.map((name) => [name, 0.1]));
  const { covariance } = curvature(nll, at, scalesOf(names));
  const propagate = (f: (p: Values) => number, g = f): number => {
    const slopes = (h: typeof f) =>
      names.map((name) => (h({ ...at, [name]: at[name] + 1e-5 }) - h({ ...at, [name]: at[name] - 1e-5 })) / 2e-5);
    const [a, b] = [slopes(f), slopes(g)];
    return sum(covariance.map((row, i) => sum(row.map((value, j) => a[i] * value * b[j]))));
  };

  it("counts its degrees of freedom, and holds what is fixed", () => {
    expect(result.ndf.item()).toBe(5);
    const held = model.fit({ fixed: { signal: 0, lumi: 1 } });
    expectMinimumOf(held, nll, betas(base, held));
    expect([read(held.values).lumi, held.ndf.item()]).toEqual([1, 6]);
    expect(read(model.fit({ fixed: ["signal"] }).values).signal).toBe(1);
  });

  it("recovers the truth of Asimov data, and repeats a toy", () => {
    const asimov = model.fit({ data: "asimov", truth: { signal: 2 } });
    expect(read(asimov.values).signal).toBeCloseTo(2, 6);
    expect(asimov.chi2.item()).toBeCloseTo(0, 9);
    const toy = (seed: number) => model.fit({ data: { toy: seed } }).channels.sr.data?.toArray();
    expect(toy(1)).toEqual(toy(1));
    expect(toy(1)).not.toEqual(toy(2));
  });

  it("gives pulls with what the fit leaves of each constraint", () => {
    expect(Object.keys(result.pulls.dataVars)).toEqual(["lumi", "xsec", "shape"]);
    expect(result.pulls.get("shape").item()).toBe(at.shape);
    expect(result.pulls.get("shape").variances?.[0]).toBeCloseTo(read(result.errors).shape ** 2, 12);
  });

  it("gives traditional impacts", () => {
    const impacts = read(result.impacts("signal"));
    const errorWith = (free: readonly string[]): number =>
      Math.sqrt(curvature(nll, at, scalesOf(free)).covariance[0][0]);
    const withBetas = errorWith(names.filter((name) => name === "signal" || name.includes(":")));
    expect(impacts.shape).toBeCloseTo(
      propagate(
        (p) => p.signal,
        (p) => p.shape,
      ) / Math.sqrt(propagate((p) => p.shape)),
      4,
    );
    expect(impacts.stat).toBeCloseTo(errorWith(["signal"]), 4);
    expect(Math.hypot(impacts.stat, impacts.binByBinStat)).toBeCloseTo(withBetas, 4);
    const grouped = read(result.impacts("signal", { grouped: true }));
    expect(Object.keys(grouped)).toEqual(["rates", "shape", "stat", "binByBinStat"]);
    expect(
      Math.hypot(grouped.rates, errorWith(names.filter((name) => name !== "lumi" && name !== "xsec"))),
    ).toBeCloseTo(read(result.errors).signal, 4);
  });

  it("gives global impacts, which for Asimov data add up to the error", () => {
    expect(read(result.impacts("signal", { kind: "global" })).lumi).toBeCloseTo(
      propagate(
        (p) => p.signal,
        (p) => p.lumi,
      ),
      4,
    );
    const asimov = model.fit({ data: "asimov" });
    for (const grouped of [false, true]) {
      expect(Math.hypot(...Object.values(read(asimov.impacts("signal", { kind: "global", grouped }))))).toBeCloseTo(
        read(asimov.errors).signal,
        8,
      );
    }
  });

  it("gives the expectation before and after, with its band", () => {
    const { prefit, postfit, data } = result.channels.sr;
    expect([data?.toArray(), prefit.total.toArray()]).toEqual([sr.data.toArray(), [130, 116, 104, 54]]);
    expect(result.channels.cr.prefit.total.variances?.[0]).toBeCloseTo(100 + (200 * Math.log(1.05)) ** 2, 9);
    for (const bin of [0, 1, 2, 3]) {
      expect(sum(Object.values(postfit.processes).map(({ values }) => values[bin]))).toBeCloseTo(
        postfit.total.values[bin],
        9,
      );
      expect((postfit.total.variances?.[bin] ?? 0) / propagate((p) => expectedIn(base, p, "sr", bin).nu)).toBeCloseTo(
        1,
        3,
      );
    }
  });

  it("maps the expected histograms, masked ones too", () => {
    const share = (bin: number) => (p: Values) =>
      expectedIn(base, p, "sr", bin).nu / sum([0, 1, 2].map((k) => expectedIn(base, p, "truth", k).nu));
    const { values, covariance } = result.map(({ sr, truth }) => sr.div(truth.hist.integral()));
    expect([values.dims, covariance.dims]).toEqual([["x_bins"], ["x_bins", "x_bins_2"]]);
    expect(values.values[1]).toBeCloseTo(share(1)(at), 9);
    expect(covariance.values[6] / propagate(share(1), share(2))).toBeCloseTo(1, 3);
    const strength = result.map((_, { sr }) => sr.signal.sum().item() / 53);
    expect(strength.covariance.item() / propagate((p) => p.signal * 1.03 ** p.lumi)).toBeCloseTo(1, 3);
  });

  it("takes channels of several variables in any order, with categories, and drops flow", () => {
    const draw = (mu: number, seed: number) => {
      const x = pdf.gauss(mu, 1).sample(600, { seed });
      const kind = x.map((_, i) => ["e", "mu"][(i + seed) % 2]).rename("kind");
      return histogram2d(x, kind, {
        bins: [axis.regular(4, -2, 2), axis.category(seed % 2 ? ["e", "mu"] : ["mu", "e"])],
        flow: true,
      });
    };
    const [a, b] = [draw(0, 1), draw(1, 2)];
    const data = a.hist.removeFlow().mul(2).add(b.hist.removeFlow());
    const fitted = templateModel({
      channels: { c: { data, processes: { a, b: b.transpose() } } },
      signals: ["a"],
    }).fit();
    expect(read(fitted.values).a).toBeCloseTo(2, 6);
    expect(fitted.expected().dims).toEqual(["x_bins", "kind_bins"]);
  });

  it("fits each step of the kept dims, and one that cannot be fitted alone gives NaN", () => {
    const data = concat([sr.data, bins([1, Number.NaN, 1, 1]), bins([130, 130, 134, 63])], "day").assignCoords({
      day: [1, 2, 3],
    });
    const steps = templateModel({ ...base, channels: { ...base.channels, sr: { ...sr, data } } }).fit();
    expect(steps.converged.toArray()).toEqual([true, false, true]);
    expect(steps.values.get("signal").values[0]).toBe(at.signal);
    expect(steps.impacts("signal").get("lumi").isnull().toArray()).toEqual([false, true, false]);
    expect(steps.map(({ cr }) => cr).covariance.shape).toEqual([3, 2, 2]);
    expect(steps.warnings).toEqual([expect.stringMatching(/day=2.*not finite in bin 1/)]);
  });

  it("lets an empty bin pull its expectation down to zero and no further", () => {
    const processes = { signal: exact([0, 10]), background: bins([2, 5], [9, 0]) };
    const fitted = templateModel({
      channels: { a: { data: bins([0, 20]), processes } },
      signals: ["signal"],
      binByBin: "normal",
    }).fit();
    expect(fitted.expected().values[0]).toBe(0);
    expect(fitted.chi2.item()).toBeCloseTo(4 / 9, 9);
  });
});

describe("CLs", () => {
  const counting = (n: number) =>
    templateModel({
      channels: { a: { data: bins([n]), processes: { s: exact([10]), b: exact([40]) } } },
      signals: ["s"],
    });
  const tail = (z: number): number => pdf.gauss(0, 1).integrate(z, Infinity);

  it.each([0, 30, 45, 70])("follows the formulae for a count of %d", (n) => {
    const best = Math.max(n, 40);
    const q = best > 50 ? 0 : 2 * (poisson(n, 50) - poisson(n, best));
    const root = Math.sqrt(2 * poisson(40, 50));
    const deficit = Math.sqrt(q) <= root ? Math.sqrt(q) - root : (q - root ** 2) / (2 * root);
    const { observed, expected } = counting(n).cls(1);
    expect(observed / (tail(deficit + root) / tail(deficit))).toBeCloseTo(1, 6);
    for (const [k, z] of [2, 1, 0, -1, -2].entries()) expect(expected[k]).toBeCloseTo(tail(z + root) / tail(z), 8);
  });

  it("is 5% at the upper limits", () => {
    const model = templateModel(base);
    const { observed, expected } = model.upperLimit();
    expect(model.cls(observed).observed).toBeCloseTo(0.05, 6);
    for (const [k, limit] of expected.entries()) expect(model.cls(limit).expected[k]).toBeCloseTo(0.05, 6);
    expect(model.cls(model.upperLimit({ confidence: 0.9 }).observed).observed).toBeCloseTo(0.1, 6);
    expect(model.cls(0).observed).toBe(1);
  });

  it("takes its Asimov data and their constraints from the fit without a signal", () => {
    const centres = read(templateModel({ ...base, binByBin: false }).fit({ fixed: { signal: 0 } }).values);
    const asimov = templateModel({ ...base, binByBin: false }).fit({
      data: "asimov",
      truth: centres,
      fixed: { signal: 0.5 },
    });
    expect(templateModel({ ...base, binByBin: false }).cls(0.5).expected[2]).toBeCloseTo(
      2 * tail(Math.sqrt(asimov.chi2.item())),
      6,
    );
  });
});

describe("the inputs", () => {
  const withSr = (changes: object) => () =>
    templateModel({ channels: { sr: { ...sr, ...changes } }, signals: ["signal"] });
  const withEntry = (entry: object) => () =>
    templateModel({ ...base, systematics: [...systematics, { name: "new", process: "signal", ...entry }] });

  it("are named where a variation does nothing", () => {
    const model = withEntry({ channel: "sr", up: signal })();
    expect(model.warnings).toEqual(['systematic "new" does nothing to process "signal" in channel "sr"']);
    expect(String(model.fit())).toMatch(/Warning: systematic "new"/);
  });

  it.each<[() => unknown, RegExp]>([
    [withSr({ processes: { signal } }), /channel "sr" has data but expects nothing in bin 0/],
    [withSr({ processes: { signal: exact([1, -1, 2, -2]) } }), /"signal" in channel "sr" is negative .* bins 1, 3/],
    [withSr({ data: bins([1, 2, 3]) }), /same binning/],
    [withSr({ data: histogram([1], { bins: 4, range: [0, 8] }) }), /same binning/],
    [withSr({ data: sr.data.rename({ x_bins: "y_bins" }) }), /same binning/],
    [withSr({ processes: { signal: bins([1.5, 1, 1, 1]) } }), /needs variances/],
    [withSr({ data: sr.data.hist.normalize() }), /density/],
    [() => withSr({ data: undefined })().fit(), /has no data/],
    [() => withSr({ data: bins([1, -1, 1, 1]) })().fit(), /negative data in bin 1/],
    [() => withSr({ data: bins([1, 0, 1, 1]) })().fit({ likelihood: "chi2" }), /positive variance in bin 1/],
    [withEntry({ process: "sgnal", norm: 1.1 }), /unknown process.*did you mean "signal"/],
    [withEntry({ channel: "cr", norm: 1.1 }), /channel "cr" has background/],
    [withEntry({ norm: 0 }), /above 0/],
    [withEntry({}), /either norm, or up/],
    [withEntry({ up: bins([1, 2]) }), /same binning/],
    [withEntry({ up: bins([1, Number.NaN, 1, 1]) }), /"new" is NaN in bin 1/],
    [withEntry({ norm: 1.1, symmetrise: false }), /unknown option "symmetrise"/],
    [withEntry({ name: "lumi", norm: 1.1, group: "other" }), /disagree on group/],
    [withEntry({ name: "signal", norm: 1.1 }), /both a signal and a systematic/],
    [() => templateModel({ ...base, signals: ["higgs"] }), /unknown signal "higgs"/],
    [() => templateModel({ ...base, scale: ({ a }) => ({ higgs: a }) }), /unknown process/],
    [() => templateModel(base).fit({ fixed: { lum: 1 } }), /unknown parameter "lum"/],
    [() => templateModel(base).fit().impacts("mu"), /unknown parameter "mu"/],
    [() => templateModel(base).cls(-1), /0 or more/],
    [() => templateModel({ ...base, signals: ["signal", "other"] }).cls(1), /poi/],
  ])("are refused with the cause (%#)", (call, message) => expect(call).toThrow(message));
});
