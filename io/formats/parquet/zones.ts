import { FlatTable } from "../arrow/flatbuffer.js";
import { readSchema } from "../arrow/schema.js";

/** The bytes before a message: a marker of four times 0xff, which old writers lack, and its length. */
const [MARKED, UNMARKED] = [8, 4];

/** Parquet has no zones. pandas, Polars and pyarrow keep each column's in an Arrow schema, in Base64, in the footer. */
export function zonesIn(arrowSchema: string | undefined): Map<string, string> {
  try {
    const bytes = Uint8Array.from(atob(arrowSchema ?? ""), (byte) => byte.charCodeAt(0));
    const message = FlatTable.root(bytes.subarray(bytes[3] === 0xff ? MARKED : UNMARKED));
    const { fields } = readSchema(message.table(2), message.integer(0, 2));
    return new Map(fields.flatMap(({ name, zone }) => (zone ? [[name, zone]] : [])));
  } catch {
    // The schema is optional, and the columns can be read without it.
    return new Map();
  }
}
