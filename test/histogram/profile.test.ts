import { expect, test } from "vitest";
import { DataArray, profile } from "xhist";
import { dice, expectClose } from "../generate.js";

const temp = new DataArray(
  [
    [1, 2, 9],
    [3, null, 4],
  ],
  { dims: ["t", "lat"], coords: { t: [10, 20], lat: [0, 30, 60] }, name: "sea_temp", attrs: { units: "K", note: "x" } },
);

test("a profile equals weighted statistics of the samples in each bin, far from zero too", () => {
  const random = dice(3);
  const [x, y, w] = [0, 1e9, 0.1].map(
    (offset) =>
      new DataArray(
        Array.from({ length: 9000 }, () => offset + random.next()),
        { dims: ["n"] },
      ),
  );
  const result = profile(x, y.where(w.lt(1)), { bins: [0, 0.3, 1, 2], weights: w });
  const inside = x.lt(0.3).and(w.lt(1));
  const [near, weights] = [y.sub(1e9).where(inside), w.where(inside)];
  const [total, squares, mean] = [weights.sum().item(), weights.pow(2).sum().item(), near.weighted(w).mean().item()];
  const variance = near.sub(mean).pow(2).weighted(w).sum().item() / (total - squares / total);
  const inBin = (bin) => ["count", "mean", "variance", "min", "max"].map((name) => result.get(name).values[bin]);
  expectClose(inBin(0), [total, 1e9 + mean, variance, 1e9 + near.min().item(), 1e9 + near.max().item()]);
  expect(inBin(2)).toEqual([0, Number.NaN, Number.NaN, Number.NaN, Number.NaN]);
});

test("a profile takes several variables, and keeps dims", () => {
  expect(
    profile(
      [
        [0, 1],
        [1, 1],
      ],
      [5, 7],
      {
        bins: [
          [0, 1, 2],
          [0, 2],
        ],
      },
    )
      .get("mean")
      .toArray(),
  ).toEqual([[5], [7]]);
  expect(
    profile(temp, temp.mul(2), { bins: [0, 10], dims: "lat" })
      .get("max")
      .toArray(),
  ).toEqual([[18], [8]]);
});

test("equal samples have a variance of exactly 0", () => {
  for (let n = 2; n < 60; n++) {
    const weights = Array.from({ length: n }, (_, i) => 0.1 + (i % 7) / 3);
    expect(profile(Array(n).fill(1), Array(n).fill(0.7), { bins: 1, weights }).get("variance").item()).toBe(0);
  }
});
