import { readFileSync, writeFileSync } from "node:fs";
import h5wasm from "h5wasm/node";
import { beforeAll, expect, test } from "vitest";
import { openDataArray, openDataset, openReader } from "xhist/io";
import { expectRefusal, scratch } from "../fixtures.js";

const file = scratch();

beforeAll(async () => {
  await h5wasm.ready;
  const root = new h5wasm.File(file("plain.h5"), "w");
  root
    .create_dataset({ name: "image", data: Float32Array.of(1, 2, 3, 4), shape: [2, 2] })
    .create_attribute("tags", ["a", "é"]);
  root.create_dataset({ name: "letters", data: ["a", "b"], dtype: "S1" });
  root.create_dataset({ name: "labelled", data: Int8Array.of(1, 2, 3) }).set_dimension_label(0, "event");
  root.create_external_link(file("plain.h5"), "/image", "outside");
  const hollow = { name: "hollow", data: new Float64Array(0), shape: [0, 0], maxshape: [null, null], chunks: [10, 10] };
  root.create_group("huge").create_dataset(hollow).resize([40_000, 40_000]);
  root
    .create_group("packed")
    .create_dataset({ name: "v", data: new Float64Array(9000).map(Math.random), chunks: [9000], compression: "gzip" });
  root.close();
});

test("plain HDF5 gets dims by label or by size", async () => {
  const { image, letters, labelled } = (await openDataset(file("plain.h5"))).dataVars;
  expect([image.dims, letters.dims, labelled.dims]).toEqual([
    ["phony_dim_0", "phony_dim_1"],
    ["phony_dim_0"],
    ["event"],
  ]);
  expect([image.toArray().flat(), image.attrs, letters.toArray()]).toEqual([
    [1, 2, 3, 4],
    { tags: ["a", "é"] },
    ["a", "b"],
  ]);
});

test("a link to another file is not followed", async () => {
  const reader = await openReader(file("plain.h5"));
  expect(Object.keys(reader.unreadable)).toEqual(["outside"]);
  await reader.close();
});

test("a file may start with a block of the user's own", async () => {
  const bytes = Buffer.concat([Buffer.alloc(512, "x"), readFileSync(file("plain.h5"))]);
  expect((await openDataArray(bytes, { variable: "labelled" })).toArray()).toEqual([1, 2, 3]);
});

test("a huge shape with nothing stored is refused", () =>
  expectRefusal(() => openDataset(file("plain.h5"), { group: "huge" }), "LIMIT", /select a smaller part/));

test("a damaged heap is refused, where the library would never return", async () => {
  const bytes = readFileSync(file("plain.h5"));
  const heap = bytes.indexOf("GCOL");
  await expectRefusal(() => openDataset(bytes.fill(0, heap + 16, heap + 32)), "INVALID_FILE", /heap/);
});

test("any number of failures leaves the library working", async () => {
  const bytes = readFileSync(file("plain.h5"));
  writeFileSync(file("damaged.h5"), bytes.fill(7, bytes.length - 20_000, bytes.length - 19_000));
  const reader = await openReader(file("damaged.h5"), { group: "packed" });
  for (let i = 0; i < 4200; i++) await expectRefusal(() => reader.read(["v"]), "INVALID_FILE", /damaged\.h5.*corrupt/);
  await reader.close();
  for (let i = 0; i < 250; i++) await expect(openDataset(bytes.subarray(0, 200))).rejects.toThrow("cut off");
  expect((await openDataArray(file("plain.h5"), { group: "packed" })).size).toBe(9000);
});
