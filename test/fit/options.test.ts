import { describe, expect, it } from "vitest";
import { concat, Dataset, histogram, histogram2d } from "xhist";
import { fit, pdf } from "xhist/fit";
import { plot } from "xhist/plot";
import { expectMinimumOf, poisson, read, simpson, sum, type Values } from "./oracle.js";

const gauss = (x, mu, sigma) => Math.exp(-(((x - mu) / sigma) ** 2) / 2);
const decay = (slope, low, high) => (Math.exp(slope * high) - Math.exp(slope * low)) / slope;

describe("exclude", () => {
  const range = [0, 5];
  const exclude = [
    [1, 2],
    [1.5, 2.5],
    [4.5, null],
  ];
  const events = pdf.exponential(-0.6).sample(1500, { range, seed: 1 });
  const kept = [...events.values].filter((x) => x < 1 || (x >= 2.5 && x < 4.5));
  const share = (slope) => (decay(slope, 0, 1) + decay(slope, 2.5, 4.5)) / decay(slope, 0, 5);
  const logs = (slope) => sum(kept.map((x) => slope * x - Math.log(decay(slope, 0, 5))));
  const extended = pdf.sum({ n: pdf.exponential("slope") });

  it("leaves windows out, while a yield refers to the whole range", () => {
    const nll = ({ n, slope }: Values) => n * share(slope) - kept.length * Math.log(n) - logs(slope);
    expectMinimumOf(fit(events, extended, { range, exclude }), nll);
  });

  it("normalizes a pdf without yields to what is left, and predicts the windows", () => {
    const result = fit(events, pdf.exponential("slope"), { range, exclude });
    expectMinimumOf(result, ({ slope }) => kept.length * Math.log(share(slope)) - logs(slope));
    expect(result.expected().sum().item()).toBeCloseTo(kept.length / share(read(result.values).slope), 6);
  });

  it("leaves out every bin that a window touches, whatever it holds", () => {
    const counts = histogram(events, { bins: 10, range });
    const blind = counts.where(counts.coords.x_bins.ne(1.5));
    const result = fit(blind, extended, { exclude: [[1.2, 2.1]] });
    const term = ({ n, slope }, bin) =>
      poisson(counts.values[bin], (n * decay(slope, bin / 2, bin / 2 + 0.5)) / decay(slope, 0, 5));
    expectMinimumOf(result, (p) => sum([0, 1, 5, 6, 7, 8, 9].map((bin) => term(p, bin))));
    expect(result.ndf.item()).toBe(5);
  });

  it("is one for all data sets, or one for each", () => {
    const both = (given) => read(fit([events, events], [extended, extended], { range, exclude: given }).errors).n;
    expect(both(exclude) * Math.SQRT2).toBeCloseTo(read(fit(events, extended, { range, exclude }).errors).n, 3);
    expect(both([exclude, exclude])).toBe(both(exclude));
    expect(both([exclude, []])).toBeLessThan(both(exclude));
  });
});

describe("derived", () => {
  const model = pdf.mix([pdf.gauss("mu", "sigma"), pdf.gauss("mu", "wide")], ["f"]);
  const events = model.sample(3000, { params: { mu: 0, sigma: 1, wide: 3, f: 0.6 }, seed: 2 });
  const plain = fit(events, model, { params: { sigma: 1, wide: 3 } });
  const derived = { wide: ({ sigma, k }) => sigma * k, area: ({ wide, f }) => wide * (1 - f) };
  const result = fit(events, model, { derived, params: { sigma: 1, k: 2.5 } });

  it("gives the fit of the parameters that it defines, with their errors and profiles", () => {
    expect(result.parameters).toEqual(["mu", "sigma", "wide", "f", "k", "area"]);
    for (const name of plain.parameters) {
      expect(read(result.values)[name]).toBeCloseTo(read(plain.values)[name], 5);
      expect(read(result.errors)[name]).toBeCloseTo(read(plain.errors)[name], 5);
    }
    const [ours, theirs] = [result, plain].map((each) => each.profileErrors("wide", { sigma: 2 }));
    for (const side of ["low", "high"]) expect(read(ours[side]).wide).toBeCloseTo(read(theirs[side]).wide, 4);
    expect(read(result.values).area).toBeCloseTo(derived.area(read(plain.values)), 5);
    expect(result.curve().values[90]).toBeCloseTo(plain.curve().values[90], 2);
  });

  it("needs no starts, counts its new parameters in ndf, and takes weights", () => {
    const weights = events.abs().add(20);
    const counts = histogram(events, { bins: 30, range: [-8, 8], weights });
    const [ours, theirs] = [{ derived }, {}].map((options) => fit(counts, model, options));
    expect(ours.ndf.item()).toBe(theirs.ndf.item());
    expect(ours.nll.item()).toBeCloseTo(theirs.nll.item(), 4);
    expect(read(ours.errors).wide).toBeCloseTo(read(theirs.errors).wide, 4);
  });
});

it("profile errors rise by sigma²/2", () => {
  const result = fit([0.1, 0.4, 0.5, 0.9], pdf.sum({ n: pdf.uniform() }), { range: [0, 1] });
  for (const sigma of [0.5, 1, 3]) {
    const { low, high } = result.profileErrors("n", { sigma });
    for (const side of [low, high]) expect(poisson(4, 4 + read(side).n)).toBeCloseTo(sigma ** 2 / 2, 4);
  }
});

