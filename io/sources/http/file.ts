import { memorySource } from "../memory.js";
import { urlName } from "../names.js";
import { type ByteSource, checkRange } from "../source.js";
import type { JobRequestOptions } from "./options.js";
import { readingAhead } from "./read-ahead.js";
import { type Absence, absenceError, failure, request } from "./request.js";
import { sameVersion, versionOf } from "./version.js";

/** The first request takes this much, which holds most headers and many whole files. */
const FIRST_BYTES = 1 << 16;

/** A file on a web server: read in ranges, or held whole if the server has none to give. */
export async function httpSource(url: URL, options: JobRequestOptions): Promise<ByteSource | Absence> {
  const name = urlName(url);
  const first = await request(url, options, [0, FIRST_BYTES]);
  if (typeof first === "string") return first;
  options.onVersion?.(await versionOf(first));
  const { size } = first;
  if (first.bytes.length === size) return memorySource(first.bytes, name);
  let whole: Uint8Array | undefined;
  const someFrom = async (start: number, end: number): Promise<Uint8Array> => {
    if (whole) return whole.subarray(start, end);
    const reply = await request(url, options, [start, end]);
    if (reply === "forbidden" || reply === "page") throw absenceError(url, reply);
    if (reply === "missing" || !sameVersion(reply, first)) throw failure(url, "it changed while it was being read");
    if (reply.bytes.length === size) whole = reply.bytes;
    if (reply.start <= start && start < reply.start + reply.bytes.length)
      return reply.bytes.subarray(start - reply.start, end - reply.start);
    throw failure(url, "the server sent other bytes than were asked for");
  };
  // A server may send less of a range than was asked for.
  const exactly = async (offset: number, length: number): Promise<Uint8Array> => {
    const some = await someFrom(offset, offset + length);
    if (some.length === length) return some;
    const bytes = new Uint8Array(length);
    bytes.set(some);
    for (let done = some.length; done < length; ) {
      const more = await someFrom(offset + done, offset + length);
      bytes.set(more, done);
      done += more.length;
    }
    return bytes;
  };
  const read = readingAhead(exactly, size, first.start === 0 ? first.bytes : new Uint8Array());
  const source: ByteSource = {
    name,
    size,
    async read(offset: number, length: number): Promise<Uint8Array> {
      checkRange(source, offset, length);
      return length === 0 ? new Uint8Array() : read(offset, length);
    },
    async close(): Promise<void> {},
  };
  return source;
}
