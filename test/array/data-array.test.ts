import { expect, test } from "vitest";
import { DataArray, Dataset, registerAccessor, registerCoordinateKind, slice } from "xhist";
import { expectRefusal } from "../generate.js";

const grid = new DataArray(
  [
    [1, 2],
    [3, 4],
  ],
  { dims: ["t", "lat"], coords: { lat: [-30, 30] }, name: "temp", attrs: { units: "K" } },
);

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

const line = (values, x, options) => new DataArray(values, { dims: ["x"], coords: x ? { x } : {}, ...options });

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
  [() => new DataArray(1).expandDims({ y: 4e7, z: 2 }).toArray(), /40,000,000 objects in nested/],
  [() => new DataArray(new Date(0)).expandDims({ y: 4e7 }).toArray(), /objects in nested/],
  [() => new DataArray(new Float64Array(1), { shape: new Array(33).fill(1) }), /33 dims are more than the limit/],
  [() => new DataArray([], { shape: [1e9, 0] }).toArray(), /nested arrays/],
])("refuses bad input %#", (run, message) => expectRefusal(run, message));
