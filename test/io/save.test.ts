import { mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { DataArray, Dataset } from "xhist";
import { openDataArray, save } from "xhist/io";
import { CF_FORMATS, cube, expectRefusal, expectSame, scratch } from "./fixtures.js";

const file = scratch();
const [small, large] = [cube(), cube(24, 300, 300)];

beforeAll(async () => {
  for (const [, extension, options] of CF_FORMATS) await save(small, file(`small${extension}`), options);
});

describe("save", () => {
  const leftovers = () => readdirSync(file()).filter((name) => name.startsWith("."));

  test.each(CF_FORMATS)("a failure or an abort leaves the old %s whole", async (_, extension, options) => {
    const path = file(`small${extension}`);
    await expectRefusal(
      () => save(large.assignAttrs({ f() {} }), path, options),
      "INVALID_ARGUMENT",
      /cannot save.*small/,
    );
    const controller = new AbortController();
    const saving = save(large, path, { ...options, signal: controller.signal });
    controller.abort();
    await expectRefusal(() => saving, "ABORTED", /aborted/);
    expectSame(await openDataArray(path), small);
    expect(leftovers()).toEqual([]);
  });

  test("a failure half-way through leaves the old file whole", async () => {
    const bad = new Dataset({ large, text: new DataArray(["a\0b"], { dims: ["n"] }) });
    await expectRefusal(() => save(bad, file("small.nc")), "UNSUPPORTED", /zero character/);
    expectSame(await openDataArray(file("small.nc")), small);
    expect(leftovers()).toEqual([]);
  });

  test("a store is replaced whole, and any other folder never", async () => {
    await save(large.rename("old"), file("twice.zarr"));
    await save(small, file("twice.zarr/"));
    expectSame(await openDataArray(file("twice.zarr")), small);
    mkdirSync(file("work.zarr"));
    writeFileSync(file("work.zarr/thesis.tex"), "years");
    await expectRefusal(() => save(small, file("work.zarr")), "IO", /no zarr store/);
    await expectRefusal(() => save(small, file("work.zarr"), { format: "netcdf" }), "IO", /a folder/);
    expect([readdirSync(file("work.zarr")), leftovers()]).toEqual([["thesis.tex"], []]);
  });

  test("a link is followed, and the old file's permissions stay", async () => {
    writeFileSync(file("private.nc"), "old", { mode: 0o600 });
    symlinkSync(file("private.nc"), file("link.nc"));
    await save(small, pathToFileURL(file("link.nc")));
    expectSame(await openDataArray(file("private.nc")), small);
    expect(statSync(file("private.nc")).mode & 0o777).toBe(0o600);
  });

  test("a name that ends in .gz is compressed", async () => {
    await save(large, file("packed.nc.gz"), { format: "netcdf3" });
    expect(readFileSync(file("packed.nc.gz"))[0]).toBe(0x1f);
    expect((await openDataArray(file("packed.nc.gz"))).equals(large)).toBe(true);
  });

  test("bad arguments are named", async () => {
    await expectRefusal(() => save(small, file("a.xyz")), "INVALID_ARGUMENT", /\.nc, \.zarr/);
    await expectRefusal(() => save(file("a.nc"), small), "INVALID_ARGUMENT", /a DataArray or a Dataset/);
    await expectRefusal(() => save(small, file("no/such/a.nc")), "NOT_FOUND", /no\/such\/a\.nc/);
    await expectRefusal(() => save(small, file("a.nc"), { layout: "tensor" }), "INVALID_ARGUMENT", /is for arrow/);
  });
});
