import { expect, test } from "vitest";
import { DataArray, Dataset, registerAccessor, registerCoordinateKind, slice } from "xhist";
import { expectRefusal } from "../generate.js";

const line = (values, x, options) => new DataArray(values, { dims: ["x"], coords: x ? { x } : {}, ...options });

test("a descending sort by several keys descends in all of them", () => {
  const array = line([1, 2, 3, 4]).assignCoords({ a: [0, 1, 0, 1], b: [5, 6, 7, 5] });
  expect(array.sortBy(["a", "b"], { ascending: false }).toArray()).toEqual([2, 4, 3, 1]);
  const grid = new DataArray(
    [
      [1, 2],
      [3, 4],
    ],
    { dims: ["y", "x"], coords: { y: [0, 1], x: [0, 1] } },
  );
  expect(grid.sortBy(["y", "x"], { ascending: false }).toArray()).toEqual([
    [4, 3],
    [2, 1],
  ]);
});

test("a labelled mask selects by label, and only along its own dim", () => {
  const array = line([1, 2, 3], [10, 20, 30]);
  const mask = line([true, false, false], [30, 20, 10]);
  expect(array.sel({ x: mask }).toArray()).toEqual([3]);
  expect(array.isel({ x: mask }).toArray()).toEqual([3]);
  expect(new Dataset({ array }).sel({ x: mask }).get("array").toArray()).toEqual([3]);
  expectRefusal(() => array.sel({ x: line([true, false, false], [1, 2, 3]) }), /labels along "x" differ/);
  expectRefusal(() => array.expandDims({ y: 3 }).isel({ y: mask }), /mask along "x"/);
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
  expect(stamps.sel({ x: 2n ** 60n + 1n }, { method: "nearest" }).item()).toBe(1);
});

test("an unknown variance makes that of each window with it unknown", () => {
  const array = line([1, 2, 3, 4], undefined, { variances: [1, Number.NaN, 1, 2] });
  expect([...array.rolling({ x: 2 }, { minPeriods: 1 }).sum().variances]).toEqual([1, Number.NaN, Number.NaN, 3]);
});

test("the least of no dates is a missing date", () => {
  expect(
    line([new Date(0)])
      .isel({ x: [] })
      .min().dtype,
  ).toBe("datetime");
  expect(line(["a"]).isel({ x: [] }).max().item()).toBe(null);
});

test("float32 keeps infinities, but makes none", () => {
  expect(line([-Infinity, 1]).astype("float32").toArray()).toEqual([-Infinity, 1]);
  expectRefusal(() => line([Infinity, 1e300]).astype("float32"), /float32 cannot hold 1e\+300/);
});

const array = line([1, 2], [1, 2]).assignCoords({ day: new Date(0) });

test.each([
  [() => array.add(null), /an operand must be/],
  [() => array.eq(null), /use isnull/],
  [() => array.where(null), /an operand must be/],
  [() => array.quantile({}), /q must be/],
  [() => array.quantile(line([0.5])), /q must be/],
  [() => array.rename({ day: 5 }), /the new name of "day"/],
  [() => array.sel({ x: 1 }, { method: "nearest", tolerance: "1" }), /tolerance must be/],
  [() => array.sel({ x: slice([1, 2], 2) }), /must be one label/],
  [() => array.resample({ day: "day" }), /the scalar "day"/],
  [() => new Dataset({ array }).map(null), /must be a function/],
  [() => registerAccessor("nothing", null), /must be a function/],
  [() => registerCoordinateKind({}), /`matches` of a coordinate kind/],
  [() => array.expandDims({ y: 1e12 }).values, /elements in one array/],
  [() => array.expandDims({ y: 1e8 }).map((value) => value), /elements to map/],
  [() => new DataArray([], { shape: [1e9, 0] }).toArray(), /nested arrays/],
])("refuses bad input %#", (run, message) => expectRefusal(run, message));
