import { sizeOf } from "../../../src/base/index.js";
import type { Region, Storage } from "../../../src/buffer/index.js";
import { bytesOf, type Numbers, swapBytes } from "../../codecs/index.js";
import { boxesOf, type Encoded } from "../../conventions/cf/index.js";
import { padded } from "./types.js";

const UTF8 = new TextEncoder();
const BLOCK_BYTES = 1 << 22;

/** A variable, and the bytes in each of its elements: for texts, in the longest. */
export interface Laid {
  readonly source: Encoded;
  readonly width: number;
}

export function bigEndian(values: Numbers): Uint8Array {
  const bytes = bytesOf(values).slice();
  swapBytes(bytes, values.BYTES_PER_ELEMENT);
  return bytes;
}

function stored(values: Storage, width: number): Uint8Array {
  if (!Array.isArray(values)) return bigEndian(values);
  const bytes = new Uint8Array(values.length * width);
  for (const [i, text] of values.entries()) UTF8.encodeInto(text ?? "", bytes.subarray(i * width, (i + 1) * width));
  return bytes;
}

/** The bytes of a variable that lies in one piece. */
export function* fixedBytes({ source, width }: Laid): Generator<Uint8Array> {
  for (const box of boxesOf(source.shape)) yield stored(source.values(box), width);
  yield new Uint8Array(-(sizeOf(source.shape) * width) & 3);
}

/** The bytes of the variables along the unlimited dim: each record holds one step of them all. */
export function* recordBytes(variables: readonly Laid[], records: number): Generator<Uint8Array> {
  const lengths = variables.map(({ source, width }) => sizeOf(source.shape.slice(1)) * width);
  // The records of a lone variable are not padded.
  const rooms = variables.length > 1 ? lengths.map(padded) : lengths;
  const size = rooms.reduce((sum, room) => sum + room, 0);
  const steps = (first: number, count: number, { start, shape }: Region): Region => ({
    start: [first, ...start],
    shape: [count, ...shape],
  });
  const together = Math.floor(BLOCK_BYTES / size);
  for (let first = 0; first < records && size > 0; first += Math.max(1, together)) {
    const count = Math.min(together, records - first);
    const block = new Uint8Array(count * size);
    for (let [k, at] = [0, 0]; k < variables.length; at += rooms[k++]) {
      const { source, width } = variables[k];
      const shape = source.shape.slice(1);
      if (count === 0) {
        for (const box of boxesOf(shape)) yield stored(source.values(steps(first, 1, box)), width);
        yield new Uint8Array(rooms[k] - lengths[k]);
        continue;
      }
      const bytes = stored(source.values(steps(first, count, { start: shape.map(() => 0), shape })), width);
      for (let i = 0; i < count; i++) block.set(bytes.subarray(i * lengths[k], (i + 1) * lengths[k]), i * size + at);
    }
    yield block;
  }
}
