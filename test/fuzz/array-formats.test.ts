import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { axis, DataArray, Dataset, histogram, histogram2d, onWarning } from "xhist";
import { openDataArray, openDataset, save } from "xhist/io";
import { COADS, cube, scratch } from "../io/fixtures.js";
import { hdf5Form, VALUES, zipForm } from "../io/formats/uhi-files.js";
import { fuzz, RUNS, TIMEOUT } from "./mutate.js";

const file = scratch();
// Mutants give much to warn of.
onWarning(() => {});
const along = (values, attrs) => new DataArray(values, { dims: ["lon"], attrs });
const dataset = () =>
  new Dataset({
    t: cube(2, 2, 2),
    text: along(["é, and letters enough for a change to leave a valid text", null]),
    ok: along([true, false]),
    packed: along(Int16Array.of(1, -1), { _FillValue: -1, scale_factor: 0.5, when: new Date(0) }),
    h: histogram([1, 2], { bins: 2, weights: [2, 3] }),
  });

async function saved(data, name, options) {
  await save(data, file(name), options);
  return new Uint8Array(readFileSync(file(name)));
}

/** Mutants that are all refused, or all accepted, would test little. */
function expectBoth({ accepted, refused }) {
  expect(Math.min(accepted, refused)).toBeGreaterThan(0);
}

test("classic NetCDF", { timeout: TIMEOUT }, async () => {
  const narrow = await saved(new Dataset({ v: along([1, 2]), text: along(["a", "bc"]) }), "2.nc", {
    format: "netcdf3",
  });
  // A file with records, cut down to the first of them.
  const coads = readFileSync(COADS);
  const records = Uint8Array.from(coads.subarray(0, coads.length - 11 * (4 + 2 * 4 * 90 * 180))).with(7, 1);
  const seeds = [narrow, records, await saved(dataset(), "5.nc", { format: "netcdf3" })];
  expectBoth(await fuzz(seeds, (bytes) => openDataset(bytes, { format: "netcdf3" }), { strict: true }));
});

test("CF times", { timeout: TIMEOUT }, async () => {
  const template = Buffer.from(
    await saved(along([0, 1.5, 40_000], { units: "#".repeat(4096) }), "time.nc", { format: "netcdf3" }),
  );
  const at = template.indexOf("#");
  const seeds = ["days since 1950-01-01", "seconds since 1992-10-8 15:15:42.5 -6:00", "hours since 1-1-1 00:00:0.0"];
  const dtypes = new Set();
  const parse = async (units) => {
    template.fill(0, at, at + 4096).write(units, at, 4096);
    const { dtype, values } = await openDataArray(template);
    dtypes.add(dtype);
    expect(values.every(Number.isFinite)).toBe(true);
  };
  await fuzz(seeds, parse, {
    strict: true,
    tokens: ["since", "weeks", "ns", "T", "Z", "UTC", "+", "60", "13", "1582"],
  });
  expect(dtypes).toEqual(new Set(["datetime", "float64"]));
});

test("UHI JSON", { timeout: TIMEOUT }, async () => {
  const flow = '"underflow":true,"overflow":false,"circular":false';
  const several = new Dataset({
    a: histogram(cube(2, 2, 2), { bins: axis.integer(0, 2), dims: ["lat", "lon"], flow: true }),
    b: histogram2d([true], ["a"], { weights: [2] }),
  });
  const seeds = [
    new TextDecoder().decode(await saved(several, "h.json")),
    `{"axes":[{"type":"variable","edges":[0,1,2],${flow}}],"storage":{"type":"mean","index":[[0,2]],"counts":[1,2],"values":[3,4],"variances":[NaN,1]}}`,
    `{"a":{"axes":[{"type":"regular","lower":0,"upper":1,"bins":3,${flow}}],"storage":{"type":"double"}},"b":{"axes":[{"type":"category_int","categories":[1,2],"flow":true}],"storage":{"type":"int","values":[1,2,3]}}}`,
  ];
  expectBoth(
    await fuzz(seeds, (text) => openDataset(new TextEncoder().encode(text), { format: "uhi" }), { strict: true }),
  );
});

test("UHI's arrays in a zip file, and its HDF5 form", { timeout: 2 * TIMEOUT }, async () => {
  expectBoth(await fuzz([new Uint8Array(VALUES)], (bytes) => openDataset(zipForm(bytes)), { strict: true }));
  const seed = new Uint8Array(await hdf5Form(file("h.h5"), ["h"]));
  expectBoth(await fuzz([seed], (bytes) => openDataset(bytes, { format: "netcdf" }), { runs: RUNS / 3 }));
});

test("NetCDF-4", { timeout: TIMEOUT }, async () => {
  expectBoth(
    await fuzz([await saved(dataset(), "4.nc")], (bytes) => openDataset(bytes, { format: "netcdf" }), {
      runs: RUNS / 2,
    }),
  );
});

test("Zarr's metadata and chunks", { timeout: 4 * TIMEOUT }, async () => {
  await save(dataset(), file("z.zarr"));
  for (const key of ["t/.zarray", "packed/.zattrs", "t/0.0.0", "text/0"]) {
    const path = file(`z.zarr/${key}`);
    const original = key.includes(".z") ? readFileSync(path, "utf8") : new Uint8Array(readFileSync(path));
    const parse = (mutant) => {
      writeFileSync(path, mutant);
      return openDataset(file("z.zarr"));
    };
    expectBoth(await fuzz([original], parse, { runs: RUNS / 8, strict: true }));
    writeFileSync(path, original);
  }
});
