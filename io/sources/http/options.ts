import { isRecord, mustBe, wholeNumber, XhistError } from "../../../src/base/index.js";

/** How files are fetched from a URL. */
export interface RequestOptions {
  /** Stops the reading. */
  readonly signal?: AbortSignal;
  /** Sent with every request, as `{ Authorization: "Bearer …" }`. */
  readonly headers?: Readonly<Record<string, string>>;
  /** The milliseconds that a server may stay silent. Default: 30,000. */
  readonly timeout?: number;
  /** How often a request is repeated after a failure that may pass. Default: 4. */
  readonly retries?: number;
  /** In place of the global `fetch`, for signed requests. It is called anew for each attempt. */
  readonly fetch?: (url: string, init: RequestInit & { readonly headers: Record<string, string> }) => Promise<Response>;
}

/** What the engine adds to a user's options. */
export interface JobRequestOptions extends RequestOptions {
  /** The URL, with a slash at its end, outside which nothing is fetched. */
  readonly within?: string;
  /** Is told a text that changes whenever the file or the store does. */
  readonly onVersion?: (version: string) => void;
}

export const REQUEST_OPTIONS: readonly (keyof RequestOptions)[] = ["signal", "headers", "timeout", "retries", "fetch"];

const MOST_RETRIES = 100;

function areHeaders(headers: RequestOptions["headers"]): boolean {
  try {
    return isRecord(headers) && Boolean(new Headers(headers));
  } catch {
    return false;
  }
}

export function checkRequestOptions({ signal, headers, timeout = 1, retries = 0, fetch }: RequestOptions): void {
  if (wholeNumber("timeout", timeout, 1) >= 2 ** 31) throw mustBe("timeout", "under 2^31 milliseconds", timeout);
  if (wholeNumber("retries", retries, 0) > MOST_RETRIES) throw mustBe("retries", `at most ${MOST_RETRIES}`, retries);
  // They are not quoted, since they hold secrets.
  if (headers !== undefined && !areHeaders(headers))
    throw new XhistError("INVALID_ARGUMENT", "headers must be an object of names and texts, without line breaks");
  if (fetch !== undefined && typeof fetch !== "function")
    throw mustBe("fetch", "a function like the global one", fetch);
  if (signal !== undefined && !(signal instanceof AbortSignal)) throw mustBe("signal", "an AbortSignal", signal);
}
