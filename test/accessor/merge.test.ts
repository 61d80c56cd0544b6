import { expect, test } from "vitest";
import { DataArray, histogram, merge } from "xhist";
import { expectRefusal, handmade } from "../generate.js";

const counts = handmade([1, 2, 3, 4], [0, 1, 2, 3, 4], { flow: [10, 20] });

test("merge matches categories, and with an outer join extends kept dims", () => {
  const on = (t, values) => histogram(values).expandDims({ t: [t] });
  const merged = merge([on(2, ["a", "b"]), on(1, ["c"]), on(2, ["b"])], { join: "outer" });
  expect([merged.coords.t.toArray(), merged.hist.bins().toArray(), merged.toArray()]).toEqual([
    [1, 2],
    ["a", "b", "c"],
    [
      [0, 0, 1],
      [1, 2, 0],
    ],
  ]);
  expectRefusal(() => merge([on(1, ["a"]), on(2, ["a"])]), /labels along "t" differ/);
  expectRefusal(() => merge([counts.hist.normalize()]), /normalized/);
  expectRefusal(() => merge([handmade([1], [0, 1]), handmade([1], [0, 2])]), /edge 1 is 1 in one and 2/);
});

const bare = (values, options) => new DataArray(values, { dims: ["x_bins"], ...options });

test("many histograms merge as a few do", () => {
  const labels = Array.from({ length: 100 }, (_, i) => `k${(i * 7) % 60}`);
  const merged = merge(labels.map((label) => histogram([label])));
  expect(merged.equals(histogram(labels))).toBe(true);
  expect(merged.variances).toEqual(merged.values);
});

test("an outer merge leaves a missing bin missing", () => {
  const run = (values, label) => bare(values).expandDims({ run: [label] });
  expect(merge([run([1, null], 1), run([2, 3], 2)], { join: "outer" }).toArray()).toEqual([
    [1, Number.NaN],
    [2, 3],
  ]);
});
