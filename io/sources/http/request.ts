import { checkLimit, isError, printable, XhistError } from "../../../src/base/index.js";
import { checkSignal } from "../failure.js";
import { collect } from "../memory.js";
import { urlName } from "../names.js";
import { MAX_BYTES } from "../source.js";
import type { JobRequestOptions } from "./options.js";
import { isWithin } from "./prefix.js";
import { patiently, type Setback } from "./retry.js";

const DEFAULT_TIMEOUT = 30_000;
const MOST_REDIRECTS = 20;
const REDIRECTS: readonly number[] = [301, 302, 303, 307, 308];
const PASSING: readonly number[] = [408, 429, 500, 502, 503, 504];
/** The codes of faults that no repetition mends: an unknown host, a bad certificate, a damaged encoding. */
const LASTING = /ENOTFOUND|CERT|SIGNATURE|_SSL_|_TLS_|^Z_/;
const ENCODED = /gzip|deflate|\bbr\b|zstd|compress/i;
const PAGE = /^\s*<(!doctype html|!--|\?xml|(html|head|body|meta|title|script|link|div|h1|p)[\s>])/i;

type Range = readonly [start: number, end: number];

/** Bytes of a file: all of them, or a part. */
export interface Reply {
  readonly headers: Headers;
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly start: number;
  /** That of the whole file. */
  readonly size: number;
}

/** The ways in which servers say that they lack a file: 404, the 403 of an object store, and the page of a web app. */
export type Absence = "missing" | "forbidden" | "page";

export function failure(url: URL, reason: string, cause?: unknown): XhistError {
  return new XhistError("IO", `cannot read ${urlName(url)}: ${reason}`, { cause });
}

export function absenceError(url: URL, absence: Absence): XhistError {
  if (absence === "forbidden")
    return failure(url, "the server answered 403: it has no such file, or wants the option headers or fetch");
  const reason =
    absence === "page"
      ? "sent a web page in its place, so it has no such file or wants a login"
      : "has no such file (404)";
  return new XhistError("NOT_FOUND", `cannot read ${urlName(url)}: the server ${reason}`);
}

/** Waits for something, but fails once the request has been given up. A user's `fetch` may not heed its signal. */
type Watch = <T>(waiting: Promise<T>) => Promise<T>;

async function send(url: URL, options: JobRequestOptions, signal: AbortSignal, range?: Range): Promise<Response> {
  const { within, fetch: get = fetch } = options;
  const headers = new Headers(options.headers);
  if (range) headers.set("Range", `bytes=${range[0]}-${range[1] - 1}`);
  for (let [at, count] = [url, 0]; count <= MOST_REDIRECTS; count++) {
    if (within !== undefined && !isWithin(at, within)) {
      const reason = "leads out of the root of the worker; start the worker with a root that holds it";
      throw new XhistError("INVALID_ARGUMENT", `${urlName(url)} ${reason}`);
    }
    const redirect = within === undefined ? "follow" : "manual";
    const response = await get(at.href, { headers: Object.fromEntries(headers), signal, redirect });
    if (typeof response?.headers?.get !== "function")
      throw new XhistError("INVALID_ARGUMENT", "the option fetch must give a Response, as the global one does");
    const next = response.headers.get("Location");
    if (within === undefined || next === null || !REDIRECTS.includes(response.status)) return response;
    at = new URL(next, at);
  }
  throw failure(url, `the server redirects it more than ${MOST_REDIRECTS} times`);
}

async function bodyOf({ body, headers }: Response, watch: Watch): Promise<Uint8Array<ArrayBuffer>> {
  const limit = [MAX_BYTES, "bytes in one reply", "download the file first"] as const;
  checkLimit(Number(headers.get("Content-Length")) || 0, ...limit);
  async function* blocks(reader: ReadableStreamDefaultReader<Uint8Array>): AsyncGenerator<Uint8Array> {
    for (let next = await watch(reader.read()); !next.done; next = await watch(reader.read())) yield next.value;
  }
  return collect(body ? blocks(body.getReader()) : [], ...limit);
}

