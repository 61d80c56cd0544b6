import { inspect } from "node:util";
import ndarray from "ndarray";
import { expect, test } from "vitest";
import { DataArray, Dataset, registerAccessor, registerCoordinateKind, slice } from "xhist";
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

test("shapes change, and labels follow", () => {
  expect(grid.transpose().toArray()).toEqual([
    [1, 3],
    [2, 4],
  ]);
  expect(grid.isel({ lat: 1 }).expandDims("lat").coords.lat.toArray()).toEqual([30]);
  expect(
    grid
      .expandDims({ run: ["a"] })
      .squeeze()
      .coords.run.item(),
  ).toBe("a");
  expect(grid.rename({ lat: "y" }).sel({ y: 30 }).toArray()).toEqual([2, 4]);
  expect(grid.shift({ t: -1 }).toArray()).toEqual([
    [3, 4],
    [Number.NaN, Number.NaN],
  ]);
  expect(
    grid
      .assignCoords({ lat: grid.coords.lat.add(1) })
      .dropCoords()
      .coords.lat.toArray(),
  ).toEqual([-29, 31]);
  expect(grid.toRecords()[2]).toEqual({ t: 1, lat: -30, temp: 3 });
  expectRefusal(() => grid.rename({ lat: "t" }), /twice/);
  expectRefusal(() => grid.transpose("t"), /missing: lat/);
});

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

test.each(["__proto__", "constructor"])("%s is an ordinary name", (name) => {
  const array = new DataArray([1, 2], { dims: [name], coords: { [name]: [5, 6] }, attrs: { [name]: 7 } });
  expect([
    array.sizes[name],
    array.coords[name].size,
    array.assignAttrs({}).attrs[name],
    array.sel({ [name]: 6 }).item(),
  ]).toEqual([2, 2, 7, 2]);
  expect(new Dataset({ [name]: grid }).assign({ b: grid }).isel({ t: 0 }).get(name).size).toBe(2);
  expectRefusal(() => new Dataset({ grid }).get(name), /unknown variable/);
});

test("others can add accessors and kinds of coordinate", () => {
  registerAccessor("geo", (array) => ({ north: () => array.sel({ lat: slice(0, null) }) }));
  expect(grid.geo.north().toArray()).toEqual([[2], [4]]);
  expectRefusal(() => registerAccessor("mean", () => 0), /already/);
  registerCoordinateKind({
    matches: (name) => name === "level",
    select: (_, positions) => ({ count: positions.count }),
    compare: (a, b) => (a.attrs.count === b.attrs.count ? undefined : "cut differently"),
    join: (_, joined) => ({ count: joined.size }),
  });
  const levels = grid.rename({ lat: "level" });
  expect(levels.isel({ level: slice(1) }).coords.level.attrs).toEqual({ count: 1 });
  expectRefusal(() => levels.add(levels.isel({ level: slice(0) })), /cut differently/);
});
