import { expect, test } from "vitest";
import { axis, DataArray, histogram, histogramdd, slice } from "xhist";
import { histogramParallel, threads } from "xhist/engine";
import { expectRefusal, expectSame, spread } from "./fixtures.js";

const shape = [5, 700, 800];
const values = Float32Array.from(spread(5 * 700 * 800));
const coords = { time: [5, 3, 1, 2, 4] };
const x = new DataArray(values, { dims: ["time", "y", "z"], shape, coords, name: "x", attrs: { units: "m" } });
const byRow = new DataArray(
  Int16Array.from({ length: 700 }, (_, i) => i % 7),
  { dims: ["y"], name: "row" },
);
const shared = new Float32Array(new SharedArrayBuffer(values.byteLength));
shared.set(values);

test.each([
  ["a typed array", values, { bins: 7 }],
  ["a plain array", [1, 2, 2], {}],
  ["nothing", [], {}],
  ["shared memory", shared.subarray(5), { bins: "sturges", density: true }],
  ["kept dims and weights", x, { dims: ["y", "z"], weights: byRow, range: [1, 8], flow: true }],
  [
    "a reversed, transposed view",
    x.transpose("z", "time", "y").isel({ y: slice(null, null, -1) }),
    { dims: "y", bins: 2 },
  ],
  ["a mask with a dim of its own", x, { where: byRow.gt(new DataArray([1, 4], { dims: ["cut"] })) }],
  ["groups beside kept dims", x, { dims: ["z"], by: byRow, bins: 3 }],
  ["groups beside a mask's own dim", x, { by: "time", where: byRow.gt(new DataArray([1, 4], { dims: ["cut"] })) }],
  ["strings", Array.from(values.subarray(0, 1.1e6), (value) => "abc"[Math.floor(value / 4)]), {}],
  ["a function of the user's", x, { bins: axis.custom({ labels: ["low", "high"], index: (value) => +(value > 5) }) }],
])("%s", async (_, data, options) => {
  const want = histogram(data, options);
  for (const engine of [undefined, threads(2, { inline: false })])
    expectSame(await histogramParallel(data, { ...options, engine }), want);
});

test("a list of arrays is histogramdd", async () => {
  const options = { bins: [4, axis.integer(0, 7)], dims: ["y", "z"] };
  expectSame(await histogramParallel([x, byRow], options), histogramdd([x, byRow], options));
  expect(
    (
      await histogramParallel([
        [1, 2],
        [3, 4],
      ])
    ).dims,
  ).toEqual(["x_bins", "y_bins"]);
});

test("refuses bad options, and stops when aborted", async () => {
  await expectRefusal(histogramParallel(x, { thread: 2 }), "UNKNOWN_NAME", /thread/);
  await expectRefusal(() => threads(0), "INVALID_ARGUMENT", /at least 1/);
  await expectRefusal(() => threads(1025), "LIMIT", /threads/);
  const controller = new AbortController();
  await expectRefusal(
    histogramParallel(x, { signal: controller.signal, onProgress: () => controller.abort() }),
    "ABORTED",
    /aborted/,
  );
});
