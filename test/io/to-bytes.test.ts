import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { DataArray, histogram } from "xhist";
import { formats, openDataArray, save, toBytes } from "xhist/io";
import { cube, describeWithPython, expectRefusal, expectSame, python, scratch } from "./fixtures.js";

const path = scratch();
const h = histogram([0.5, 1.5, 7], { bins: [0, 1, 2], weights: [1, 2, 3], flow: true });

test.each(formats().filter(({ name, writable }) => writable && name !== "zarr"))(
  "the bytes of $name are those that save writes",
  async ({ name }) => {
    await save(h, path(name), { format: name });
    const bytes = await toBytes(h, { format: name });
    if (name === "netcdf") expectSame(await openDataArray(bytes), h);
    else expect(Buffer.from(bytes).equals(readFileSync(path(name)))).toBe(true);
    expect(bytes.buffer.byteLength).toBe(bytes.length);
  },
);

test("a Zarr store comes zipped", async () => {
  expectSame(await openDataArray(await toBytes(h, { format: "zarr" })), h);
});

test("a format is needed, and takes only its own options", async () => {
  await expectRefusal(() => toBytes(h, {}), "UNKNOWN_NAME", /format.*arrow/);
  await expectRefusal(() => toBytes(h, { format: "csv", layout: "tensor" }), "INVALID_ARGUMENT", /layout/);
});

describeWithPython("xarray", () => {
  test("reads the zipped store and the JSON, and its own JSON comes back", async () => {
    const array = cube();
    writeFileSync(path("h.zip"), await toBytes(h, { format: "zarr" }));
    writeFileSync(path("a.json"), JSON.stringify(array));
    python(
      path(),
      `import json, zipfile, zarr, xarray as xr
assert zipfile.ZipFile("h.zip").testzip() is None
assert xr.open_zarr(zarr.ZipStore("h.zip", mode="r")).x_histogram.values.tolist() == [0, 1, 2, 3]
json.dump(xr.DataArray.from_dict(json.load(open("a.json"))).to_dict(), open("b.json", "w"))`,
    );
    const back = DataArray.from(JSON.parse(readFileSync(path("b.json"), "utf8")));
    expect(back.equals(array)).toBe(true);
  });
});
