import { expect, test } from "vitest";
import { openDataArray } from "xhist/io";

test.each(["sel", "isel"])("a labelled mask in %s picks a file's part by label", async (by) => {
  const { lat } = (await openDataArray("examples/data/coads.nc", { variable: "sst" })).coords;
  const part = await openDataArray("examples/data/coads.nc", {
    variable: "sst",
    [by]: { lat: lat.sortBy(lat.neg()).gt(85) },
  });
  expect(part.coords.lat.toArray()).toEqual([87, 89]);
});
