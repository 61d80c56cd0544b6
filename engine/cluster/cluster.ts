import { checkLimit, checkOptions, wholeNumber, XhistError } from "../../src/base/index.js";
import { Engine, type Runner, type UserCode } from "../engine.js";
import { Address, type RedisOptions } from "./address.js";
import { connect } from "./connection.js";
import { ClusterRunner } from "./runner.js";

const MAX_WINDOW = 100_000;

/** Options of `cluster`. */
export interface ClusterOptions extends RedisOptions {
  /** The most pieces of one job that are queued, at work or unmerged. Give about four for each worker thread. Default: 256. */
  readonly window?: number;
}

class Cluster extends Engine {
  readonly #address: Address;
  readonly #window: number;

  constructor(address: Address, window: number) {
    super();
    this.#address = address;
    this.#window = window;
  }

  async start(custom: UserCode): Promise<Runner> {
    const refusal = `workers run no code from a job, so ${custom} cannot go to a cluster`;
    if (custom === "axis.custom") throw new XhistError("INVALID_BINS", `${refusal}; bin an expression instead`);
    if (custom) throw new XhistError("INVALID_ARGUMENT", `${refusal}; give reader.headers, or use threads()`);
    return new ClusterRunner(await connect(this.#address), this.#address, this.#window);
  }
}

/**
 * An engine that hands the pieces to workers on other machines, through Redis. It needs the packages `bullmq` and
 * `ioredis`, workers (see {@link startWorker}), and the files under the same paths on every machine.
 */
export function cluster(options: ClusterOptions): Engine {
  checkOptions(options, ["redis", "timeout", "window"], "cluster");
  const window = wholeNumber("window", options.window ?? 256, 1);
  checkLimit(window, MAX_WINDOW, "pieces in the window", "use about four for each worker thread");
  return new Cluster(new Address(options), window);
}
