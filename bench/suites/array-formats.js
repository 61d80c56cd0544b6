// NetCDF and Zarr, each beside the plainest way to get at the same numbers.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import h5wasm from "h5wasm/node";
import { DataArray } from "xhist";
import { openDataArray, save } from "xhist/io";
import * as zarrita from "zarrita";
import { race, report } from "../measure.js";

const shape = [48, 360, 720];
const values = new Float32Array(48 * 360 * 720).map(
  (_, i) => Math.round(800 * Math.sin(i / 900) + 30 * Math.random()) / 32,
);
const array = new DataArray(values, { dims: ["time", "lat", "lon"], shape, name: "t" });
const folder = mkdtempSync(join(tmpdir(), "xhist-bench-"));
const path = (name) => join(folder, name);
await h5wasm.ready;

function withHdf5(name, mode, use) {
  const file = new h5wasm.File(path(name), mode);
  const result = use(file);
  file.close();
  return result;
}

async function readZarr(selection) {
  const store = { get: (key) => readFile(path(`t.zarr${key}`)).catch(() => undefined) };
  return zarrita.get(await zarrita.open.v2(zarrita.root(store).resolve("t"), { kind: "array" }), selection);
}

const open = (name, options) => () => openDataArray(path(name), options);
const readHdf5 = (name) => () => withHdf5(name, "r", (file) => file.get("t").value);
const cases = [
  ["read classic NetCDF", "its bytes", open("classic.nc"), () => readFileSync(path("classic.nc"))],
  ["unpack its int16 to float64", "its bytes", open("packed.nc"), () => readFileSync(path("packed.nc"))],
  [
    "unpack its int16 to float64",
    "its bytes, and filling an array of the result's size",
    open("packed.nc"),
    () => new Float64Array(values.length).fill(readFileSync(path("packed.nc")).length),
  ],
  ["read NetCDF-4", "h5wasm", open("plain.nc"), readHdf5("plain.nc")],
  ["read NetCDF-4, deflated", "h5wasm", open("deflated.nc"), readHdf5("deflated.nc")],
  [
    "read one step of it",
    "h5wasm",
    open("deflated.nc", { isel: { phony_dim_0: 7 } }),
    () => withHdf5("deflated.nc", "r", (file) => file.get("t").slice([[7, 8]])),
  ],
  ["read Zarr", "zarrita", open("t.zarr"), () => readZarr(null)],
  ["read one step of it", "zarrita", open("t.zarr", { isel: { time: 7 } }), () => readZarr([7, null, null])],
];

try {
  await save(array, path("classic.nc"), { format: "netcdf3" });
  const packed = array
    .mul(32)
    .astype("int16")
    .assignAttrs({ scale_factor: 1 / 32, _FillValue: -32767 });
  await save(packed, path("packed.nc"), { format: "netcdf3" });
  await save(array, path("plain.nc"));
  await save(array, path("t.zarr"));
  withHdf5("deflated.nc", "w", (file) =>
    file.create_dataset({ name: "t", data: values, shape, chunks: [1, 360, 720], compression: 1 }),
  );
  const rows = [];
  for (const [job, against, xhist, peer] of cases) {
    const times = await race({ xhist, peer });
    rows.push({
      job,
      against,
      "xhist, ms": times.xhist,
      "peer, ms": times.peer,
      "time ratio": times.xhist / times.peer,
    });
  }
  report(`NetCDF and Zarr: ${Math.round(values.byteLength / 1e6)} MB of float32`, rows);
} finally {
  rmSync(folder, { recursive: true });
}
