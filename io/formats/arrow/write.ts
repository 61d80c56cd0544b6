import type { Schema } from "apache-arrow";
import { AsyncByteQueue } from "apache-arrow/io/stream";
import { Message } from "apache-arrow/ipc/metadata/message";
import { RecordBatchFileWriter } from "apache-arrow/ipc/writer";
import { oneOf } from "../../../src/base/index.js";
import { cellBytes, LAYOUTS, recycled, tidy } from "../../conventions/table/index.js";
import type { SaveOptions } from "../options.js";
import { recordBatches } from "./encode.js";

const BATCH_BYTES = 2 ** 23;
const LEAST_ROWS = 1024;

/** Keeps what a writer gives it until it is taken. */
class Outbox extends AsyncByteQueue {
  readonly blocks: Uint8Array[] = [];

  override write(block: Uint8Array): void {
    this.blocks.push(block);
  }
}

/** The format has the schema after the magic bytes too, which `apache-arrow` leaves out and sequential readers need. */
class FileWriter extends RecordBatchFileWriter {
  protected override _writeSchema(schema: Schema): this {
    super._writeSchema(schema);
    return this._writeMessage(Message.from(schema));
  }
}

/** An Arrow file, a record batch at a time. It is not compressed: `apache-arrow` does that wrongly. */
export function* writeArrow(data: unknown, { layout = "table" }: SaveOptions): Generator<Uint8Array> {
  const table = tidy(data, oneOf("layout", layout, LAYOUTS));
  const rows = Math.max(
    LEAST_ROWS,
    Math.floor(BATCH_BYTES / cellBytes(table.columns.map(({ variable }) => variable.dtype))),
  );
  const outbox = new Outbox();
  const writer = new FileWriter().reset(outbox);
  for (const batch of recordBatches(table, rows, recycled)) {
    writer.write(batch);
    yield* outbox.blocks.splice(0);
  }
  writer.finish();
  yield* outbox.blocks;
}
