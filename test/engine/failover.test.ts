import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { connect, createServer } from "node:net";
import { Redis } from "ioredis";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { cluster, histogramFiles } from "xhist/engine";
import { fullRunNeeds, runs } from "../needs.js";
import { expectSame, saved, scratch, spread, table } from "./fixtures.js";
import { freePort, killAll, redisServer, worker } from "./processes.js";

const path = scratch();
afterEach(killAll);

async function startRedis(...more) {
  const port = await freePort();
  mkdirSync(path(String(port)));
  const child = await redisServer(port, path(String(port)), "--repl-diskless-sync-delay", "0", ...more);
  const client = new Redis(port, "127.0.0.1").on("error", () => {});
  onTestFinished(() => client.disconnect());
  return { port, child, client };
}

/** Stands for the name of the primary: new connections go to `target()`, and those that are open stay where they are. */
async function endpoint(target) {
  const server = createServer((near) => {
    const far = connect(target(), "127.0.0.1").setNoDelay();
    for (const side of [near, far]) side.on("error", () => {}).on("close", () => [near.destroy(), far.destroy()]);
    near.setNoDelay().pipe(far).pipe(near);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());
  return `redis://127.0.0.1:${server.address().port}`;
}

fullRunNeeds("redis-server", () => runs("redis-server", "--version"))("a failover of Redis", () => {
  test.each([
    ["becomes a replica", (old, next) => old.client.replicaof("127.0.0.1", next.port)],
    ["falls silent", (old) => old.child.signal("SIGSTOP")],
  ])("is outlasted by a job and its worker, when the old primary %s", async (_, retire) => {
    const file = await saved(table({ x: spread(100_000) }), path("events.arrow"));
    const job = { variables: ["x"], bins: 7, range: [[0, 9]], pieceBytes: 8000 };
    const old = await startRedis();
    const next = await startRedis("--replicaof", "127.0.0.1", String(old.port));
    await vi.waitUntil(async () => (await next.client.info()).includes("master_link_status:up"), 30_000);
    let primary = old;
    const redis = await endpoint(() => primary.port);
    await worker({ redis, root: path() });
    const failOver = async () => {
      await next.client.replicaof("NO", "ONE");
      primary = next;
      await retire(old, next);
    };
    const onProgress = ({ done }) => done === 20 && failOver();
    const engine = cluster({ redis, window: 8, timeout: 20_000 });
    expectSame(await histogramFiles(file, { ...job, engine, onProgress }), await histogramFiles(file, job));
    expect(primary).toBe(next);
  });
});
