import { expect, test } from "vitest";
import { DataArray } from "xhist";
import { at, expectClose, expectRefusal, forEachPlace, forSeeds, randomView } from "../generate.js";
import { NAIVE, present } from "./reductions.js";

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

test("the least of no dates is a missing date", () => {
  expect(
    line([new Date(0)])
      .isel({ n: [] })
      .min().dtype,
  ).toBe("datetime");
  expect(line(["a"]).isel({ n: [] }).max().item()).toBe(null);
});
