import { describe, expect, test } from "vitest";
import { concat, histogram, histogram2d } from "xhist";
import { fit, pdf, templateModel } from "xhist/fit";
import { plot, plotOptions, textPlot } from "xhist/plot";
import { drawn, holding, lastBlock, textsOf } from "./reading.js";

describe("a shape fit", () => {
  const flat = pdf.sum({ n: pdf.uniform() });

  test("is drawn at the height of its data, over residuals in units of √expected", async () => {
    const result = fit(holding([20, 30, 35, 15]).hist.scale(2), flat);
    const { dots, lines } = drawn(result);
    expect(dots).toEqual([
      [1, 20],
      [3, 30],
      [5, 35],
      [7, 15],
    ]);
    for (const [, height] of lines[0]) expect(height).toBeCloseTo(25, 1);
    for (const [i, [residual]] of lastBlock(textPlot(result)).entries())
      expect(residual).toBeCloseTo([-1, 1, 2, -2][i], 2);
    expect(await plot(result)).toMatch(/n = 100 ± 10;.χ²\/ndf = [\d.]+\/3/);
  });

  test("follows bins of unequal width, which raw values can be given", () => {
    const result = fit([0.5, 1.5, 2.5, 3.5], flat, { range: [0, 4] });
    const heights = drawn(result, { bins: [0, 1, 4] }).lines[0].map(([, height]) => Math.round(height * 10) / 10);
    expect(heights).toEqual([1, 1, 3, 3]);
  });

  test("has a panel for each step, and says which failed", async () => {
    const steps = concat([holding([5, 20, 22, 4]), holding([0, 0, 0, 0])], "run").assignCoords({ run: [7, 8] });
    const result = fit(steps, pdf.gauss("mu", "sigma"));
    const titles = textsOf(await plot(result)).filter((text) => text.startsWith("run"));
    expect(titles).toEqual([expect.stringMatching(/^run = 7, χ²/), "run = 8, the fit failed"]);
    expect(await plot(result, { sel: { run: 7 } })).toContain("sigma = ");
    expect(await plot(result, { sel: { run: 8 }, log: true })).not.toContain("NaN");
    expect(() => plotOptions(result, { stack: true })).toThrow(/is for histograms/);
  });
});

describe("a template fit", () => {
  const [signal, background] = [holding([0, 10], [0, 0]), holding([100, 50], [0, 0])];
  const result = templateModel({
    channels: {
      sr: { data: holding([100, 80]), processes: { signal, background } },
      truth: { masked: true, processes: { signal: histogram2d([0, 1], [0, 1], { bins: 2 }) } },
    },
    signals: ["signal"],
    systematics: [{ name: "rate", process: "background", norm: 1.1 }],
    binByBin: false,
  }).fit();

  test("stacks the signal on top, before and after the fit, under its band", async () => {
    const tops = (view) => drawn(result, { view, channel: "sr" }).areas.map((area) => Math.round(area[2][1]));
    expect(tops("prefit")).toEqual([50, 60, Math.round(60 + 50 * Math.log(1.1))]);
    expect(tops("postfit")).toEqual([50, 80, Math.round(80 + Math.sqrt(80))]);
    const titles = ["sr, before the fit", "sr, after the fit", "truth (masked), after the fit"];
    expect(textsOf(await plot(result))).toEqual(expect.arrayContaining(titles));
  });

  test("shows pulls with their errors, and impacts from the largest down", () => {
    expect(textPlot(result, { view: "pulls" })).toMatch(
      new RegExp(`rate -?0.00 ± ${result.errors.get("rate").item().toFixed(2)}`),
    );
    const impacts = Object.entries(result.impacts("signal").dataVars).map(([name, array]) => [
      name,
      Math.abs(array.item()),
    ]);
    const shown = textPlot(result, { view: "impacts" })
      .split("Impact on signal\n")[1]
      .match(/^ *\w+/gm);
    expect(shown.map((name) => name.trim())).toEqual(impacts.sort((a, b) => b[1] - a[1]).map(([name]) => name));
    expect(drawn(result, { view: "pulls" }).dots).toEqual([[0, 0]]);
  });

  test("draws categories as bars", () => {
    const h = histogram(["e", "mu", "mu"]);
    const model = templateModel({ channels: { all: { data: h, processes: { h } } }, signals: ["h"] });
    expect(drawn(model.fit(), { view: "prefit" }).heights.slice(0, 2)).toEqual([1, 2]);
  });

  test("refuses what it does not have", () => {
    expect(() => plotOptions(result, { view: "pull" })).toThrow(/view must be one of/);
    expect(() => plotOptions(result, { channel: "cr" })).toThrow(/unknown channel "cr"/);
    expect(() => plotOptions(result, { impacts: { poi: "signl" } })).toThrow(/did you mean "signal"/);
  });
});
