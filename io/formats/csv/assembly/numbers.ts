// biome-ignore-all lint/correctness/noPrecisionLoss: AssemblyScript has integers of 64 bits

import { POWERS, TEXT, WHOLE_POWERS } from "../addresses";

const QUOTE = 34;
const PLUS = 43;
const MINUS = 45;
const ZERO = 48;
const LARGEST_POWER = 22;
const EACH_BYTE: u64 = 0x0101010101010101;

export function codeAt(at: i32): i32 {
  return load<u8>(at, TEXT);
}

/** The upper half of a float's digits. The products of such halves are exact. */
function upperHalf(value: f64): f64 {
  const scaled = value * 134217729;
  return scaled - (scaled - value);
}

/** The nearest float to a quotient of more digits than a float holds; NaN if it is too near a tie to tell. */
function divide(digits: u64, power: f64): f64 {
  const rounded = f64(digits);
  const quotient = rounded / power;
  // Dekker's product gives the remainder exactly, and from that the correction is good to 51 bits.
  const product = quotient * power;
  const q = upperHalf(quotient);
  const p = upperHalf(power);
  const error = q * p - product + q * (power - p) + (quotient - q) * p + (quotient - q) * (power - p);
  const correction = (rounded - product - error + f64(i64(digits - u64(rounded)))) / power;
  const nearest = quotient + correction * (1 + 1e-12);
  return nearest === quotient + correction * (1 - 1e-12) ? nearest : f64.NaN;
}

/**
 * What `quickNumber` makes of a cell. NaN where that takes more than 19 digits or an inexact power of ten, and for what
 * may be an identifier: 02134, "01", 12E3, or more digits than a float holds.
 */
export function numberIn(at: i32, end: i32, mark: i32): f64 {
  const sign = codeAt(at);
  at += i32(sign === MINUS) | i32(sign === PLUS);
  const first = at;
  let digits: u64 = 0;
  let point = -1;
  while (true) {
    // Up to eight digits at a time, which are joined into pairs, fours and eights.
    let word = load<u64>(at, TEXT) ^ (ZERO * EACH_BYTE);
    const count = min(end - at, i32(ctz((word | (word + 6 * EACH_BYTE)) & (0xf0 * EACH_BYTE))) >> 3);
    if (digits >= load<u64>(8 * (19 - count), WHOLE_POWERS)) return f64.NaN;
    word = (word << u64(32 - 4 * count)) << u64(32 - 4 * count);
    word = (10 * word + (word >> 8)) & 0x00ff00ff00ff00ff;
    word = (100 * word + (word >> 16)) & 0x0000ffff0000ffff;
    digits = digits * load<u64>(8 * count, WHOLE_POWERS) + ((10_000 * word + (word >> 32)) & 0xffffffff);
    at += count;
    if (at === end) break;
    if (count === 8) continue;
    if (codeAt(at) !== mark || point >= 0) break;
    point = at++;
  }
  if (at - first === i32(point >= 0)) return f64.NaN;
  if (point < 0) {
    const padded = codeAt(first) === ZERO && at - first > (codeAt(end) === QUOTE ? 1 : 4);
    const lettered = at < end && codeAt(at + 1) >= ZERO;
    const usual = lettered && at - first === 1 && digits !== 0 && codeAt(at) === 101 && end - at <= 3;
    if (padded || digits >> 53 !== 0 || (lettered && !usual)) return f64.NaN;
  }
  let decimals = point < 0 ? 0 : at - point - 1;
  if (at < end) {
    if ((codeAt(at++) | 32) !== 101) return f64.NaN;
    const negative = codeAt(at) === MINUS;
    if (negative || codeAt(at) === PLUS) at++;
    if (at >= end || end - at > 3) return f64.NaN;
    let exponent = 0;
    for (; at < end; at++) {
      if (u32(codeAt(at) - ZERO) > 9) return f64.NaN;
      exponent = 10 * exponent + codeAt(at) - ZERO;
    }
    decimals += negative ? exponent : -exponent;
  }
  if (abs(decimals) > LARGEST_POWER) return f64.NaN;
  const power = load<f64>(8 * abs(decimals), POWERS);
  const exact = digits >> 53 === 0;
  let value = f64.NaN;
  if (decimals >= 0) value = exact ? f64(i64(digits)) / power : divide(digits, power);
  else if (exact) value = f64(i64(digits)) * power;
  return reinterpret<f64>(reinterpret<u64>(value) | (u64(sign === MINUS) << 63));
}
