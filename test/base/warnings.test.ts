import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { DataArray } from "xhist";
import { histogramFiles, threads } from "xhist/engine";
import { openDataArray, save } from "xhist/io";
import { MAIN } from "../cli/process.js";
import { heard, strictly } from "../generate.js";
import { scratch } from "../io/fixtures.js";

const path = scratch();
const [file, broken] = ["valid.nc", "broken.nc"].map((name) => path(name));
const job = { variables: ["v"], bins: 1, range: [[0, 400]], pieceBytes: 8 };

beforeAll(async () => {
  await save(new DataArray([1, 300, 301], { name: "v", attrs: { valid_range: [0, 100] } }), file, {
    format: "netcdf3",
  });
  writeFileSync(broken, "CDF\x01");
});

test("a handler gets the code and the message, until the last one is restored", async () => {
  const [[, inner], outer] = await heard(async () => {
    const result = await heard(() => openDataArray(file));
    await openDataArray(file, { validRange: false });
    return result;
  });
  expect(inner).toEqual([{ code: "SUSPECT", message: expect.stringMatching(/"v" has values outside .*validRange/) }]);
  expect(outer).toEqual([]);
});

test("validRange makes those values missing", async () => {
  expect((await strictly(() => openDataArray(file, { validRange: true }))).toArray()).toEqual([
    1,
    Number.NaN,
    Number.NaN,
  ]);
});

test("threads pass each of their warnings on once", async () => {
  const [h, warnings] = await heard(() => histogramFiles(file, { ...job, engine: threads(2, { inline: false }) }));
  expect([h.toArray(), warnings.length]).toEqual([[3], 1]);
});

test("a handler that throws fails the call with its own error, and no file is skipped for it", async () => {
  await expect(strictly(() => openDataArray(file))).rejects.toThrow(RangeError);
  for (const engine of [threads(1), threads(2, { inline: false })])
    await expect(strictly(() => histogramFiles(file, { ...job, engine, onError: "skip" }))).rejects.toThrow(RangeError);
});

test("a file that is skipped is a warning", async () => {
  const [, warnings] = await heard(() =>
    histogramFiles([file, broken], { ...job, onError: "skip", reader: { validRange: true } }),
  );
  expect(warnings).toEqual([{ code: "LEFT_OUT", message: expect.stringContaining("broken.nc") }]);
});

test("by default each message goes to console.warn once, and the command prints it with its flags", () => {
  const program = `import { openDataArray } from "xhist/io"; console.warn = console.log;
    for (const _ of [1, 2]) await openDataArray(process.argv[1]);`;
  const run = (...args) =>
    execFileSync("sh", ["-c", '"$@" 2>&1', "sh", process.execPath, ...args], { encoding: "utf8" });
  expect(run("--input-type=module", "-e", program, file)).toMatch(/^xhist: "v" has values outside[^\n]*\n$/);
  expect(run(MAIN, "hist", file).match(/^xhist: warning: "v" .* set --valid-range/gm)).toHaveLength(1);
});
