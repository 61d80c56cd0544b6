import { mustBe, show, XhistError } from "../../../src/base/index.js";
import { blocksIn, gunzipBlocks, isGzip, markedEncoding } from "../../codecs/index.js";
import { type ByteSource, collect, pause } from "../../sources/index.js";
import type { ReaderOptions } from "../options.js";
import { type Decoding, isText } from "./encoding.js";

const HEAD_BYTES = 8192;
const [HELD_BLOCK, MAX_HELD] = [2 ** 16, 2 ** 29];

/** The text of a file, in bytes of an encoding that extends ASCII. */
export interface Text extends Decoding {
  /** What a message calls one of its lines. */
  readonly unit: "line" | "row" | "record";
  /** Its length, if it is held in memory. */
  readonly size?: number;
  /** The user's limit on the bytes that are unpacked at once. */
  readonly maxUnpacked?: number;
  /** Where it starts, after a byte-order mark. */
  readonly start: number;
  /** These bytes; fewer only at the end. They may come in the buffer that `room` gives. */
  read(offset: number, length: number, room?: (length: number) => Uint8Array): Promise<Uint8Array>;
  close(): Promise<void>;
}

type Access = Pick<Text, "read" | "close">;

/** Access to a stream that can only be started again. Reads in rising order cost one pass between them all. */
function rewindable(open: () => AsyncGenerator<Uint8Array>): Access {
  let stream: AsyncGenerator<Uint8Array> | undefined;
  // What the last read covered stays, since the next often starts a little before its end.
  let held: Uint8Array[] = [];
  let [from, to] = [0, 0];
  const close = async (): Promise<void> => {
    const open = stream;
    [stream, held, from, to] = [undefined, [], 0, 0];
    await open?.return(undefined);
  };
  const read = async (offset: number, length: number): Promise<Uint8Array> => {
    if (offset < from) await close();
    stream ??= open();
    for (;;) {
      while (held.length > 0 && from + held[0].length <= offset) from += held.shift()?.length ?? 0;
      const next = to < offset + length ? await stream.next() : undefined;
      if (next === undefined || next.done) break;
      held.push(next.value);
      to += next.value.length;
    }
    return (await collect(held, Infinity, "bytes", "")).subarray(offset - from, offset - from + length);
  };
  let queue: Promise<unknown> = Promise.resolve();
  return {
    read(offset: number, length: number): Promise<Uint8Array> {
      const result = queue.then(() => read(offset, length));
      // A stream that has failed would seem to have ended.
      queue = result.catch(close);
      return result;
    },
    close: () => queue.then(close),
  };
}

async function* asUtf8(blocks: AsyncIterable<Uint8Array>, encoding: string): AsyncGenerator<Uint8Array> {
  const [decoder, encoder] = [new TextDecoder(encoding, { fatal: true }), new TextEncoder()];
  const convert = (block?: Uint8Array): Uint8Array => {
    try {
      return encoder.encode(decoder.decode(block?.slice(), { stream: block !== undefined }));
    } catch {
      throw new XhistError("INVALID_FILE", `it is cut off, or not in ${encoding}; set the option encoding`);
    }
  };
  for await (const block of blocks) yield convert(block);
  yield convert();
}

function encodingNamed(label: string): string {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    throw mustBe("encoding", 'one that TextDecoder knows, such as "utf-8" or "windows-1251"', label);
  }
}

/** Opens a file as text, unpacking and converting it as it is read. */
export async function openText(
  file: ByteSource,
  { encoding: label, signal, maxUnpacked }: ReaderOptions,
): Promise<Text> {
  const source: ByteSource = { ...file, read: (offset, length) => pause(signal).then(() => file.read(offset, length)) };
  const packed = isGzip(await source.read(0, Math.min(3, source.size)));
  const blocks = (): AsyncGenerator<Uint8Array> => (packed ? gunzipBlocks(source) : blocksIn(source));
  const direct: Text["read"] = async (offset, length, room) => {
    const [at, count] = [Math.min(offset, file.size), Math.max(0, Math.min(length, file.size - offset))];
    if (!room || !file.readInto || file.path === undefined) return source.read(at, count);
    await pause(signal);
    const bytes = room(count);
    file.readInto(bytes, at);
    return bytes;
  };
  const raw: Access = packed ? rewindable(blocks) : { read: direct, close: async () => {} };
  const head = await raw.read(0, HEAD_BYTES);
  const marked = markedEncoding(head);
  const encoding = label === undefined ? marked : encodingNamed(label);
  const markup = /^\s*<(!doctype|html|\?xml)/i.test(new TextDecoder().decode(head.slice(0, 256)));
  const foreign = markup || (label === undefined && !isText(head));
  const naming = { name: file.name, unit: "line", maxUnpacked } as const;
  if (!foreign && (encoding === undefined || encoding === "utf-8" || encoding === "windows-1252")) {
    // After a mark for UTF-8, lines that another program appended may still be Windows-1252.
    return {
      ...raw,
      ...naming,
      encoding: label === undefined ? undefined : encoding,
      start: marked === "utf-8" ? 3 : 0,
    };
  }
  await raw.close();
  if (foreign || encoding === undefined) {
    throw new XhistError(
      "INVALID_FILE",
      `it is no CSV file, nor other text of a table: it starts with ${show(String.fromCharCode(...head.subarray(0, 16)))}`,
    );
  }
  if (encoding === "utf-32") throw new XhistError("UNSUPPORTED", "it is in UTF-32; save it as UTF-8");
  return { ...rewindable(() => asUtf8(blocks(), encoding)), ...naming, encoding: "utf-8", start: 0 };
}

/** The lines that another kind of table has been recast as. */
export async function heldText(lines: Iterable<string>, name: string, unit: Text["unit"]): Promise<Text> {
  const encoder = new TextEncoder();
  function* blocks(): Generator<Uint8Array> {
    let block = "";
    for (const line of lines) {
      block += `${line}\n`;
      if (block.length < HELD_BLOCK) continue;
      yield encoder.encode(block);
      block = "";
    }
    yield encoder.encode(block);
  }
  const bytes = await collect(blocks(), MAX_HELD, "bytes of cells", "save the table as CSV");
  const read: Text["read"] = async (offset, length) => bytes.subarray(offset, offset + length);
  return { name, unit, encoding: "utf-8", size: bytes.length, start: 0, read, close: async () => {} };
}
