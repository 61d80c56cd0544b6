import { OPERAND_BYTES, RESULT } from "../addresses";

const FIRST = RESULT + OPERAND_BYTES;
const SECOND = RESULT + 2 * OPERAND_BYTES;
const THIRD = RESULT + 3 * OPERAND_BYTES;
// The numbers of the operations are their places in ../simd.ts.
const FIRST_COMPARISON = 7;
const CHOOSE = 11;

function apply<T>(operation: i32, i: usize): v128 {
  const a = v128.load(i, FIRST);
  const b = v128.load(i, SECOND);
  switch (operation) {
    case 0:
      return v128.add<T>(a, b);
    case 1:
      return v128.sub<T>(a, b);
    case 2:
      return v128.mul<T>(a, b);
    case 3:
      return v128.div<T>(a, b);
    case 4:
      return v128.sqrt<T>(a);
    case 5:
      return v128.abs<T>(a);
    case 6:
      return v128.neg<T>(a);
    case 7:
      return v128.gt<T>(a, b);
    case 8:
      return v128.ge<T>(a, b);
    case 9:
      return v128.lt<T>(a, b);
    case 10:
      return v128.le<T>(a, b);
  }
  // The third operand has a byte for each element.
  const words = i32x4.extend_low_i16x8_u(v128.load_ext<u8>(i / sizeof<T>(), THIRD));
  const off = i32x4.eq(words, i32x4.splat(0));
  return v128.bitselect(b, a, sizeof<T>() === 4 ? off : v128.shuffle<i32>(off, off, 0, 0, 1, 1));
}

function combine<T>(operation: i32, count: usize): void {
  const compares = operation >= FIRST_COMPARISON && operation < CHOOSE;
  let i: usize = 0;
  do {
    const result = apply<T>(operation, i);
    // The product puts each of up to four bits at the foot of a byte of its own.
    if (compares)
      store<u32>(
        i / sizeof<T>(),
        ((sizeof<T>() === 4 ? i32x4.bitmask(result) : i64x2.bitmask(result)) * 0x204081) & 0x1010101,
        RESULT,
      );
    else v128.store(i, result, RESULT);
    i += 16;
  } while (i < count * sizeof<T>());
}

/** Applies an operation to a block of float32 or float64 values. A comparison gives a byte for each. */
export function combineBlocks(operation: i32, wide: bool, count: usize): void {
  if (wide) combine<f64>(operation, count);
  else combine<f32>(operation, count);
}
