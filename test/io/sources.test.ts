import { readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { beforeAll, describe, expect, test } from "vitest";
import { openDataArray, openDataset, openReader, save } from "xhist/io";
import { CF_FORMATS, COADS, cube, expectRefusal, expectSame, scratch } from "./fixtures.js";

const file = scratch();
const small = cube();

beforeAll(async () => {
  for (const [, extension, options] of CF_FORMATS) {
    await save(small, file(`small${extension}`), options);
  }
});

describe("sources", () => {
  test.each(["small.nc", "small.classic.nc"])("%s is known by its content, wherever it comes from", async (name) => {
    const bytes = readFileSync(file(name));
    const shifted = Buffer.concat([Buffer.of(0), bytes]).subarray(1);
    writeFileSync(file("misnamed.csv"), bytes);
    const url = pathToFileURL(file(name));
    for (const source of [
      url,
      url.href,
      file("misnamed.csv"),
      shifted,
      new Uint8Array(bytes).buffer,
      new Blob([bytes]),
      gzipSync(bytes),
    ]) {
      expectSame(await openDataArray(source), small);
    }
    expect(shifted.equals(bytes)).toBe(true);
  });

  test("a reader describes a file", async () => {
    const reader = await openReader(COADS);
    expect([reader.format, reader.sizes, Object.keys(reader.coords)]).toEqual([
      "netcdf3",
      { month: 12, lat: 90, lon: 180 },
      ["month", "lat", "lon"],
    ]);
    expect(reader.variables.sst).toMatchObject({ dims: ["month", "lat", "lon"], dtype: "float32" });
    expect(Object.keys((await reader.read(["sst"], {}, ["lat"])).coords)).toEqual(["lat"]);
    await expectRefusal(() => reader.read(["sst"], { ranges: [["month", 0, 13]] }), "OUT_OF_RANGE", /size 12/);
    await reader.close();
  });

  test("a coordinate can be asked for as a variable, and then selected from", async () => {
    const dataset = await openDataset(COADS, { variables: ["lat", "sst"] });
    expect(dataset.isel({ lat: [0, 1] }).dataVars.lat.toArray()).toEqual([-89, -87]);
  });

  test("slips in the arguments are named", async () => {
    await expectRefusal(() => openDataset(COADS, { variables: ["sts"] }), "UNKNOWN_NAME", /"sts".*sst, air/);
    await expectRefusal(() => openDataset(COADS, { variable: "sst" }), "UNKNOWN_NAME", /did you mean "variables"/);
    await expectRefusal(() => openDataset(COADS, { isel: { time: 0 } }), "UNKNOWN_NAME", /month, lat, lon/);
    await expectRefusal(
      () => openDataset(COADS, { isel: { month: 0 }, sel: { month: 1 } }),
      "INVALID_ARGUMENT",
      /both/,
    );
    await expectRefusal(() => openDataset(COADS, { group: "a" }), "INVALID_ARGUMENT", /not for netcdf3/);
    await expectRefusal(() => openDataset(COADS, { format: "grib" }), "UNKNOWN_NAME", /netcdf/);
    await expectRefusal(() => openDataArray(COADS), "AMBIGUOUS", /sst, air/);
    await expectRefusal(() => openDataset(7), "INVALID_ARGUMENT", /a path, a URL/);
    await expectRefusal(() => openDataset("s3://bucket/a.nc"), "UNSUPPORTED", /https/);
    await expectRefusal(() => openDataset(COADS, { signal: AbortSignal.abort() }), "ABORTED", /aborted/);
  });

  test("missing, empty and foreign files are refused by name", async () => {
    writeFileSync(file("empty.nc"), "");
    writeFileSync(file("page.nc"), "<html>\n<body>Not found</body>\n</html>\n");
    writeFileSync(file("picture"), Buffer.from("89504e470d0a1a0a0000000d", "hex"));
    await expectRefusal(() => openDataset(file("absent.nc")), "NOT_FOUND", /absent\.nc/);
    await expectRefusal(() => openDataset(file("empty.nc")), "INVALID_FILE", /empty\.nc is empty/);
    await expectRefusal(() => openDataset(file("page.nc")), "INVALID_FILE", /page\.nc is no netcdf file.*<html>/);
    await expectRefusal(() => openDataset(file("picture")), "INVALID_FILE", /no format that xhist knows/);
    await expectRefusal(() => openDataset(file("picture"), { format: "netcdf" }), "INVALID_FILE", /picture/);
    await expectRefusal(() => openDataset(file()), "INVALID_FILE", /a folder/);
  });

  test.each(["small.nc", "small.classic.nc"])("%s is refused wherever it is cut off", async (name) => {
    const bytes = readFileSync(file(name));
    for (let length = bytes.length - 1; length > 8; length -= 13) {
      await expectRefusal(() => openDataset(bytes.subarray(0, length)), "INVALID_FILE", /cut off|corrupt/);
    }
    await expectRefusal(() => openDataset(gzipSync(bytes).subarray(0, -9)), "INVALID_FILE", /cut off/);
  });
});
