import { expect, test } from "vitest";
import { DataArray } from "xhist";
import { expectClose, forSeeds, randomView } from "../generate.js";
import { NAIVE, present } from "./reductions.js";

const line = (values, options) => new DataArray(values, { dims: ["n"], ...options });

test("rolling windows equal a reduction of each window", () => {
  forSeeds(300, (random) => {
    const values = Array.from({ length: random.int(0, 30) }, () =>
      random.chance(0.15) ? Number.NaN : random.int(-9, 9),
    );
    const [size, center, kind] = [
      random.pick([1, 2, 3, 4, 7, 50]),
      random.chance(0.5),
      random.pick(Object.keys(NAIVE)),
    ];
    const minPeriods = random.pick([size, 1, Math.ceil(size / 2)]);
    const expected = values.map((_, i) => {
      const end = i + 1 + (center ? (size - 1) >> 1 : 0);
      const window = present(values.slice(Math.max(0, end - size), end));
      return window.length >= minPeriods ? NAIVE[kind](window) : Number.NaN;
    });
    expectClose(line(values).rolling({ n: size }, { center, minPeriods })[kind]().values, expected);
  });
});

test("a huge value leaves no trace in later windows", () => {
  expect(line([1e30, 1, 2, 3]).rolling({ n: 2 }).sum().toArray()).toEqual([Number.NaN, 1e30, 3, 5]);
});

test("groups equal a reduction of the values with each key", () => {
  forSeeds(80, (random) => {
    const array = randomView(random, { a: 3, b: 7, c: 4 }, Float64Array, random.next);
    const keys = randomView(random, { c: 4, b: 7 }, Int8Array, () => random.int(0, 4), "key");
    const kind = random.pick(Object.keys(NAIVE));
    const result = array.groupby(keys)[kind]();
    expect(result.dims).toEqual(["a", "key"]);
    for (const key of result.coords.key.values) {
      expectClose(result.sel({ key }).values, array.where(keys.eq(key))[kind](["b", "c"]).values);
    }
  });
});

test("resample labels periods by their start, and leaves none out", () => {
  const time = ["2024-01-03", "2024-01-07T23:00", "2024-01-22"].map(
    (text) => new Date(`${text.padEnd(16, "T00:00")}Z`),
  );
  const weeks = new DataArray([1, 2, 4], { dims: ["time"], coords: { time }, variances: [1, 1, 3] }).resample({
    time: "week",
  });
  expect(
    weeks
      .sum()
      .coords.time.toArray()
      .map((date) => date.toISOString().slice(0, 10)),
  ).toEqual(["2024-01-01", "2024-01-08", "2024-01-15", "2024-01-22"]);
  expect(weeks.sum().toArray()).toEqual([3, Number.NaN, Number.NaN, 4]);
  expect(weeks.count().toArray()).toEqual([2, 0, 0, 1]);
  expect([...weeks.mean().variances]).toEqual([0.5, Number.NaN, Number.NaN, 3]);
});

test("an unknown variance makes that of each window with it unknown", () => {
  const array = line([1, 2, 3, 4], { variances: [1, Number.NaN, 1, 2] });
  expect([...array.rolling({ n: 2 }, { minPeriods: 1 }).sum().variances]).toEqual([1, Number.NaN, Number.NaN, 3]);
});

test("the median of no groups is empty", () => {
  const none = new DataArray([], { dims: ["x"], name: "key" });
  expect(none.groupby(none).median().shape).toEqual([0]);
});
