import { closeSync, linkSync, mkdirSync, openSync, readdirSync, statSync, writeSync } from "node:fs";
import { join } from "node:path";
import h5wasm from "h5wasm/node";
import { DataArray, Dataset } from "xhist";
import { save } from "xhist/io";

export const EXTENSIONS = { arrow: "arrow", parquet: "parquet", netcdf3: "nc", netcdf: "nc", zarr: "zarr", csv: "csv" };

/** Values in [-5, 5] with a peak at 0, in steps of 0.001: they compress about as measurements do. */
function column(rows, seed) {
  let state = seed;
  const uniform = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
  const values = new Float64Array(rows);
  for (let i = 0; i < rows; i++) values[i] = Math.round(5000 * (uniform() - uniform())) / 1000;
  return values;
}

/** Two float64 columns, u and v, of so many bytes in all. */
export function events(bytes) {
  const rows = Math.round(bytes / 16);
  const [u, v] = [1, 2].map((seed) => new DataArray(column(rows, seed), { dims: ["event"] }));
  return new Dataset({ u, v });
}

/** Writes `bytes` of decoded values, or of text for CSV, and returns the number of rows. */
export async function write(path, format, bytes) {
  if (format !== "csv") {
    const data = events(bytes);
    await save(data, path, { format });
    return data.sizes.event;
  }
  const [u, v] = [1, 2].map((seed) => column(100_000, seed));
  const block = Buffer.from(Array.from(u, (value, i) => `${value},${v[i]}\n`).join(""));
  const blocks = Math.ceil(bytes / block.length);
  const file = openSync(path, "w");
  writeSync(file, "u,v\n");
  for (let i = 0; i < blocks; i++) writeSync(file, block);
  closeSync(file);
  return blocks * u.length;
}

/** The same values as deflated HDF5, which is how NetCDF-4 archives are stored. */
export async function writeDeflated(path, bytes) {
  await h5wasm.ready;
  const file = new h5wasm.File(path, "w");
  for (const [name, { values }] of Object.entries(events(bytes).dataVars)) {
    file.create_dataset({ name, data: values, chunks: [2 ** 17], compression: "gzip", compression_opts: 1 });
  }
  file.close();
}

/** Gives a file or a folder a second name, without a second copy. */
export function link(from, to) {
  if (!statSync(from).isDirectory()) return linkSync(from, to);
  mkdirSync(to);
  for (const name of readdirSync(from)) link(join(from, name), join(to, name));
}
