import { expect, test } from "vitest";
import { DataArray, efficiency } from "xhist";
import { expectClose, expectRefusal, handmade } from "../generate.js";

test("efficiency intervals have their closed forms", () => {
  const [passed, total] = [handmade([0, 10, 0, 5], [0, 1, 2, 3, 4]), handmade([10, 10, 0, 10], [0, 1, 2, 3, 4])];
  const ends = (method) =>
    ["low", "high"].map((end) => efficiency(passed, total, { method, confidence: 0.95 }).get(end).values);
  const [z, bound] = [1.959963984540054, 0.025 ** 0.1];
  expectClose(ends(undefined)[0].slice(0, 3), [0, bound, Number.NaN], 1e-8);
  expectClose(ends(undefined)[1].slice(0, 2), [1 - bound, 1], 1e-8);
  expectClose(
    [ends("wilson")[1][0], ends("normal")[1][3]],
    [z ** 2 / (10 + z ** 2), 0.5 + z * Math.sqrt(0.025)],
    1e-10,
  );
  const weighted = efficiency(handmade([2], [0, 1], { variances: [4] }), handmade([8], [0, 1], { variances: [20] }));
  expect([weighted.attrs.method, weighted.get("efficiency").variances[0]]).toEqual([
    "normal",
    (0.5 * 4 + 20 / 16) / 64,
  ]);
  expectRefusal(() => efficiency(total, passed), /10 passed of a total of 0/);
  expectRefusal(() => efficiency(passed, handmade([9], [0, 4])), /binnings differ/);
});

const bare = (values, options) => new DataArray(values, { dims: ["x_bins"], ...options });

test("the exact interval is exact when none or all pass, at five deviations too", () => {
  const tail = 3e-7;
  const result = efficiency(bare([0, 1e4]), bare([1e4, 1e4]), { confidence: 1 - 2 * tail });
  expectClose(
    [(1 - result.get("high").values[0]) ** 1e4 / tail, result.get("low").values[1] ** 1e4 / tail],
    [1, 1],
    1e-8,
  );
});
