import { cpSync, mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { inspect } from "node:util";
import { Queue } from "bullmq";
import { Redis } from "ioredis";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { axis, DataArray } from "xhist";
import { cluster, histogramFiles, histogramParallel, profileFiles, startWorker } from "xhist/engine";
import { withServer } from "../io/fixtures.js";
import { fullRunNeeds, runs } from "../needs.js";
import { expectRefusal, expectSame, saved, scratch, spread, table } from "./fixtures.js";
import { RUN, savedRun } from "./model-run.js";
import { type Child, freePort, killAll, redisServer, script, worker } from "./processes.js";

const path = scratch();
const root = path("root");
mkdirSync(root);
const file = await saved(table({ x: spread(100_000) }), path("root/events.arrow"));
const job = { variables: ["x"], bins: 7, range: [[0, 9]], weights: "x / 3", flow: true, pieceBytes: 8000 };
const want = await histogramFiles(file, job);
const until = (check) => vi.waitUntil(check, { timeout: 30_000, interval: 2 });

afterEach(killAll);

test("a bad address is refused without being quoted", async () => {
  for (const redis of [
    "secret@host",
    "http://:secret@127.0.0.1",
    "redis://:secret/@127.0.0.1",
    "redis://:secret%@127.0.0.1",
    undefined,
  ]) {
    expect(inspect(await expectRefusal(() => cluster({ redis }), "INVALID_ARGUMENT", /must be a URL/))).not.toContain(
      "secret",
    );
  }
});

test("without bullmq, threads work and a cluster says what to install", async () => {
  const home = path("bare");
  mkdirSync(`${home}/node_modules`, { recursive: true });
  for (const name of ["dist", "package.json"]) cpSync(name, `${home}/${name}`, { recursive: true });
  for (const name of readdirSync("node_modules")) {
    if (name !== "bullmq" && name !== "ioredis")
      symlinkSync(resolve("node_modules", name), `${home}/node_modules/${name}`);
  }
  const source = `
    const { cluster, histogramFiles } = await import(input.entry);
    console.log("ready", (await histogramFiles(input.file, { variables: ["x"] })).sum().item());
    await histogramFiles(input.file, { variables: ["x"], engine: cluster(input.options) }).catch((error) => console.log(error.message));`;
  const child = await script(source, {
    entry: `${home}/dist/engine/index.js`,
    file,
    options: { redis: `redis://127.0.0.1:${await freePort()}` },
  });
  expect((await child.ended()).output).toMatch(/ready 100000\n.*npm install bullmq ioredis/);
});

fullRunNeeds("redis-server", () => runs("redis-server", "--version"))("a cluster", () => {
  let port: number, redis: string, server: Child, client: Redis, queue: Queue;
  const run = (options = {}, settings = {}, files = file) =>
    histogramFiles(files, { ...job, engine: cluster({ redis, window: 8, ...settings }), ...options });
  const keys = (kind) => client.keys(`xhist-3:${kind}:*`);
  /** An `onProgress` that acts once, a third of the way through. */
  const midway = (act) => ({ onProgress: ({ done }) => done === 35 && act() });

  beforeEach(async () => {
    port = await freePort();
    redis = `redis://127.0.0.1:${port}`;
    server = await redisServer(port, path());
    client = new Redis(redis, { retryStrategy: () => 50 }).on("error", () => {});
    queue = new Queue("pieces", { connection: client, prefix: "xhist-3" }).on("error", () => {});
    await queue.waitUntilReady();
  });
  afterEach(() => client.disconnect());

  test("joins variables from several files and from memory, and reads none outside its root", async () => {
    await worker({ redis, root });
    const { u, s, volume } = await savedRun((name) => path(`root/${name}`));
    const normal = { array: RUN.u.groupby("time.month").mean(), by: "time.month" };
    const joined = {
      ...{ variables: { u: "u - normal" }, sample: "s", weights: "volume", with: { normal }, pieceBytes: 300 },
      ...{ bins: 3, by: [{ time: "7 months" }, RUN.basin], isel: { lev: [1, 0] } },
    };
    const engine = cluster({ redis });
    expect(await profileFiles([u, s, volume], { ...joined, engine })).toEqual(
      await profileFiles([u, s, volume], joined),
    );
    const outside = await saved(RUN.volume, path("volume.nc"));
    await expectRefusal(profileFiles([u, s, outside], { ...joined, engine }), "INVALID_ARGUMENT", /outside the root/);
  });

  test("gives the local result to jobs that run at once, holding few answers and leaving none", async () => {
    await Promise.all([worker({ redis, root }), worker({ redis, root })]);
    const held = [];
    expectSame(await run({ onProgress: () => held.push(keys("answer")) }), want);
    expect(Math.max(...(await Promise.all(held)).map(({ length }) => length))).toBeLessThanOrEqual(8 + 16 + 1);
    expect([...(await keys("answer")), ...(await keys("state"))]).toEqual([]);

    const coords = {
      time: [new Date(0), new Date(1e12)],
      id: new DataArray(BigInt64Array.of(2n ** 60n, 1n), { dims: ["time"] }),
    };
    const names = await saved(
      new DataArray(
        [
          ["a", "B"],
          ["b", null],
        ],
        { dims: ["time", "n"], coords, name: "s" },
      ),
      path("root/names.arrow"),
    );
    const others = [undefined, axis.regex([/b/i])].map((bins) => ({
      variables: ["s"],
      bins,
      range: null,
      weights: undefined,
      dims: "n",
      cuts: ["1", "id > 1"],
    }));
    const rule = { bins: "fd", range: null, pieceBytes: 200_000 };
    const results = await Promise.all([run(), run(), run(rule), ...others.map((other) => run(other, {}, names))]);
    const local = [
      want,
      want,
      await histogramFiles(file, { ...job, ...rule }),
      ...(await Promise.all(others.map((other) => histogramFiles(names, { ...job, ...other })))),
    ];
    for (const [k, result] of results.entries()) expectSame(result, local[k]);
  });

  test("survives a worker that is killed in the middle of a piece", async () => {
    const first = await worker({ redis, root });
    const slow = { weights: `x${" + sin(x)".repeat(200)}`, pieceBytes: 200_000 };
    let filling = false;
    const result = run({
      ...slow,
      onProgress: () => {
        filling = true;
      },
    });
    await until(async () => filling && (await queue.getActiveCount()) > 0);
    await first.kill();
    expect(await queue.getActiveCount()).toBe(1);
    await worker({ redis, root });
    expectSame(await result, await histogramFiles(file, { ...job, ...slow }));
  });

  test("counts a piece once when it is delivered twice", async () => {
    // A frozen worker loses its piece to another, and then wakes and finishes it too.
    const first = await worker({ redis, root });
    let copies = Promise.resolve([]);
    const again = async () => {
      first.signal("SIGSTOP");
      const jobs = await queue.getJobs(["waiting", "active"]);
      const added = await queue.addBulk(jobs.filter(Boolean).map(({ name, data }) => ({ name, data })));
      await worker({ redis, root });
      return added;
    };
    const onProgress = ({ done }) => {
      if (done === 35) copies = until(() => queue.getWaitingCount()).then(again);
      if (done === 60) void copies.then(() => first.signal("SIGCONT"));
    };
    expectSame(await run({ onProgress }), want);
    expect((await copies).length).toBeGreaterThan(0);
    await until(async () => (await queue.getCompletedCount()) === (await copies).length);
  });

  test("survives a restart of Redis that loses everything", async () => {
    await worker({ redis, root });
    let restarted: Promise<Child> | undefined;
    const restart = () => {
      restarted = server.kill().then(() => redisServer(port, path()));
    };
    expectSame(await run(midway(restart)), want);
    expect(await restarted).toBeDefined();
  });

  test("a caller that is killed and run again reuses its pieces, unless the file changed", async () => {
    await worker({ redis, root });
    const copy = await saved(table({ x: spread(100_000) }), path("root/copy.arrow"));
    const source = `
      import { cluster, histogramFiles } from "xhist/engine";
      console.log("ready");
      const onProgress = ({ done }) => done === 70 && process.kill(process.pid, "SIGKILL");
      await histogramFiles(input.copy, { ...input.job, onProgress, engine: cluster({ redis: input.redis, window: 8 }) });`;
    const rerun = async (change) => {
      await (await script(source, { copy, job, redis })).ended();
      await change();
      const added = async () => Number(await client.get("xhist-3:pieces:id"));
      const before = await added();
      expectSame(await run({}, {}, copy), await histogramFiles(copy, job));
      return (await added()) - before;
    };
    expect(await rerun(() => {})).toBeLessThan(50);
    expect(await rerun(() => saved(table({ x: spread(100_000, 2) }), copy))).toBeGreaterThanOrEqual(100);
  });

  test("says so when there is no worker or no Redis, and lets the process exit", async () => {
    const source = `
      import { cluster, histogramFiles } from "xhist/engine";
      console.log("ready");
      const run = (redis, timeout, signal) => histogramFiles(input.file, { variables: ["x"], signal, engine: cluster({ redis, timeout }) });
      await run(input.redis, 1000).catch((error) => console.log(error.message));
      await run(input.redis, 1e6, AbortSignal.timeout(300)).catch((error) => console.log(error.code));
      await run(input.nowhere, 1e6).catch((error) => console.log(error.message));`;
    const child = await script(source, { file, redis, nowhere: `redis://127.0.0.1:${await freePort()}` });
    expect(await child.ended()).toEqual({
      status: 0,
      output: expect.stringMatching(/^ready\n.*no worker for 1 s.*\nABORTED\ncannot use Redis.*ECONNREFUSED.*\n$/),
    });
    expect(await queue.getWaitingCount()).toBe(0);
  });

  test("fails when Redis stays away; workers stop cleanly with it and without", async () => {
    const [first, second] = await Promise.all([worker({ redis, root }), worker({ redis, root })]);
    first.signal("SIGTERM");
    expect(await first.ended()).toEqual({ status: 0, output: "ready\n" });
    await expectRefusal(
      run(
        midway(() => server.kill()),
        { timeout: 1500 },
      ),
      "IO",
      /has not answered for 1.5 s/,
    );
    second.signal("SIGTERM");
    expect(await second.ended()).toEqual({ status: 0, output: "ready\n" });
  });

  test("a worker reads only under its root, and runs no code", async () => {
    symlinkSync(root, path("way-in"));
    await worker({ redis, root: path("way-in") });
    const outside = await saved(table({ x: [1] }), path("root-not.zarr"));
    symlinkSync(outside, path("root/link.zarr"));
    const store = await saved(table({ x: [1] }), path("root/store.zarr"));
    const refused = (target, options = {}) =>
      expectRefusal(run({ onError: "skip", ...options }, {}, [file, target]), "INVALID_ARGUMENT", /outside the root/);
    for (const target of [outside, `${root}/../root-not.zarr`, path("root/link.zarr"), path("absent.nc")])
      await refused(target);
    await refused(store, { reader: { group: "../../root-not.zarr" } });
    rmSync(`${store}/x/0`);
    symlinkSync(`${outside}/x/0`, `${store}/x/0`);
    await refused(store);
    await expectRefusal(
      run({ bins: axis.custom({ labels: [1], index: () => 0 }), range: null }),
      "INVALID_BINS",
      /no code/,
    );
    await expectRefusal(histogramParallel([1], { engine: cluster({ redis }) }), "INVALID_ARGUMENT", /only files/);

    writeFileSync(path("root/bad.nc"), "CDF\x01");
    await expectRefusal(run({}, {}, path("root/bad.nc")), "INVALID_FILE", /bad.nc/);
    await queue.add("piece", { some: "stranger's job" });
    const files = [path("way-in/events.arrow"), path("root/bad.nc")];
    expectSame(await run({ onError: "skip" }, {}, files), want.assignAttrs({ skipped_files: [files[1]] }));
  });

  test("a worker whose root is a URL reads only below it, and follows no redirect out of it", async () => {
    await saved(table({ x: [1] }), path("root-not.arrow"));
    const store = await saved(table({ x: spread(100_000) }), path("root/events.zarr"));
    const asked = [];
    const moves = { "/root/in.arrow": "events.arrow", "/root/out.arrow": "/root-not.arrow", "/root/loop": "loop" };
    const intercept = ({ url }, response) =>
      asked.push(url) && moves[url] && response.writeHead(302, { Location: moves[url] }).end();
    await withServer(path(), { intercept }, async ({ url }) => {
      await worker({ redis, root: `${url}/root` });
      const few = { pieceBytes: 200_000 };
      for (const [name, local] of [
        ["events.arrow?signed", file],
        ["in.arrow", file],
        ["events.zarr", store],
      ])
        expectSame(await run(few, {}, `${url}/root/${name}`), await histogramFiles(local, { ...job, ...few }));
      const outside = [
        "-not.arrow",
        "/../root-not.arrow",
        "/%2e%2e/root-not.arrow",
        "/..%2Froot-not.arrow",
        "/out.arrow",
      ];
      for (const target of [...outside.map((rest) => `${url}/root${rest}`), file])
        await expectRefusal(run({ onError: "skip" }, {}, target), "INVALID_ARGUMENT", /the root of the worker/);
      await expectRefusal(run({}, {}, `${url}/root/loop`), "IO", /redirects it more than/);
      await expectRefusal(
        run({ reader: { fetch } }, {}, `${url}/root/in.arrow`),
        "INVALID_ARGUMENT",
        /reader\.headers/,
      );
      await expectRefusal(startWorker({ redis, root: `${url}/?key` }), "INVALID_ARGUMENT", /no query/);
    });
    expect(asked.filter((url) => url.includes("root-not"))).toEqual([]);
  });

  test("a password works, and appears in no message", async () => {
    await client.config("SET", "requirepass", "open/sesame");
    const at = (password, database = 0) => `redis://:${encodeURIComponent(password)}@127.0.0.1:${port}/${database}`;
    const errors = [
      await expectRefusal(run({}, { redis: at("shut/sesame") }), "IO", /WRONGPASS/),
      await expectRefusal(startWorker({ redis: at("shut/sesame"), root }), "IO", /WRONGPASS/),
      await expectRefusal(run({}, { redis: at("open/sesame", 99) }), "IO", /DB index/),
      await expectRefusal(run({}, { redis: at("open/sesame"), timeout: 500 }), "IO", /no worker/),
    ];
    expect(inspect([errors, cluster({ redis: at("open/sesame") })], { depth: 9, showHidden: true })).not.toContain(
      "sesame",
    );
    await worker({ redis: at("open/sesame", 1), root });
    expectSame(await run({}, { redis: at("open/sesame", 1) }), want);
  });
});
