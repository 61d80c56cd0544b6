import { describe, expect, it } from "vitest";
import { histogram } from "xhist";
import { fit, pdf } from "xhist/fit";
import { read } from "./oracle.js";

const range = [100, 160];
const model = pdf.sum({ s: pdf.gauss("mu", "sigma"), b: pdf.uniform() });
const line = (x, centre, width) => Math.exp(-(((x - centre) / width) ** 2) / 2) / (width * Math.sqrt(2 * Math.PI));

describe("a fit of many events", () => {
  it.each([
    [1, 600, 1],
    [1, 450, 2],
    [0.05, 110, 3],
    [0.0005, 25, 4],
  ])("ends no higher than any point around its start: width %d, %d events in the peak", (sigma, s, seed) => {
    const params = { mu: 125, sigma, s, b: 100_000 };
    const { values } = model.sample(100_000 + s, { params, range, seed });
    const result = fit(values, model, { range, params });
    const near = values.filter((x) => Math.abs(x - 125) < 15 * sigma);
    const nll = (p) =>
      near.reduce(
        (total, x) => total - Math.log1p((60 * p.s * line(x, p.mu, p.sigma)) / p.b),
        p.s + p.b - values.length * Math.log(p.b / 60),
      );
    const found = read(result.values);
    expect(Math.abs(found.mu - 125)).toBeLessThan(sigma);
    expect(result.nll.item()).toBeCloseTo(nll(found), 4);
    for (const shift of [-0.5, 0, 0.5])
      for (const factor of [0.7, 1, 1.4])
        expect(nll({ ...found, mu: 125 + shift * sigma, sigma: factor * sigma })).toBeGreaterThan(nll(found));
  });

  it.each([5000, 60_000])("does not depend on the order of %d of them", (count) => {
    const { values } = model.sample(count, { params: { mu: 131, sigma: 1.5, s: 1, b: 40 }, range, seed: 5 });
    const sorted = values.toSorted();
    const interleaved = sorted.map((_, i) => sorted[(i * 7919) % count]);
    const weigh = (events) => events.map((x) => (Math.floor(x * 1e4) % 7 === 0 ? -0.5 : 1 + (x % 1) / 4));
    for (const weights of [() => undefined, weigh]) {
      const [first, ...others] = [values, sorted, interleaved].map((x) =>
        read(fit(x, model, { range, weights: weights(x) }).values),
      );
      expect(first.mu).toBeCloseTo(131, -0.5);
      for (const other of others) for (const name in first) expect(other[name] / first[name]).toBeCloseTo(1, 5);
    }
  });

  it("copes with long tails and with ties", () => {
    const { values } = pdf.cauchy(5, 0.01).sample(50_000, { seed: 6 });
    expect(read(fit(values, pdf.cauchy("c", "w")).values).w).toBeCloseTo(0.01, 3);
    const whole = pdf.gauss(10, 2).sample(50_000, { seed: 7 }).round();
    expect(read(fit(whole, pdf.gauss("mu", "sigma")).values).sigma).toBeCloseTo(whole.std().item(), 6);
  });
});

