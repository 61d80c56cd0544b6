import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect } from "vitest";
import { DataArray, Dataset, XhistError } from "xhist";
import { save } from "xhist/io";

/** Paths in a folder that goes when the test file is done. */
export function scratch() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "xhist-engine-")));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name = "") => join(folder, name);
}

/** Columns along `row`, or another dim. */
export function table(columns, dim = "row") {
  return new Dataset(
    Object.fromEntries(
      Object.entries(columns).map(([name, values]) => [
        name,
        values instanceof DataArray ? values : new DataArray(values, { dims: [dim] }),
      ]),
    ),
  );
}

/** Saves the data, and gives its path. */
export async function saved(data, path, options = {}) {
  await save(data, path, options);
  return path;
}

/** Values spread over [0, 10), the same on every run. */
export function spread(count, seed = 1) {
  return Float64Array.from({ length: count }, (_, i) => 10 * Math.abs(Math.sin(seed + i * i)) ** 3 * 0.999);
}

function contents(array) {
  const { name, dims, shape, dtype, attrs } = array;
  return {
    name,
    dims,
    shape,
    dtype,
    attrs,
    values: [...array.values],
    variances: array.variances && [...array.variances],
  };
}

/** Everything that a user can see of two histograms is the same. */
export function expectSame(got, want) {
  const all = (array) => ({
    ...contents(array),
    coords: Object.fromEntries(Object.entries(array.coords).map(([name, coordinate]) => [name, contents(coordinate)])),
  });
  expect(all(got)).toEqual(all(want));
}

export async function expectRefusal(work, code, message) {
  const error = await (async () => (typeof work === "function" ? work() : work))().then(
    () => "no error",
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(XhistError);
  expect(error.message).toMatch(message);
  expect(error.code).toBe(code);
  return error;
}
