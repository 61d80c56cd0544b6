import { show, warn, XhistError } from "../../../src/base/index.js";
import { dataView } from "../../codecs/index.js";
import { type Reading, wait } from "../../conventions/table/index.js";
import { checkRange, corrupt } from "../../sources/index.js";
import { FlatTable } from "./flatbuffer.js";
import { type ArrowSchema, readSchema } from "./schema.js";

const MAGIC = "ARROW1";
const CONTINUATION = -1;
const [SCHEMA, DICTIONARY_BATCH, RECORD_BATCH] = [1, 2, 3];

/** A `ByteSource`, or bytes in memory that need no waiting. */
export interface Bytes {
  readonly name: string;
  readonly size: number;
  read(offset: number, length: number): Uint8Array | Promise<Uint8Array>;
}

/** The header of a record batch or a dictionary batch, and where its body lies. */
export interface Message {
  readonly kind: number;
  readonly version: number;
  readonly header: FlatTable;
  readonly body: number;
  readonly bodyLength: number;
}

export function isDictionary({ kind }: Message): boolean {
  return kind === DICTIONARY_BATCH;
}

function* read(source: Bytes, offset: number, length: number): Reading<Uint8Array> {
  checkRange(source, offset, length);
  return yield* wait(source.read(offset, length));
}

function startsWith(bytes: Uint8Array, text: string): boolean {
  return String.fromCharCode(...bytes.subarray(0, text.length)) === text;
}

/** Reads a message from its prefix on. */
function parseMessage(bytes: Uint8Array, at: number): Message {
  const message = FlatTable.root(bytes.subarray(dataView(bytes).getInt32(0, true) === CONTINUATION ? 8 : 4));
  const [header, bodyLength] = [message.table(2), message.integer(3, 8)];
  if (header === undefined) throw corrupt("a message has no header");
  return { version: message.integer(0, 2), kind: message.integer(1, 1), header, body: at + bytes.length, bodyLength };
}

function checked(source: Bytes, message: Message, kinds: readonly number[]): Message {
  if (!kinds.includes(message.kind)) throw corrupt("a message is of the wrong kind");
  if (message.bodyLength < 0 || message.body + message.bodyLength > source.size)
    throw corrupt("a record batch runs past its end");
  return message;
}

/** The message at `at`; undefined for the marker that ends a stream. Before Arrow 0.15, its prefix was shorter. */
function* nextMessage(source: Bytes, at: number): Reading<Message | undefined> {
  if (at === source.size) {
    // A writer may end a stream by closing it. One that was cut between two batches looks the same.
    warn("SUSPECT", `${source.name} is an Arrow stream without an end marker, so rows may be missing`);
    return undefined;
  }
  if (at + 4 > source.size) throw corrupt("the stream ends within a message");
  const head = dataView(yield* read(source, at, Math.min(8, source.size - at)));
  const prefix = head.getInt32(0, true) === CONTINUATION ? 8 : 4;
  const length = head.byteLength < prefix ? -1 : head.getInt32(prefix - 4, true);
  if (length < 0) throw corrupt("a message has no valid length");
  if (length > 0) return parseMessage(yield* read(source, at, prefix + length), at);
  const rest = yield* read(source, at + prefix, Math.min(8, source.size - at - prefix));
  if (rest.some((byte) => byte !== 0)) throw corrupt("there is more after the end of the stream");
  return undefined;
}

function* readStream(source: Bytes): Reading<{ schema: ArrowSchema; messages: Message[] }> {
  const first = yield* nextMessage(source, 0);
  if (first === undefined) throw corrupt("it has no schema");
  const schema = readSchema(checked(source, first, [SCHEMA]).header, first.version);
  const messages: Message[] = [];
  for (let last = first; ; ) {
    const next = yield* nextMessage(source, last.body + last.bodyLength);
    if (next === undefined) return { schema, messages };
    messages.push(checked(source, next, [DICTIONARY_BATCH, RECORD_BATCH]));
    last = next;
  }
}

function* readFile(source: Bytes): Reading<{ schema: ArrowSchema; messages: Message[] }> {
  const tailSize = 4 + MAGIC.length;
  const tail = source.size < 8 + tailSize ? undefined : yield* read(source, source.size - tailSize, tailSize);
  if (!tail || !startsWith(tail.subarray(4), MAGIC)) throw corrupt("the file does not end as it should");
  const length = dataView(tail).getInt32(0, true);
  const footer = FlatTable.root(yield* read(source, source.size - tailSize - length, length));
  const schema = readSchema(footer.table(1), footer.integer(0, 2));
  const messages: Message[] = [];
  let covered = 0;
  for (const [index, kind] of [
    [2, DICTIONARY_BATCH],
    [3, RECORD_BATCH],
  ]) {
    for (const [at, size, bodyLength] of footer.structs(index, [8, 4, 8])) {
      covered += size + bodyLength;
      if (size < 8 || covered > source.size) throw corrupt("its footer lists more than the file holds");
      const message = parseMessage(yield* read(source, at, size), at);
      if (message.bodyLength > bodyLength) throw corrupt("its footer and a batch disagree");
      messages.push(checked(source, message, [kind]));
    }
  }
  return { schema, messages };
}

/** The schema and the headers of all the batches, of Arrow's file format or its stream format. */
export function* readMessages(source: Bytes): Reading<{ schema: ArrowSchema; messages: Message[] }> {
  if (source.size === 0) throw new XhistError("INVALID_FILE", `${source.name} is empty`);
  const head = yield* read(source, 0, Math.min(16, source.size));
  if (startsWith(head, MAGIC)) return yield* readFile(source);
  if (startsWith(head, "FEA1")) {
    throw new XhistError(
      "UNSUPPORTED",
      `${source.name} is Feather version 1; save it again as version 2, which is Arrow`,
    );
  }
  const first = head.length < 8 ? 0 : dataView(head).getInt32(0, true);
  if (first === CONTINUATION || (first > 0 && first < source.size && first % 4 === 0)) return yield* readStream(source);
  throw new XhistError(
    "INVALID_FILE",
    `${source.name} is no Arrow data: it starts with ${show(String.fromCharCode(...head))}`,
  );
}
