import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { concat, DataArray, histogram, histogram2d, slice } from "xhist";
import { fit, pdf } from "xhist/fit";
import { CATALOGUE } from "./catalogue.js";
import { bins, expectMinimumOf, poisson, read, simpson, sum, type Values } from "./oracle.js";

const gauss = pdf.gauss("mu", "sigma");
const peaked = pdf.sum({ signal: gauss, background: pdf.exponential("slope") });
const range = [0, 6];
const truth = { mu: 3, sigma: 0.3, slope: -0.5, signal: 300, background: 900 };
const mass = peaked.sample(1200, { params: truth, range, seed: 1 });
const normal = (count: number, seed: number) => pdf.gauss(1, 2).sample(count, { seed });

describe.each(CATALOGUE)(
  "analytic derivatives agree with numerical ones: $name",
  ({ model, params, range, density }) => {
    const data = model.sample(3000, { params, range, seed: 11 });

    it("unbinned, from estimated starts", () => {
      const nll = (p: Values): number => -sum(Array.from(data.values, density(p)).map(Math.log));
      expectMinimumOf(fit(data, model, { range }), nll, {}, 5e-3);
    });

    it("binned and extended", () => {
      const h = histogram(data, { bins: 20, range });
      const edges = h.hist.edges().values;
      const nll = (p: Values): number => {
        const f = density(p);
        return sum(Array.from(h.values, (n, i) => poisson(n, p.events * simpson(f, edges[i], edges[i + 1], 100))));
      };
      expectMinimumOf(fit(h, pdf.sum({ events: model }), { params }), nll, {}, 5e-3);
    });
  },
);

