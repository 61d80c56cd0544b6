import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { DataArray, histogram } from "xhist";
import { formats, openDataArray, openDataset, save } from "xhist/io";
import { plot } from "xhist/plot";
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

async function fetched(tab, button) {
  const [download] = await Promise.all([tab.waitForEvent("download"), tab.click(button)]);
  const path = file(download.suggestedFilename());
  await download.saveAs(path);
  return path;
}

const downloaded = async (tab) => openDataArray(await fetched(tab, "#download"));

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
    await tab.selectOption("[name=view]", "median");
    await settled(tab);
    expect(await tab.textContent("#picture svg")).toContain("lon (degrees_east)");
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

  test("groups, a formula of weights and a cut give what the library gives", async () => {
    const tab = await visit();
    await drop(tab, "sales.csv", "day,price,n\n2020-01-05,1,2\n2020-07-05,2,3\n2020-07-09,4,5\n2020-07-10,5,9\n");
    await tab.selectOption("[name=by]", { label: "day: season" });
    await tab.selectOption("[name=weights]", { label: "a formula…" });
    await type(tab, "formula", "2 * n");
    await type(tab, "where", "n < 9");
    await type(tab, "bins", "0, 3, 6");
    const h = await downloaded(tab);
    expect([h.coords.season.toArray(), h.toArray()]).toEqual([
      ["DJF", "JJA"],
      [
        [4, 0],
        [6, 10],
      ],
    ]);
    await type(tab, "where", "m < 9");
    expect(await tab.textContent("#problem")).toContain('"m"');
  });

  test("an option that a file needs is offered, after an error or a warning", async () => {
    const needed = () => tab.$$eval(".needed > *", (inputs) => inputs.map(({ name }) => name));
    const tab = await visit();
    await drop(tab, "dates.csv", "day\n01/02/2020\n03/04/2020\n");
    expect(await needed()).toContain("dateOrder");
    await tab.selectOption("[name=dateOrder]", { label: "dmy" });
    await tab.waitForSelector("#picture svg");
    expect((await downloaded(tab)).hist.edges().toArray()[0]).toEqual(new Date("2020-02-01"));
    await drop(tab, "words.csv", `x\n${"1.5\n2.5\n".repeat(20)}broken\n`);
    expect(await needed()).toContain("words");
    await tab.selectOption("[name=words]", '"missing"');
    await settled(tab);
    expect((await downloaded(tab)).sum().item()).toBe(40);
  });

  test("what is downloaded in any format opens again as a histogram, and the picture is saved too", async () => {
    const tab = await visit();
    await drop(tab, "x.csv", "x\n1\n2\n2\n");
    await type(tab, "bins", "0, 1.5, 3");
    const picture = async (kind) => readFileSync(await fetched(tab, `#${kind}`));
    expect(String(await picture("svg"))).toBe(await plot(histogram([1, 2, 2], { bins: [0, 1.5, 3] })));
    expect((await picture("png")).readUInt32BE(16)).toBe(2 * 680);
    const other = await visit();
    for (const { name } of formats().filter(({ writable }) => writable)) {
      await tab.selectOption("#format", name);
      await other.setInputFiles("#file", await fetched(tab, "#download"));
      await settled(other);
      expect.soft(await other.textContent("#status"), name).toContain("a saved histogram");
      expect.soft((await cells(other))[1]?.slice(0, 2), name).toEqual(["3", "2.25"]);
      expect(await other.isVisible("[name=bins]")).toBe(false);
    }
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
