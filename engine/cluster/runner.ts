import { setTimeout as sleep } from "node:timers/promises";
import type { Queue } from "bullmq";
import type { Redis } from "ioredis";
import { displayName } from "../../io/sources/index.js";
import { printable, XhistError } from "../../src/base/index.js";
import type { Runner, Ticket } from "../engine.js";
import type { Outcome, Task } from "../task/task.js";
import type { Address } from "./address.js";
import type { Connection } from "./connection.js";
import { RedisLedger } from "./ledger.js";
import { answerKey, decode, encode, faultKey, HEARTBEAT_KEY, idOf, KEEP_SECONDS, PREFIX, QUEUE } from "./protocol.js";

/** While it waits for an answer, the caller looks for it at most this far apart, and for trouble this often. */
const [LONGEST_POLL, CHECK_MILLISECONDS] = [50, 250];
const TIDY_MILLISECONDS = 1000;

interface Entry {
  readonly id: string;
  readonly text: string;
  readonly path: string;
  /** Whether it has been queued again after BullMQ gave it up. */
  revived: boolean;
}

/**
 * Queues tasks and collects their answers. It relies on no event, since events get lost: it asks for the answer that is
 * next in order, and queues again whatever Redis has forgotten.
 */
export class ClusterRunner implements Runner {
  readonly window: number;
  readonly ledger: RedisLedger;
  readonly #address: Address;
  readonly #client: Redis;
  readonly #end: () => void;
  readonly #queue: Queue<string>;
  readonly #open: Set<Entry> = new Set();
  readonly #unsent: Set<Entry> = new Set();
  #workerSeen: number = performance.now();
  #closed: boolean = false;

  constructor({ bullmq, client, end }: Connection, address: Address, window: number) {
    this.window = window;
    this.ledger = new RedisLedger(client, address);
    this.#address = address;
    this.#client = client;
    this.#end = end;
    this.#queue = new bullmq.Queue(QUEUE, {
      connection: client,
      prefix: PREFIX,
      streams: { events: { maxLen: 100 } },
      defaultJobOptions: { attempts: 3, removeOnComplete: true, removeOnFail: { age: KEEP_SECONDS, count: 1000 } },
    });
    // Without a listener BullMQ prints each one. A fault that matters also fails a command.
    this.#queue.on("error", () => undefined);
  }

  submit(task: Task): Ticket {
    if (!("file" in task.source)) {
      throw new XhistError(
        "INVALID_ARGUMENT",
        "a cluster reads only files under its workers' root; for arrays, use threads()",
      );
    }
    const text = encode(task);
    const entry = { id: idOf(text), text, path: task.source.file.path, revived: false };
    this.#open.add(entry);
    this.#unsent.add(entry);
    return () => this.#collect(entry);
  }

  /** Queues those without an answer. BullMQ ignores a job whose id it has already. */
  async #send(entries: readonly Entry[]): Promise<void> {
    this.#unsent.clear();
    const forget = this.#client.unlink(entries.map(({ id }) => faultKey(id)));
    const [, ...answered] = await this.#address.reply(
      Promise.all([forget, ...entries.map(({ id }) => this.#client.exists(answerKey(id)))]),
    );
    const jobs = entries.flatMap(({ id, text }, k) =>
      answered[k] ? [] : { name: "piece", data: text, opts: { jobId: id } },
    );
    if (jobs.length > 0 && !this.#closed) await this.#address.reply(this.#queue.addBulk(jobs));
  }

  async #collect(entry: Entry): Promise<Outcome> {
    if (this.#unsent.has(entry) || 8 * this.#unsent.size >= this.#open.size) await this.#send([...this.#unsent]);
    const { id } = entry;
    for (let [delay, checked] = [1, performance.now()]; !this.#closed; delay = Math.min(LONGEST_POLL, 1.5 * delay)) {
      const asked = performance.now();
      const [answer, fault] = await this.#address.reply(this.#client.mget(answerKey(id), faultKey(id)));
      // Time without Redis is not time without a worker.
      this.#workerSeen += performance.now() - asked;
      const text = answer ?? fault;
      if (text !== null) {
        const outcome = decode(text) as Outcome;
        this.#open.delete(entry);
        this.#workerSeen = performance.now();
        this.ledger.taken(id, outcome);
        return outcome;
      }
      if (asked - checked < CHECK_MILLISECONDS) await sleep(delay);
      else {
        await this.#check(entry);
        checked = performance.now();
      }
    }
    throw new XhistError("ABORTED", "the operation was aborted");
  }

  /** Finds out why an answer has not come. */
  async #check(entry: Entry): Promise<void> {
    const { id, path } = entry;
    const { name, timeout } = this.#address;
    const asked = performance.now();
    const state = await this.#address.reply(this.#queue.getJobState(id));
    const [ended, alive] = await this.#address.reply(
      Promise.all([this.#client.exists(answerKey(id), faultKey(id)), this.#client.exists(HEARTBEAT_KEY)]),
    );
    if (ended) return;
    if (alive) this.#workerSeen = performance.now();
    else if (asked - this.#workerSeen > timeout) {
      throw new XhistError(
        "IO",
        `${name} has had no worker for ${timeout / 1000} s; start one with \`xhist worker --redis URL --root DIR\``,
      );
    }
    if (state === "failed" || state === "completed") {
      const job = await this.#address.reply(this.#queue.getJob(id));
      await this.#address.reply(this.#queue.remove(id));
      // The first time, it may be left over from an earlier run.
      if (entry.revived)
        throw new XhistError(
          "IO",
          `no worker could finish a piece of ${displayName(path)}: ${printable(String(job?.failedReason))}`,
        );
      entry.revived = true;
    } else if (state !== "unknown") return;
    await this.#send([...this.#open]);
  }

  async close(finished: boolean): Promise<void> {
    this.#closed = true;
    const tidy = (): Promise<unknown> =>
      finished ? this.ledger.clear() : Promise.all([...this.#open].map(({ id }) => this.#queue.remove(id)));
    // What cannot be removed now expires.
    if (this.#client.status === "ready") await this.#address.reply(tidy(), TIDY_MILLISECONDS).catch(() => undefined);
    await this.#address.reply(this.#queue.close(), TIDY_MILLISECONDS).catch(() => undefined);
    this.#end();
  }
}