describe("an unbinned fit", () => {
  it("finds the mean and deviation at any scale and offset", () => {
    const property = fc.property(
      fc.integer({ min: -30, max: 30 }),
      fc.integer({ min: -1e8, max: 1e8 }),
      fc.nat(),
      (power, offset, seed) => {
        const data = normal(50, seed)
          .add(offset)
          .mul(10 ** power);
        const result = fit(data, gauss);
        const [{ mu, sigma }, deviation] = [read(result.values), data.std().item()];
        expect((mu - data.mean().item()) / deviation).toBeCloseTo(0, 5);
        expect(sigma / deviation).toBeCloseTo(1, 5);
        expect((read(result.errors).mu * Math.sqrt(50)) / deviation).toBeCloseTo(1, 3);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it("copes with a start far away, and with a value 100 sigmas out", () => {
    const data = concat([normal(30_000, 1), new DataArray([1e4], { dims: ["sample"] })], "sample");
    const result = fit(data, gauss, { params: { mu: -5e4, sigma: 0.01 } });
    expect(read(result.values).sigma).toBeCloseTo(data.std().item(), 6);
    expect(read(fit(histogram(data, { bins: 5001, range: [-10002, 10002] }), gauss).values).sigma).toBeCloseTo(
      data.std().item(),
      0,
    );
  });

  it("leaves out missing values and those beyond the range", () => {
    const result = fit([1, 2, null, 3, Number.NaN, -40, 6], pdf.sum({ n: pdf.exponential("slope") }), {
      range: [0, null],
    });
    expect(read(result.values).slope).toBeCloseTo(-1 / 3, 8);
    expect(read(result.values).n).toBeCloseTo(4, 8);
    expect([result.range, result.chi2.item()]).toEqual([[0, 6], Number.NaN]);
  });

  it("gives its expectation in any bins, by component and as a curve", () => {
    const result = fit(mass, peaked, { range });
    const params = read(result.values);
    const { signal, background } = result.components({ bins: [0, 3, 6] });
    expect(result.expected({ bins: 12 }).values[5]).toBeCloseTo(peaked.integrate(2.5, 3, { params, range }), 9);
    expect(
      result
        .observed({ bins: 12 })
        .sub(result.expected({ bins: 12 }))
        .sum()
        .item(),
    ).toBeCloseTo(0, 5);
    expect(signal.sum().item()).toBeCloseTo(params.signal, 9);
    expect(background.sum().item()).toBeCloseTo(params.background, 9);
    expect(result.curve({ points: 7 }).sel({ x: 3 }).item()).toBeCloseTo(peaked.evaluate(3, { params, range }), 9);
  });
});

describe("a binned fit", () => {
  const h = histogram(mass, { bins: 30, range, flow: true });

  it("tests the goodness of fit", () => {
    const result = fit(bins([10, 20, 30]), pdf.uniform());
    const chi2 = 2 * sum([10, 20, 30].map((n) => poisson(n, 20)));
    expect(result.ndf.item()).toBe(2);
    expect(result.chi2.item()).toBeCloseTo(chi2, 10);
    expect(result.p.item()).toBeCloseTo(Math.exp(-chi2 / 2), 12);
    const odd = fit(bins([10, 11]), pdf.uniform());
    expect(odd.p.item()).toBeCloseTo(2 * pdf.gauss(0, 1).integrate(Math.sqrt(odd.chi2.item()), Infinity), 12);
  });

  it("has p-values that follow the χ² distribution", () => {
    const property = fc.property(
      fc.array(fc.integer({ min: 15, max: 45 }), { minLength: 2, maxLength: 80 }),
      (counts) => {
        const { p, chi2, ndf } = fit(bins(counts), pdf.uniform());
        expect(p.item()).toBeCloseTo(pdf.gamma(ndf.item() / 2, 2).integrate(Math.max(chi2.item(), 0), Infinity), 6);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it("uses the whole bins within the range, and refers yields to the range", () => {
    const inner = fit(h.hist.removeFlow().isel({ x_bins: slice(5, 25) }), peaked);
    expect(read(fit(h, peaked, { range: [1, 5] }).values)).toEqual(read(inner.values));
    const wider = fit(h, peaked, { range: [0.9, 5.1] });
    expect(wider.chi2.item()).toBeCloseTo(inner.chi2.item(), 6);
    expect(peaked.integrate(1, 5, { params: read(wider.values), range: [0.9, 5.1] })).toBeCloseTo(
      inner.data.sum().item(),
      4,
    );
    const cut = histogram(normal(500, 1), { bins: 10, range: [0, 4] });
    expect(read(fit(cut, gauss, { range: [-Infinity, Infinity] }).errors).mu).toBeCloseTo(
      read(fit(cut, gauss).errors).mu,
      4,
    );
  });

  it("fits each slice of a histogram of two variables when told which", () => {
    const both = histogram2d(normal(900, 1), normal(900, 2).rename("y"), {
      bins: [12, 2],
      range: [
        [-5, 7],
        [-3, 5],
      ],
    });
    expect(() => fit(both, gauss)).toThrow(/x_bins, y_bins/);
    expect(fit(both, gauss, { dims: ["x_bins"] }).values.get("mu").dims).toEqual(["y_bins"]);
  });
});

describe("parameters", () => {
  const data = normal(100, 3);
  const [mean, deviation] = [data.mean().item(), data.std().item()];

  it("can be fixed or constrained", () => {
    const result = fit(data, gauss, { params: { sigma: { value: 2, fixed: true }, mu: { constraint: [0, 0.2] } } });
    expect(read(result.values).mu).toBeCloseTo(mean / 2, 8);
    expect(read(result.errors).mu).toBeCloseTo(0.2 / Math.SQRT2, 8);
    expect(read(result.errors).sigma).toBe(0);
  });

  it("stop on a limit and say so", () => {
    const result = fit(data, gauss, { params: { sigma: { max: 1 } } });
    expect([read(result.values).sigma, read(result.errors).sigma]).toEqual([1, Number.NaN]);
    expect(read(result.atLimit)).toEqual({ mu: false, sigma: true });
    expect(read(result.errors).mu).toBeCloseTo(0.1, 6);
    const { low, high } = result.profileErrors("sigma");
    const nll = (sigma: number): number => 100 * (Math.log(sigma) + deviation ** 2 / (2 * sigma ** 2));
    expect(nll(1 + read(low).sigma) - nll(1)).toBeCloseTo(0.5, 4);
    expect(read(high).sigma).toBe(0);
    expect(String(result)).toMatch(/sigma +1 +at limit/);
  });

  it("have profile errors where the refitted NLL has risen by a half", () => {
    const best = fit(mass, peaked, { range });
    const params = read(best.values);
    for (const [name, distance] of Object.values(best.profileErrors()).flatMap((side) => Object.entries(read(side)))) {
      const held = fit(mass, peaked, {
        range,
        params: { ...params, [name]: { value: params[name] + distance, fixed: true } },
      });
      expect(held.nll.item() - best.nll.item()).toBeCloseTo(0.5, 4);
    }
  });

  it("are shared by name between data sets", () => {
    const other = histogram(pdf.gauss(1, 0.5).sample(200, { seed: 4 }), { bins: 20, range: [-1, 3] });
    const models = [gauss, pdf.gauss("mu", "narrow")];
    const result = fit([data, other], models);
    const held = (p: Values, names: readonly string[]) =>
      Object.fromEntries(names.map((name) => [name, { value: p[name], fixed: true }]));
    expectMinimumOf(result, (p) =>
      sum([data, other].map((each, k) => fit(each, models[k], { params: held(p, models[k].parameters) }).nll.item())),
    );
    expect(result.parts[1].expected().sum().item()).toBeCloseTo(other.sum().item(), 8);
    expect(() => result.expected()).toThrow(/parts/);
  });

  it("may have any name", () => {
    const result = fit(data, pdf.gauss("__proto__", "constructor"));
    expect(result.values.get("__proto__").item()).toBeCloseTo(mean, 6);
    expect(result.errors.get("constructor").item()).toBeCloseTo(deviation / Math.sqrt(200), 3);
  });

  it("are found for several peaks without starts, in rising order", () => {
    const model = pdf.sum({ a: gauss, b: pdf.gauss("mu2", "sigma2"), c: pdf.exponential("slope") });
    const params = { mu: 3, sigma: 0.1, mu2: 4, sigma2: 0.15, slope: -0.5, a: 2, b: 1, c: 6 };
    const found = read(fit(model.sample(5000, { params, range, seed: 1 }), model, { range }).values);
    expect(found.mu).toBeCloseTo(3, 1);
    expect(found.mu2).toBeCloseTo(4, 1);
  });

  it("leave a saddle point", () => {
    const twins = pdf.mix([pdf.gauss("a", 1), pdf.gauss("b", 1)], [0.5]);
    const { a, b } = read(
      fit(twins.sample(2000, { params: { a: -2, b: 2 }, seed: 1 }), twins, { params: { a: 0, b: 0 } }).values,
    );
    expect(Math.abs(a - b)).toBeCloseTo(4, 0);
  });

  it("that the data cannot tell apart are named", () => {
    const result = fit(mass, pdf.sum({ a: pdf.uniform(), b: pdf.uniform() }), { range });
    expect(result.converged.item()).toBe(false);
    expect(result.status.item()).toMatch(/not positive definite.*a, b/);
  });
});

describe("weights", () => {
  it("that are all equal change only the yields", () => {
    for (const weight of [1e-9, 1, 40]) {
      const weights = mass.mul(0).add(weight);
      const pairs = [
        [fit(mass, peaked, { range }), fit(mass, peaked, { range, weights })],
        [{}, { weights }].map((options) => fit(histogram(mass, { bins: 30, range, ...options }), peaked)),
      ];
      for (const [plain, weighted] of pairs) {
        expect(read(weighted.errors).sigma / read(plain.errors).sigma).toBeCloseTo(1, 4);
        expect(read(weighted.errors).signal / read(plain.errors).signal / weight).toBeCloseTo(1, 4);
        expect(read(weighted.profileErrors("mu").low).mu / read(plain.profileErrors("mu").low).mu).toBeCloseTo(1, 4);
      }
      expect(pairs[1][1].chi2.item()).toBeCloseTo(pairs[1][0].chi2.item(), 5);
    }
  });

  it("give a yield the error √Σw², negative ones too", () => {
    const result = fit([1, 2, 3, 4], pdf.sum({ n: pdf.uniform() }), { range, weights: [1, 4, -1, 2] });
    expect(read(result.values).n).toBeCloseTo(6, 6);
    expect(read(result.errors).n).toBeCloseTo(Math.sqrt(22), 2);
  });
});

describe("kept dims", () => {
  const good = [...normal(40, 1).values];
  const rows = [good, good.map(() => Number.NaN), good.map(() => 5), good.map((x) => x + 10)];
  const data = new DataArray(rows, { dims: ["time", "n"], coords: { time: [10, 20, 30, 40] }, name: "v" });

  it.each([
    ["unbinned", () => fit(data.transpose(), gauss, { dims: "n" })],
    ["binned", () => fit(histogram(data, { bins: 50, range: [-10.2, 20], dims: ["n"] }), gauss)],
  ])("get a fit each, and an empty or hopeless step gives NaN: %s", (_, run) => {
    const result = run();
    const mu = result.values.get("mu");
    expect(result.converged.toArray()).toEqual([true, false, false, true]);
    expect(mu.isnull().toArray()).toEqual([false, true, true, false]);
    expect(mu.sel({ time: 40 }).item() - mu.sel({ time: 10 }).item()).toBeCloseTo(10, 0);
    expect(result.profileErrors().high.get("mu").isnull().toArray()).toEqual([false, true, true, false]);
    expect(result.expected().dims).toEqual(["time", "v_bins"]);
    expect(String(result)).toMatch(/2 of 4 fits converged[\s\S]*time=20: there are no data/);
  });

  it("match a parameter's values by label", () => {
    const value = new DataArray([4, 3, 2, 1], { dims: ["time"], coords: { time: [40, 30, 20, 10] } });
    const result = fit(data, gauss, { dims: ["n"], params: { sigma: { value, fixed: true } } });
    expect(result.values.get("sigma").toArray()).toEqual([1, Number.NaN, 3, 4]);
  });

  it("confine a value outside the support to its step", () => {
    expect(fit(data, pdf.lognormal("mu", 1), { dims: ["n"] }).converged.toArray()).toEqual([false, false, true, true]);
  });
});

it.each<[() => unknown, RegExp]>([
  [() => fit(mass, gauss, { params: { sigm: 1 } }), /unknown parameter "sigm".*did you mean "sigma"/],
  [
    () => fit(mass, gauss, { params: { sigma: { value: -1, min: 0 } } }),
    /"sigma" cannot start at -1, outside its limits/,
  ],
  [() => fit(mass, gauss, { params: { sigma: -1 } }), /must be above 0/],
  [() => fit(mass, gauss, { params: { mu: { fixed: true } } }), /needs a value/],
  [() => fit(mass, gauss, { params: { mu: { constraint: [0, 0] } } }), /sigma above 0/],
  [() => fit(mass, gauss, { range: [2, 1] }), /low below high/],
  [() => fit(mass, gauss, { dims: ["time"] }), /unknown dim "time"/],
  [() => fit(mass, pdf.chebyshev(["c"]), { range, params: { c: 3 } }), /negative at 0 with "c" = 3/],
  [
    () =>
      fit(
        mass,
        pdf.custom(["a"], (x, { a }) => a - x),
        { range, params: { a: 4 } },
      ),
    /negative/,
  ],
  [() => fit(normal(500, 1), pdf.chebyshev(["a", "b"]), { range: [-12, 12] }), /is negative at/],
  [() => fit([1, -2, 3], pdf.weibull("k", "s")), /zero at the value -2/],
  [() => fit(bins([1, 2]).hist.normalize(), gauss), /density/],
  [() => fit(bins([1.5, 2]), gauss), /variances/],
  [() => fit(bins([-1, 2]), gauss), /variances/],
  [() => fit([-1, -2, 1], pdf.exponential("slope")), /zero at the value -1.*give a range/],
  [
    () =>
      fit(
        mass,
        pdf.custom(["tau"], (x, { tua }) => Math.exp(-x / tua)),
      ),
    /unknown parameter "tua"/,
  ],
  [() => fit(bins([1, 2]), gauss, { range: [0.2, 0.8] }), /no whole bin/],
  [() => fit(bins([1, 2]), gauss, { weights: [1, 1] }), /raw values/],
  [() => fit([mass, mass], [gauss]), /one for each/],
])("a shape fit refuses bad input (%#)", (call, message) => expect(call).toThrow(message));
