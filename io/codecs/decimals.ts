import { dataView } from "./raw-numbers.js";

/** The float64 nearest to `digits` / 10^scale, so that a decimal 0.3 is the 0.3 of a bin edge. */
export function fromDecimal(digits: bigint | number, scale: number): number {
  const exact = scale >= 0 && scale <= 22 && Number.isSafeInteger(Number(digits));
  return exact ? Number(digits) / POWERS_OF_TEN[scale] : Number(`${digits}e${-scale}`);
}

/** The powers of ten that float64 holds exactly. */
export const POWERS_OF_TEN: readonly number[] = /* @__PURE__ */ Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));

/** Little-endian two's-complement decimals of `size` bytes each. */
export function fromDecimals(bytes: Uint8Array, size: number, scale: number): Float64Array {
  const view = dataView(bytes);
  return new Float64Array(bytes.length / size).map((_, i) => {
    let digits = BigInt(view.getInt32((i + 1) * size - 4, true));
    for (let at = (i + 1) * size - 8; at >= i * size; at -= 4)
      digits = (digits << 32n) | BigInt(view.getUint32(at, true));
    return fromDecimal(digits, scale);
  });
}
