import { mkdirSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { DataArray, slice } from "xhist";
import { openDataArray } from "xhist/io";
import { generator } from "../../fuzz/mutate.js";
import { scratch, withServer } from "../fixtures.js";
import { firstDifference } from "./both-paths.js";

const file = scratch();
const dims = ["t", "y", "x"];
const shape = [40, 300, 600];
const whole = new DataArray(
  new Uint8Array(40 * 300 * 600).map((_, i) => i % 251),
  { dims, shape },
);

function store(name, chunks) {
  mkdirSync(file(name));
  const array = { zarr_format: 2, shape, chunks, dtype: "|u1", order: "C", fill_value: null, compressor: null };
  writeFileSync(file(`${name}/.zarray`), JSON.stringify(array));
  writeFileSync(file(`${name}/.zattrs`), JSON.stringify({ _ARRAY_DIMENSIONS: dims }));
  const [nt, ny, nx] = shape.map((size, d) => size / chunks[d]);
  for (let k = 0; k < nt * ny * nx; k++) {
    const place = [Math.floor(k / (ny * nx)), Math.floor(k / nx) % ny, k % nx];
    const part = dims.map((dim, d) => [dim, slice(place[d] * chunks[d], (place[d] + 1) * chunks[d])]);
    writeFileSync(file(`${name}/${place.join(".")}`), whole.isel(Object.fromEntries(part)).values);
  }
}

function indexer(size, random) {
  const step = 2 + random(size / 2);
  const list = Array.from({ length: random(6) }, () => random(size));
  return [slice(), random(size), slice(random(size), null, step), slice(null, null, -step), list][random(5)];
}

test.each([[[40, 100, 200]], [[10, 150, 600]]])(
  "a selection from chunks of %j fetches each of them once",
  async (chunks) => {
    const name = `${chunks[0]}.zarr`;
    store(name, chunks);
    const fetched = [];
    const intercept = ({ url }) => void (/\/[\d.]+$/.test(url) && fetched.push(url));
    await withServer(file(), { intercept }, async ({ url }) => {
      for (let seed = 1; seed <= 40; seed++) {
        const random = generator(seed);
        const isel = Object.fromEntries(dims.map((dim, d) => [dim, indexer(shape[d], random)]));
        const [part, wanted] = [await openDataArray(`${url}/${name}`, { isel }), whole.isel(isel)];
        expect([part.shape, firstDifference(part.values, wanted.values)], `seed ${seed}`).toEqual([wanted.shape, -1]);
        expect(new Set(fetched).size, `seed ${seed}`).toBe(fetched.splice(0).length);
      }
    });
  },
);
