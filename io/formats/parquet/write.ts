import { ByteWriter, type ColumnSource, ParquetWriter, type SchemaElement } from "hyparquet-writer";
import { sizeOf } from "../../../src/base/index.js";
import { type Box, isNullable, type Storage, type Stored, slabs } from "../../../src/buffer/index.js";
import {
  encodeDescription,
  METADATA_KEY,
  partOf,
  spread,
  type TidyColumn,
  tidy,
  toTimestamps,
} from "../../conventions/table/index.js";

const GROUP_ROWS = 2 ** 17;

function typeOf({ variable: { dtype }, ticks }: TidyColumn): Partial<SchemaElement> {
  if (dtype === "bool") return { type: "BOOLEAN" };
  if (dtype === "float32" || dtype === "float64") return { type: dtype === "float32" ? "FLOAT" : "DOUBLE" };
  if (dtype === "string") return { type: "BYTE_ARRAY", converted_type: "UTF8", logical_type: { type: "STRING" } };
  if (dtype === "datetime") {
    const unit = ticks === 1 ? "MILLIS" : "MICROS";
    return {
      type: "INT64",
      converted_type: `TIMESTAMP_${unit}`,
      logical_type: { type: "TIMESTAMP", isAdjustedToUTC: true, unit },
    };
  }
  const [bitWidth, isSigned] = [Number(dtype.replace(/\D/g, "")) as 8 | 16 | 32 | 64, dtype.startsWith("int")];
  const type = bitWidth === 64 ? "INT64" : "INT32";
  if (isSigned && bitWidth >= 32) return { type };
  // The older annotation alone: `hyparquet-writer` encodes the newer one in a way that DuckDB refuses.
  return { type, converted_type: `${isSigned ? "INT" : "UINT"}_${bitWidth}` };
}

/** A missing value becomes a null, which SQL leaves out of sums as xhist does NaN. */
function cells(column: TidyColumn, box: Box): ColumnSource {
  const { name, variable, ticks } = column;
  const part = partOf(column, box);
  const values = spread(part, box);
  const stored = ticks === undefined ? values : spread(toTimestamps(part, ticks), box);
  if (variable.dtype === "bool") return { name, data: Array.from<Stored, boolean>(values, Boolean) };
  if (!(values instanceof Float64Array || values instanceof Float32Array))
    return { name, data: typedForWriter(values) };
  let [missing, negativeZero] = [false, false];
  for (let i = 0; i < values.length; i++) {
    missing ||= Number.isNaN(values[i]);
    negativeZero ||= Object.is(values[i], -0);
  }
  const data = missing
    ? Array.from<Stored, Stored>(stored, (value, i) => (Number.isNaN(values[i]) ? null : value))
    : typedForWriter(stored);
  // A dictionary would take -0 for 0.
  return { name, data, encoding: negativeZero ? "PLAIN" : undefined };
}

/** `hyparquet-writer` takes no arrays of narrow integers, and fails on a Uint32Array past 2^31. */
function typedForWriter(values: Storage): ColumnSource["data"] {
  if (values instanceof Uint32Array) return Array.from(values);
  const narrow = values instanceof Int8Array || values instanceof Int16Array || values instanceof Uint16Array;
  return narrow ? Int32Array.from(values) : values;
}

/** A Parquet file of the tidy table, a row group at a time. */
export function* writeParquet(data: unknown): Generator<Uint8Array> {
  const { grid, columns, description } = tidy(data, "table");
  const elements = columns.map(
    (column): SchemaElement => ({
      name: column.name,
      repetition_type: isNullable(column.variable.dtype) ? "OPTIONAL" : "REQUIRED",
      ...typeOf(column),
    }),
  );
  const bytes = new ByteWriter();
  const writer = new ParquetWriter({
    writer: bytes,
    schema: [{ name: "schema", num_children: elements.length }, ...elements],
    kvMetadata: [{ key: METADATA_KEY, value: encodeDescription(description) }],
  });
  const flush = (): Uint8Array => {
    const written = bytes.getBytes().slice();
    bytes.index = 0;
    return written;
  };
  for (const box of sizeOf(grid.shape) > 0 ? slabs(grid, GROUP_ROWS) : []) {
    writer.write({ columnData: columns.map((column) => cells(column, box)), rowGroupSize: GROUP_ROWS });
    yield flush();
  }
  writer.finish();
  yield flush();
}
