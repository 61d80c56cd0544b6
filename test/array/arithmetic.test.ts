import { expect, test } from "vitest";
import { DataArray, Dataset } from "xhist";
import { at, expectClose, expectRefusal, forEachPlace, forSeeds, randomView } from "../generate.js";

const line = (values, d, options) => new DataArray(values, { dims: ["d"], coords: d ? { d } : {}, ...options });
const NAIVE = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  gt: (a, b) => +(a > b),
  le: (a, b) => +(a <= b),
  eq: (a, b) => +(a === b),
  ne: (a, b) => +(a !== b),
  and: (a, b) => +Boolean(a && b),
  or: (a, b) => +Boolean(a || b),
  fillna: (a, b) => (Number.isNaN(a) ? b : a),
  where: (a, b) => (b ? a : Number.NaN),
};

test("elementwise operations broadcast any views by name", () => {
  forSeeds(200, (random) => {
    const [left, right] = [0, 1].map(() => {
      const sizes = random
        .shuffled([
          ["a", 3],
          ["b", 70],
          ["c", 2],
        ])
        .filter(() => random.chance(0.7));
      return randomView(random, Object.fromEntries(sizes), random.pick([Float64Array, Int32Array, Uint8Array]), () =>
        random.pick([0, 1, 2, 200, Number.NaN]),
      );
    });
    const kind = random.pick(Object.keys(NAIVE));
    const result = left[kind](right);
    const expected = [];
    forEachPlace({ ...left.sizes, ...right.sizes }, (place) =>
      expected.push(NAIVE[kind](at(left, place), at(right, place))),
    );
    expect(result.sizes).toEqual({ ...left.sizes, ...right.sizes });
    expectClose(result.values, expected, 0);
  });
});

test("operands are matched by label, and any other mismatch points to align", () => {
  expect(
    line([1, 2], ["a", "b"])
      .add(line([20, 10], ["b", "a"]))
      .toArray(),
  ).toEqual([11, 22]);
  expect(
    line([1], Float32Array.of(0.1))
      .add(line([2], [0.1]))
      .toArray(),
  ).toEqual([3]);
  expectRefusal(() => line([1, 2], [0, 1]).add(line([1, 2], [0, 2])), /align/);
  expectRefusal(() => line([1, 2], [0, 0]).add(line([1, 2], [0, 1])), /align/);
  expectRefusal(() => line([1, 2]).add(line([1])), /size 2.*1/);
  expectRefusal(() => line([1, 2]).add([1, 2]), /DataArray/);
  expectRefusal(() => new Dataset({ a: line([1], [0]), b: line([1], [1]) }), /align/);
});

test("names stay unless they differ, and so do scalar coordinates", () => {
  const [a, b] = [line([1, 2], [5, 6], { name: "a" }), line([1, 2], [5, 6], { name: "b" })];
  expect([a.mul(2).name, a.add(b).name, line([1, 2]).add(b).name]).toEqual(["a", undefined, "b"]);
  expect(Object.keys(a.isel({ d: 0 }).add(a.isel({ d: 1 })).coords)).toEqual([]);
  expect(a.sub(a.isel({ d: 0 })).coords.d.toArray()).toEqual([5, 6]);
});

test("integers never wrap, and 64-bit ones stay exact", () => {
  expect(
    line(Int32Array.of(2 ** 31 - 1))
      .add(1)
      .item(),
  ).toBe(2 ** 31);
  expect(line(Uint8Array.of(1)).neg().item()).toBe(-1);
  const big = line(BigInt64Array.of(2n ** 60n + 1n));
  expect([
    big.sub(1).item(),
    big.eq(2 ** 60).item(),
    big
      .sub(1n)
      .eq(2 ** 60)
      .item(),
  ]).toEqual([2n ** 60n, false, true]);
  expect(big.mul(big).item()).toBe(2 ** 120);
  expectRefusal(() => line([300]).astype("uint8"), /uint8 cannot hold 300/);
  expectRefusal(() => line([Number.NaN]).astype("int32"), /fillna/);
});

test("dates subtract, move and compare", () => {
  const dates = line([new Date("2020-01-01"), new Date("2020-01-03")]);
  expect(dates.diff("d").toArray()).toEqual([2 * 86_400_000]);
  expect(dates.add(1).toArray()[0]).toEqual(new Date("2020-01-01T00:00:00.001Z"));
  expect(dates.gt("2020-01-02").toArray()).toEqual([false, true]);
  expect(dates.where(dates.gt("2020-01-02")).isnull().toArray()).toEqual([true, false]);
  expectRefusal(() => dates.mul(2), /dates/);
});

test("variances propagate to first order", () => {
  const [a, b] = [line([6], undefined, { variances: [4] }), line([2], undefined, { variances: [1] })];
  expect([a.sub(b), a.mul(b), a.div(b), a.div(2), line([12]).div(b)].map(({ variances }) => variances[0])).toEqual([
    5, 52, 3.25, 1, 9,
  ]);
  expect([a.where(false).variances[0], a.where(false, 0).variances[0], a.astype("int32").variances[0]]).toEqual([
    Number.NaN,
    0,
    4,
  ]);
});

test("64-bit integers stay exact", () => {
  expect(
    line(BigUint64Array.of(2n ** 63n + 1n))
      .add(1)
      .toArray(),
  ).toEqual([2n ** 63n + 2n]);
  expect(line(BigUint64Array.of(0n)).sub(1).toArray()).toEqual([-1n]);
  expect(
    line([2n ** 62n, -1n])
      .mul(4)
      .toArray(),
  ).toEqual([2 ** 64, -4]);
  expect(line(new BigInt64Array(0)).add(1).dtype).toBe("int64");
  const stamps = line([1, 2], [2n ** 60n, 2n ** 60n + 10n]);
  expect(stamps.sel({ d: 2n ** 60n + 1n }, { method: "nearest" }).item()).toBe(1);
});
