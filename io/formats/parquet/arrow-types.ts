import { FlatTable } from "../arrow/flatbuffer.js";
import { readSchema } from "../arrow/schema.js";
import type { ColumnType } from "../arrow/types.js";

/** The bytes before a message: a marker of four times 0xff, which old writers lack, and its length. */
const [MARKED, UNMARKED] = [8, 4];

function leavesIn(path: readonly string[], type: ColumnType): [string, ColumnType][] {
  if (typeof type === "object" && type.kind === "struct")
    return type.fields.flatMap((field) => leavesIn([...path, field.name], field.type));
  const inner = typeof type === "string" ? undefined : "items" in type ? type.items : "values" in type && type.values;
  return inner ? leavesIn(path, inner) : [[JSON.stringify(path), type]];
}

/**
 * Parquet has no zones and no durations. pandas, Polars and pyarrow keep the type that each leaf had in an Arrow schema,
 * in Base64, in the footer.
 */
export function arrowTypesIn(text: string | undefined): (path: readonly string[]) => ColumnType | undefined {
  try {
    const bytes = Uint8Array.from(atob(text ?? ""), (byte) => byte.charCodeAt(0));
    const message = FlatTable.root(bytes.subarray(bytes[3] === 0xff ? MARKED : UNMARKED));
    const { fields } = readSchema(message.table(2), message.integer(0, 2));
    const types = new Map(leavesIn([], { kind: "struct", fields }));
    return (path) => types.get(JSON.stringify(path));
  } catch {
    // The schema is optional, and the columns can be read without it.
    return () => undefined;
  }
}
