import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DataArray, Dataset, histogram, histogram2d } from "xhist";
import { openDataArray } from "xhist/io";
import { plot, textPlot } from "xhist/plot";
import { scratch } from "../io/fixtures.js";
import { holding, textsOf } from "./reading.js";

const DISPLAY = Symbol.for("Jupyter.display");
const MARKUP = '"><script>&amp;';
const named = (name) => histogram(new DataArray([name, "b"], { name, attrs: { units: name } }));

describe("labels stay text", () => {
  test("in SVG and HTML", async () => {
    const subject = { [MARKUP]: named(MARKUP), ["__proto__"]: named(MARKUP) };
    const svg = await plot(subject, { title: MARKUP });
    expect(textsOf(svg).filter((text) => text === MARKUP)).toHaveLength(3);
    expect(textsOf(svg)).toContain("__proto__");
    const page = await plot(subject, { title: MARKUP, format: "html" });
    expect(page).toMatch(/^<!doctype html>/);
    expect(page).toContain(svg);
    expect(page).not.toContain("<script");
  });

  test("without what XML or a terminal cannot hold", async () => {
    const label = "\x1b[2J\0\ud800\uffff";
    expect(await plot(named(label), { title: label })).not.toMatch(/[^\n\P{Cc}]|\p{Cs}|\uffff/u);
    expect(textPlot(named(label), { title: label })).not.toMatch(/[^\n\P{Cc}]/u);
    expect(textPlot(named(label))).toContain("\\u001b[2J");
  });
});

test("an SVG needs nothing else, and is the same every time", async () => {
  const svg = await plot(histogram2d([1, 2], [1, 2]), { width: 500, height: 300 });
  expect(svg).toMatch(/^<svg [^>]*viewBox="0 0 500 300"[^>]* xmlns="http:\/\/www.w3.org\/2000\/svg"/);
  expect(svg).toMatch(/<rect [^>]*fill="white"/);
  expect(svg).not.toMatch(/href|<style|url\(/);
  expect(await plot(histogram2d([1, 2], [1, 2]), { width: 500, height: 300 })).toBe(svg);
});

test("any contents on any scale give finite geometry, and text within its width", async () => {
  const content = fc.oneof(fc.double({ min: -1e300, max: 1e300 }), fc.constantFrom(0, 1, Number.NaN, Infinity));
  const cases = fc.record({
    values: fc.array(content, { minLength: 4, maxLength: 4 }),
    scale: fc.constantFrom(1e-200, 1e-7, 1, 1e15, 1e200),
    flat: fc.boolean(),
    log: fc.boolean(),
    width: fc.integer({ min: 20, max: 120 }),
  });
  const check = async ({ values, scale, flat, log, width }) => {
    const square = new DataArray(Float64Array.from(values), { dims: ["x_bins", "y_bins"], shape: [2, 2] });
    const h = (flat ? holding(values, values.map(Math.abs)) : square).hist.scale(scale, "x");
    expect(await plot(h, { log })).not.toMatch(/NaN|Infinity|undefined/);
    for (const line of textPlot(h, { log, width }).split("\n")) expect(line.length).toBeLessThanOrEqual(width);
  };
  await fc.assert(fc.asyncProperty(cases, check), { seed: 2, numRuns: 80 });
});

describe("text", () => {
  test("bars are in proportion, and negative ones go left", () => {
    expect(textPlot(holding([2, -1, 0], [1, 1, 0]), { width: 23 }).split("\n")).toEqual([
      "Bin content by x",
      "[0, 1)  2     │████████",
      "[1, 2) -1 ████│",
      "[2, 3]  0     │",
    ]);
  });

  test("shades have the second variable rising upwards", () => {
    const lines = textPlot(histogram2d([0, 2], [0, 2], { bins: 2, weights: [1, 10] })).split("\n");
    expect(lines.slice(1, 3)).toEqual(["[1, 2] │        ████████│", "[0, 1) │········        │"]);
  });
});

describe("in a notebook", () => {
  test("a histogram shows its picture, and anything else its escaped printout", async () => {
    expect((await named(MARKUP)[DISPLAY]())["text/html"]).toMatch(/<svg.*&lt;script&gt;/s);
    const array = new DataArray([1], { name: MARKUP });
    for (const value of [array, new Dataset({ [MARKUP]: array })]) {
      const bundle = await value[DISPLAY]();
      expect(bundle["text/plain"]).toBe(String(value));
      expect(bundle["text/html"]).toContain("&lt;script&gt;");
      expect(bundle["text/html"]).not.toMatch(/<script|<svg/);
    }
  });
});

describe("npm start", () => {
  const file = scratch();
  test("prints each month, and writes the histogram and the picture in the README", async () => {
    const output = execFileSync(process.execPath, [resolve("examples/sea-temperature.js")], {
      cwd: file(),
      encoding: "utf8",
    });
    const saved = await openDataArray(file("output/sea-temperature.arrow"));
    const medians = [...output.matchAll(/^ +\d+ +([\d.]+) .* to /gm)].map(([, median]) => median);
    expect(medians).toEqual(Array.from(saved.hist.median().values, (median) => median.toFixed(2)));
    expect(medians).toHaveLength(12);
    for (const name of ["sea-temperature.svg", "median-map.svg"])
      expect(readFileSync(file(`output/${name}`), "utf8")).toBe(readFileSync(`docs/images/${name}`, "utf8"));
  });
});
