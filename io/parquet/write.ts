import { ByteWriter, type ColumnSource, ParquetWriter, type SchemaElement } from "hyparquet-writer";
import { isNullable, type Stored } from "../../src/array/dtype.js";
import { sizeOf } from "../../src/array/limits.js";
import { type Box, slabs, within } from "../table/box.js";
import { encodeDescription, METADATA_KEY } from "../table/metadata.js";
import { type TidyColumn, tidy } from "../table/tidy.js";
import { toTimestamps } from "../table/timestamps.js";

const GROUP_ROWS = 2 ** 18;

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
function cells({ name, variable, ticks }: TidyColumn, box: Box): ColumnSource {
  const part = within(variable, box);
  const { values } = part.broadcast(box.dims, box.shape);
  const stored = ticks === undefined ? values : toTimestamps(part, ticks).broadcast(box.dims, box.shape).values;
  const data = new Array<Stored | boolean>(values.length);
  for (let i = 0; i < values.length; i++) {
    data[i] = variable.dtype === "bool" ? values[i] !== 0 : Number.isNaN(values[i]) ? null : stored[i];
  }
  // A dictionary would take -0 for 0.
  return { name, data, encoding: data.some((value) => Object.is(value, -0)) ? "PLAIN" : undefined };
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
