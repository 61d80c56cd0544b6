import { show, warn } from "../../../src/base/index.js";
import { BLOCK, type DType, type Storage, withWorkspace } from "../../../src/buffer/index.js";
import { bytesOf } from "../../codecs/index.js";
import { KERNELS } from "./kernels.js";
import type { Step } from "./unpack.js";

/** What NetCDF leaves where nothing was written, unless `_FillValue` says otherwise. That of floats is exact in both widths. */
export const DEFAULT_FILLS: Readonly<Partial<Record<DType, number | bigint>>> = {
  int8: -127,
  uint8: 255,
  int16: -32_767,
  uint16: 65_535,
  int32: -2_147_483_647,
  uint32: 4_294_967_295,
  int64: -9_223_372_036_854_775_806n,
  uint64: 18_446_744_073_709_551_614n,
  float32: 9.969209968386869e36,
  float64: 9.969209968386869e36,
};

/** Whether integers include a value. The engine's own search would take as long as reading them. */
export function holdsValue(values: Storage, value: number | bigint): boolean {
  const includes = (some: Storage): boolean => (some as readonly unknown[]).includes(value);
  if (Array.isArray(values) || values.length < BLOCK || ![2, 4].includes(values.BYTES_PER_ELEMENT))
    return includes(values);
  return withWorkspace((space) => {
    const kernels = KERNELS.in(space);
    if (kernels === undefined) return includes(values);
    const scratch = new Uint8Array(space.buffer);
    for (let at = 0; at < values.length; at += BLOCK) {
      const block = values.subarray(at, at + BLOCK);
      scratch.set(bytesOf(block));
      if (kernels.mayHold(block.byteLength, block.BYTES_PER_ELEMENT, Number(value)) && includes(block)) return true;
    }
    return false;
  });
}

/** Integers cannot be missing, and their dtype is settled before any is read. */
export function warningOfUnwritten(name: string, dtype: DType, fill: number | bigint): Step {
  const apply = (values: Storage): Storage => {
    if (holdsValue(values, fill)) {
      const meaning = "NetCDF's mark for what was never written, which is read as a value";
      warn("SUSPECT", `${show(name)} holds ${fill}, ${meaning}; mask it with where if it is none`);
    }
    return values;
  };
  return { dtype, consumed: [], apply };
}
