import { build } from "esbuild";
import { expect, test } from "vitest";
import { save } from "xhist/io";
import { CF_FORMATS, cube, scratch, withServer } from "../io/fixtures.js";
import { inChromium } from "./chromium.js";

const file = scratch();

const ENTRY = `
import { openDataArray } from "xhist/io";
globalThis.sums = async (names) => {
  const sums = [];
  for (const name of names) {
    const sources = name.endsWith(".zarr") ? [name] : [name, await (await fetch(name)).blob()];
    for (const source of sources) sums.push((await openDataArray(source, { isel: { time: 2 } })).sum().item());
  }
  return sums;
};`;

inChromium("in a browser", (newTab) => {
  test("NetCDF and Zarr open from a URL and from a Blob", async () => {
    const data = cube(4, 200, 200);
    for (const [, extension, options] of CF_FORMATS) await save(data, file(`t${extension}`), options);
    await save(data, file("t.nc.gz"), { format: "netcdf3" });
    const stdin = { contents: ENTRY, resolveDir: process.cwd() };
    await build({
      stdin,
      bundle: true,
      splitting: true,
      format: "esm",
      platform: "browser",
      outdir: file(),
      logLevel: "error",
    });
    const page = '<script type="module" src="stdin.js"></script>';
    const intercept = ({ url }, response) =>
      url === "/" && response.writeHead(200, { "Content-Type": "text/html" }).end(page);
    await withServer(file(), { intercept }, async ({ url }) => {
      const tab = await newTab();
      await tab.goto(url);
      const sums = await tab.evaluate('sums(["t.nc", "t.classic.nc", "t.nc.gz", "t.zarr"])');
      expect(sums).toEqual(new Array(7).fill(data.isel({ time: 2 }).sum().item()));
    });
  });
});
