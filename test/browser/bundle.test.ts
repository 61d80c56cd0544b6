import { execFileSync } from "node:child_process";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import ts from "typescript";
import { expect, test } from "vitest";
import { DataArray, histogram } from "xhist";
import { plot } from "xhist/plot";
import { inChromium } from "./chromium.js";

/** A minified script for a browser, and the files that have any code left in it. */
async function bundle(contents) {
  const stdin = { contents, resolveDir: process.cwd() };
  const { outputFiles, metafile } = await build({ stdin, bundle: true, minify: true, write: false, metafile: true });
  const inputs = Object.entries(Object.values(metafile.outputs)[0].inputs);
  return { code: outputFiles[0].text, files: inputs.filter(([, own]) => own.bytesInOutput > 0).map(([name]) => name) };
}

const SMALL = `
import { fillPath, histogram } from "xhist";
const h = histogram(new Float64Array(100000).map((_, i) => (i * i) % 1009), { bins: 37 });
globalThis.result = { path: fillPath(), counts: [...h.values], median: h.hist.median().item() };`;

test("a bundle of histogram and .hist leaves Arrow out, and is under 80 kB gzipped", async () => {
  const { code, files } = await bundle(SMALL);
  expect(files).toContainEqual(expect.stringContaining("dist/chunks/register-"));
  expect(files.filter((name) => /arrow|flatbuffers/.test(name))).toEqual([]);
  expect(gzipSync(code).length).toBeLessThan(80_000);
});

test("such a bundle still says that units differ", async () => {
  const { code } = await bundle(`
    import { histogram } from "xhist";
    const [m, s] = ["m", "s"].map((units) => histogram(histogram([1]).assignAttrs({ units })));
    try { m.add(s); } catch (error) { console.log(error.code); }`);
  expect(execFileSync(process.execPath, { input: code, encoding: "utf8" })).toBe("MISMATCH\n");
});

test("xhist/plot/text brings in no graphics library", async () => {
  const { files } = await bundle('import * as text from "xhist/plot/text"; globalThis.text = text;');
  expect(files).toContainEqual(expect.stringContaining("dist/chunks/text-"));
  expect(files.filter((name) => /observablehq|linkedom|d3-/.test(name))).toEqual([]);
});

test("keepNames adds nothing to a loop that is compiled from its own text", async () => {
  const stdin = { contents: 'export * from "xhist"; export * as io from "xhist/io";', resolveDir: process.cwd() };
  const { outputFiles } = await build({
    stdin,
    bundle: true,
    keepNames: true,
    format: "esm",
    write: false,
    external: ["h5wasm"],
  });
  const loops = [];
  const visit = (node) => {
    if (ts.isCallExpression(node) && node.expression.getText() === "specialise")
      loops.push(node.arguments[0].getText());
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile("bundle.js", outputFiles[0].text, ts.ScriptTarget.Latest, true));
  expect(loops.length).toBeGreaterThan(10);
  expect(loops.filter((loop) => loop.includes("__name("))).toEqual([]);
});

inChromium("a bundle in Chromium", (newTab) => {
  test("keeps .hist, fills with SIMD and agrees with Node", async () => {
    const tab = await newTab();
    await tab.addScriptTag({ content: (await bundle(SMALL)).code });
    const h = histogram(
      new Float64Array(100000).map((_, i) => (i * i) % 1009),
      { bins: 37 },
    );
    expect(await tab.evaluate("result")).toEqual({
      path: "simd",
      counts: [...h.values],
      median: h.hist.median().item(),
    });
  });

  test("draws the same SVG as Node, and mounts plotOptions with a mark added", async () => {
    const { code } = await bundle(`
      import * as Plot from "@observablehq/plot";
      import { histogram } from "xhist";
      import { plot, plotOptions } from "xhist/plot";
      const both = { a: histogram([1, 2, 2, 3], { bins: 2 }), b: histogram([1, 3, 3], { bins: 2 }) };
      const options = plotOptions(both, { ratio: true });
      document.body.append(Plot.plot({ ...options, marks: [options.marks, Plot.text([[2, 1]], { text: ["here"] })] }));
      globalThis.svg = plot(both, { ratio: true });`);
    const tab = await newTab();
    await tab.addScriptTag({ content: code });
    const both = { a: histogram([1, 2, 2, 3], { bins: 2 }), b: histogram([1, 3, 3], { bins: 2 }) };
    expect(await tab.evaluate("svg")).toBe(await plot(both, { ratio: true }));
    expect(await tab.locator("body > svg text").allTextContents()).toEqual(expect.arrayContaining(["here", "a / b"]));
  });
});

test("a bundle of histogram alone says what brings in each further method", async () => {
  const methods = Object.getOwnPropertyNames(DataArray.prototype);
  const { code } = await bundle(`import { histogram } from "xhist";
    const h = histogram([1, 2]);
    globalThis.result = ${JSON.stringify(methods)}.filter((name) => !(name in h)).length;
    try { h.round(); } catch (error) { globalThis.result += error.message; }`);
  const output = execFileSync(process.execPath, { input: `${code}; console.log(result)`, encoding: "utf8" });
  expect(output).toMatch(/^0this bundle .* DataArray\.from/);
});

test("in a bundle, what comes with the names Dataset and profile is there", async () => {
  const { code } = await bundle(`import { Dataset, profile } from "xhist";
    const means = profile([0, 1], [2, 4], { bins: 2 });
    globalThis.result = Dataset.from(JSON.parse(JSON.stringify(means))).hist.rebin(2).get("mean").item();`);
  expect(execFileSync(process.execPath, { input: `${code}; console.log(result)`, encoding: "utf8" })).toBe("3\n");
});
