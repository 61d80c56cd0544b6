// AssemblyScript: decoders. Each is given the bounds of its input and its output, and may read and write up to 32
// bytes past them. It answers with the end of what it has made, or with 0 for input that it cannot decode.

export { lz4 } from "./lz4";
export { snappy } from "./snappy";
export { zstd } from "./zstd";

/** Takes bytes in turn from two runs of `count`. */
export function interleave(first: usize, second: usize, count: usize, to: usize): void {
  const end = first + count;
  do {
    const a = v128.load(first);
    const b = v128.load(second);
    v128.store(to, i8x16.shuffle(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23));
    v128.store(to, i8x16.shuffle(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31), 16);
    first += 16;
    second += 16;
    to += 32;
  } while (first < end);
}
