import { expect, test } from "vitest";
import { DataArray, Dataset } from "xhist";
import { openDataArray, toBytes } from "xhist/io";

test.each(["sel", "isel"])("a labelled mask in %s picks a file's part by label", async (by) => {
  const { lat } = (await openDataArray("examples/data/coads.nc", { variable: "sst" })).coords;
  const part = await openDataArray("examples/data/coads.nc", {
    variable: "sst",
    [by]: { lat: lat.sortBy(lat.neg()).gt(85) },
  });
  expect(part.coords.lat.toArray()).toEqual([87, 89]);
});

test.each(["netcdf", "netcdf3", "zarr"])(
  "bounds and a projection in %s leave one variable the only one",
  async (format) => {
    const lat = new DataArray([5, 15], { dims: ["lat"], attrs: { bounds: "lat_bnds" } });
    const file = new Dataset({
      lat_bnds: new DataArray(
        [
          [0, 10],
          [10, 20],
        ],
        { dims: ["lat", "bnds"] },
      ),
      crs: new DataArray(0),
      tas: new DataArray([1, 2], { dims: ["lat"], coords: { lat }, attrs: { grid_mapping: "crs" } }),
    });
    const bytes = await toBytes(file, { format });
    expect((await openDataArray(bytes)).name).toBe("tas");
    expect((await openDataArray(bytes, { variable: "lat_bnds" })).shape).toEqual([2, 2]);
  },
);
