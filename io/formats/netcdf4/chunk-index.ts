// h5wasm gives no chunks as they are stored, so this finds them by the HDF5 File Format Specification. It follows only
// what NetCDF-4 and h5py write by default, and throws a RangeError at anything else.

import { dataView } from "../../codecs/index.js";

/** Exactly these bytes of the file. */
export type ReadAt = (offset: number, length: number) => Uint8Array;

const [LAYOUT, CONTINUATION] = [8, 16];
const CHUNKED = 2;
const MOST_HEADER_BLOCKS = 256;

function expect(condition: boolean): void {
  if (!condition) throw new RangeError("not a plain chunked dataset");
}

function startsWith(bytes: Uint8Array, signature: string): boolean {
  return String.fromCharCode(...bytes.subarray(0, signature.length)) === signature;
}

export function addressIn(bytes: Uint8Array, at: number = 0): number {
  return Number(dataView(bytes).getBigUint64(at, true));
}

/** The address of the tree of chunks, from the layout message in the object header at `address`. */
export function treeOf(read: ReadAt, address: number): number {
  // Addresses must count from the start of the file, and they and lengths must have 8 bytes.
  const top = read(0, 16);
  const sizes = top[8] < 2 ? 13 : 9;
  expect(startsWith(top, "\x89HDF") && top[sizes] === 8 && top[sizes + 1] === 8);
  const head = read(address, 40);
  const [modern, flags] = [startsWith(head, "OHDR"), head[5]];
  const sizeAt = modern ? 6 + (flags & 32 ? 16 : 0) + (flags & 16 ? 4 : 0) : 8;
  const sizeEnd = sizeAt + (modern ? 1 << (flags & 3) : 4);
  const size = head.subarray(sizeAt, sizeEnd).reduceRight((sum, byte) => 256 * sum + byte, 0);
  const blocks = [[address + (modern ? sizeEnd : 16), size]];
  const prefix = modern ? 4 + (flags & 4 ? 2 : 0) : 8;
  for (const [start, length] of blocks) {
    expect(blocks.length <= MOST_HEADER_BLOCKS);
    const block = read(start, length);
    for (let at = 0; at + prefix <= length; ) {
      const end = at + prefix + dataView(block).getUint16(at + (modern ? 1 : 2), true);
      const body = block.subarray(at + prefix, end);
      if (block[at] === LAYOUT) {
        expect(body[0] === 3 && body[1] === CHUNKED);
        return addressIn(body, 3);
      }
      // A modern block lies between a signature and a checksum.
      if (block[at] === CONTINUATION)
        blocks.push([addressIn(body) + (modern ? 4 : 0), addressIn(body, 8) - (modern ? 8 : 0)]);
      at = end;
    }
  }
  throw new RangeError("no layout");
}

/** Where a version 1 B-tree has the chunk that starts at `origin`, provided that every filter was applied to it. */
export function findChunk(read: ReadAt, tree: number, origin: readonly number[]): [offset: number, length: number] {
  // A size, a mask of skipped filters, an offset for each dim and one more, and the address of the child.
  const entry = 8 * origin.length + 24;
  for (let node = tree, above = Infinity; ; ) {
    const head = read(node, 24);
    const [level, count] = [head[5], dataView(head).getUint16(6, true)];
    expect(startsWith(head, "TREE\x01") && level < above);
    const entries = read(node + 24, count * entry);
    const compare = (k: number): number =>
      origin.reduce((order, at, d) => order || addressIn(entries, k * entry + 8 + 8 * d) - at, 0);
    let k = 0;
    while (k + 1 < count && compare(k + 1) <= 0) k++;
    [node, above] = [addressIn(entries, (k + 1) * entry - 8), level];
    if (level > 0) continue;
    expect(compare(k) === 0 && dataView(entries).getUint32(k * entry + 4, true) === 0);
    return [node, dataView(entries).getUint32(k * entry, true)];
  }
}
