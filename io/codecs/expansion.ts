import { checkLimit } from "../../src/base/index.js";

/** The guard against small files that claim or unpack to far more than they are. */
export interface UnpackOptions {
  /** The most bytes that one read may unpack. Default: 1 GiB, or more for a file that is large itself. */
  readonly maxUnpacked?: number;
}

/** A fine global grid that is nearly all missing takes some hundred megabytes, and next to nothing in a file. */
export const ALWAYS_UNPACKED = 2 ** 30;

/** HDF5 and Zarr can claim any shape while they store nothing, so a read may give only so much more than is stored. */
export function mostFrom(stored: number, { maxUnpacked }: UnpackOptions = {}): number {
  return maxUnpacked ?? Math.max(ALWAYS_UNPACKED, 2000 * stored);
}

export function checkExpansion(bytes: number, stored: number, options?: UnpackOptions): void {
  const most = mostFrom(stored, options);
  if (bytes <= most) return;
  const remedy = `only ${stored} bytes are stored for them, so the file may be corrupt; select a smaller part`;
  checkLimit(bytes, most, "bytes of values", options ? `${remedy}, or raise maxUnpacked` : remedy);
}
