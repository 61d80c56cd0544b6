import { OPERAND_BYTES, RESULT } from "../../addresses";
import { exponential } from "./exponential";

const FIRST = RESULT + OPERAND_BYTES;
const SECOND = RESULT + 2 * OPERAND_BYTES;
const THIRD = RESULT + 3 * OPERAND_BYTES;

/** A comparison gives a byte for each value: the product puts each of up to four bits at the foot of one. */
function storeTruths<T>(i: usize, truths: v128): void {
  const bits = sizeof<T>() === 4 ? i32x4.bitmask(truths) : i64x2.bitmask(truths);
  store<u32>(i / sizeof<T>(), (bits * 0x204081) & 0x1010101, RESULT);
}

/** The third operand has a byte for each value. */
function chosen<T>(i: usize): v128 {
  const off = i32x4.eq(i32x4.extend_low_i16x8_u(v128.load_ext<u8>(i / sizeof<T>(), THIRD)), i32x4.splat(0));
  return v128.bitselect(b(i), a(i), sizeof<T>() === 4 ? off : v128.shuffle<i32>(off, off, 0, 0, 1, 1));
}

function a(i: usize): v128 {
  return v128.load(i, FIRST);
}

function b(i: usize): v128 {
  return v128.load(i, SECOND);
}

/** The numbers of the operations are their places in ../elementwise.ts. */
function combine<T>(operation: i32, end: usize): void {
  let i: usize = 0;
  if (operation === 0) for (; i < end; i += 16) v128.store(i, v128.add<T>(a(i), b(i)), RESULT);
  else if (operation === 1) for (; i < end; i += 16) v128.store(i, v128.sub<T>(a(i), b(i)), RESULT);
  else if (operation === 2) for (; i < end; i += 16) v128.store(i, v128.mul<T>(a(i), b(i)), RESULT);
  else if (operation === 3) for (; i < end; i += 16) v128.store(i, v128.div<T>(a(i), b(i)), RESULT);
  else if (operation === 4) for (; i < end; i += 16) v128.store(i, v128.sqrt<T>(a(i)), RESULT);
  else if (operation === 5) for (; i < end; i += 16) v128.store(i, v128.abs<T>(a(i)), RESULT);
  else if (operation === 6) for (; i < end; i += 16) v128.store(i, v128.neg<T>(a(i)), RESULT);
  else if (operation === 7) for (; i < end; i += 16) storeTruths<T>(i, v128.gt<T>(a(i), b(i)));
  else if (operation === 8) for (; i < end; i += 16) storeTruths<T>(i, v128.ge<T>(a(i), b(i)));
  else if (operation === 9) for (; i < end; i += 16) storeTruths<T>(i, v128.lt<T>(a(i), b(i)));
  else if (operation === 10) for (; i < end; i += 16) storeTruths<T>(i, v128.le<T>(a(i), b(i)));
  else if (operation === 11) for (; i < end; i += 16) v128.store(i, chosen<T>(i), RESULT);
  else if (sizeof<T>() === 4) for (; i < end; i += 16) v128.store(i, inline.always(exponential(a(i))), RESULT);
}

/** Applies an operation to a block of float32 or float64 values. */
export function combineBlocks(operation: i32, wide: bool, count: usize): void {
  if (wide) combine<f64>(operation, count << 3);
  else combine<f32>(operation, count << 2);
}