describe("a weak peak", () => {
  /** An even background, with so many more events at the quantiles of a unit Gaussian around each place. */
  const spectrum = (peaks, count = 1200, width = 1) => [
    ...Array.from({ length: count }, (_, k) => 100 + (60 * (k + 0.5)) / count),
    ...Object.entries(peaks).flatMap(([place, size]) =>
      [-1.28, -0.52, 0, 0.52, 1.28].flatMap((z) => new Array(size / 5).fill(Number(place) + z * width)),
    ),
  ];
  const fixed = (value) => ({ value, fixed: true });

  it.each([
    ["events", (x) => x],
    ["bins", (x) => histogram(x, { bins: 120, range })],
  ])("stays beside its start, and names a rival: %s", (_, prepare) => {
    const result = fit(prepare(spectrum({ 125: 20, 145: 30 })), model, { range, params: { mu: 125, sigma: fixed(1) } });
    expect(read(result.values).mu).toBeCloseTo(125, 0);
    expect(result.status.item()).toMatch(
      /^converged, but the peak is weak, and the NLL is [\d.]+ lower at "mu" = 14[45]/,
    );
  });

  it("takes the best place if it has no start, and names a near one", () => {
    const result = fit(spectrum({ 125: 20, 145: 25 }), model, { range, params: { sigma: fixed(1) } });
    expect(read(result.values).mu).toBeCloseTo(145, 1);
    expect(result.status.item()).toMatch(/higher at "mu" = 12[45]/);
  });

  it.each([
    ["it has no rival", { 125: 25 }, 125],
    ["it is far better than its rival", { 125: 50, 145: 20 }, 125],
    ["limits keep the rival out", { 125: 20, 145: 30 }, { value: 125, min: 120, max: 130 }],
    ["a constraint does", { 125: 20, 145: 30 }, { constraint: [125, 2] }],
    ["its place is fixed", { 125: 20, 145: 30 }, fixed(125)],
  ])("raises no doubt if %s", (_, peaks, mu) => {
    expect(fit(spectrum(peaks), model, { range, params: { mu, sigma: fixed(1) } }).status.item()).toBe("converged");
  });

  it("finds a rival that is narrower than the cells of many events", () => {
    const events = spectrum({ 125: 10, 151.3: 15 }, 60_000, 0.002);
    const result = fit(events, model, { range, params: { mu: 125, sigma: fixed(0.002), s: 10 } });
    expect(read(result.values).mu).toBeCloseTo(125, 3);
    expect(result.status.item()).toMatch(/lower at "mu" = 151.3/);
  });

  const toy = (sigma, s, seed) => {
    const params = { mu: 125, sigma, s, b: 1000 };
    return fit(model.sample(1000 + s, { params, range, seed }), model, { range, params });
  };

  it.each([1281, 1288, 1299])("says so if it has left its start (seed %d)", (seed) => {
    const result = toy(0.1, 7, seed);
    expect(Math.abs(read(result.values).mu - 125)).toBeGreaterThan(1);
    expect(result.status.item()).toMatch(/^converged, but the peak is weak, and has left its start at "mu" = 125/);
  });

  it.each([63, 75])("says so if it has shrunk onto a few events, and a wide one fits as well (seed %d)", (seed) => {
    const both = pdf.mix([pdf.gauss("mu", "a"), pdf.gauss("mu", "b")], ["f"]);
    const events = both.sample(400, { params: { mu: 5, a: 0.5, b: 1, f: 0.7 }, range: [0, 10], seed });
    const result = fit(events, both, { range: [0, 10] });
    expect(read(result.values).b).toBeLessThan(0.02);
    expect(result.status.item()).toMatch(/the peak is weak, and the NLL is [\d.]+ higher at "b" = 0\.4/);
  });

  it.each([82, 1560])("does not put a worse fluctuation in the place of a start that runs away (seed %d)", (seed) => {
    expect(toy(0.002, 3, seed).status.item()).toMatch(/^no minimum was found/);
  });
});

it("a start outside the range still finds a clear peak", () => {
  const truth = { mu: 125, sigma: 1, s: 150, b: 600 };
  const events = model.sample(750, { params: truth, range, seed: 8 });
  const best = fit(events, model, { range, params: truth }).nll.item();
  expect(fit(events, model, { range, params: { mu: 163, sigma: 0.5 } }).nll.item()).toBeCloseTo(best, 4);
});

it("a Voigt profile of a Gaussian ends with no Cauchy width", () => {
  const result = fit(pdf.gauss(0, 1).sample(3000, { seed: 3 }), pdf.voigt("mu", "sigma", "w"), { range: [-5, 5] });
  expect([result.status.item(), read(result.atLimit).w]).toEqual(["converged", true]);
});

