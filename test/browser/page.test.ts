import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { DataArray, histogram } from "xhist";
import { openDataArray, openDataset, save } from "xhist/io";
import { scratch } from "../io/fixtures.js";
import { inChromium } from "./chromium.js";

const COADS = "examples/data/coads.nc";
const file = scratch();

const settled = (tab) => tab.waitForSelector('main[aria-busy="false"]', { state: "attached" });
const cells = (tab) => tab.$$eval("tr", (rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));

async function type(tab, name, text) {
  await tab.fill(`[name=${name}]`, text);
  await tab.press(`[name=${name}]`, "Tab");
  await settled(tab);
}

async function downloaded(tab) {
  const [download] = await Promise.all([tab.waitForEvent("download"), tab.click("#download")]);
  const path = file(download.suggestedFilename());
  await download.saveAs(path);
  return openDataArray(path);
}

async function drop(tab, name, text) {
  const dataTransfer = await tab.evaluateHandle(
    ([name, text]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], name));
      return transfer;
    },
    [name, text],
  );
  await tab.dispatchEvent("#drop", "drop", { dataTransfer });
  await settled(tab);
}

inChromium("the example page, from its production bundle", (newTab) => {
  let server: ChildProcess;
  let url: string;
  beforeAll(async () => {
    server = spawn(process.execPath, ["examples/browser/serve.js", "--port", "0"], {
      stdio: ["ignore", "pipe", "inherit"],
    });
    const [output] = await Promise.race([once(server.stdout, "data"), once(server, "exit")]);
    [url] = /http:\S+/.exec(String(output));
  });
  afterAll(() => server?.kill());

  async function visit(path) {
    const tab = await newTab();
    await tab.goto(url);
    if (path) await tab.setInputFiles("#file", path).then(() => settled(tab));
    return tab;
  }

  test("NetCDF is filled with SIMD, and the numbers equal Node's", async () => {
    const tab = await visit(COADS);
    await type(tab, "bins", "72");
    await type(tab, "range", "-3, 33");
    const sst = (await openDataset(COADS)).get("sst");
    const h = histogram(sst, { bins: 72, range: [-3, 33], dims: ["lat", "lon"] });
    expect(await tab.textContent("#status")).toMatch(/194,400 values .* simd path/);
    expect((await downloaded(tab)).equals(h)).toBe(true);
    const [header, ...rows] = await cells(tab);
    const medians = rows.map((row) => Number(row[header.indexOf("median")]));
    expect(medians).toEqual(Array.from(h.hist.median().values, (value) => Number(value.toPrecision(6))));
    expect(await tab.textContent("#picture svg")).toContain("Sea surface temperature (degC)");

    await tab.selectOption("[name=variable]", "air");
    await tab.check("[name=dims][value=month]");
    await settled(tab);
    expect((await downloaded(tab)).equals(histogram((await openDataset(COADS)).get("air"), { bins: 72 }))).toBe(true);
  });

  test("the example button needs no file, and a result too large to draw can still be saved", async () => {
    const tab = await visit();
    await tab.click("#example");
    await tab.waitForSelector("#picture svg");
    await tab.uncheck("[name=dims][value=lat]");
    await tab.uncheck("[name=dims][value=lon]");
    await tab.check("[name=dims][value=month]");
    await settled(tab);
    expect(await tab.textContent("#problem")).toMatch(/No picture: 90 panels/);
    expect(await tab.textContent("caption")).toBe("The first 200 of 16200");
    expect(await tab.isVisible("#download")).toBe(true);
  });

  test("a dropped CSV file is weighted, and its labels stay text", async () => {
    const label = "<img src=x onerror=alert(1)>";
    const tab = await visit();
    await drop(tab, "shop.csv", `price,${label},n\n1,<script>,2\n2,b,3\n4,<script>,5\n`);
    await tab.selectOption("[name=weights]", "n");
    await type(tab, "bins", "0, 3, 6");
    expect([...(await downloaded(tab)).values]).toEqual([5, 5]);
    await tab.selectOption("[name=variable]", label);
    await settled(tab);
    expect(await cells(tab)).toEqual([
      ["count", "mode"],
      ["10", "<script>"],
    ]);
    expect(await tab.textContent("#picture")).toContain(label);
    expect(await tab.locator("body img, body script").count()).toBe(0);
  });

  test("a bad file or bad bins get a message, and the page goes on", async () => {
    writeFileSync(file("broken.nc"), "CDF\x01 and no more");
    const tab = await visit(file("broken.nc"));
    expect(await tab.textContent("#problem")).toContain("broken.nc");
    await drop(tab, "good.csv", "x\n1\n2\n");
    await type(tab, "bins", "sturgess");
    expect(await tab.textContent("#problem")).toContain("sturges");
    expect(await tab.isVisible("#download")).toBe(false);
    await type(tab, "bins", "sturges");
    expect(await tab.textContent("#problem")).toBe("");
    expect(await tab.isVisible("#picture svg")).toBe(true);
  });

  test("the page keeps answering while 10^7 values of Arrow are read and filled", async () => {
    const x = new DataArray(
      new Float32Array(1e7).map((_, i) => Math.sin(i)),
      { dims: ["i"], name: "x" },
    );
    await save(x, file("large.arrow"), { layout: "tensor" });
    const tab = await visit();
    await tab.evaluate(() => {
      window.turns = 0;
      setInterval(() => {
        if (document.querySelector("#status").textContent.endsWith("…")) window.turns++;
      });
    });
    await tab.setInputFiles("#file", file("large.arrow"));
    await settled(tab);
    // Work on the page's own thread would let no timer run between its start and its end.
    expect(await tab.evaluate("turns")).toBeGreaterThan(5);
    expect((await downloaded(tab)).equals(histogram(x, { bins: 50 }))).toBe(true);
  });
});