describe("a product", () => {
  const range = { m: [0, 6], t: [0, 5] };
  const signal = pdf.product({ m: pdf.gauss("mu", "sigma"), t: pdf.exponential("fast") });
  const model = pdf.sum({ s: signal, b: pdf.product({ t: pdf.exponential("slow"), m: pdf.uniform() }) });
  const draw = (name, shapes, seed) =>
    concat(
      shapes.map((shape, k) => shape.sample(400, { range: range[name], seed: seed + k })),
      "sample",
    ).rename(name);
  const m = draw("m", [pdf.gauss(3, 0.3), pdf.uniform()], 1);
  const t = draw("t", [pdf.exponential(-1.5), pdf.exponential(-0.3)], 3);
  const data = new Dataset({ t, m });
  const area = (p, low, high) => simpson((x) => gauss(x, p.mu, p.sigma), low, high, 60);
  const inCell = (p, [m0, m1], [t0, t1]) =>
    (p.s * area(p, m0, m1) * decay(p.fast, t0, t1)) / (area(p, 0, 6) * decay(p.fast, 0, 5)) +
    (p.b * (m1 - m0) * decay(p.slow, t0, t1)) / (6 * decay(p.slow, 0, 5));
  const density = (p) => {
    const [peak, flat] = [p.s / (area(p, 0, 6) * decay(p.fast, 0, 5)), p.b / (6 * decay(p.slow, 0, 5))];
    return (i) =>
      peak * gauss(m.values[i], p.mu, p.sigma) * Math.exp(p.fast * t.values[i]) + flat * Math.exp(p.slow * t.values[i]);
  };
  const events = [...m.values.keys()];

  it("fits a Dataset, from estimated starts", () => {
    const result = fit(data, model, { range });
    expectMinimumOf(result, (p) => p.s + p.b - sum(events.map(density(p)).map(Math.log)));
    const params = read(result.values);
    expect(model.evaluate(data, { params, range }).values[7]).toBeCloseTo(density(params)(7), 6);
    expect(result.expected({ bins: 3 }).isel({ m_bins: 1, t_bins: 0 }).item()).toBeCloseTo(
      inCell(params, [2, 4], [0, 5 / 3]),
      4,
    );
    expect(result.projection("t").expected({ bins: 5 }).values[1]).toBeCloseTo(inCell(params, [0, 6], [1, 2]), 4);
    expect(result.projection("m").observed().sum().item()).toBe(800);
    expect(() => result.curve()).toThrow(/projection\("m"\)/);
  });

  it("leaves out a window of one variable", () => {
    const kept = events.filter((i) => t.values[i] < 1 || t.values[i] >= 2);
    const nll = (p) => p.s + p.b - inCell(p, [0, 6], [1, 2]) - sum(kept.map(density(p)).map(Math.log));
    expectMinimumOf(fit(data, model, { range, exclude: { t: [[1, 2]] } }), nll);
  });

  it("fits a histogram, whose order of variables does not matter, and is drawn in each", async () => {
    const counts = histogram2d(t, m, { bins: [5, 60], range: [range.t, range.m] });
    const cells = [...counts.values.keys()].filter((i) => i >= 60);
    const expected = (p, i) =>
      inCell(p, [(i % 60) / 10, (i % 60) / 10 + 0.1], [Math.floor(i / 60), Math.floor(i / 60) + 1]);
    const [result, turned] = [counts, counts.transpose()].map((each) => fit(each, model, { exclude: { t: [[0, 1]] } }));
    expectMinimumOf(result, (p) => sum(cells.map((i) => poisson(counts.values[i], expected(p, i)))));
    expect(result.ndf.item()).toBe(240 - 6);
    expect(turned.nll.item()).toBeCloseTo(result.nll.item(), 6);
    expect(result.components().s.dims).toEqual(counts.dims);
    expect(String(await plot(result))).toContain("<svg");
  });

  it("multiplies mixtures out, and shares parameters between variables", () => {
    const mixed = pdf.product({ m: pdf.mix([pdf.gauss("mu", "a"), pdf.uniform()], ["f"]), t: pdf.weibull(1, "a") });
    const nll = (p) => {
      const [peak, time] = [p.f / area({ mu: p.mu, sigma: p.a }, 0, 6), decay(-1 / p.a, 0, 5)];
      return -sum(
        events.map(
          (i) => Math.log(peak * gauss(m.values[i], p.mu, p.a) + (1 - p.f) / 6) - t.values[i] / p.a - Math.log(time),
        ),
      );
    };
    expectMinimumOf(fit(data, mixed, { range }), nll);
  });

  it.each([
    [() => pdf.sum({ s: signal, b: pdf.uniform() }), /same variables/],
    [() => fit(m, model), /variables m, t; give a Dataset/],
    [() => fit(new Dataset({ m }), model), /"t"/],
    [() => fit(data, pdf.uniform()), /pdf.product/],
    [() => fit(data, model, { range: [0, 6] }), /range must be given by name/],
    [() => fit(data, model, { range: { mass: [0, 6] } }), /"mass"/],
    [() => model.sample(3), /one variable/],
    [() => fit(m, pdf.uniform(), { range: [0, 6], exclude: [1, 2] }), /list of windows/],
    [() => fit(m, pdf.uniform(), { range: [0, 6], exclude: [[-1, 7]] }), /leaves nothing/],
    [() => fit(m, pdf.gauss(0, "a"), { derived: { a: ({ b }) => b, b: ({ a }) => a } }), /depends on itself/],
    [() => fit(m, pdf.gauss(0, "a"), { derived: { a: ({ b }) => b }, params: { a: 1 } }), /is derived/],
    [() => fit(m, pdf.gauss(0, "a")).profileErrors("a", { sigma: 0 }), /above 0/],
    [() => pdf.voigt(0, 1, -1), /0 or more/],
  ])("and the options refuse bad input with the cause (%#)", (call, message) => expect(call).toThrow(message));
});
