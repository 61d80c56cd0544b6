import { sizeOf } from "../../../src/base/index.js";
import { copyInto, cutBox, type DType, packedView, type Region, type View, viewOf } from "../../../src/buffer/index.js";
import { unshuffle } from "../../codecs/chunks/index.js";
import { inflate, numbersIn, swapBytes, widthOf, withSpareBytes } from "../../codecs/index.js";
import { type ByteSource, checkRange, corrupt } from "../../sources/index.js";
import { findChunk, type ReadAt, treeOf } from "./chunk-index.js";
import { addressOf, classOf } from "./elements.js";
import type { Hdf5File } from "./file.js";
import type { Member } from "./group.js";

const [DEFLATE, SHUFFLE] = [1, 2];
/** For smaller chunks, a call of the platform's inflater costs more than it saves. */
const FEWEST_BYTES = 2 ** 15;

/** Fills the view of a box. False leaves that to the library: for chunks never written, rare layouts and any fault. */
export type BoxReader = (box: Region, target: View) => Promise<boolean>;

/** Reads deflated numbers past the library, whose own inflater is half as fast as the platform's. */
export function deflatedReader(
  source: ByteSource,
  file: Hdf5File,
  member: Member,
  dtype: DType,
): BoxReader | undefined {
  const { chunks, size, littleEndian } = member.metadata;
  const filters = String(member.filters.map(({ id }) => id));
  const shuffled = filters === String([SHUFFLE, DEFLATE]) && member.filters[0].cd_values[0] === size;
  const plain = ["integer", "float"].includes(classOf(member.metadata)) && size === widthOf(dtype);
  const length = sizeOf(chunks ?? []) * size;
  // From a URL, the library's way fetches many chunks with one request.
  if (!source.readInto || !chunks || length < FEWEST_BYTES) return undefined;
  if (dtype === "string" || !plain || !(shuffled || filters === String(DEFLATE))) return undefined;
  const read: ReadAt = (offset, count) => {
    checkRange(source, offset, count);
    const bytes = new Uint8Array(count);
    source.readInto?.(bytes, offset);
    return bytes;
  };
  let tree: number | undefined;
  return async (box, target) => {
    try {
      tree ??= treeOf(read, await file.use((library, id) => addressOf(library, id, member.path)));
      for (const part of cutBox(box, chunks)) {
        const origin = part.start.map((at, d) => at - (at % chunks[d]));
        const [offset, stored] = findChunk(read, tree, origin);
        checkRange(source, offset, stored);
        await withSpareBytes(Math.max(stored, length), async (spare) => {
          source.readInto?.(spare.subarray(0, stored), offset);
          const inflated = await inflate(spare.subarray(0, stored), "deflate", length);
          if (inflated.length !== length) throw corrupt("a chunk is too short");
          const bytes = shuffled ? unshuffle(inflated, size, spare.subarray(0, length)) : inflated;
          if (!littleEndian) swapBytes(bytes, size);
          copyInto(viewOf(target, part, box.start), viewOf(packedView(numbersIn(bytes, dtype), chunks), part, origin));
        });
      }
      return true;
    } catch {
      return false;
    }
  };
}
