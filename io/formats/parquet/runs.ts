import { allocate, type DType, Kernels, type Storage, withWorkspace, ZEROED } from "../../../src/buffer/index.js";
import { bytesOf, type Numbers } from "../../codecs/index.js";
import { type Cells, lookUp, unknownKey } from "../../conventions/table/index.js";
import { corrupt } from "../../sources/index.js";
import { KERNELS_TEXT } from "./kernels.generated.js";

interface RunKernels {
  expandRuns(size: number, at: number, end: number, width: number, entries: number, to: number, limit: number): number;
}

const KERNELS: Kernels<RunKernels> = new Kernels(KERNELS_TEXT);

/** Fills `target` with keys below `entries`, or with their values. False where that is left to JavaScript, faults too. */
function expandInKernel(bytes: Uint8Array, width: number, entries: number, target: Numbers, values?: Numbers): boolean {
  const at = values?.byteLength ?? 0;
  const to = 8 * Math.ceil((at + bytes.length) / 8);
  const limit = to + target.byteLength;
  if (!(width > 0 && width <= 31) || target.BYTES_PER_ELEMENT < 4 || limit > ZEROED) return false;
  return withWorkspace((space) => {
    const kernels = KERNELS.in(space);
    if (kernels === undefined) return false;
    const memory = new Uint8Array(space.buffer);
    if (values) memory.set(bytesOf(values));
    memory.set(bytes, at);
    if (!kernels.expandRuns(values?.BYTES_PER_ELEMENT ?? 0, at, at + bytes.length, width, entries, to, limit))
      return false;
    bytesOf(target).set(memory.subarray(to, limit));
    return true;
  });
}

/** The rows of a page that start with the width of their keys in `dictionary`. Numbers, or the codes of texts, may come in `room`. */
export function decodeKeys(bytes: Uint8Array, count: number, dictionary: Storage, dtype: DType, room?: Numbers): Cells {
  const [width, runs] = [bytes[0], bytes.subarray(1)];
  if (Array.isArray(dictionary)) {
    const fits = room instanceof Int32Array && expandInKernel(runs, width, dictionary.length, room);
    return { codes: fits ? room : decodeRuns(runs, width, count, dictionary.length), texts: dictionary };
  }
  const target = room ?? allocate(dtype, count);
  if (!Array.isArray(target) && expandInKernel(runs, width, dictionary.length, target, dictionary)) return target;
  return lookUp(dictionary, decodeRuns(runs, width, count), dtype);
}

/** Levels of at most `highest` in the retired encoding BIT_PACKED, which fills each byte from its top. */
export function unpackBits(bytes: Uint8Array, width: number, count: number, highest: number): Int32Array {
  if (8 * bytes.length < count * width) throw corrupt("a page ends early");
  const levels = new Int32Array(count);
  for (let i = 0, at = 0; i < count; i++) {
    for (let k = 0; k < width; k++, at++) levels[i] = 2 * levels[i] + ((bytes[at >> 3] >> (7 - (at & 7))) & 1);
    if (levels[i] > highest) throw corrupt("a level is deeper than its column");
  }
  return levels;
}

/** Whether levels start with a single run of at least `count` times `level`, as most do where nothing is null. */
export function startsWithRun(bytes: Uint8Array, level: number, count: number): boolean {
  const end = bytes.subarray(0, 5).findIndex((byte) => byte < 128) + 1;
  const header = bytes.subarray(0, end).reduceRight((sum, byte) => sum * 128 + (byte & 127), 0);
  return header % 2 === 0 && header >= 2 * count && bytes[end] === level;
}

/**
 * Decodes `count` integers of `width` bits, all below `entries`, from Parquet's mix of runs and bit-packed groups. `hyparquet`'s decoder fills
 * plain arrays and believes any length of run.
 */
export function decodeRuns(bytes: Uint8Array, width: number, count: number, entries: number = 2 ** 31): Int32Array {
  if (!(width <= 31)) throw corrupt("a page has keys that are too wide");
  const values = new Int32Array(count);
  if (expandInKernel(bytes, width, entries, values)) return values;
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
  for (let i = 0; i < count; i++) if (values[i] >>> 0 >= entries) throw unknownKey();
  return values;
}
