import { Kernels, SLACK, withWorkspace, ZEROED } from "../../../src/buffer/index.js";
import { CODE_ROWS, INPUT, ROW_BYTES } from "./addresses.js";
import { KERNELS_BASE64 } from "./kernels.generated.js";

/** Bare blocks of LZ4 and Snappy, and frames of Zstandard. */
export type KernelCodec = "lz4" | "snappy" | "zstd";

interface ChunkKernels extends Record<KernelCodec, (at: number, end: number, start: number, limit: number) => number> {
  interleave(from: number, half: number, to: number): void;
}

const KERNELS: Kernels<ChunkKernels> = new Kernels(KERNELS_BASE64);
/** The bytes that are unshuffled at a time. */
const TILE = 2 ** 15;

const times = (count: number, value: number): number[] => new Array<number>(count).fill(value);
const upTo = (first: number, last: number): number[] => Array.from({ length: last + 1 - first }, (_, i) => first + i);

/** The default counts and the extra bits of the codes for literal lengths, offsets and match lengths, in RFC 8878. */
const ZSTD_CODES = Int8Array.from(
  [
    [4, 3, ...times(11, 2), 1, 1, 1, ...times(9, 2), 3, 2, ...times(5, 1), ...times(4, -1)],
    [...times(16, 0), 1, 1, 1, 1, 2, 2, 3, 3, 4, ...upTo(6, 16)],
    [...times(6, 1), 2, 2, 2, ...times(15, 1), ...times(5, -1)],
    upTo(0, 30),
    [1, 4, 3, ...times(6, 2), ...times(37, 1), ...times(7, -1)],
    [...times(32, 0), 1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, ...upTo(7, 16)],
  ].flatMap((row) => [...row, ...times(ROW_BYTES - row.length, 0)]),
);

/**
 * Decodes exactly `length` bytes, into `target` if there is one. What is too large for the workspace, unusual or corrupt
 * gives undefined, and is left to the caller's slower decoder, which also finds the words for a fault.
 */
export function decodeInKernel(
  codec: KernelCodec,
  bytes: Uint8Array,
  length: number,
  target?: Uint8Array,
): Uint8Array | undefined {
  const start = INPUT + bytes.length + SLACK;
  if (!(start + length + SLACK <= ZEROED)) return undefined;
  return withWorkspace((space) => {
    const kernels = KERNELS.in(space);
    if (kernels === undefined) return undefined;
    const memory = new Uint8Array(space.buffer);
    memory.set(ZSTD_CODES, CODE_ROWS);
    memory.set(bytes, INPUT);
    if (kernels[codec](INPUT, INPUT + bytes.length, start, start + length) !== start + length) return undefined;
    target?.set(memory.subarray(start, start + length));
    return target ?? memory.slice(start, start + length);
  });
}

/** Undoes the filter that puts the first bytes of all elements first, and so on. A last, broken element stays as it is. */
export function unshuffle(bytes: Uint8Array, width: number, target: Uint8Array): Uint8Array {
  const count = Math.floor(bytes.length / width);
  target.set(bytes.subarray(count * width), count * width);
  withWorkspace((space) => {
    const kernels = [2, 4, 8, 16].includes(width) ? KERNELS.in(space) : undefined;
    if (kernels === undefined) {
      for (let k = 0; k < width && count > 0; k++)
        for (let i = 0; i < count; i++) target[i * width + k] = bytes[k * count + i];
      return;
    }
    const memory = new Uint8Array(space.buffer);
    for (let first = 0; first < count; first += TILE / width) {
      const size = Math.min(TILE / width, count - first);
      for (let k = 0; k < width; k++) memory.set(bytes.subarray(k * count + first, k * count + first + size), k * size);
      // Each interleaving of the two halves doubles the number of an element's bytes that lie together.
      let [from, to] = [0, TILE + SLACK];
      for (let together = 1; together < width; together *= 2, [from, to] = [to, from])
        kernels.interleave(from, (size * width) / 2, to);
      target.set(memory.subarray(from, from + size * width), first * width);
    }
  });
  return target;
}
