import { writeFileSync } from "node:fs";
import { expect, test } from "@jest/globals";
import { DataArray, Dataset, histogram } from "xhist";
import { histogramFiles } from "xhist/engine";
import { openDataArray, save } from "xhist/io";
import { run } from "./entries.js";

test.each(["arrow", "nc", "parquet", "zarr", "json"])("a histogram is saved as %s", async (extension) => {
  const h = histogram([1, 2, 2], { bins: 2 });
  await save(h, `saved.${extension}`);
  expect((await openDataArray(`saved.${extension}`)).toArray()).toEqual([1, 2]);
});

test("arrays are told apart", () => {
  expect(new DataArray([1, 2])).toEqual(new DataArray([1, 2]));
  expect(new DataArray([1, 2])).not.toEqual(new DataArray([1, 3]));
  const of = (value) => new Dataset({ h: histogram([1], { weights: [value] }) });
  expect(of(71)).toStrictEqual(of(71));
  expect(() => expect(of(71)).toEqual(of(93))).toThrow(/93.*71/s);
  expect(() => expect(of(71).get("h")).toEqual(of(93).get("h"))).toThrow(/93.*71/s);
});

test("the engine and the job run", async () => {
  expect((await histogramFiles("examples/data/coads.nc", { variables: ["sst"], bins: 3 })).shape).toEqual([3]);
  writeFileSync("jest.json", JSON.stringify(await run("examples/data/coads.nc")));
});
