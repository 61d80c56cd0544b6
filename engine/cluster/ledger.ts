import type { Redis } from "ioredis";
import type { Ledger } from "../engine.js";
import type { Address } from "./address.js";
import { answerKey, decode, encode, idOf, KEEP_SECONDS, stateKey } from "./protocol.js";

/** The fewest answers that one saving of the state replaces. */
const BATCH = 16;
/** A larger state might not fit in a string of JavaScript's or of Redis's. A job that has one starts anew when rerun. */
const MOST_ELEMENTS = 2 ** 24;

function elementsIn(value: unknown): number {
  if (ArrayBuffer.isView(value)) return value.byteLength / 8;
  if (typeof value !== "object" || value === null) return 1;
  return Object.values(value).reduce((sum: number, item) => sum + elementsIn(item), 1);
}

/** Replaces the answers that have been merged by their sum, so that Redis holds few and yet a rerun loses none. */
export class RedisLedger implements Ledger {
  readonly #client: Redis;
  readonly #address: Address;
  /** The keys of the passes so far. */
  readonly #spent: string[] = [];
  #key: string = "";
  #merged: string[] = [];
  #mergedSize: number = 0;
  #stateSize: number = 0;

  constructor(client: Redis, address: Address) {
    this.#client = client;
    this.#address = address;
  }

  async resume(identity: unknown): Promise<unknown> {
    this.#key = stateKey(idOf(encode(identity)));
    for (const key of [this.#key, ...this.#merged]) this.#spent.push(key);
    [this.#merged, this.#mergedSize, this.#stateSize] = [[], 0, 0];
    const kept = await this.#address.reply(this.#client.get(this.#key));
    return kept === null ? undefined : decode(kept);
  }

  /** Notes an answer that the next state will include. */
  taken(id: string, answer: unknown): void {
    this.#merged.push(answerKey(id));
    this.#mergedSize += elementsIn(answer);
  }

  async offer(stateNow: () => unknown): Promise<void> {
    // Saving costs in proportion to the state, so it waits for answers of a like size: the whole stays linear.
    const due = (): boolean => 4 * this.#mergedSize >= Math.min(this.#stateSize, MOST_ELEMENTS);
    if (this.#merged.length < BATCH || !due()) return;
    const state = stateNow();
    this.#stateSize = elementsIn(state);
    if (!due()) return;
    if (this.#stateSize <= MOST_ELEMENTS)
      await this.#address.reply(this.#client.set(this.#key, encode(state), "EX", KEEP_SECONDS));
    await this.#address.reply(this.#client.unlink(this.#merged));
    [this.#merged, this.#mergedSize] = [[], 0];
  }

  /** Removes all that the job has left in Redis. */
  async clear(): Promise<void> {
    await this.#client.unlink(this.#spent.concat(this.#merged));
  }
}
