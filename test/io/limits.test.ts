import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import h5wasm from "h5wasm/node";
import { expect, test } from "vitest";
import { DataArray, slice } from "xhist";
import { openDataArray, save } from "xhist/io";
import { needs } from "../needs.js";
import { cube, expectRefusal, expectSame, scratch } from "./fixtures.js";
import { array, writeStore } from "./formats/zarr-stores.js";

const file = scratch();
const MEBIBYTE = 2 ** 20;

async function hollowHdf5(name, shape, chunks, first) {
  await h5wasm.ready;
  const root = new h5wasm.File(file(name), "w");
  const [none, maxshape] = [shape.map(() => 0), shape.map(() => null)];
  const dataset = root.create_dataset({ name: "v", data: new Uint8Array(), shape: none, maxshape, chunks });
  dataset.resize(shape);
  dataset.write_slice(
    shape.map(() => [0, 1]),
    Uint8Array.of(first),
  );
  root.close();
  return file(name);
}

test("a header that could not be read again is not saved", async () => {
  const long = cube().assignAttrs({ history: "x".repeat(64 * MEBIBYTE) });
  await expectRefusal(() => save(long, file("long.nc"), { format: "netcdf3" }), "LIMIT", /bytes of header/);
});

test("the rows of a table must start within 16 MiB of comments", async () => {
  const below = (lines) => Buffer.from(`${`# ${"x".repeat(1021)}\n`.repeat(lines)}v\n1\n2\n`);
  expect((await openDataArray(below(16_383), { format: "csv" })).toArray()).toEqual([1, 2]);
  await expectRefusal(() => openDataArray(below(16_385), { format: "csv" }), "LIMIT", /first 16 MiB/);
}, 60_000);

test("a gzipped file may unpack a thousandfold, up to the byte that maxUnpacked names", async () => {
  await save(cube(), file("a.nc"), { format: "netcdf3" });
  const [head, zeros] = [readFileSync(file("a.nc")), gzipSync(Buffer.alloc(MEBIBYTE))];
  const padded = (mebibytes) => Buffer.concat([gzipSync(head), ...new Array(mebibytes).fill(zeros)]);
  expectSame(await openDataArray(padded(140)), cube());
  expectSame(await openDataArray(padded(1), { maxUnpacked: head.length + MEBIBYTE }), cube());
  const refused = () => openDataArray(padded(1), { maxUnpacked: head.length + MEBIBYTE - 1 });
  await expectRefusal(refused, "LIMIT", /raise maxUnpacked, or unpack it with gunzip/);
  await expectRefusal(() => openDataArray(head, { maxUnpacked: "1 GB" }), "INVALID_ARGUMENT", /maxUnpacked/);
});

test("maxUnpacked holds for gzipped text too", async () => {
  const text = gzipSync(`v\n${"1\n".repeat(2 * MEBIBYTE)}`);
  await expectRefusal(() => openDataArray(text, { maxUnpacked: MEBIBYTE }), "LIMIT", /raise maxUnpacked/);
});

test.each([
  ["HDF5", (shape) => hollowHdf5(`${shape}.h5`, shape, [1, MEBIBYTE], 7)],
  [
    "Zarr",
    (shape) =>
      writeStore(file(`${shape}.zarr`), {
        "zarr.json": array("uint8", shape, [1, MEBIBYTE], { codecs: ["bytes", "gzip"] }),
        "c/0/0": gzipSync(new Uint8Array(MEBIBYTE).with(0, 7)),
      }),
  ],
])("a mostly empty grid of %s opens, and maxUnpacked moves the limit", async (kind, write) => {
  const { size, values } = await openDataArray(await write([260, MEBIBYTE]));
  expect([size, values[0], values.at(-1)]).toEqual([260 * MEBIBYTE, 7, 0]);
  const small = await write([2, MEBIBYTE]);
  expect((await openDataArray(small, { maxUnpacked: 2 * MEBIBYTE })).sum().item()).toBe(7);
  await expectRefusal(() => openDataArray(small, { maxUnpacked: 2 * MEBIBYTE - 1 }), "LIMIT", /raise maxUnpacked/);
  if (kind === "Zarr") await expectRefusal(() => openDataArray(write([1025, MEBIBYTE])), "LIMIT", /1,073,741,824/);
});

test("350,000 chunks of one record open", async () => {
  const { size, values } = await openDataArray(await hollowHdf5("hours.h5", [350_000, 1], [1, 1], 7));
  expect([size, values[0]]).toEqual([350_000, 7]);
});

test("a read of Zarr may fill in so many chunks and no more", async () => {
  const path = writeStore(file("gaps"), { "zarr.json": array("uint8", [500_001], [1], { fill_value: 1 }) });
  expect((await openDataArray(path, { isel: { x: slice(0, 60_000) } })).sum().item()).toBe(60_000);
  await expectRefusal(() => openDataArray(path), "LIMIT", /500,001 chunks that are not stored.*maxUnpacked/);
});

needs("a POSIX shell", process.platform !== "win32")("a shortage of handles", () => {
  const NAMES = ["a.arrow", "a.parquet", "a.nc", "a.zarr", "a.csv"];
  const run = async (body) => {
    for (const name of NAMES) await save(new DataArray([3], { name: "v" }), file(name));
    const source = `import fs from "node:fs"; import { openDataArray } from "xhist/io"; process.chdir(process.argv[1]);
      const names = ${JSON.stringify(NAMES)};
      const open = (name) => openDataArray(name, { variable: "v" }).then(({ values }) => values[0], ({ message }) => message);
      ${body}`;
    const node = [process.execPath, "--input-type=module", "-e", source, file()];
    return JSON.parse(execFileSync("sh", ["-c", 'ulimit -n 256 && exec "$@"', "sh", ...node], { encoding: "utf8" }));
  };

  test("is not caused by a burst of opens", async () => {
    const burst = "await Promise.all(Array.from({ length: 500 }, (_, i) => open(names[i % names.length])))";
    expect(await run(`console.log(JSON.stringify([...new Set(${burst})]));`)).toEqual([3]);
  });

  test("is named, and breaks no format for good", async () => {
    const [during, after] = await run(`const taken = [];
      try { for (;;) taken.push(fs.openSync(".", "r")); } catch {}
      for (const handle of taken.splice(0, names.length + 1)) fs.closeSync(handle);
      const during = await Promise.all(names.map(open));
      for (const handle of taken) fs.closeSync(handle);
      console.log(JSON.stringify([during, await Promise.all(names.map(open))]));`);
    expect(during).toEqual(NAMES.map(() => expect.stringMatching(/too many files are open/)));
    expect(after).toEqual(NAMES.map(() => 3));
  });
});