describe("a custom pdf with a narrow line", () => {
  const range = [0, 1000];
  const builtIn = (mu, sigma) => pdf.mix([pdf.gauss(mu, sigma), pdf.uniform()], ["f"]);

  it.each([0.3, 0.03, 0.005])("is normalized without data: width %d", (width) => {
    const custom = pdf.custom(["f"], (x, { f }) => (1 - f) / 1000 + f * line(x, 712.34, width));
    expect(custom.integrate(710, 715, { params: { f: 0.25 }, range })).toBeCloseTo(0.25 + 0.75 * 0.005, 8);
  });

  it.each([
    ["fixed", 0.05, 0.01],
    ["fixed and hidden at the start", 0.05, 0],
    ["narrower than any scan", 1e-5, 0.01],
  ])("fits as the built-in one does: %s", (_, width, value) => {
    const events = builtIn(437.3, width).sample(3000, { params: { f: 0.01 }, range, seed: 1 });
    const custom = pdf.custom(["f"], (x, { f }) => (1 - f) / 1000 + f * line(x, 437.3, width));
    const options = { range, params: { f: { value, min: 0, max: 1 } } };
    for (const data of width > 0.01 ? [events, histogram(events, { bins: 50, range })] : [events]) {
      const [ours, exact] = [custom, builtIn(437.3, width)].map((each) => fit(data, each, options));
      expect(read(ours.values).f).toBeCloseTo(read(exact.values).f, 6);
      expect(read(ours.errors).f / read(exact.errors).f).toBeCloseTo(1, 3);
    }
  });

  it("follows a line that moves", () => {
    const params = { f: 0.01, mu: 437.3, sigma: 0.01 };
    const events = builtIn("mu", "sigma").sample(3000, { params, range, seed: 2 });
    const custom = pdf.custom(["f", "mu", "sigma"], (x, { f, mu, sigma }) => (1 - f) / 1000 + f * line(x, mu, sigma));
    const [ours, exact] = [custom, builtIn("mu", "sigma")].map((each) => fit(events, each, { range, params }));
    for (const name in params) {
      expect((read(ours.values)[name] - read(exact.values)[name]) / read(exact.errors)[name]).toBeCloseTo(0, 2);
      expect(read(ours.errors)[name] / read(exact.errors)[name]).toBeCloseTo(1, 2);
    }
  });
});

it.each([1, 2, 3, 4, 5, 6])("a cusp has the error of its Fisher information, b/√N (seed %d)", (seed) => {
  const laplace = pdf.custom(["m", "b"], (x, { m, b }) => Math.exp(-Math.abs(x - m) / b));
  const params = { m: 3, b: 2 };
  const events = laplace.sample(1500, { params, seed });
  const { values, errors } = fit(events, laplace, { params });
  expect(read(values).m).toBeCloseTo(events.median().item(), 1.5);
  expect(Math.abs(Math.log((read(errors).m * Math.sqrt(1500)) / 2))).toBeLessThan(0.3);
});

it.each([
  ["light", 105, 3, 100, 1],
  ["heavy", 1900, 30, 2000, Math.sqrt(2000)],
])("a constraint on the yield of %s events meets them as two measurements do", (name, mean, sigma, total, error) => {
  const [light, heavy] = [pdf.gauss(2, 0.1), pdf.gauss(8, 0.1)];
  const x = [...light.sample(10_000, { seed: 1 }).values, ...heavy.sample(2000, { seed: 2 }).values];
  const options = { range: [0, 10], weights: x.map((value) => (value < 5 ? 0.01 : 1)) };
  const result = fit(x, pdf.sum({ light, heavy }), { ...options, params: { [name]: { constraint: [mean, sigma] } } });
  const variance = 1 / (error ** -2 + sigma ** -2);
  const combined = variance * (total / error ** 2 + mean / sigma ** 2);
  expect((read(result.values)[name] - combined) / Math.sqrt(variance)).toBeCloseTo(0, 0.7);
  expect(read(result.errors)[name] / Math.sqrt(variance)).toBeCloseTo(1, 1);
  expect(read(result.profileErrors(name).high)[name] / Math.sqrt(variance)).toBeCloseTo(1, 1);
});
