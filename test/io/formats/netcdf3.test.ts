import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { DataArray } from "xhist";
import { save } from "xhist/io";
import { scratch } from "../fixtures.js";

const file = scratch();

test("classic NetCDF is CDF-2 unless a type needs CDF-5", async () => {
  const version = async (values) => {
    await save(new DataArray(values, { name: "v" }), file("v.nc"), { format: "netcdf3" });
    return readFileSync(file("v.nc"))[3];
  };
  expect([await version(Int32Array.of(1)), await version(Uint32Array.of(1))]).toEqual([2, 5]);
});
