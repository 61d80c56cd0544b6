import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { openDataset } from "xhist/io";
import { records, scratch } from "./process.js";

const EXAMPLE = fileURLToPath(new URL("../../examples/efficiency/run.js", import.meta.url));
const NAN = Number.NaN;

const { launch, ok, path, refused } = scratch({
  "cal.csv": "P,DLLK,w,muon\n1,5,2,0\n1,1,1,0\n1,-1,1,0\n1,9,7,1\n15,5,1,0\n15,-1,3,0\n",
  "more.csv": "P,DLLK,w,muon\n1,-1,4,0\n25,5,1,0\n",
  "flat.json": Buffer.from('\ufeff{"P": [0, 10, 20, 30]}', "utf16le"),
  "nested.json": '{"K": {"P": [0, 10, 20, 30]}, "Pi": {"P": [0, 30]}}',
  "twice.json": '{"P": [0, 1], "P": [0, 2]}',
  "broken.json": '{\n"P": [0, 1],\n}',
  "events.csv": "id,a_mom,b_mom\nfirst,1,15\nsame bin,1,2\nempty,1,25\noutside,99,25\nmissing,,1\n",
});
const options = "--cut 'DLLK > 0' 'DLLK > 4' --weights w --where 'muon == 0'";
let warnings = "";
beforeAll(async () => {
  warnings = (await ok(`efficiency cal.csv --var P --binning nested.json --particle K ${options} -o K.arrow`)).err;
});

/** The variance of a weighted efficiency, from the squared weights that passed and failed. */
const variance = (e, passed, failed, total) => ((1 - e) ** 2 * passed + e ** 2 * failed) / total ** 2;

describe.concurrent("efficiency", () => {
  test("maps each cut, and warns of the empty bin", async () => {
    const map = (await openDataset(path("K.arrow"))).get("efficiency");
    expect(map.coords.cut.toArray()).toEqual(["DLLK > 0", "DLLK > 4"]);
    expect(map.toArray()).toEqual([
      [3 / 4, 1 / 4, NAN],
      [2 / 4, 1 / 4, NAN],
    ]);
    expect(map.variances[0]).toBeCloseTo(variance(3 / 4, 5, 1, 4), 14);
    expect(warnings).toMatch(/^xhist: warning: 1 of 3 bins is empty \(the first at P_bins = 20\)[^\n]*\n$/);
  });

  test("merged maps equal the map of all the files", async () => {
    await ok(`efficiency more.csv --binning flat.json ${options} -o more.arrow`);
    const whole = await ok(`efficiency cal.csv more.csv --binning flat.json ${options}`);
    expect(await ok("merge K.arrow more.arrow")).toEqual(whole);
    expect(records(whole.out).map((row) => row.efficiency)).toEqual([3 / 8, 1 / 4, 1, 2 / 8, 1 / 4, 1]);
    await refused("merge K.arrow more.arrow --histogram efficiency", /do not add/);
  });

  test.each([
    ["--binning nested.json", /edges for K, Pi; name one with --particle/],
    ["--binning nested.json --particle pi", /did you mean "Pi"/],
    ["--binning flat.json --var DLLK", /unknown variable "DLLK"; flat\.json has P/],
    ["--binning twice.json", /"P" occurs twice/],
    ["--binning broken.json", /no valid JSON \(line 3: /],
  ])("refuses %s", (flags, message) => refused(`efficiency cal.csv ${flags} --cut DLLK>0`, message));
});

describe.concurrent("lookup", () => {
  test("shows the interval of a bin where none passed", async () => {
    const { out } = await ok("efficiency cal.csv --var P --bins 0,10,20 --cut 'DLLK > 6' --to text");
    expect(out).toMatch(/\[10, 20\] +0(\.0+)? \[0(\.0+)?, 0\.60\]/);
  });

  test("says when an error is zero", async () => {
    await ok("efficiency cal.csv --var P --bins 0,10,20 --cut 'DLLK > 6' -o none.arrow");
    const { err } = await ok("lookup events.csv --track b=none.arrow --var P=mom");
    expect(err).toMatch(/b_efficiency_error is 0 for 1 event,/);
  });

  test("gives each track's efficiency, the product and its error, and counts the rest", async () => {
    const { out, err } = await ok(
      "lookup events.csv --track a=K.arrow:DLLK>0 --track 'b=K.arrow:DLLK > 0' --var P=mom",
    );
    const [first, same, ...rest] = records(out);
    const [a, b] = [Math.sqrt(variance(3 / 4, 5, 1, 4)), Math.sqrt(variance(1 / 4, 1, 9, 4))];
    expect(first).toEqual({
      ...{ id: "first", a_mom: 1, b_mom: 15, a_efficiency: 3 / 4, b_efficiency: 1 / 4, efficiency: 3 / 16 },
      a_efficiency_error: expect.closeTo(a, 14),
      b_efficiency_error: expect.closeTo(b, 14),
      efficiency_error: expect.closeTo(Math.hypot(a / 4, (3 * b) / 4), 14),
    });
    expect(same).toMatchObject({ efficiency: 9 / 16, efficiency_error: expect.closeTo(2 * (3 / 4) * a, 14) });
    expect(rest.map((row) => [row.a_efficiency, row.efficiency, row.efficiency_error])).toEqual([
      [3 / 4, NAN, NAN],
      [NAN, NAN, NAN],
      [NAN, NAN, NAN],
    ]);
    expect(err).toMatch(/5 events: 2 with an efficiency.*\nNaN for 2 outside .*, and for 1 in an empty bin/);
  });

  test("computes a track's variable, and does not replace columns", async () => {
    const line = "--track a=K.arrow:DLLK>4 --track b=K.arrow:DLLK>4 --var 'P={}_mom + 10' --var b_P=a_mom";
    await ok(`lookup events.csv ${line} -o once.csv`);
    expect(records(readFileSync(path("once.csv"), "utf8"))[0]).toMatchObject({
      a_efficiency: 1 / 4,
      b_efficiency: 1 / 2,
    });
    await refused(`lookup once.csv ${line}`, /already has "a_efficiency"; choose another --name/);
  });

  test.each([
    ["--track a=K.arrow", /has the cuts DLLK > 0, DLLK > 4; name one/],
    ["--track a=K.arrow:DLLK>0", /unknown column "a_P".*--var P=NAME/],
    ["--track a=K.arrow:DLLK>0 --var p=mom", /did you mean "P"/],
    ["--track a=K.arrow:DLLK>0 --var P=mom -o K.arrow", /would overwrite/],
  ])("refuses %s", (flags, message) => refused(`lookup events.csv ${flags}`, message));
});

test("the example's maps predict how many events are selected", { timeout: 180_000 }, async () => {
  const { status, out, err } = await launch(process.execPath, [EXAMPLE, "example"]).ended;
  expect([status, err]).toEqual([0, expect.stringMatching(/bins is empty/)]);
  const [, predicted, selected] = /predict that ([\d.]+)%.* and ([\d.]+)% are/.exec(out);
  expect(Math.abs(predicted - selected)).toBeLessThan(1.5);
  expect(readFileSync(path("example/K.svg"), "utf8")).toContain("DLLK &gt; 8");
});
