import { corrupt } from "../../sources/index.js";

/**
 * Decodes `count` integers of `width` bits from Parquet's mix of runs and bit-packed groups. `hyparquet`'s decoder fills
 * plain arrays and believes any length of run.
 */
export function decodeRuns(bytes: Uint8Array, width: number, count: number): Int32Array {
  if (!(width <= 31)) throw corrupt("a page has keys that are too wide");
  const values = new Int32Array(count);
  const mask = 2 ** width - 1;
  for (let at = 0, done = 0; done < count && width > 0; ) {
    let header = 0;
    for (let shift = 0, more = true; more; shift += 7) {
      if (at >= bytes.length || shift > 28) throw corrupt("a page ends early");
      header += (bytes[at] & 127) * 2 ** shift;
      more = bytes[at++] >= 128;
    }
    const packed = header % 2 === 1;
    const length = Math.floor(header / 2);
    const end = Math.min(count, done + (packed ? 8 * length : length));
    if (at + Math.ceil((width * (packed ? end - done : 1)) / 8) > bytes.length) throw corrupt("a page ends early");
    if (packed) {
      for (let i = done, from = at, bit = 0; i < end; i++) {
        const low = (bytes[from] | (bytes[from + 1] << 8) | (bytes[from + 2] << 16) | (bytes[from + 3] << 24)) >>> bit;
        values[i] = (bit + width > 32 ? low | (bytes[from + 4] << (32 - bit)) : low) & mask;
        from += (bit + width) >> 3;
        bit = (bit + width) & 7;
      }
      at += length * width;
    } else {
      let value = 0;
      for (let shift = 0; shift < width; shift += 8) value |= bytes[at++] << shift;
      values.fill(value, done, end);
    }
    done = end;
  }
  return values;
}
