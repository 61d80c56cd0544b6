import { checkLimit } from "../../src/base/index.js";

/** HDF5 and Zarr can claim any shape while they store nothing, so a read may give only so much more than is stored. */
export function mostFrom(stored: number): number {
  return Math.max(2 ** 28, 2000 * stored);
}

export function checkExpansion(bytes: number, stored: number): void {
  const remedy = `only ${stored} bytes are stored for them, so the file may be corrupt; select a smaller part`;
  checkLimit(bytes, mostFrom(stored), "bytes of values", remedy);
}
