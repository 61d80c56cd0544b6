import { withWorkspace } from "../../../src/buffer/index.js";
import { dataView } from "../raw-numbers.js";
import { decodeTo, type KernelCodec, outputIn, unshuffleIn } from "./decoders.js";

const HEADER = 16;
const [SHUFFLED, STORED, BIT_SHUFFLED, RESERVED, UNSPLIT] = [1, 2, 4, 8, 16];
const CODECS: Readonly<Record<number, KernelCodec | undefined>> = { 1: "lz4", 4: "zstd" };
/** A block is split into a stream for each byte of its elements, unless those are wider or fewer than this. */
const [WIDEST_SPLIT, FEWEST_SPLIT] = [16, 128];

/**
 * A chunk of Blosc 1 whose stated sizes have been checked, in `room` if there is any. Undefined unless the kernels
 * can decode it all.
 */
export function decodeBlosc(bytes: Uint8Array, room?: Uint8Array): Uint8Array | undefined {
  const view = dataView(bytes);
  const [version, codecVersion, flags, width] = bytes;
  const [length, blockSize, end] = [4, 8, 12].map((at) => view.getUint32(at, true));
  const [codec, blocks] = [CODECS[flags >> 5], Math.ceil(length / blockSize)];
  if (version !== 2 || codecVersion !== 1 || flags & (STORED | BIT_SHUFFLED | RESERVED) || !codec) return undefined;
  if (width === 0 || blockSize > length || !(HEADER + 4 * blocks <= end)) return undefined;
  const split = !(flags & UNSPLIT) && width <= WIDEST_SPLIT && blockSize >= FEWEST_SPLIT * width;
  if (split && blockSize % width !== 0) return undefined;
  return withWorkspace((space) => {
    const output = outputIn(space, blockSize, blockSize);
    if (output === undefined) return undefined;
    const target = room ?? new Uint8Array(length);
    for (let k = 0; k < blocks; k++) {
      const block = target.subarray(k * blockSize, (k + 1) * blockSize);
      const size = split && block.length === blockSize ? blockSize / width : block.length;
      for (let at = view.getUint32(HEADER + 4 * k, true), to = 0; to < block.length; to += size) {
        const next = at + 4 <= end ? at + 4 + view.getUint32(at, true) : Infinity;
        const stream = bytes.subarray(at + 4, next);
        if (next > end || stream.length > size) return undefined;
        if (stream.length === size) output.set(stream, to);
        else if (!decodeTo(space, codec, stream, output.subarray(to, to + size))) return undefined;
        at = next;
      }
      if (flags & SHUFFLED && width > 1) unshuffleIn(space, output.subarray(0, block.length), width, block);
      else block.set(output.subarray(0, block.length));
    }
    return target;
  });
}
