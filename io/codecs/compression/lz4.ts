import { corrupt } from "../../sources/index.js";
import { dataView } from "../raw-numbers.js";

/** A byte of LZ4 lengthens a match by at most this. */
export const LZ4_RATIO = 255;

const MAGIC = 0x184d2204;
const SKIPPABLE = 0x184d2a50;
const [HAS_DICTIONARY, CONTENT_CHECKSUM, CONTENT_SIZE, BLOCK_CHECKSUM] = [1, 4, 8, 16];
const LEAST_MATCH = 4;
/** From this length on, the engine's own copy beats a loop. */
const NATIVE_RUN = 32;
const [P1, P2, P3, P4, P5] = [0x9e3779b1, 0x85ebca77, 0xc2b2ae3d, 0x27d4eb2f, 0x165667b1];

function rotate(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

/** The xxHash32, with seed 0, that frames use as their checksum. */
function checksum(bytes: Uint8Array): number {
  const view = dataView(bytes);
  const lanes = Int32Array.of(P1 + P2, P2, 0, -P1);
  let at = 0;
  while (at + 16 <= bytes.length) {
    for (let k = 0; k < 4; k++, at += 4)
      lanes[k] = Math.imul(rotate(lanes[k] + Math.imul(view.getInt32(at, true), P2), 13), P1);
  }
  let hash =
    bytes.length +
    (at > 0 ? rotate(lanes[0], 1) + rotate(lanes[1], 7) + rotate(lanes[2], 12) + rotate(lanes[3], 18) : P5);
  for (; at + 4 <= bytes.length; at += 4)
    hash = Math.imul(rotate(hash + Math.imul(view.getInt32(at, true), P3), 17), P4);
  for (; at < bytes.length; at++) hash = Math.imul(rotate(hash + Math.imul(bytes[at], P5), 11), P1);
  hash = Math.imul(hash ^ (hash >>> 15), P2);
  hash = Math.imul(hash ^ (hash >>> 13), P3);
  return (hash ^ (hash >>> 16)) >>> 0;
}

/** Appends a block to the `start` bytes that `target` has, and returns how many it has then. */
function decodeLz4Block(block: Uint8Array, target: Uint8Array, start: number): number {
  let [at, to] = [0, start];
  while (at < block.length) {
    const token = block[at++];
    let count = token >> 4;
    for (let more = count === 15; more && at < block.length; more = block[at++] === 255) count += block[at];
    if (at + count > block.length || to + count > target.length) throw corrupt("an LZ4 block overruns");
    if (count >= NATIVE_RUN) target.set(block.subarray(at, at + count), to);
    else for (let i = 0; i < count; i++) target[to + i] = block[at + i];
    at += count;
    to += count;
    if (at === block.length) return to;

    const back = block[at] | (block[at + 1] << 8);
    at += 2;
    count = token & 15;
    for (let more = count === 15; more && at < block.length; more = block[at++] === 255) count += block[at];
    count += LEAST_MATCH;
    if (back === 0 || back > to || to + count > target.length) throw corrupt("an LZ4 match points outside the data");
    if (count >= NATIVE_RUN && back >= count) target.copyWithin(to, to - back, to - back + count);
    else for (let i = to; i < to + count; i++) target[i] = target[i - back];
    to += count;
  }
  throw corrupt("an LZ4 block does not end in literals");
}

/** One bare block that holds at most `length` bytes. */
export function decompressLz4Block(block: Uint8Array, length: number): Uint8Array {
  const target = new Uint8Array(Math.min(length, LZ4_RATIO * block.length));
  return target.subarray(0, decodeLz4Block(block, target, 0));
}

/** LZ4 frames that must hold exactly `length` bytes. Every checksum that they have is checked. */
export function decompressLz4(bytes: Uint8Array, length: number): Uint8Array {
  const target = new Uint8Array(length);
  let [at, to] = [0, 0];
  const take = (size: number): Uint8Array => {
    if (at + size > bytes.length) throw corrupt("an LZ4 frame ends early");
    at += size;
    return bytes.subarray(at - size, at);
  };
  const word = (): number => dataView(take(4)).getUint32(0, true);
  const expect = (found: number, computed: number): void => {
    if (found !== computed) throw corrupt("an LZ4 checksum is wrong");
  };
  while (at < bytes.length) {
    const magic = word();
    if (magic >>> 4 === SKIPPABLE >>> 4) {
      take(word());
      continue;
    }
    const flags = bytes[at];
    if (magic !== MAGIC || flags >> 6 !== 1 || flags & HAS_DICTIONARY) throw corrupt("a buffer is no LZ4 frame");
    const descriptor = take(flags & CONTENT_SIZE ? 10 : 2);
    expect(take(1)[0], (checksum(descriptor) >>> 8) & 255);
    const start = to;
    for (let size = word(); size !== 0; size = word()) {
      const block = take(size & 0x7fffffff);
      if (flags & BLOCK_CHECKSUM) expect(word(), checksum(block));
      if (size >>> 31 === 0) to = decodeLz4Block(block, target, to);
      else if (to + block.length > length) throw corrupt("an LZ4 block overruns");
      else {
        target.set(block, to);
        to += block.length;
      }
    }
    if (flags & CONTENT_CHECKSUM) expect(word(), checksum(target.subarray(start, to)));
  }
  if (to !== length) throw corrupt("an LZ4 frame holds less than it should");
  return target;
}
