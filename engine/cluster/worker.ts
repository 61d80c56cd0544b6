import { checkOptions, isRecord, mustBe, wholeNumber, XhistError } from "../../src/base/index.js";
import { rootAt } from "../task/root.js";
import type { Task } from "../task/task.js";
import { Pool } from "../threads/pool.js";
import { checkThreadCount } from "../threads/threads.js";
import { Address, type RedisOptions } from "./address.js";
import { connect } from "./connection.js";
import { answerKey, decode, encode, faultKey, HEARTBEAT_KEY, idOf, KEEP_SECONDS, PREFIX, QUEUE } from "./protocol.js";

/** A fault waits this long for its caller. It is never reused: the next run tries again. */
const FAULT_SECONDS = 3600;
const TASK_KINDS: readonly unknown[] = ["inventory", "describe", "survey", "fill"] satisfies Task["kind"][];

/** Options of `startWorker`. */
export interface WorkerOptions extends RedisOptions {
  /** The folder, or the `https:` prefix of an object store, outside which the worker reads nothing. */
  readonly root: string;
  /** How many pieces it fills at once, each on a thread. Default: one for each core. */
  readonly concurrency?: number;
  /** The milliseconds after a worker's last sign of life at which its pieces go to others. Default: 5,000. */
  readonly lease?: number;
  /** Told of trouble that the worker outlasts, such as a lost connection. */
  readonly onWarning?: (error: XhistError) => void;
}

/** A running worker. */
export interface ClusterWorker {
  /** Finishes the pieces at hand, and stops. */
  close(): Promise<void>;
}

/** The rest of a task is checked as it is used, like any user's arguments. */
function isTask(value: unknown): value is Task {
  if (!isRecord(value) || !TASK_KINDS.includes(value.kind) || !isRecord(value.source)) return false;
  return isRecord(value.source.file) && typeof value.source.file.path === "string";
}

/**
 * Starts to fill the pieces that `cluster` engines queue on a Redis, and resolves once it is listening. It runs until it
 * is closed, through restarts and failovers of Redis.
 *
 * @example
 * ```ts no-run
 * const worker = await startWorker({ redis: "redis://queue.example.org", root: "/data" });
 * process.once("SIGTERM", () => worker.close());
 * ```
 */
export async function startWorker(options: WorkerOptions): Promise<ClusterWorker> {
  checkOptions(options, ["redis", "root", "concurrency", "lease", "timeout", "onWarning"], "startWorker");
  const { onWarning = () => undefined } = options;
  if (typeof onWarning !== "function") throw mustBe("onWarning", "a function", onWarning);
  const address = new Address(options);
  const concurrency = checkThreadCount("concurrency", options.concurrency);
  const lease = wholeNumber("lease", options.lease ?? 5000, 100);
  if (lease >= 2 ** 31) throw mustBe("lease", "under 2^31 milliseconds", lease);
  const root = await rootAt(options.root);
  const { bullmq, client, end } = await connect(address);
  // BullMQ renews its locks from this thread, so the filling is done on others.
  const pool = new Pool(concurrency);

  const perform = async ({ data }: { data: unknown }): Promise<void> => {
    const task = typeof data === "string" && decode(data);
    if (!isTask(task)) throw new bullmq.UnrecoverableError("it is no task of xhist's");
    const id = idOf(String(data));
    if (await client.exists(answerKey(id))) return;
    const outcome = await pool.perform(task, root);
    const [key, seconds] = "fault" in outcome ? [faultKey(id), FAULT_SECONDS] : [answerKey(id), KEEP_SECONDS];
    await client.set(key, encode(outcome), "EX", seconds);
  };
  const worker = new bullmq.Worker(QUEUE, perform, {
    connection: client,
    prefix: PREFIX,
    concurrency,
    lockDuration: lease,
    stalledInterval: Math.ceil(lease / 2),
    maxStalledCount: 2,
  });
  let warned = -Infinity;
  const report = (error: unknown): void => {
    // An outage brings an error with every attempt to reconnect.
    if (performance.now() - warned < address.timeout) return;
    warned = performance.now();
    onWarning(address.failure("trouble with", error));
  };
  worker.on("error", report);

  const beat = (): Promise<unknown> => client.set(HEARTBEAT_KEY, "1", "PX", Math.ceil(lease / 2));
  const heart = setInterval(() => client.status === "ready" && beat().catch(report), Math.min(1000, lease / 6));
  const stop = async (): Promise<void> => {
    // A graceful close waits for Redis, for ever if that is gone.
    const gone = new Promise((resolve) => client.once("close", resolve));
    await Promise.race([gone, worker.close(client.status !== "ready").catch(report)]);
    clearInterval(heart);
    end();
    await pool.close();
  };
  let stopped: Promise<void> | undefined;
  try {
    await Promise.all([address.reply(worker.waitUntilReady().then(beat)), pool.started]);
    if (!pool.ready)
      throw new XhistError("IO", "the worker's threads did not start; xhist must not be bundled into one file");
  } catch (error) {
    await stop();
    throw error;
  }
  return { close: () => (stopped ??= stop()) };
}
