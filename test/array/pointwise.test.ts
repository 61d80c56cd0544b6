import { expect, test } from "vitest";
import { DataArray, slice } from "xhist";
import { openDataArray, toBytes } from "xhist/io";
import { at, forEachPlace, forSeeds, heard, randomView } from "../generate.js";

test("indexers that are arrays pick one element for each of their places", () => {
  forSeeds(150, (random) => {
    const sizes = { t: random.int(1, 4), y: random.int(1, 4), x: random.int(1, 4) };
    const data = randomView(random, sizes, Float64Array, random.next);
    const others = { p: random.int(1, 3), q: random.int(1, 3), t: sizes.t };
    const indexer = (dim) => {
      const own = Object.entries(others).filter(() => random.chance(0.6));
      return randomView(random, Object.fromEntries(own), Int32Array, () => random.int(0, sizes[dim] - 1));
    };
    const [y, x] = [indexer("y"), indexer("x")];
    const picked = data.isel({ y, x });
    expect(picked.dims.toSorted()).toEqual([...new Set(["t", ...y.dims, ...x.dims])].toSorted());
    forEachPlace(picked.sizes, (place) => {
      expect(at(picked, place)).toBe(at(data, { t: place.t, y: at(y, place), x: at(x, place) }));
    });
  });
});

test("an anomaly from a climatology keeps the dims of the series", () => {
  const time = ["2020-01-01", "2020-02-01", "2021-01-01", "2021-02-01"].map((day) => new Date(day));
  const tas = new DataArray([1, 10, 3, 14], { dims: ["time"], coords: { time } });
  const normal = tas.groupby("time.month").mean();
  expect(tas.sub(normal.sel({ month: tas.coords.time.dt.month })).toArray()).toEqual([-1, -2, 1, 2]);
});

const ring = new DataArray([0, 1, 2, 3], { dims: ["lon"], coords: { lon: [0, 90, 180, 270] }, name: "v" });
const wrap = { lon: 360 };

test("with wrap, labels match around the circle, in a file too", async () => {
  expect(ring.sel({ lon: slice(260, 100) }, { wrap }).coords.lon.toArray()).toEqual([270, 0, 90]);
  expect(ring.sel({ lon: -90 }, { wrap }).item()).toBe(3);
  expect(ring.sel({ lon: 350 }, { wrap, method: "nearest" }).item()).toBe(0);
  expect(ring.sel({ lon: slice(-180, 180) }, { wrap }).size).toBe(4);
  const bytes = await toBytes(ring, { format: "netcdf" });
  expect((await openDataArray(bytes, { sel: { lon: slice(260, 100) }, wrap })).toArray()).toEqual([3, 0, 1]);
});

test("without it, a falling slice of a rising longitude warns", async () => {
  const [, warnings] = await heard(() => ring.sel({ lon: slice(260, 100) }));
  expect(warnings).toEqual([expect.objectContaining({ message: expect.stringContaining("wrap") })]);
});
