import { decompress } from "fzstd";
import { corrupt } from "../../sources/index.js";

const MAGIC = 0xfd2fb528;
const MAX_BLOCK = 2 ** 17;
/** What the reference decoder allows by default. */
const MAX_WINDOW = 2 ** 27;
const [RUN, COMPRESSED] = [1, 2];

/** A run of a whole block takes four bytes. */
export const ZSTD_RATIO = MAX_BLOCK / 4;

const FAULT = "a Zstandard frame is invalid";

/** The least and the most that frames can hold. Decoders allocate whatever the headers ask for, so look here first. */
export function zstdBounds(bytes: Uint8Array): [least: number, most: number] {
  let at = 0;
  const take = (size: number): number => {
    if (at + size > bytes.length) throw corrupt(FAULT);
    at += size;
    return bytes.subarray(at - size, at).reduceRight((value, byte) => value * 256 + byte, 0);
  };
  let [least, most] = [0, 0];
  while (at < bytes.length) {
    if (take(4) !== MAGIC) throw corrupt(FAULT);
    const flags = take(1);
    const single = (flags >> 5) & 1;
    const window = single ? 0 : 2 ** (10 + (take(1) >> 3));
    take([0, 1, 2, 4][flags & 3]);
    const sizeBytes = flags >> 6 === 0 ? single : 1 << (flags >> 6);
    const declared = take(sizeBytes) + (sizeBytes === 2 ? 256 : 0);
    let [sure, possible] = [0, 0];
    for (let last = false; !last; ) {
      const header = take(3);
      const [type, size] = [(header >> 1) & 3, header >> 3];
      last = (header & 1) === 1;
      at += type === RUN ? 1 : size;
      sure += type === COMPRESSED ? 0 : size;
      possible += type === COMPRESSED ? MAX_BLOCK : size;
    }
    take(flags & 4);
    if (window > MAX_WINDOW || (sizeBytes > 0 && (declared < sure || declared > possible))) throw corrupt(FAULT);
    least += sizeBytes > 0 ? declared : sure;
    most += sizeBytes > 0 ? declared : possible;
  }
  return [least, most];
}

/** Zstandard frames that must hold exactly `length` bytes. */
export function decompressZstd(bytes: Uint8Array, length: number): Uint8Array {
  const [least, most] = zstdBounds(bytes);
  if (length < least || length > most) throw corrupt(FAULT);
  let result: Uint8Array;
  try {
    result = decompress(bytes);
  } catch {
    throw corrupt(FAULT);
  }
  if (result.length !== length) throw corrupt(FAULT);
  return result.byteOffset % 8 === 0 ? result : result.slice();
}
