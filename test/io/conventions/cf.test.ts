import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DataArray, Dataset } from "xhist";
import { openDataArray, openDataset, save } from "xhist/io";
import { expectRefusal, scratch, warningsOf } from "../fixtures.js";

const path = scratch()("cf.nc");
const { NaN: MISSING } = Number;

/** Stores numbers with these attrs as they are, and opens them again. */
async function decoded(values, attrs) {
  await save(new DataArray(values, { dims: ["n"], name: "v", attrs }), path, { format: "netcdf3" });
  return openDataArray(path);
}

describe("times", () => {
  test.each([
    ["days since 1970-1-1", 1.5, "1970-01-02T12:00:00Z"],
    ["Hours  since 2000-01-01T06:00Z", -7, "1999-12-31T23:00:00Z"],
    ["seconds since 1992-10-8 15:15:42.5 -6:00", 0, "1992-10-08T21:15:42.500Z"],
    ["min since 2000-01-01 00:00:00 +0530", 30, "1999-12-31T19:00:00Z"],
    ["s since 2000-01-01 00:00:00 UTC", 1, "2000-01-01T00:00:01Z"],
    ["seconds since 1970-01-01 00:00:00.0 0:00", 1, "1970-01-01T00:00:01Z"],
    ["days since 1900-01-01", 43_000 + 1 / 24, "2017-09-24T01:00:00Z"],
    ["hours since 1-1-1 00:00:0.0", 17_067_072, "1948-01-01T00:00:00Z"],
    ["days since 1582-10-04", 1, "1582-10-15T00:00:00Z"],
    ["nanoseconds since 1970-01-01", 1_600_000_000_123_000_000n, "2020-09-13T12:26:40.123Z"],
  ])("%s", async (units, value, time) => {
    const times = await decoded([value], { units });
    expect([times.dtype, times.values[0], times.attrs]).toEqual(["datetime", Date.parse(time), {}]);
  });

  test("any hour, counted in days, is that very hour", () => {
    const exact = async (hours) => {
      const { values } = await decoded(
        hours.map((hour) => hour / 24),
        { units: "days since 1850-01-01" },
      );
      expect([...values]).toEqual(hours.map((hour) => Date.UTC(1850, 0, 1, hour)));
    };
    return fc.assert(fc.asyncProperty(fc.array(fc.nat(3e6), { minLength: 200, maxLength: 200 }), exact), {
      numRuns: 5,
      seed: 1,
    });
  });

  test.each([
    { units: "days since 2000-01-01", calendar: "360_day" },
    { units: "days since 2000-01-01", calendar: "noleap" },
    { units: "days since 2000-01-01", calendar: "julian" },
    { units: "hours since 0000-01-01 00:00:00" },
    { units: "months since 2000-01-01" },
    { units: "days since 2000-02-30" },
    { units: "days since 1000-01-01" },
    { units: "days since the flood" },
    { units: "days" },
  ])("%j stays numbers", async (attrs) => {
    const numbers = await decoded(Int32Array.of(1, 2), attrs);
    expect([numbers.toArray(), numbers.attrs]).toEqual([[1, 2], attrs]);
  });

  test("missing times are missing, and so, with a warning, is one that no Date holds", async () => {
    const units = "days since 1970-01-01";
    expect([...(await decoded(Int16Array.of(-9, 1), { units, _FillValue: -9 })).values]).toEqual([MISSING, 86_400_000]);
    expect([...(await decoded([-(2n ** 63n), 0n], { units })).values]).toEqual([MISSING, 0]);
    const said = await warningsOf(async () =>
      expect([...(await decoded([0, 1e30, -2e5, 0], { units })).values]).toEqual([0, MISSING, -2e5 * 86_400_000, 0]),
    );
    expect(said).toEqual([expect.stringMatching(/read as missing.*decode: false/), expect.stringMatching(/1582/)]);
  });

  test("validRange applies to the numbers of times", async () => {
    const attrs = { units: "days since 1970-01-01", valid_min: 0 };
    await save(new DataArray([-1e6, 1], { dims: ["n"], name: "v", attrs }), path);
    expect([...(await openDataArray(path, { validRange: true })).values]).toEqual([MISSING, 86_400_000]);
  });

  test("bounds take the units of their coordinate", async () => {
    const time = new DataArray([1], { dims: ["time"], attrs: { units: "days since 2000-01-01", bounds: "edges" } });
    await save(new Dataset({ edges: new DataArray([[0, 2]], { dims: ["time", "side"], coords: { time } }) }), path);
    expect((await openDataArray(path)).toArray()).toEqual([[new Date("2000-01-01"), new Date("2000-01-03")]]);
  });
});

describe("fill values and packing", () => {
  test.each([
    [Int16Array.of(0, -1, 7), { _FillValue: -1, missing_value: [7, 8] }, "float32", [0, MISSING, MISSING]],
    [Int32Array.of(2 ** 30 + 1, 5), { missing_value: "5" }, "float64", [2 ** 30 + 1, MISSING]],
    [Float32Array.of(-9.99, 1), { missing_value: -9.99 }, "float32", [MISSING, 1]],
    [Int8Array.of(-1, -2, 3), { _Unsigned: "true", _FillValue: -1 }, "float32", [MISSING, 254, 3]],
    [Int16Array.of(-1), { _Unsigned: "true" }, "uint16", [65535]],
    [Uint8Array.of(255), { _Unsigned: "false" }, "int8", [-1]],
    [Int16Array.of(4, 0), { scale_factor: 0.1, add_offset: 1, _FillValue: 0 }, "float64", [1.4, MISSING]],
    [BigInt64Array.of(2n ** 62n, 2n ** 62n + 1n), { _FillValue: 2n ** 62n + 1n }, "float64", [2 ** 62, MISSING]],
  ])("%s with %o", async (stored, attrs, dtype, values) => {
    const array = await decoded(stored, attrs);
    expect([array.dtype, array.toArray(), array.attrs]).toEqual([dtype, values, {}]);
  });

  test.each([
    [{ scale_factor: 2, add_offset: 100, valid_range: [-1, 3] }, { valid_range: [98, 106] }],
    [{ scale_factor: -2, valid_min: -1 }, { valid_max: 2 }],
    [{ _Unsigned: "true", valid_range: [0, -2] }, { valid_range: [0, 65_534] }],
  ])("the limits in %o are restated for the decoded values", async (attrs, restated) => {
    expect((await decoded(Int16Array.of(1), attrs)).attrs).toEqual(restated);
  });

  test("a variable with senseless packing does not stop the others", async () => {
    const good = new DataArray([1], { dims: ["n"] });
    await save(new Dataset({ good, bad: good.assignAttrs({ scale_factor: "much" }) }), path);
    expect(Object.keys((await openDataset(path)).dataVars)).toEqual(["good"]);
    await expectRefusal(() => openDataArray(path, { variable: "bad" }), "UNSUPPORTED", /"bad" has a scale_factor/);
  });
});
