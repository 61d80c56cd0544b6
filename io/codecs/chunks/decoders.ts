import { Kernels, SLACK, type Workspace, withWorkspace, ZEROED } from "../../../src/buffer/index.js";
import { CODE_ROWS, INPUT, ROW_BYTES } from "./addresses.js";
import { KERNELS_TEXT } from "./kernels.generated.js";

/** Bare blocks of LZ4 and Snappy, and frames of Zstandard. */
export type KernelCodec = "lz4" | "snappy" | "zstd";

interface ChunkKernels extends Record<KernelCodec, (at: number, end: number, start: number, limit: number) => number> {
  interleave(first: number, second: number, count: number, to: number): void;
}

const KERNELS: Kernels<ChunkKernels> = new Kernels(KERNELS_TEXT);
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

/** The place in a workspace for `length` bytes that are decoded from at most `stored`, if there is room. */
export function outputIn(space: Workspace, stored: number, length: number): Uint8Array | undefined {
  const start = INPUT + stored + SLACK;
  return KERNELS.in(space) && start + length + SLACK <= ZEROED
    ? new Uint8Array(space.buffer, start, length)
    : undefined;
}

/** Whether `bytes` decode to exactly `output`, which is from {@link outputIn}. Some bytes after it are overwritten. */
export function decodeTo(space: Workspace, codec: KernelCodec, bytes: Uint8Array, output: Uint8Array): boolean {
  const [memory, end] = [new Uint8Array(space.buffer), output.byteOffset + output.length];
  memory.set(ZSTD_CODES, CODE_ROWS);
  memory.set(bytes, INPUT);
  return KERNELS.in(space)?.[codec](INPUT, INPUT + bytes.length, output.byteOffset, end) === end;
}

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
  return withWorkspace((space) => {
    const output = outputIn(space, bytes.length, length);
    if (output === undefined || !decodeTo(space, codec, bytes, output)) return undefined;
    target?.set(output);
    return target ?? output.slice();
  });
}

/** {@link unshuffle}, for bytes that may be an output in the same workspace. */
export function unshuffleIn(space: Workspace, bytes: Uint8Array, width: number, target: Uint8Array): Uint8Array {
  const count = Math.floor(bytes.length / width);
  target.set(bytes.subarray(count * width), count * width);
  const kernels = [2, 4, 8, 16].includes(width) ? KERNELS.in(space) : undefined;
  if (kernels === undefined) {
    for (let k = 0; k < width && count > 0; k++)
      for (let i = 0; i < count; i++) target[i * width + k] = bytes[k * count + i];
    return target;
  }
  const memory = new Uint8Array(space.buffer);
  for (let first = 0; first < count; first += TILE / width) {
    const size = Math.min(TILE / width, count - first);
    const plane = (k: number): number => {
      if (bytes.buffer === space.buffer) return bytes.byteOffset + k * count + first;
      memory.set(bytes.subarray(k * count + first, k * count + first + size), k * size);
      return k * size;
    };
    // Each interleaving of the two halves doubles the number of an element's bytes that lie together.
    const half = (size * width) / 2;
    let [from, to] = [TILE + SLACK, 0];
    for (let k = 0; k < width / 2; k++) kernels.interleave(plane(k), plane(k + width / 2), size, from + 2 * k * size);
    for (let together = 2; together < width; together *= 2, [from, to] = [to, from])
      kernels.interleave(from, from + half, half, to);
    target.set(memory.subarray(from, from + size * width), first * width);
  }
  return target;
}

/** Undoes the filter that puts the first bytes of all elements first, and so on. A last, broken element stays as it is. */
export function unshuffle(bytes: Uint8Array, width: number, target: Uint8Array): Uint8Array {
  return withWorkspace((space) => unshuffleIn(space, bytes, width, target));
}
