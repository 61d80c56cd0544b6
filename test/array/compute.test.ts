import { expect, test } from "vitest";
import { DataArray } from "xhist";
import { at, expectClose, expectRefusal, forEachPlace, forSeeds, randomView } from "../generate.js";

const sum = (values) => values.reduce((a, b) => a + b, 0);
const mean = (values) => sum(values) / values.length;
const variance = (values) => ((middle) => mean(values.map((value) => (value - middle) ** 2)))(mean(values));
const sorted = (values) => values.toSorted((a, b) => a - b);
const NAIVE = {
  sum,
  mean,
  var: variance,
  std: (values) => Math.sqrt(variance(values)),
  min: (values) => sorted(values)[0] ?? Number.NaN,
  max: (values) => sorted(values).at(-1) ?? Number.NaN,
  count: (values) => values.length,
  median: (values) => (sorted(values)[(values.length - 1) >> 1] + sorted(values)[values.length >> 1]) / 2,
};
const present = (values) => values.filter((value) => !Number.isNaN(value));
const line = (values, options) => new DataArray(values, { dims: ["n"], ...options });

test("every reduction of any view equals the same on a plain list", () => {
  forSeeds(250, (random) => {
    const sizes = random.pick([
      { a: 4100 },
      { a: 0, b: 3 },
      { a: 2100, b: 2 },
      { a: 19, b: 300 },
      { a: 3, b: 4, c: 5, d: 2 },
      {},
    ]);
    const gaps = random.pick([0, 0.001, 0.7]);
    const array = randomView(random, sizes, random.pick([Float64Array, Float32Array, Int16Array]), () =>
      random.chance(gaps) ? Number.NaN : random.next() * 99 - 30,
    );
    const dims = random.shuffled(array.dims).filter(() => random.chance(0.6));
    const [kind, skipna] = [random.pick(Object.keys(NAIVE)), random.chance(0.7)];
    const part = (keep) => Object.fromEntries(Object.entries(sizes).filter(([dim]) => dims.includes(dim) !== keep));
    const expected = [];
    forEachPlace(part(true), (outer) => {
      const lane = [];
      forEachPlace(part(false), (inner) => lane.push(at(array, { ...outer, ...inner })));
      const spoilt = !skipna && kind !== "count" && lane.some(Number.isNaN);
      expected.push(spoilt ? Number.NaN : NAIVE[kind](present(lane)));
    });
    const result = array[kind](dims, { skipna });
    expect(result.dims).toEqual(Object.keys(part(true)));
    expectClose(result.values, expected, 1e-10);
  });
});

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

test("sums stay accurate along inner and outer dims", () => {
  const tenths = new DataArray(new Float64Array(4e6).fill(0.1), { dims: ["a", "b"], shape: [2e6, 2] });
  expectClose(tenths.sum().values, [4e5], 1e-13);
  expectClose(tenths.sum("a").values, [2e5, 2e5], 1e-13);
  expect(
    line([1e9 + 1, 1e9 + 2, 1e9 + 3])
      .var("n", { ddof: 1 })
      .item(),
  ).toBe(1);
  expect(line([1, Infinity, 2]).sum().item()).toBe(Infinity);
});

test("extremes keep their dtype exactly", () => {
  expect(
    line(BigInt64Array.of(2n ** 60n + 1n, 2n ** 60n))
      .max()
      .item(),
  ).toBe(2n ** 60n + 1n);
  expect(line([null, "pear", "apple", null]).min().item()).toBe("apple");
  expect(
    line([new Date(5), new Date(9)])
      .mean()
      .item(),
  ).toEqual(new Date(7));
  expect(line([Number.NaN, 3, 9, 9]).argmax("n").item()).toBe(2);
});

test("weighted means leave out the weights of missing values, and carry variances", () => {
  const weighted = line([1, Number.NaN, 4], { variances: [1, 1, 2] }).weighted(line([2, 100, 1]));
  expect(weighted.mean().item()).toBe(2);
  expectClose(weighted.mean().variances, [6 / 9]);
  expect(weighted.sum().item()).toBe(6);
});

test("variances pass through sums and means, and through nothing else", () => {
  const array = line([1, Number.NaN, 3], { variances: [1, 5, 3] });
  expect([array.sum(), array.mean(), array.cumsum("n")].map(({ variances }) => [...variances])).toEqual([
    [4],
    [1],
    [1, 1, 4],
  ]);
  for (const result of [
    array.max(),
    array.median(),
    array.std(),
    array.sqrt(),
    array.pow(2),
    array.clip(0, 2),
    array.map((v) => v),
  ]) {
    expect(result.variances).toBeUndefined();
  }
});

test("bad reductions are refused by name", () => {
  expectRefusal(() => line([1], { name: "sst" }).mean("lon"), 'unknown dim "lon"; "sst" has n');
  expectRefusal(() => line([1]).mean("n", { skipNa: false }), /"skipNa".*skipna/);
  expectRefusal(() => line(["a"]).sum(), /needs numbers/);
  expectRefusal(() => line([1]).quantile(50), /0 to 1/);
  expectRefusal(() => line([1], { coords: { n: [3] } }).groupby("n.month"), /only dates/);
});
