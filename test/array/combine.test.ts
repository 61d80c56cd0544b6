import { expect, test } from "vitest";
import { align, broadcast, concat, DataArray } from "xhist";
import { expectRefusal } from "../generate.js";

const line = (values, d, options) => new DataArray(values, { dims: ["d"], coords: d ? { d } : {}, ...options });

test("align joins labels, and fills new places with missing values", () => {
  const arrays = [line(Int32Array.of(1, 2), [30, 20]), line(["x", "y"], [20, 10])];
  const shown = (join) => align(arrays, { join }).map((array) => [array.coords.d.toArray(), array.toArray()]);
  expect(shown("inner")).toEqual([
    [[20], [2]],
    [[20], ["x"]],
  ]);
  expect(shown("outer")).toEqual([
    [
      [30, 20, 10],
      [1, 2, Number.NaN],
    ],
    [
      [30, 20, 10],
      [null, "x", "y"],
    ],
  ]);
  expect(shown("right")[0]).toEqual([
    [20, 10],
    [2, Number.NaN],
  ]);
  expectRefusal(() => shown("exact"), /differ/);
});

test("concat undoes selection, along an old dim or a new one", () => {
  const whole = new DataArray(
    [
      [1, 2],
      [3, 4],
    ],
    { dims: ["t", "d"], coords: { t: ["a", "b"], d: [5, 6] }, variances: [5, 6, 7, 8] },
  );
  for (const parts of [
    [whole.isel({ t: 0 }), whole.isel({ t: 1 })],
    [whole.isel({ t: [0] }), whole.isel({ t: [1], d: [1, 0] }).transpose()],
  ]) {
    expect(concat(parts, "t").equals(whole)).toBe(true);
    expect(concat(parts, "t").variances).toEqual(whole.variances);
  }
  expect(concat([line(Int8Array.of(-1)), line(Uint8Array.of(200))], "d").toArray()).toEqual([-1, 200]);
  expectRefusal(() => concat([line([1]), line(["a"])], "d"), /float64 and string/);
});

test("broadcast gives views", () => {
  const [a, b] = broadcast([line([1, 2]), new DataArray([7, 8, 9], { dims: ["e"] })]);
  expect([a.toArray(), b.toArray(), a.data.data.length]).toEqual([
    [
      [1, 1, 1],
      [2, 2, 2],
    ],
    [
      [7, 8, 9],
      [7, 8, 9],
    ],
    2,
  ]);
});