/** Undefined for a part that is of no use. */
async function replyIn(response: Response, watch: Watch): Promise<Reply | "page" | undefined> {
  const { status, headers } = response;
  const place = /^bytes (\d+)-(\d+)\/(\d+)$/.exec(headers.get("Content-Range") ?? "")?.map(Number);
  // A range counts the bytes as they are encoded. A browser hides both headers from other origins, unless they are exposed.
  if (status === 206 && (place === undefined || ENCODED.test(headers.get("Content-Encoding") ?? ""))) return undefined;
  const bytes = await bodyOf(response, watch);
  const [, start, last, size] = (status === 206 && place) || [0, 0, bytes.length - 1, bytes.length];
  if (bytes.length !== last + 1 - start || last >= size) return undefined;
  // Scripts send data as HTML too, unless they are told otherwise.
  const isHtml = /html/i.test(headers.get("Content-Type") ?? "");
  if (isHtml && start === 0 && PAGE.test(new TextDecoder().decode(bytes.subarray(0, 1024)))) return "page";
  return { headers, bytes, start, size };
}

async function attempt(
  url: URL,
  options: JobRequestOptions,
  range?: Range,
): Promise<{ readonly result: Reply | Absence | undefined } | Setback> {
  const { signal, timeout = DEFAULT_TIMEOUT } = options;
  checkSignal(signal);
  const controller = new AbortController();
  let giveUp = (): void => undefined;
  const abort = (): void => {
    controller.abort();
    giveUp();
  };
  const watch: Watch = (waiting) => {
    const timer = setTimeout(abort, timeout);
    return new Promise<Awaited<typeof waiting>>((resolve, reject) => {
      giveUp = () => reject(controller.signal.reason);
      Promise.resolve(waiting).then(resolve, reject);
      if (controller.signal.aborted) giveUp();
    }).finally(() => clearTimeout(timer));
  };
  signal?.addEventListener("abort", abort);
  try {
    const response = await watch(send(url, options, controller.signal, range));
    const { status, statusText, headers } = response;
    if (status >= 200 && status < 300) return { result: await replyIn(response, watch) };
    if (status === 404 || status === 410) return { result: "missing" };
    if (status === 403) return { result: "forbidden" };
    // No range of an empty file can be satisfied, and none past the end of one that has shrunk.
    if (status === 416 && range) return { result: undefined };
    const error = failure(url, `the server answered ${status} ${printable(statusText)}`.trim());
    if (PASSING.includes(status)) return { error, retryAfter: headers.get("Retry-After") };
    throw error;
  } catch (cause) {
    checkSignal(signal);
    if (cause instanceof XhistError) throw cause;
    if (controller.signal.aborted)
      return { error: failure(url, `the server sent nothing for ${timeout} ms (the option timeout)`), silent: true };
    const deepest = isError(cause) && isError(cause.cause) ? cause.cause : cause;
    const error = failure(url, `the request failed (${printable(String(deepest))})`, cause);
    const code = isError(deepest) && "code" in deepest ? String(deepest.code) : "";
    // A TypeError is how fetch reports any trouble with the network.
    if (isError(cause) && cause.name === "TypeError" && !LASTING.test(code)) return { error };
    throw error;
  } finally {
    signal?.removeEventListener("abort", abort);
    // Lets go of a body that has not been read.
    controller.abort();
  }
}

/** GETs a file or a range of it. For a range the reply may be another part, or the whole. */
export async function request(url: URL, options: JobRequestOptions, range?: Range): Promise<Reply | Absence> {
  if (url.username || url.password) throw failure(url, "send a password in the option headers, not in the URL");
  const part = range && (await patiently(options, () => attempt(url, options, range)));
  if (part !== undefined) return part;
  const whole = await patiently(options, () => attempt(url, options));
  if (typeof whole === "string" || (whole && whole.bytes.length === whole.size)) return whole;
  throw failure(url, "the server sent other bytes than were asked for");
}
