import { cpSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { histogram } from "xhist";
import { histogramFiles, threads } from "xhist/engine";
import { withServer } from "../io/fixtures.js";
import { expectRefusal, expectSame, saved, scratch, spread, table } from "./fixtures.js";
import { RUN } from "./model-run.js";

const path = scratch();
const ENGINES = [
  ["the calling thread", threads(1)],
  ["another thread", threads(1, { inline: false })],
];

test.each(ENGINES)("a job on %s does not mix two versions of a file or a store", async (_, engine) => {
  for (const name of ["b.csv", "c.csv", "d.csv"]) writeFileSync(path(name), "x\n1\n3\n");
  await saved(table({ x: [1, 3] }), path("a.zarr"));
  const untagged = async (url, init) => new Response((await fetch(url, { signal: init.signal })).body);
  const changes = [
    ["a.csv", {}, () => utimesSync(path("a.csv"), 1, 1)],
    ["a.csv", { fetch: untagged }, () => writeFileSync(path("a.csv"), "x\n5\n7\n")],
    ["a.zarr", {}, () => utimesSync(path("a.zarr/.zgroup"), 1, 1)],
  ];
  for (const [name, reader, change] of changes) {
    writeFileSync(path("a.csv"), "x\n1\n3\n");
    let changing = false;
    const intercept = ({ url }) => void (changing && url === "/d.csv" && change());
    await withServer(path(), { intercept }, async ({ url }) => {
      const files = [name, "b.csv", "c.csv", "d.csv"].map((own) => `${url}/${own}`);
      const run = () => histogramFiles(files, { variables: ["x"], bins: 4, engine, reader, onError: "skip" });
      expect((await run()).sum().item()).toBe(8);
      changing = true;
      await expectRefusal(run, "IO", new RegExp(`${name} changed`));
    });
  }
});

test.each(ENGINES)("an aborted job ends its request on %s, which goes on to the next job", async (_, engine) => {
  const events = await saved(table({ x: spread(100) }), path("events.arrow"));
  const [controller, dropped] = [new AbortController(), vi.fn()];
  const intercept = ({ socket }) => [socket.on("close", dropped), controller.abort()];
  await withServer(path(), { intercept }, async ({ url }) => {
    const job = { variables: ["x"], engine, reader: { timeout: 1e6 } };
    await expectRefusal(histogramFiles(`${url}/a.csv`, { ...job, signal: controller.signal }), "ABORTED", /aborted/);
    await vi.waitUntil(() => dropped.mock.calls.length > 0, 20_000);
    expect((await histogramFiles(events, job)).sum().item()).toBe(100);
  });
});

test.each(ENGINES)("a job on %s opens a store that cannot be listed, by the names that it uses", async (_, engine) => {
  const { u, volume } = RUN;
  await saved(table({ "sea u": u, volume }), path("loose.zarr"));
  rmSync(path("loose.zarr/.zmetadata"));
  await withServer(path(), {}, async ({ url }) => {
    const job = { variables: "sea u", where: "volume > pi", by: "time.season", engine };
    const want = histogram(u.rename("sea u"), { where: volume.gt(Math.PI), by: "time.season" });
    for (const part of [{}, { isel: { time: [...u.coords.time.values.keys()] } }])
      expectSame(await histogramFiles(`${url}/loose.zarr`, { ...job, ...part }), want);
    await expectRefusal(histogramFiles(`${url}/loose.zarr`, { variables: ["v"] }), "UNKNOWN_NAME", /"v"/);
  });
});

test("a job reads any one level of a pyramid", async () => {
  await saved(table({ fine: [1, 2, 3, 4] }, "x"), path("pyramid.zarr"));
  await saved(table({ rough: [1, 3] }, "x"), path("level.zarr"));
  cpSync(path("level.zarr/rough"), path("pyramid.zarr/rough"), { recursive: true });
  const run = (source) => histogramFiles(path("pyramid.zarr"), { variables: { x: source } });
  expect([(await run("fine")).sum().item(), (await run("2 * rough")).sum().item()]).toEqual([4, 2]);
  await expectRefusal(run("fine - rough"), "INVALID_ARGUMENT", /"rough" has 2 values along "x"/);
});
