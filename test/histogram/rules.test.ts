import { expect, test } from "vitest";
import { histogram } from "xhist";
import { forSeeds } from "../generate.js";

test("missing ends of a range come from the data", () => {
  const edges = (data, range) => histogram(data, { bins: 1, range }).hist.edges().toArray();
  expect([edges([2, 5], [0, null]), edges([2, 5], [null, 9]), edges([7, 7]), edges([]), edges([Number.NaN])]).toEqual([
    [0, 5],
    [2, 9],
    [6.5, 7.5],
    [0, 1],
    [0, 1],
  ]);
  expect(histogram([1e18, 1e18]).sum().item()).toBe(2);
  expect(histogram([-1.7e308, 1.7e308], { bins: 2 }).toArray()).toEqual([1, 1]);
});

test("rules give NumPy's numbers of bins", () => {
  // From numpy.histogram_bin_edges on the same values.
  const squares = Array.from({ length: 200 }, (_, i) => i * i);
  const sizes = ["sturges", "sqrt", "rice", "scott", "fd", "doane", "auto"].map(
    (bins) => histogram(squares, { bins }).size,
  );
  expect(sizes).toEqual([9, 15, 12, 6, 6, 11, 9]);
  expect(histogram([3, 3], { bins: "fd" }).toArray()).toEqual([2]);
});

test("nice edges are round and cover the data", () => {
  expect(histogram([0.13, 0.5, 0.61, 0.87], { bins: "nice" }).hist.edges().toArray()).toEqual([
    0, 0.2, 0.4, 0.6, 0.8, 1,
  ]);
  forSeeds(100, (random) => {
    const [scale, offset] = [10 ** random.int(-8, 8), random.int(-100, 100)];
    const values = Array.from({ length: random.int(1, 50) }, () => (offset + random.next()) * scale);
    expect(histogram(values, { bins: "nice" }).sum().item()).toBe(values.length);
  });
});

test("nice bins hold equally many whole numbers or days", () => {
  expect(histogram(Int32Array.of(1, 2, 3, 4), { bins: "nice" }).toArray()).toEqual([1, 1, 1, 1]);
  const days = Array.from({ length: 21 }, (_, day) => new Date(day * 86_400_000));
  expect(histogram(days, { bins: "nice" }).toArray()).toEqual([5, 5, 5, 5, 1]);
  const quarter = histogram([new Date("2020-01-01T10:07Z"), new Date("2020-01-01T10:38Z")], { bins: "nice" });
  expect(quarter.hist.bins().toArray()).toEqual(
    ["00", "15", "30"].map((minute) => new Date(`2020-01-01T10:${minute}Z`)),
  );
});

test("values that differ only by rounding are binned as constant", () => {
  expect(histogram([0.3, 0.1 + 0.2], { bins: 3 }).toArray()).toEqual([0, 2, 0]);
});
