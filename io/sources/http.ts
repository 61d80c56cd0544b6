import { isError, printable, XhistError } from "../../src/base/index.js";
import { checkSignal } from "./failure.js";
import { blocksOf, collect, memorySource } from "./memory.js";
import { urlName } from "./names.js";
import { type ByteSource, checkRange, type FolderSource, MAX_BYTES, type RequestOptions } from "./source.js";

/** The first request takes this much, which holds most headers and many whole files. */
const FIRST_BYTES = 1 << 16;
const DEFAULT_TIMEOUT = 30_000;

interface Reply {
  readonly status: number;
  readonly headers: Headers;
  readonly bytes: Uint8Array;
}

function failure(url: URL, reason: string, cause?: unknown): XhistError {
  return new XhistError("IO", `cannot read ${urlName(url)}: ${reason}`, { cause });
}

/** One GET. The reply is undefined where the server has no such file. */
async function request(url: URL, options: RequestOptions, range?: [number, number]): Promise<Reply | undefined> {
  const { signal, timeout = DEFAULT_TIMEOUT } = options;
  checkSignal(signal);
  if (url.username || url.password) throw failure(url, "send a password in the option headers, not in the URL");
  const headers = new Headers(options.headers);
  if (range) headers.set("Range", `bytes=${range[0]}-${range[1] - 1}`);
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  let timer = setTimeout(abort, timeout);
  signal?.addEventListener("abort", abort);
  async function* watched(body: ReadableStream<Uint8Array> | null): AsyncGenerator<Uint8Array> {
    for await (const block of body ? blocksOf(body) : []) {
      clearTimeout(timer);
      timer = setTimeout(abort, timeout);
      yield block;
    }
  }
  try {
    const response = await fetch(url, { headers, signal: controller.signal });
    const { status } = response;
    if (!response.ok) {
      await response.body?.cancel();
      if (status === 404 || status === 410) return undefined;
      // No range of an empty file can be satisfied.
      if (status === 416 && range?.[0] === 0)
        return { status: 200, headers: response.headers, bytes: new Uint8Array() };
      throw failure(url, `the server answered ${status} ${printable(response.statusText)}`.trim());
    }
    const limit = status === 206 && range ? range[1] - range[0] : MAX_BYTES;
    const bytes = await collect(watched(response.body), limit, "bytes in one reply", "download the file first");
    return { status, headers: response.headers, bytes };
  } catch (cause) {
    checkSignal(signal);
    if (cause instanceof XhistError) throw cause;
    if (controller.signal.aborted) throw failure(url, `the server sent nothing for ${timeout} ms (the option timeout)`);
    const deepest = isError(cause) && isError(cause.cause) ? cause.cause : cause;
    throw failure(url, `the request failed (${printable(String(deepest))})`, cause);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", abort);
  }
}

/** The first byte of a partial reply, and the size of the whole file. */
function placeOf({ headers }: Reply): [number, number] {
  const match = /^bytes (\d+)-\d+\/(\d+)$/.exec(headers.get("Content-Range") ?? "");
  return [Number(match?.[1]), Number(match?.[2])];
}

function versionOf({ headers }: Reply): string | null {
  return headers.get("ETag") ?? headers.get("Last-Modified");
}

/** A file on a web server: read in ranges, or held whole if the server has none to give. */
export async function httpSource(url: URL, options: RequestOptions): Promise<ByteSource | undefined> {
  const name = urlName(url);
  const first = await request(url, options, [0, FIRST_BYTES]);
  if (first?.status !== 206) return first && memorySource(first.bytes, name);
  const [start, size] = placeOf(first);
  if (start !== 0) {
    // A browser hides Content-Range from other origins, unless the server exposes it.
    const whole = await request(url, options);
    return whole && memorySource(whole.bytes, name);
  }
  let held = first.bytes;
  const source: ByteSource = {
    name,
    size,
    async read(offset: number, length: number): Promise<Uint8Array> {
      checkRange(source, offset, length);
      if (length === 0 || offset + length <= held.length) return held.subarray(offset, offset + length);
      const reply = await request(url, options, [offset, offset + length]);
      const whole = reply?.status === 200;
      if (
        !reply ||
        versionOf(reply) !== versionOf(first) ||
        (whole ? reply.bytes.length : placeOf(reply)[1]) !== size
      ) {
        throw failure(url, "it changed while it was being read");
      }
      if (whole) {
        held = reply.bytes;
        return held.subarray(offset, offset + length);
      }
      if (placeOf(reply)[0] === offset && reply.bytes.length === length) return reply.bytes;
      throw failure(url, "the server sent other bytes than were asked for");
    },
    async close(): Promise<void> {},
  };
  return source;
}

export function httpFolder(url: URL, options: RequestOptions): FolderSource {
  const urlOf = (key: string): URL => {
    const file = new URL(url);
    file.pathname = `${url.pathname.replace(/\/$/, "")}/${key.split("/").map(encodeURIComponent).join("/")}`;
    return file;
  };
  return {
    name: urlName(url),
    get: async (key) => (await request(urlOf(key), options))?.bytes,
    open: (key) => httpSource(urlOf(key), options),
  };
}
