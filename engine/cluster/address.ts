import { isError, mustBe, printable, wholeNumber, XhistError } from "../../src/base/index.js";

/** How to reach Redis. */
export interface RedisOptions {
  /** `redis://[user:password@]host[:port][/db]`, or `rediss://` for TLS. Each database number is a cluster of its own. */
  readonly redis: string | URL;
  /** The milliseconds to wait for a Redis that is silent, or for a worker when there is none. Default: 10,000. */
  readonly timeout?: number;
}

/** A checked address. The URL is private, so that printing an engine shows no password. */
export class Address {
  readonly name: string;
  readonly timeout: number;
  readonly #url: URL;

  constructor({ redis, timeout = 10_000 }: RedisOptions) {
    const url = URL.canParse(String(redis)) ? new URL(redis) : undefined;
    const credentials = url && decoded(`${url.username}:${url.password}`);
    if (
      !url?.hostname ||
      !/^rediss?:$/.test(url.protocol) ||
      !/^(\/\d*)?$/.test(url.pathname) ||
      url.search ||
      url.hash ||
      !credentials
    ) {
      // What was given is not quoted, since any part of it may be a password.
      throw new XhistError(
        "INVALID_ARGUMENT",
        'redis must be a URL like "redis://host:6379" or "rediss://user:password@host:6380/0", with the password percent-encoded',
      );
    }
    if (wholeNumber("timeout", timeout, 1) >= 2 ** 31) throw mustBe("timeout", "under 2^31 milliseconds", timeout);
    this.name = `Redis at ${printable(url.host)}`;
    this.timeout = timeout;
    this.#url = url;
  }

  get href(): string {
    return this.#url.href;
  }

  /** An error of a Redis client's, without the command that it carries: that may be AUTH. */
  failure(action: string, error: unknown): XhistError {
    const secrets = [this.#url.password, decodeURIComponent(this.#url.password)].filter((secret) => secret !== "");
    const text = isError(error) ? error.message || ("code" in error ? String(error.code) : error.name) : String(error);
    const reason = secrets.reduce((rest, secret) => rest.replaceAll(secret, "***"), text);
    return new XhistError("IO", `${action} ${this.name}: ${printable(reason.slice(0, 300))}`);
  }

  /** Waits for a command, through a restart of Redis if that is quick enough. */
  async reply<T>(command: Promise<T>, timeout: number = this.timeout): Promise<T> {
    let timer: NodeJS.Timeout | undefined;
    const silence = new Promise<never>((_, reject) => {
      timer = setTimeout(reject, timeout, `it has not answered for ${timeout / 1000} s`);
    });
    try {
      return await Promise.race([command, silence]);
    } catch (error) {
      throw this.failure("cannot use", error);
    } finally {
      clearTimeout(timer);
    }
  }
}

function decoded(text: string): string | undefined {
  try {
    return decodeURIComponent(text);
  } catch {
    return undefined;
  }
}
