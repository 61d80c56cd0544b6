import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";

export const BYTES = { name: "bytes", configuration: { endian: "little" } };
export const bytesOf = (values) => Buffer.from(values.buffer);

/** Writes a folder of bytes and JSON. */
export function writeStore(path, files) {
  for (const [key, content] of Object.entries(files)) {
    mkdirSync(dirname(`${path}/${key}`), { recursive: true });
    writeFileSync(`${path}/${key}`, ArrayBuffer.isView(content) ? content : JSON.stringify(content));
  }
  return path;
}

/** The metadata of an array of Zarr 3. */
export function array(data_type, shape, chunk_shape, more = {}) {
  const chunk_grid = { name: "regular", configuration: { chunk_shape } };
  const dimension_names = ["x", "y"].slice(0, shape.length);
  return {
    zarr_format: 3,
    node_type: "array",
    data_type,
    shape,
    chunk_grid,
    chunk_key_encoding: { name: "default" },
    fill_value: 0,
    codecs: [BYTES],
    dimension_names,
    ...more,
  };
}
