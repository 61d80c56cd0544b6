import { inspect } from "node:util";
import ndarray from "ndarray";
import { expect, test } from "vitest";
import { DataArray, Dataset } from "xhist";
import { expectRefusal } from "../generate.js";

test("data of every kind gives its dtype, and comes back as it went in", () => {
  const cases = {
    float64: [1.5, Number.NaN],
    bool: [true, false],
    string: ["a", null],
    datetime: [new Date(5), new Date(6)],
    int64: [1n, -2n],
    uint64: [1n, 2n ** 63n],
  };
  for (const [dtype, values] of Object.entries(cases)) {
    const array = new DataArray(values, { dims: ["d"] });
    expect([array.dtype, array.toArray()]).toEqual([dtype, values]);
  }
  expect(
    new DataArray(
      [
        [1, null],
        [undefined, 4],
      ],
      { dims: ["a", "b"] },
    ).toArray(),
  ).toEqual([
    [1, Number.NaN],
    [Number.NaN, 4],
  ]);
  expect([new DataArray(3).shape, new DataArray(3).item()]).toEqual([[], 3]);
});

test("typed arrays and ndarray views are not copied", () => {
  const data = Float32Array.of(1, 2, 3, 4, 5, 6);
  expect(new DataArray(data, { dims: ["a", "b"], shape: [2, 3] }).values).toBe(data);
  const turned = new DataArray(ndarray(data, [2, 3]).transpose(1, 0), { dims: ["b", "a"] });
  expect([turned.data.data === data, [...turned.values]]).toEqual([true, [1, 4, 2, 5, 3, 6]]);
});

test.each([
  [[[1, 2], [3]], { dims: ["a", "b"] }, /rectangular/],
  [[1, [2]], { dims: ["a"] }, /rectangular/],
  [[1, "a"], { dims: ["a"] }, /one kind/],
  [new Float64Array(6), { dims: ["a", "b"] }, /shape/],
  [new Float64Array(6), { dims: ["a", "b"], shape: [2, 2] }, /does not fit/],
  [[[1]], { dims: ["a", "a"] }, /twice/],
  [[1, 2], { dims: ["a"], coords: { a: [1] } }, /1 values.*size 2/],
  [[1, 2], { dims: ["a"], variances: [1] }, /variances/],
  [[1, 2], { dim: ["a"] }, /did you mean "dims"/],
  [ndarray(new Float64Array(2), [3]), { dims: ["a"] }, /outside/],
  [{ length: 1 }, {}, /typed array/],
])("bad input %# is refused", (data, options, message) => {
  expectRefusal(() => new DataArray(data, options), message);
});

test("nesting without end is refused", () => {
  const loop = [];
  loop.push(loop);
  expectRefusal(() => new DataArray(loop), /limit of 32/);
});

const grid = new DataArray(
  [
    [1, 2],
    [3, 4],
  ],
  { dims: ["t", "lat"], coords: { lat: [-30, 30] }, name: "temp", attrs: { units: "K" } },
);

test("the printout shows dims, values, coordinates and attrs, and stays short and inert", () => {
  expect(inspect(grid).split("\n")).toEqual([
    '<xhist.DataArray "temp" (t: 2, lat: 2)> float64',
    "[[1, 2],",
    " [3, 4]]",
    "Coordinates:",
    "  * lat  (lat) float64 -30 30",
    "Dimensions without coordinates: t",
    "Attributes:",
    '    units: "K"',
  ]);
  expect(inspect(new DataArray(0).expandDims({ a: 999, b: 999, c: 999 })).length).toBeLessThan(1000);
  expect(inspect(new Dataset({ "\u001b[2J": new DataArray(["\u001b[2J"], { dims: ["\u001b"] }) }))).not.toContain(
    "\u001b",
  );
});

const line = (values, x, options) => new DataArray(values, { dims: ["x"], coords: x ? { x } : {}, ...options });

test("float32 keeps infinities, but makes none", () => {
  expect(line([-Infinity, 1]).astype("float32").toArray()).toEqual([-Infinity, 1]);
  expectRefusal(() => line([Infinity, 1e300]).astype("float32"), /float32 cannot hold 1e\+300/);
});

test("toArray checks the number of dims that it is told", () => {
  const array = new DataArray([[1, 2]], { dims: ["a", "b"] });
  expect([array.toArray(2), array.sum().toArray(0)]).toEqual([[[1, 2]], 3]);
  expect(() => array.toArray(1)).toThrow(/"a", "b".* must be 2/);
});
