import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { DataArray, Dataset, histogram, profile } from "xhist";
import { openDataset, save } from "xhist/io";
import { plot } from "xhist/plot";
import { COADS, scratch } from "./process.js";

const { ok, refused, path } = scratch({ "rain.csv": "year,rain,snow\n2001,5,1\n2004,7,2\n" });
const sst = (await openDataset(COADS)).get("sst");

describe.concurrent("plot", () => {
  test("draws an array, with the options that its flags name", async () => {
    const flags = "--x-domain 100, --y-label North --color-scheme magma --color-domain=-2,30 --theme dark --width 500";
    const { out } = await ok(`plot ${COADS} --var sst --sel month=7 ${flags} --to svg`);
    const color = { scheme: "magma", domain: [-2, 30] };
    const options = { x: { domain: [100, null] }, y: { label: "North" }, color, theme: "dark", width: 500 };
    expect(out).toBe(await plot(sst.sel({ month: 7 }), options));
    await refused(`plot ${COADS}`, /but sst, air; name what to draw with --var/);
  });

  test("draws what stats saved as a median in its band, and a profile as its means", async () => {
    await save(histogram(sst, { bins: 9, dims: ["lat", "lon"] }), path("h.arrow"));
    await ok("stats h.arrow --interval 0.9 -o stats.arrow");
    await ok("plot stats.arrow --colors 'rgb(1, 2, 3)' -o stats.svg");
    expect(readFileSync(path("stats.svg"), "utf8")).toMatch(/>median<.*interval<.*"area"[^>]*rgb\(1, 2, 3\)/);
    await save(profile([0, 1], sst.isel({ month: [0, 1], lat: 45, lon: 90 }), { bins: 2 }), path("means.arrow"));
    expect((await ok("plot means.arrow")).out).toMatch(/^Mean of Sea surface/m);
  });

  test("draws a table's column along another", async () => {
    expect((await ok("plot rain.csv --x year --var rain")).out).toMatch(/^rain by year\n2001 5 │●\n2004 7 │ +●\n$/);
  });

  test("--y names the column to draw, and --dims picks one series of a long table", async () => {
    expect((await ok("plot rain.csv --x year --y snow")).out).toMatch(/^snow by year\n2001 1 /);
    const long = "land,year,life\nA,1990,70\nA,2000,72\nB,1990,60\nB,2000,66\n";
    expect((await ok("plot - --x year --y life", long)).err).toMatch(/"year" repeats.*--dims/);
    const { out, err } = await ok("plot - --dims land,year --sel land=B", long);
    expect([out, err]).toEqual([expect.stringMatching(/1990 60 .*\n2000 66 /), ""]);
  });

  test("hist takes the flags of a picture, but not for data", async () => {
    const { out } = await ok("hist rain.csv --var year --weights rain --title Wet --x-label When --to svg");
    for (const text of ["Wet", "When", "Sum of rain"]) expect(out).toContain(`>${text}<`);
    await refused("hist rain.csv --var year --no-errors -o h.arrow", /--no-errors is for a picture, not for arrow/);
    await refused("hist - --var 'Unit Price'", /did you mean "unit price"/, "id,unit price\n1,2\n");
  });

  test("draws all columns of numbers against --x, in their order, and takes a name with a comma whole", async () => {
    const table = 'day,2021,"per 1,000",note,2020\n1,5,1,a,2.5\n2,7,2,b,3.5\n';
    expect((await ok("plot - --header 1 --x day --to svg", table)).out).toMatch(/>2021<.*>per 1,000<.*>2020</s);
    expect((await ok("plot - --header 1 --x day --var 'per 1,000'", table)).out).toMatch(/^per 1,000 by day/);
  });
});

test("a table has the digits that tell its rows apart, and that reach its errors", async () => {
  const near = new DataArray([1000000.25, 1000000.5], { dims: ["i"] });
  const precise = new DataArray([101335.25678, 2], { dims: ["i"], variances: [1e-6, 1] });
  await save(new Dataset({ near, precise }), path("digits.arrow"));
  expect((await ok("convert digits.arrow --to text")).out).toMatch(/1000000\.25 +101335\.2568 .*\n.*1000000\.5 +2 /);
});
