import { describe, expect, it } from "vitest";
import { DataArray, histogram } from "xhist";
import { type FitResult, fit, pdf, templateModel } from "xhist/fit";
import { bins } from "./oracle.js";

const TOYS = 400;
const EVENTS = 1500;
const range = [0, 6];

/** Within 3.5 standard errors of a mean of 0 and a width of 1. */
function expectStandard(pulls: DataArray): void {
  expect(pulls.count().item()).toBe(TOYS);
  expect(Math.abs(pulls.mean().item())).toBeLessThan(3.5 / Math.sqrt(TOYS));
  expect(Math.abs(pulls.std().item() - 1)).toBeLessThan(3.5 / Math.sqrt(2 * TOYS));
}

function expectPulls(result: FitResult, truth: Record<string, number>): void {
  for (const name of result.parameters)
    expectStandard(result.values.get(name).sub(truth[name]).div(result.errors.get(name)));
}

describe("pulls have mean 0 and width 1", () => {
  const model = pdf.mix([pdf.gauss("mu", "sigma"), pdf.exponential("slope")], ["f"]);
  const params = { mu: 3, sigma: 0.3, slope: -0.5, f: 0.3 };
  const toys = ({ values }: DataArray) =>
    new DataArray(values, { dims: ["toy", "n"], shape: [TOYS, EVENTS], name: "x" });
  const plain = toys(model.sample(TOYS * EVENTS, { params, range, seed: 1 }));
  // Events drawn evenly and weighted by the density: the weights depend strongly on x.
  const even = toys(pdf.uniform().sample(TOYS * EVENTS, { range, seed: 2 }));
  const noise = toys(pdf.exponential(-1).sample(TOYS * EVENTS, { seed: 3 }));
  const weights = model.evaluate(even, { params, range }).mul(noise);

  it("unbinned", () => expectPulls(fit(plain, model, { range, dims: ["n"], params }), params));
  it("unbinned and weighted", () => expectPulls(fit(even, model, { range, dims: ["n"], params, weights }), params));
  it("binned and weighted", () =>
    expectPulls(fit(histogram(even, { bins: 40, range, dims: ["n"], weights }), model, { params }), params));

  it("binned, with p-values that are uniform", () => {
    const result = fit(histogram(plain, { bins: 30, range, dims: ["n"] }), model);
    expectPulls(result, params);
    expectStandard(result.p.sub(0.5).mul(Math.sqrt(12)));
  });

  it.each(["gamma", "normal", false] as const)("templates, with binByBin %s", (binByBin) => {
    const background = bins([900, 700, 500, 400, 300], [900, 900, 500, 600, 300]);
    const result = templateModel({
      channels: {
        sr: { processes: { signal: bins([5, 60, 200, 60, 5], [0, 0, 0, 0, 0]).expandDims({ toy: TOYS }), background } },
      },
      signals: ["signal"],
      systematics: [
        { name: "rate", process: "background", norm: 1.05 },
        { name: "tilt", process: "background", up: bins([960, 720, 500, 390, 280]) },
      ],
      binByBin,
    }).fit({ data: { toy: 5 } });
    expectPulls(result, { signal: 1, rate: 0, tilt: 0 });
    expectStandard(result.p.sub(0.5).mul(Math.sqrt(12)));
  });
});
