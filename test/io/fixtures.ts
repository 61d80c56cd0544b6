import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect } from "vitest";
import { DataArray, Dataset, onWarning, XhistError } from "xhist";
import { needs, runs } from "../needs.js";

export const COADS = "examples/data/coads.nc";

/** Names files in a folder that is removed after the tests. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "xhist-io-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name = "") => join(folder, name);
}

/** The formats that follow the CF conventions: a file name and the options of `save` for each. */
export const CF_FORMATS = [
  ["netcdf", ".nc", {}],
  ["netcdf3", ".classic.nc", { format: "netcdf3" }],
  ["zarr", ".zarr", {}],
];

/** All that there is to an array or a dataset, as plain data. */
export function snapshot(data) {
  const own = ({ dims, shape, dtype, attrs, values, variances }) => ({
    dims,
    shape,
    dtype,
    attrs,
    values: Array.from(values),
    variances: variances && Array.from(variances),
  });
  const each = (arrays) =>
    Object.entries(arrays)
      .map(([name, array]) => [name, own(array)])
      .sort(([a], [b]) => (a < b ? -1 : 1));
  if (data instanceof Dataset) return { attrs: data.attrs, coords: each(data.coords), variables: each(data.dataVars) };
  return { name: data.name, coords: each(data.coords), ...own(data) };
}

export function expectSame(got, wanted) {
  expect(snapshot(got)).toEqual(snapshot(wanted));
}

export async function expectRefusal(attempt, code, message) {
  const error = await Promise.resolve()
    .then(attempt)
    .then(
      () => "no error",
      (thrown) => thrown,
    );
  expect(error).toBeInstanceOf(XhistError);
  expect([error.code, error.message]).toEqual([code, expect.stringMatching(message)]);
}

/** The messages of the warnings during `work`. */
export async function warningsOf(work) {
  const messages = [];
  const restore = onWarning(({ message }) => messages.push(message));
  await Promise.resolve().then(work).finally(restore);
  return messages;
}

/** A cube of distinct values with labels of several kinds. */
export function cube(times = 6, lats = 5, lons = 4) {
  const values = new Float32Array(times * lats * lons).map((_, i) => (i % 11 === 3 ? Number.NaN : i));
  const coords = {
    time: Array.from({ length: times }, (_, i) => new Date(Date.UTC(2020, 0, 1 + 10 * i))),
    lat: Array.from({ length: lats }, (_, i) => 60 - 0.5 * i),
  };
  return new DataArray(values, {
    dims: ["time", "lat", "lon"],
    shape: [times, lats, lons],
    coords,
    name: "t",
    attrs: { units: "°C" },
  });
}

export const PYTHON = "/usr/bin/python3";

export const describeWithPython = (...parameters) =>
  needs(
    "Python with xarray, netCDF4, zarr and SciPy",
    runs(PYTHON, "-c", "import xarray, netCDF4, zarr, scipy"),
  )(...parameters);

/** Runs a script in a folder, and returns what it prints as JSON. */
export function python(folder, script) {
  const preamble = "import json, numpy as np, xarray as xr, netCDF4, zarr, numcodecs";
  const output = execFileSync(PYTHON, ["-W", "ignore", "-c", `${preamble}\n${script}`], {
    cwd: folder,
    encoding: "utf8",
  });
  return output.trim() === "" ? undefined : JSON.parse(output);
}

/** Serves a folder on a loopback port. `intercept` may answer a request itself, and then returns true; `otherwise` answers for what is absent. */
export async function serve(
  folder,
  { ranges = true, intercept = () => false, otherwise = (response) => response.writeHead(404).end() } = {},
) {
  const log = { requests: 0, bytes: 0 };
  const server = createServer((request, response) => {
    log.requests++;
    if (intercept(request, response, log)) return;
    const path = join(folder, decodeURIComponent(new URL(request.url, "http://localhost").pathname));
    if (!existsSync(path) || !statSync(path).isFile()) return void otherwise(response);
    const all = readFileSync(path);
    const [, first, last] = (ranges && /^bytes=(\d+)-(\d+)$/.exec(request.headers.range ?? "")) || [];
    const body = first === undefined ? all : all.subarray(Number(first), Number(last) + 1);
    if (first !== undefined && body.length === 0) return void response.writeHead(416).end();
    const range = first && { "Content-Range": `bytes ${first}-${Number(first) + body.length - 1}/${all.length}` };
    const type = path.endsWith(".js") ? { "Content-Type": "text/javascript" } : {};
    log.bytes += body.length;
    response.writeHead(range ? 206 : 200, { ...range, ...type, ETag: `"${statSync(path).mtimeMs}"` }).end(body);
  });
  await new Promise((ready) => server.listen(0, "127.0.0.1", ready));
  const close = () => new Promise((closed) => server.close(closed).closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, log, close };
}

/** Runs `use` with a server, and stops it afterwards. */
export async function withServer(folder, options, use) {
  const server = await serve(folder, options);
  try {
    return await use(server);
  } finally {
    await server.close();
  }
}
