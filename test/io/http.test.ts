import { readFileSync, renameSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { brotliCompressSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { DataArray } from "xhist";
import { openDataArray, openDataset, openReader, save } from "xhist/io";
import { CF_FORMATS, cube, expectRefusal, expectSame, scratch, warningsOf, withServer } from "./fixtures.js";

const file = scratch();
const [small, large] = [cube(), cube(24, 300, 300)];
const PAGE = "<!doctype html>\n<title>App</title>\n";
const page = (response) => response.writeHead(200, { "Content-Type": "text/html" }).end(PAGE);
const forbid = (response) => response.writeHead(403).end();

beforeAll(async () => {
  for (const [, extension, options] of CF_FORMATS) {
    await save(small, file(`small${extension}`), options);
    await save(large, file(`large${extension}`), options);
  }
});

describe("ranges", () => {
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

  test("a server that ignores them is asked once", () =>
    withServer(file(), { ranges: false }, async ({ url, log }) => {
      expect((await openDataArray(new URL(`${url}/large.nc`))).equals(large)).toBe(true);
      expect(log.requests).toBe(1);
    }));

  test("any part is right from a server that shortens and widens them", async () => {
    const bytes = readFileSync(file("large.classic.nc"));
    const server = fc.record({ most: fc.integer({ min: 20_000, max: 2e6 }), block: fc.constantFrom(1, 4096) });
    const picks = (size) => fc.array(fc.nat(size - 1), { minLength: 1, maxLength: 5 });
    const property = fc.asyncProperty(server, picks(24), picks(300), async ({ most, block }, time, lat) => {
      const fetch = async (_, { headers }) => {
        const [first, last] = headers.range.match(/\d+/g).map(Number);
        const start = first - (first % block);
        const end = Math.min(bytes.length, start + most, last + block);
        const place = { "Content-Range": `bytes ${start}-${end - 1}/${bytes.length}` };
        return new Response(bytes.subarray(start, end), { status: 206, headers: place });
      };
      expectSame(await openDataArray("http://127.0.0.1/a", { fetch, isel: { time, lat } }), large.isel({ time, lat }));
    });
    await fc.assert(property, { seed: 1, numRuns: 25 });
  });

  test("short reads that follow each other are merged", async () => {
    await withServer(file(), {}, async ({ url, log }) => {
      const reader = await openReader(`${url}/large.classic.nc`);
      for (let lat = 0; lat < 300; lat++) {
        const ranges = [
          ["time", 5, 6],
          ["lat", lat, lat + 1],
        ];
        expect((await reader.read(["t"], { ranges }, [])).get("t").values).toEqual(large.isel({ time: 5, lat }).values);
      }
      await reader.close();
      expect(log.requests).toBeLessThan(15);
      expect(log.bytes).toBeLessThan(2 ** 16 + 2 * 4 * 300 * 300);
    });
  });

  test.each([
    ["gzip", gzipSync],
    ["br", brotliCompressSync],
  ])("a file that is stored with the encoding %s keeps every row", async (encoding, pack) => {
    const values = Array.from({ length: 5000 }, (_, i) => (i * 37) % 1000);
    writeFileSync(file("packed.csv"), pack(`v\n${values.join("\n")}\n`));
    const intercept = (_, response) => void response.setHeader("Content-Encoding", encoding);
    await withServer(file(), { intercept }, async ({ url }) =>
      expect((await openDataArray(`${url}/packed.csv`)).toArray()).toEqual(values),
    );
  });

  test("a file that changes between requests is refused", () =>
    withServer(file(), {}, async ({ url }) => {
      const reader = await openReader(`${url}/large.classic.nc`);
      utimesSync(file("large.classic.nc"), 1, 1);
      await expectRefusal(() => reader.read(["t"]), "IO", /changed/);
      await reader.close();
    }));
});

describe("failures", () => {
  test.each([
    ["a 503", (response) => response.writeHead(503).end()],
    ["a 429", (response) => response.writeHead(429, { "Retry-After": "0" }).end()],
    ["a dropped connection", (response) => response.destroy()],
    [
      "half a reply",
      (response) => response.writeHead(200, { "Content-Length": 99 }).write("C", () => response.destroy()),
    ],
    ["silence", () => undefined],
  ])("%s is outlasted", (name, trouble) => {
    const intercept = (_, response, { requests }) => requests === 2 && [trouble(response)];
    const timeout = name === "silence" ? 1000 : undefined;
    return withServer(file(), { intercept }, async ({ url }) =>
      expectSame(await openDataArray(`${url}/large.nc`, { isel: { time: 9 }, timeout }), large.isel({ time: 9 })),
    );
  });

  test("attempts are bounded, and what cannot pass gets one", async () => {
    const intercept = ({ url }, response) => response.writeHead(Number(url.slice(1, 4))).end();
    await withServer(file(), { intercept }, async ({ url, log }) => {
      await expectRefusal(() => openDataset(`${url}/500.nc`, { retries: 2 }), "IO", /500\.nc.*500.*last of 3 attempts/);
      await expectRefusal(() => openDataset(`${url}/503.nc`, { retries: 0 }), "IO", /503/);
      await expectRefusal(() => openDataset(`${url}/401.nc`), "IO", /401/);
      expect(log.requests).toBe(5);
    });
  });

  test("Retry-After is heeded, in seconds or as a date, unless it is too long or the read is aborted", async () => {
    const times = [];
    const asking = (after) => async () => {
      times.push(performance.now());
      return new Response(null, { status: 503, headers: { "Retry-After": after } });
    };
    const open = (after, more) => openDataset("http://127.0.0.1/a.nc", { fetch: asking(after), retries: 1, ...more });
    await expectRefusal(() => open("1"), "IO", /2 attempts/);
    expect(times[1] - times[0]).toBeGreaterThan(900);
    await expectRefusal(() => open("3600"), "IO", /alone for 3600 s/);
    await expectRefusal(() => open(new Date(Date.now() + 1e6).toUTCString()), "IO", /alone for \d+ s/);
    await expectRefusal(() => open("59", { signal: AbortSignal.timeout(200) }), "ABORTED", /aborted/);
  });

  test("those that last are refused by name", async () => {
    const intercept = ({ url }, response) => {
      if (url === "/silent.nc") return true;
      if (url === "/broken.nc")
        return response.writeHead(200, { "Content-Length": 99 }).write("CDF", () => response.destroy()) || true;
      return url.endsWith("/t/0.0.0") && response.writeHead(500).end();
    };
    const once = { retries: 0 };
    const url = await withServer(file(), { intercept }, async ({ url }) => {
      await expectRefusal(() => openDataset(`${url}/small.zarr`, once), "IO", /small\.zarr.*500/);
      await expectRefusal(() => openDataset(`${url}/absent.nc`), "NOT_FOUND", /absent\.nc.*404/);
      await expectRefusal(() => openDataset(`${url}/broken.nc`, once), "IO", /broken\.nc/);
      await expectRefusal(
        () => openDataset(`${url}/silent.nc`, { timeout: 50 }),
        "IO",
        /nothing for 50 ms.*2 attempts/,
      );
      return url;
    });
    await expectRefusal(() => openDataset(`${url}/small.nc`, once), "IO", /request failed/);
  });

  test("an abort ends the request", async () => {
    const [controller, dropped] = [new AbortController(), vi.fn()];
    const intercept = ({ socket }) => [socket.on("close", dropped), controller.abort()];
    await withServer(file(), { intercept }, async ({ url }) => {
      await expectRefusal(() => openDataset(`${url}/a.nc`, { signal: controller.signal }), "ABORTED", /aborted/);
      await vi.waitUntil(() => dropped.mock.calls.length > 0, 20_000);
    });
  });
});

describe("credentials", () => {
  const intercept = ({ headers }, response) => headers.authorization !== "open" && forbid(response);

  test("headers are sent, and secrets stay out of messages", () =>
    withServer(file(), { intercept }, async ({ url }) => {
      expectSame(await openDataArray(`${url}/small.nc`, { headers: { Authorization: "open" } }), small);
      await expectRefusal(() => openDataset(`${url}/small.nc?key=secret`), "IO", /^(?!.*secret).*small\.nc.*403/);
      await expectRefusal(() => openDataset(`${url}/small.zarr`), "IO", /small\.zarr.*403/);
      const signedIn = `${url.replace("//", "//me:secret@")}/small.nc`;
      await expectRefusal(() => openDataset(signedIn), "IO", /^(?!.*secret).*headers/);
      const headers = { Authorization: "secret\nkey" };
      await expectRefusal(() => openDataset(signedIn, { headers }), "INVALID_ARGUMENT", /^(?!.*secret).*line breaks/);
    }));

  test.each(CF_FORMATS)("the option fetch makes every request for %s", (_, extension) =>
    withServer(file(), { intercept }, async ({ url, log }) => {
      const signing = vi.fn((at, init) => fetch(at, { ...init, headers: { ...init.headers, Authorization: "open" } }));
      const part = await openDataArray(`${url}/large${extension}`, { fetch: signing, isel: { time: 3 } });
      expectSame(part, large.isel({ time: 3 }));
      expect([signing.mock.calls.length, log.bytes < 3e6]).toEqual([log.requests, true]);
    }),
  );

  test("a fetch that fails, hangs or gives something else is named", async () => {
    const open = (fetch, more) => () => openDataset("http://127.0.0.1/a.nc", { fetch, ...more });
    const failing = vi.fn(() => Promise.reject(new Error("no key")));
    await expectRefusal(open(failing), "IO", /a\.nc.*no key/);
    expect(failing).toHaveBeenCalledOnce();
    const hanging = () => new Promise(() => {});
    await expectRefusal(open(hanging, { timeout: 10, retries: 0 }), "IO", /nothing for 10 ms/);
    await expectRefusal(open(vi.fn()), "INVALID_ARGUMENT", /must give a Response/);
    await expectRefusal(open("GET"), "INVALID_ARGUMENT", /fetch must be a function/);
    await expectRefusal(open(fetch, { retries: -1 }), "INVALID_ARGUMENT", /retries/);
  });
});

describe("stores", () => {
  const gappy = new DataArray(new Float32Array(2 ** 20).fill(1), { dims: ["x"], name: "v" });
  beforeAll(async () => {
    await save(small, file("store"), { format: "zarr" });
    await save(gappy, file("gappy.zarr"));
    rmSync(file("gappy.zarr/v/1"));
  });

  test.each([
    ["404", undefined],
    ["403", forbid],
    ["a page", page],
  ])("open, with or without their extension, where what is absent gets %s", (_, otherwise) =>
    withServer(file(), { otherwise }, async ({ url }) => {
      const quiet = await warningsOf(async () => {
        expectSame(await openDataArray(`${url}/small.zarr`), small);
        expectSame(await openDataArray(`${url}/store?token=1`), small);
      });
      const said = await warningsOf(async () =>
        expect((await openDataArray(`${url}/gappy.zarr`)).count().item()).toBe(2 ** 19),
      );
      expect([quiet, said]).toEqual([[], otherwise ? [expect.stringMatching(/gappy\.zarr.*read as empty/)] : []]);
    }),
  );

  test("a page is no table, but a table may be sent as one", async () => {
    writeFileSync(file("script.csv"), "<5,v\n1,2\n");
    const intercept = (_, response) => void response.setHeader("Content-Type", "text/html");
    await withServer(file(), { otherwise: page, intercept }, async ({ url }) => {
      await expectRefusal(() => openDataset(`${url}/absent.csv`), "NOT_FOUND", /absent\.csv.*web page/);
      expect((await openDataset(`${url}/script.csv`)).get("v").toArray()).toEqual([2]);
    });
  });

  test.each([
    ["403", forbid, "IO"],
    ["web page", page, "NOT_FOUND"],
  ])("a chunk that is locked behind a %s does not pass for an empty one", async (answer, deny, code) => {
    let locked = /\/v\/0$/;
    const intercept = ({ url }, response) => locked.test(url) && deny(response);
    await withServer(file(), { intercept }, ({ url }) =>
      expectRefusal(() => openDataset(`${url}/gappy.zarr`), code, new RegExp(`v/0.*${answer}`)),
    );
    await withServer(file(), { intercept, otherwise: deny }, async ({ url }) => {
      const reader = await openReader(`${url}/gappy.zarr`);
      locked = /./;
      await expectRefusal(() => reader.read(["v"]), code, new RegExp(answer));
      await reader.close();
    });
  });

  test.each(["a path", "a URL"])("one that is replaced or moved under the reader of %s is refused", (kind) =>
    withServer(file(), {}, async ({ url }) => {
      const path = file("moving.zarr");
      for (const change of [() => save(small.mul(2).rename("t"), path), () => renameSync(path, file(kind))]) {
        await save(small, path);
        const reader = await openReader(kind === "a URL" ? `${url}/moving.zarr` : path);
        expectSame((await reader.read(["t"])).get("t"), small);
        await change();
        await expectRefusal(() => reader.read(["t"]), "IO", /moving\.zarr.*changed while/);
        await reader.close();
      }
    }),
  );
});
