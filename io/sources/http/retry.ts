import { XhistError } from "../../../src/base/index.js";
import { sleep } from "../failure.js";
import type { RequestOptions } from "./options.js";

const DEFAULT_RETRIES = 4;
/** In milliseconds. The wait doubles each time, up to the longest, which is also the most that a server may ask for. */
const [FIRST_WAIT, LONGEST_WAIT] = [200, 60_000];

/** A failure that may pass. */
export interface Setback {
  readonly error: XhistError;
  /** The server's header `Retry-After`. */
  readonly retryAfter?: string | null;
  /** Whether it took all of the timeout. */
  readonly silent?: boolean;
}

/** `Retry-After` is a number of seconds or a date. */
function millisecondsIn(retryAfter: string | null | undefined): number {
  const text = retryAfter ?? "";
  return (/^[\d.]+$/.test(text) ? 1000 * Number(text) : Date.parse(text) - Date.now()) || 0;
}

/** Makes attempts until one has a result. A silent server gets only a second chance, since each costs the timeout. */
export async function patiently<T>(
  { retries = DEFAULT_RETRIES, signal }: RequestOptions,
  attempt: () => Promise<{ readonly result: T } | Setback>,
): Promise<T> {
  for (let [tries, silences] = [1, 0]; ; tries++) {
    const outcome = await attempt();
    if ("result" in outcome) return outcome.result;
    const { error, retryAfter, silent } = outcome;
    const givenUp = (why: string): XhistError =>
      new XhistError(error.code, error.message + why, { cause: error.cause });
    const asked = millisecondsIn(retryAfter);
    if (asked > LONGEST_WAIT) throw givenUp(`, and asks to be left alone for ${Math.ceil(asked / 1000)} s`);
    if (silent) silences++;
    if (tries > retries || silences > 1) throw tries > 1 ? givenUp(`, in the last of ${tries} attempts`) : error;
    // At random, so that many readers do not come back together.
    const backoff = Math.min(LONGEST_WAIT, FIRST_WAIT * 2 ** (tries - 1)) * (0.5 + Math.random() / 2);
    await sleep(Math.max(asked, backoff), signal);
  }
}
