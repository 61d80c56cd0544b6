/** The next two terms of the series, which is summed from its end in powers of r². */
function terms(later: v128, square: v128, r: v128, even: f64, odd: f64): v128 {
  return f64x2.add(f64x2.mul(later, square), f64x2.add(f64x2.mul(r, f64x2.splat(1 / odd)), f64x2.splat(1 / even)));
}

/** e^x of the first two of four float32 values, as 2^n · e^r in float64, which leaves digits to spare for the rounding. */
function ofTwo(values: v128): v128 {
  const x = f64x2.promote_low_f32x4(values);
  // Adding 1.5 · 2^52 rounds to a whole number, and leaves that in the lowest bits, here with the exponent's bias.
  const rounder = f64x2.splat(6755399441055744 + 1023);
  const biased = f64x2.add(f64x2.mul(x, f64x2.splat(Math.LOG2E)), rounder);
  const n = f64x2.sub(biased, rounder);
  // ln 2 comes in two parts, of which the first has exact products.
  const near = f64x2.sub(x, f64x2.mul(n, f64x2.splat(0.6931471803691238)));
  const r = f64x2.sub(near, f64x2.mul(n, f64x2.splat(1.9082149292705877e-10)));
  const square = f64x2.mul(r, r);
  let sum = inline.always(terms(f64x2.splat(1 / 479001600.0), square, r, 3628800, 39916800));
  sum = inline.always(terms(sum, square, r, 40320, 362880));
  sum = inline.always(terms(sum, square, r, 720, 5040));
  sum = inline.always(terms(sum, square, r, 24, 120));
  sum = inline.always(terms(sum, square, r, 2, 6));
  sum = f64x2.add(f64x2.add(f64x2.mul(sum, square), r), f64x2.splat(1));
  return f32x4.demote_f64x2_zero(f64x2.mul(sum, i64x2.shl(biased, 52)));
}

/** e^x of four float32 values. Beyond ±110 it is 0 or infinite already. */
export function exponential(values: v128): v128 {
  const x = f32x4.pmax(f32x4.pmin(values, f32x4.splat(110)), f32x4.splat(-110));
  return v128.shuffle<f64>(inline.always(ofTwo(x)), inline.always(ofTwo(v128.shuffle<f64>(x, x, 1, 1))), 0, 2);
}
