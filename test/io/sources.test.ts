import { readFileSync, utimesSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { beforeAll, describe, expect, test } from "vitest";
import { openDataArray, openDataset, openReader, save } from "xhist/io";
import { CF_FORMATS, COADS, cube, expectRefusal, expectSame, scratch, withServer } from "./fixtures.js";

const file = scratch();
const [small, large] = [cube(), cube(24, 300, 300)];

beforeAll(async () => {
  for (const [, extension, options] of CF_FORMATS) {
    await save(small, file(`small${extension}`), options);
    await save(large, file(`large${extension}`), options);
  }
});

describe("sources", () => {
  test.each(["small.nc", "small.classic.nc"])("%s is known by its content, wherever it comes from", async (name) => {
    const bytes = readFileSync(file(name));
    const shifted = Buffer.concat([Buffer.of(0), bytes]).subarray(1);
    writeFileSync(file("misnamed.csv"), bytes);
    const url = pathToFileURL(file(name));
    for (const source of [
      url,
      url.href,
      file("misnamed.csv"),
      shifted,
      new Uint8Array(bytes).buffer,
      new Blob([bytes]),
      gzipSync(bytes),
    ]) {
      expectSame(await openDataArray(source), small);
    }
    expect(shifted.equals(bytes)).toBe(true);
  });

  test("a reader describes a file", async () => {
    const reader = await openReader(COADS);
    expect([reader.format, reader.sizes, Object.keys(reader.coords)]).toEqual([
      "netcdf3",
      { month: 12, lat: 90, lon: 180 },
      ["month", "lat", "lon"],
    ]);
    expect(reader.variables.sst).toMatchObject({ dims: ["month", "lat", "lon"], dtype: "float32" });
    expect(Object.keys((await reader.read(["sst"], {}, ["lat"])).coords)).toEqual(["lat"]);
    await expectRefusal(() => reader.read(["sst"], { ranges: [["month", 0, 13]] }), "OUT_OF_RANGE", /size 12/);
    await reader.close();
  });

  test("a coordinate can be asked for as a variable, and then selected from", async () => {
    const dataset = await openDataset(COADS, { variables: ["lat", "sst"] });
    expect(dataset.isel({ lat: [0, 1] }).dataVars.lat.toArray()).toEqual([-89, -87]);
  });

  test("slips in the arguments are named", async () => {
    await expectRefusal(() => openDataset(COADS, { variables: ["sts"] }), "UNKNOWN_NAME", /"sts".*sst, air/);
    await expectRefusal(() => openDataset(COADS, { variable: "sst" }), "UNKNOWN_NAME", /did you mean "variables"/);
    await expectRefusal(() => openDataset(COADS, { isel: { time: 0 } }), "UNKNOWN_NAME", /month, lat, lon/);
    await expectRefusal(
      () => openDataset(COADS, { isel: { month: 0 }, sel: { month: 1 } }),
      "INVALID_ARGUMENT",
      /both/,
    );
    await expectRefusal(() => openDataset(COADS, { group: "a" }), "INVALID_ARGUMENT", /not for netcdf3/);
    await expectRefusal(() => openDataset(COADS, { format: "grib" }), "UNKNOWN_NAME", /netcdf/);
    await expectRefusal(() => openDataArray(COADS), "AMBIGUOUS", /sst, air/);
    await expectRefusal(() => openDataset(7), "INVALID_ARGUMENT", /a path, a URL/);
    await expectRefusal(() => openDataset("s3://bucket/a.nc"), "UNSUPPORTED", /https/);
    await expectRefusal(() => openDataset(COADS, { signal: AbortSignal.abort() }), "ABORTED", /aborted/);
  });

  test("missing, empty and foreign files are refused by name", async () => {
    writeFileSync(file("empty.nc"), "");
    writeFileSync(file("page.nc"), "<html>\n<body>Not found</body>\n</html>\n");
    writeFileSync(file("picture"), Buffer.from("89504e470d0a1a0a0000000d", "hex"));
    await expectRefusal(() => openDataset(file("absent.nc")), "NOT_FOUND", /absent\.nc/);
    await expectRefusal(() => openDataset(file("empty.nc")), "INVALID_FILE", /empty\.nc is empty/);
    await expectRefusal(() => openDataset(file("page.nc")), "INVALID_FILE", /page\.nc is no netcdf file.*<html>/);
    await expectRefusal(() => openDataset(file("picture")), "INVALID_FILE", /no format that xhist knows/);
    await expectRefusal(() => openDataset(file("picture"), { format: "netcdf" }), "INVALID_FILE", /picture/);
    await expectRefusal(() => openDataset(file()), "INVALID_FILE", /a folder/);
  });

  test.each(["small.nc", "small.classic.nc"])("%s is refused wherever it is cut off", async (name) => {
    const bytes = readFileSync(file(name));
    for (let length = bytes.length - 1; length > 8; length -= 13) {
      await expectRefusal(() => openDataset(bytes.subarray(0, length)), "INVALID_FILE", /cut off|corrupt/);
    }
    await expectRefusal(() => openDataset(gzipSync(bytes).subarray(0, -9)), "INVALID_FILE", /cut off/);
  });

  test("a gzip bomb is refused, from one byte past the limit", async () => {
    const [head, mebibyte] = [readFileSync(file("small.classic.nc")), gzipSync(Buffer.alloc(2 ** 20))];
    const filled = [gzipSync(head), gzipSync(Buffer.alloc(2 ** 20 - head.length)), ...new Array(127).fill(mebibyte)];
    expectSame(await openDataArray(Buffer.concat(filled)), small);
    await expectRefusal(() => openDataset(Buffer.concat([...filled, gzipSync("1")])), "LIMIT", /gunzip/);
  });
});

describe("URLs", () => {
  test.each(CF_FORMATS)("one step of %s costs a part of the file", (_, extension) =>
    withServer(file(), {}, async ({ url, log }) => {
      const part = await openDataArray(`${url}/large${extension}`, { isel: { time: 17 } });
      const cost = log.bytes;
      expect(part.equals(large.isel({ time: 17 }))).toBe(true);
      expect((await openDataArray(`${url}/large${extension}`)).equals(large)).toBe(true);
      expect(cost).toBeLessThan((log.bytes - cost) / 3);
      expect(log.requests).toBeLessThan(60);
    }),
  );

  test("a server that ignores ranges is asked once", () =>
    withServer(file(), { ranges: false }, async ({ url, log }) => {
      expect((await openDataArray(new URL(`${url}/large.nc`))).equals(large)).toBe(true);
      expect(log.requests).toBe(1);
    }));

  test("a Zarr store is found without its extension", async () => {
    await save(small, file("store"), { format: "zarr" });
    await withServer(file(), {}, async ({ url }) => expectSame(await openDataArray(`${url}/store?token=1`), small));
  });

  test("headers are sent, and secrets stay out of messages", async () => {
    const intercept = ({ headers }, response) => headers.authorization !== "open" && response.writeHead(403).end();
    await withServer(file(), { intercept }, async ({ url }) => {
      expectSame(await openDataArray(`${url}/small.nc`, { headers: { Authorization: "open" } }), small);
      await expectRefusal(() => openDataset(`${url}/small.nc?key=secret`), "IO", /^(?!.*secret).*small\.nc.*403/);
      await expectRefusal(
        () => openDataset(`${url.replace("//", "//me:secret@")}/small.nc`),
        "IO",
        /^(?!.*secret).*headers/,
      );
    });
  });

  test("failed requests are refused by name", async () => {
    const intercept = ({ url }, response, log) => {
      if (url === "/silent.nc") return true;
      if (url === "/broken.nc")
        return response.writeHead(200, { "Content-Length": 99 }).write("CDF", () => response.destroy()) || true;
      return (url === "/large.nc" ? log.requests > 2 : url.endsWith("/t/0.0.0")) && response.writeHead(500).end();
    };
    const url = await withServer(file(), { intercept }, async ({ url }) => {
      await expectRefusal(() => openDataset(`${url}/large.nc`), "IO", /large\.nc.*500/);
      await expectRefusal(() => openDataset(`${url}/small.zarr`), "IO", /small\.zarr.*500/);
      await expectRefusal(() => openDataset(`${url}/absent.nc`), "NOT_FOUND", /absent\.nc.*404/);
      await expectRefusal(() => openDataset(`${url}/broken.nc`), "IO", /broken\.nc/);
      await expectRefusal(() => openDataset(`${url}/silent.nc`, { timeout: 50 }), "IO", /nothing for 50 ms/);
      await expectRefusal(
        () => openDataset(`${url}/silent.nc`, { signal: AbortSignal.timeout(50) }),
        "ABORTED",
        /aborted/,
      );
      return url;
    });
    await expectRefusal(() => openDataset(`${url}/small.nc`), "IO", /request failed/);
  });

  test("a file that changes between requests is refused", () =>
    withServer(file(), {}, async ({ url }) => {
      const reader = await openReader(`${url}/large.classic.nc`);
      utimesSync(file("large.classic.nc"), 1, 1);
      await expectRefusal(() => reader.read(["t"]), "IO", /changed/);
      await reader.close();
    }));
});
