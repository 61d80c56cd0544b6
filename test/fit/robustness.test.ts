import { describe, expect, it } from "vitest";
import { concat, histogram } from "xhist";
import { fit, pdf, templateModel } from "xhist/fit";
import { bins, read } from "./oracle.js";

const gauss = pdf.gauss("mu", "sigma");

describe("estimated starts", () => {
  it("find a peak beside a taller bump of the background", () => {
    const model = pdf.sum({ signal: pdf.gauss("mu", 0.3), background: pdf.template(bins([3, 3, 20, 3, 3, 3, 3, 3])) });
    const options = { range: [0, 8] };
    const params = { mu: 6, signal: 150, background: 2000 };
    for (let seed = 0; seed < 5; seed++) {
      const events = model.sample(2150, { ...options, params, seed });
      for (const data of [events, histogram(events, { ...options, bins: 40 })]) {
        expect(fit(data, model, options).nll.item()).toBeCloseTo(
          fit(data, model, { ...options, params }).nll.item(),
          4,
        );
      }
    }
  });
});

describe("a custom pdf", () => {
  it.each([30, 10, 4])("has the errors of the built-in one far from zero: τ = %d", (tau) => {
    const range = [2000, 2020];
    const years = pdf.exponential(-1 / tau).sample(2000, { range, seed: 1 });
    const exact = fit(years, pdf.exponential("slope"), { range });
    const decay = pdf.custom(["tau"], (x, p) => Math.exp(-x / p.tau));
    const { values, errors } = fit(years, decay, { range, params: { tau } });
    const { slope } = read(exact.values);
    expect(read(values).tau * slope).toBeCloseTo(-1, 5);
    expect((read(errors).tau * slope ** 2) / read(exact.errors).slope).toBeCloseTo(1, 3);
  });

  it("does not claim to have measured its own normalization", () => {
    const counts = bins([10, 14, 19, 22, 30]);
    const growth = pdf.custom(["a", "b"], (x, { a, b }) => a * Math.exp(b * x));
    const line = pdf.custom(["a", "b"], (x, { a, b }) => a + b * x);
    for (const params of [{}, { a: 7, b: 2 }]) {
      expect(fit(counts, growth, { params }).status.item()).toMatch(/do not determine a;/);
      expect(fit(counts, line, { params }).converged.item()).toBe(false);
    }
    expect(fit(counts, line, { params: { a: { value: 7, fixed: true } } }).status.item()).toBe("converged");
  });
});

describe("bins without variances", () => {
  const counts = bins([1, 5, 9, 4]);
  const missing = bins([Number.NaN, Number.NaN, Number.NaN, Number.NaN]);

  it("may be a fit's own expectation, which gives the same values back", () => {
    const first = fit(counts, gauss);
    const second = fit(first.expected(), gauss);
    expect(read(second.values).sigma).toBeCloseTo(read(first.values).sigma, 5);
    expect(second.chi2.item()).toBeCloseTo(0, 6);
  });

  it("may be missing in one step", () => {
    const stack = concat([counts, missing], "time");
    const model = templateModel({ channels: { sr: { data: counts, processes: { all: stack } } }, signals: ["all"] });
    expect(fit(stack, gauss).converged.toArray()).toEqual([true, false]);
    expect(model.fit().values.get("all").toArray()).toEqual([expect.closeTo(1, 6), Number.NaN]);
  });
});

it("a template fit says when an empty bin holds it back", () => {
  const processes = { signal: bins([1, 2, 3], [0, 0, 0]), background: bins([4, 2, 0.5], [0.4, 0.2, 0.05]) };
  const options = { channels: { sr: { data: bins([5, 2, 0]), processes } }, signals: ["signal"] };
  expect(templateModel(options).fit().status.item()).toMatch(/^converged, but .*"sr" is held at zero in bin 2/);
  expect(
    templateModel({ ...options, params: { signal: { min: 0 } } })
      .fit()
      .status.item(),
  ).toBe("converged");
});
