// Where the baskets of a branch are, and reading them a few ahead.

import { firstAbove } from "../../../../src/base/index.js";
import { offsetsOf } from "../../../conventions/table/index.js";
import { corrupt, pause } from "../../../sources/index.js";
import type { RootFile } from "../records.js";
import { type Basket, readBasket } from "./basket.js";
import type { StoredObject } from "./objects.js";

/** A server is asked for up to this many baskets at once, and bytes of them. */
const [BASKETS_AHEAD, BYTES_AHEAD] = [16, 2 ** 22];

/** A record in the file, or a basket that lies in the tree's own. */
type Stored = { readonly seek: number; readonly size: number } | Basket;

/** The baskets of one branch. */
export class Baskets {
  /** The entries in each. */
  readonly lengths: number[] = [];
  readonly firsts: Float64Array;
  readonly #file: RootFile;
  readonly #stored: Stored[] = [];
  readonly #begun: Map<number, Promise<Basket>> = new Map();

  constructor(file: RootFile, branch: StoredObject) {
    this.#file = file;
    const [starts, seeks, sizes] = ["fBasketEntry", "fBasketSeek", "fBasketBytes"].map(
      (name) => branch.numbers.get(name) ?? new Float64Array(0),
    );
    const [held, written] = [branch.objects.get("fBaskets") ?? [], branch.number("fWriteBasket")];
    if (written > Math.min(starts.length, seeks.length, sizes.length)) throw corrupt("a branch lacks its baskets");
    for (let k = 0; k <= written; k++) {
      const basket = k === written || seeks[k] === 0 ? held[k]?.basket : undefined;
      const entries = basket?.entries ?? (k < written ? (starts[k + 1] ?? branch.number("fEntries")) - starts[k] : 0);
      if (!(entries >= 0 && entries < 2 ** 31)) throw corrupt("the baskets of a branch are out of order");
      if (entries === 0) continue;
      this.lengths.push(entries);
      this.#stored.push(basket ?? { seek: seeks[k], size: sizes[k] });
    }
    this.firsts = offsetsOf(this.lengths);
  }

  get entries(): number {
    return this.firsts[this.lengths.length];
  }

  /** One basket, for a read that goes on up to the entry `stop`. */
  async read(index: number, stop: number): Promise<Basket> {
    await pause(undefined);
    const end = this.#file.source.readInto ? 0 : Math.min(index + BASKETS_AHEAD, firstAbove(this.firsts, stop - 1));
    for (const k of this.#begun.keys()) if (k < index || k >= index + BASKETS_AHEAD) this.#begun.delete(k);
    const wanted = this.#begin(index);
    for (let k = index + 1, bytes = 0; k < end && bytes < BYTES_AHEAD; k++) {
      const stored = this.#stored[k];
      bytes += "size" in stored ? stored.size : 0;
      this.#begin(k);
    }
    this.#begun.delete(index);
    const basket = await wanted;
    if (basket.entries !== this.lengths[index])
      throw corrupt("a basket does not have the entries that its branch says");
    return basket;
  }

  #begin(index: number): Promise<Basket> {
    const [known, stored] = [this.#begun.get(index), this.#stored[index]];
    if (known) return known;
    const basket = "seek" in stored ? readBasket(this.#file, stored.seek, stored.size) : Promise.resolve(stored);
    // Its fault is raised once it is asked for.
    basket.catch(() => undefined);
    this.#begun.set(index, basket);
    return basket;
  }
}
