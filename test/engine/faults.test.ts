import { spawnSync } from "node:child_process";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { axis, DataArray, histogram } from "xhist";
import { histogramFiles, threads } from "xhist/engine";
import { expectRefusal, expectSame, saved, scratch, spread, table } from "./fixtures.js";

const path = scratch();
const away = threads(2, { inline: false });
const good = await saved(table({ x: spread(20_000) }), path("good.arrow"));
const fixed = { variables: ["x"], bins: 5, range: [[0, 10]] };

test.each([
  [{ variables: undefined }, "INVALID_ARGUMENT", /variables must be at least one/],
  [{ variables: ["x", "x"] }, "INVALID_ARGUMENT", /two of the variables/],
  [{ variables: ["3"] }, "INVALID_ARGUMENT", /constant/],
  [{ variables: ["xx"] }, "UNKNOWN_NAME", /good.arrow has x/],
  [{ weight: "x" }, "UNKNOWN_NAME", /did you mean "weights"/],
  [{ weights: [1] }, "INVALID_ARGUMENT", /weights must be an expression/],
  [{ where: "x >" }, "INVALID_ARGUMENT", /cannot parse "x >"/],
  [{ cuts: [] }, "INVALID_ARGUMENT", /cuts must be at least one/],
  [{ range: [0, 10] }, "INVALID_ARGUMENT", /one for each/],
  [{ bins: "fdd" }, "INVALID_ARGUMENT", /bin rule/],
  [{ dims: ["time"] }, "UNKNOWN_NAME", /unknown dim "time"/],
  [{ engine: "threads" }, "INVALID_ARGUMENT", /engine must be/],
  [{ onError: "ignore" }, "INVALID_ARGUMENT", /onError/],
  [{ reader: { sep: ";" } }, "UNKNOWN_NAME", /unknown option "sep"/],
  [{ variables: { a: "x", b: "x" }, bins: 20_000, range: null }, "LIMIT", /cells/],
])("refuses %j, even when told to skip", (options, code, message) =>
  expectRefusal(histogramFiles(good, { ...fixed, onError: "skip", ...options }), code, message),
);

test("files that disagree are refused, by both their names", async () => {
  const file = (name, values, options) =>
    saved(new DataArray(values, { dims: ["n"], name: "x", ...options }), path(name));
  const bare = await file("bare.nc", [1]);
  const metres = await file("m.nc", [1], { attrs: { units: "m" } });
  const refused = (other, message, options = {}) =>
    expectRefusal(
      histogramFiles([bare, metres, other], { variables: ["x"], onError: "skip", ...options }),
      "MISMATCH",
      message,
    );
  await refused(await file("km.nc", [1], { attrs: { units: "km" } }), /units "km" in .*km.nc, but "m" in .*m.nc/);
  await refused(await file("grid.nc", [[1]], { dims: ["n", "z"] }), /dims \(n, z\) in .*grid.nc/);
  await refused(await file("text.nc", ["a"]), /text.nc/);
  await refused(await file("long.nc", [1, 2]), /size 2.*long.nc/, { dims: [] });
  expect((await histogramFiles([bare, metres], fixed)).coords.x_bins.attrs.units).toBe("m");
});

test("a corrupt file fails the job by name, or is skipped whole and listed", async () => {
  writeFileSync(path("cut.arrow"), readFileSync(good).subarray(0, 5000));
  writeFileSync(path("late.csv"), `x\n${"99\n".repeat(60_000)}1,2,3\n${"99\n".repeat(5000)}`);
  const files = [path("cut.arrow"), path("late.csv"), good, path("absent.nc")];
  for (const options of [fixed, { variables: ["x"], engine: away }]) {
    const job = (which, more = {}) => histogramFiles(which, { ...options, flow: true, pieceBytes: 10_000, ...more });
    await expectRefusal(job([good, files[0]]), "INVALID_FILE", /cut.arrow/);
    await expectRefusal(job([good, files[1]]), "INVALID_FILE", /late.csv/);
    const want = (await job(good)).assignAttrs({ skipped_files: [files[0], files[3], files[1]] });
    expectSame(await job(files, { onError: "skip" }), want);
    await expectRefusal(job(files.slice(0, 2), { onError: "skip" }), "INVALID_FILE", /no file could be read/);
  }
});

test("a file that is skipped late leaves no label behind", async () => {
  const day = (time) => new DataArray([[1, 2, 9]], { dims: ["time", "n"], coords: { time: [time] }, name: "x" });
  const files = await Promise.all([3, 2, 1].map((time) => saved(day(time), path(`day-${time}.zarr`))));
  writeFileSync(path("day-2.zarr/x/0.0"), "no chunk");
  const options = { ...fixed, dims: "n", cuts: ["1", "x > 1"], onError: "skip" };
  const want = await histogramFiles([files[0], files[2]], options);
  expect(want.coords.time.toArray()).toEqual([1, 3]);
  expectSame(await histogramFiles(files, options), want.assignAttrs({ skipped_files: [files[1]] }));
});

test("a file that changes during the job fails it", async () => {
  writeFileSync(path("live.csv"), "x\n1\n2\n");
  const onProgress = () => appendFileSync(path("live.csv"), "3\n");
  await expectRefusal(histogramFiles(path("live.csv"), { ...fixed, onProgress }), "IO", /live.csv changed/);
});

test("what a function of the user's throws comes out as it is", async () => {
  const fault = new TypeError("mine");
  const fail = () => {
    throw fault;
  };
  await expect(
    histogramFiles(good, { variables: ["x"], bins: axis.custom({ labels: [1], index: fail }) }),
  ).rejects.toBe(fault);
  await expect(histogramFiles(good, { ...fixed, onProgress: fail })).rejects.toBe(fault);
});

test.each([[threads(1)], [away]])("an abort stops the job, and not one beside it", async (engine) => {
  const controller = new AbortController();
  let last = 0;
  const onProgress = ({ done }) => {
    last = done;
    if (done === 3) controller.abort();
  };
  const other = histogramFiles(good, { ...fixed, engine, pieceBytes: 1000 });
  await expectRefusal(
    histogramFiles(good, { ...fixed, engine, pieceBytes: 1000, onProgress, signal: controller.signal }),
    "ABORTED",
    /aborted/,
  );
  expect(last).toBe(3);
  expect((await other).toArray()).toEqual(histogram(spread(20_000), { bins: 5, range: [0, 10] }).toArray());
});

test("the process exits after a result, an error and an abort", () => {
  const script = `
    import { histogramFiles, threads } from "xhist/engine";
    const options = { variables: ["x"], engine: threads(2, { inline: false }), pieceBytes: 1000 };
    const controller = new AbortController();
    for (const more of [{}, { variables: ["y"] }, { signal: controller.signal, onProgress: () => controller.abort() }]) {
      console.log(await histogramFiles(process.argv[1], { ...options, ...more }).then((h) => h.sum().item(), (error) => error.code));
    }
    const end = performance.now();
    process.on("exit", () => console.log(performance.now() - end < 8000));`;
  const { status, stdout, stderr } = spawnSync(process.execPath, ["--input-type=module", "-e", script, good], {
    encoding: "utf8",
    timeout: 40_000,
    env: { ...process.env, FORCE_COLOR: "0" },
  });
  expect({ status, stdout, stderr }).toEqual({ status: 0, stdout: "20000\nUNKNOWN_NAME\nABORTED\ntrue\n", stderr: "" });
});
