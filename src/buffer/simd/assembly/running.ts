import { CENTRES, PANEL, PARTIALS, SECOND_PANEL, STRIP, TAIL_BYTES } from "../../addresses";

// Places in the list of ../running.ts.
const ROLLING_MEAN = 1;
const ROLLING_COUNT = 2;
const ROLLING_STD = 4;
const ROLLING_MIN = 5;

/** One value as itself and 1, or as two zeros if it is missing. */
function counted(at: usize): v128 {
  const value = v128.load_splat<f64>(at, PANEL);
  return v128.and(f64x2.replace_lane(value, 1, 1), f64x2.eq(value, value));
}

/**
 * Replaces the panel's float64 values by the sums, or the means, of the windows of `block` that start at them, as
 * group/windows.ts has them. It does whole blocks, and reads one more. A window needs `least` values.
 */
export function rollSums(count: usize, block: usize, least: f64, mean: bool): void {
  for (let start: usize = 0; start < count << 3; start += block << 3) {
    let sum = f64x2.splat(0);
    for (let i = block << 3; i > 0; i -= 8) {
      sum = f64x2.add(sum, counted(start + i - 8));
      v128.store((i - 8) << 1, sum, SECOND_PANEL);
    }
    sum = f64x2.splat(0);
    for (let i: usize = 0; i < block << 3; i += 8) {
      const window = f64x2.add(v128.load(i << 1, SECOND_PANEL), sum);
      const found = f64x2.extract_lane(window, 1);
      store<f64>(start + i, found < least ? f64.NaN : f64x2.extract_lane(window, 0) / (mean ? found : 1), PANEL);
      sum = f64x2.add(sum, counted(start + i + (block << 3)));
    }
  }
}

/** Those of two values that are not missing. */
function present(values: v128): v128 {
  return f64x2.eq(values, values);
}

// As in fold.ts, the size of `M` stands for a mode.
type Sums = u8;
type Squares = u16;
type Extremes = u32;

/** Takes values into a sum, a mean or a largest. `count` has them already, and `flip` the bits that flip their signs. */
function nextTotal<M>(total: v128, values: v128, count: v128, flip: v128): v128 {
  if (sizeof<M>() === 4) return f64x2.pmax(total, v128.xor(values, flip));
  const step = sizeof<M>() === 1 ? values : f64x2.div(f64x2.sub(values, total), count);
  return f64x2.add(total, v128.and(step, present(values)));
}

/** The same for the squared distances from a mean, which has moved from `before` to `after`. */
function nextSquare(square: v128, before: v128, after: v128, values: v128): v128 {
  return f64x2.add(square, v128.and(f64x2.mul(f64x2.sub(values, before), f64x2.sub(values, after)), present(values)));
}

function roll<M>(kind: i32, lanes: usize, row: usize, rows: usize, block: usize, least: f64, ddof: f64): void {
  const span = block * row;
  const fewest = f64x2.splat(sizeof<M>() === 2 ? max(least, ddof + 1) : least);
  const flip = f64x2.splat(kind === ROLLING_MIN ? -0.0 : 0.0);
  const nothing = f64x2.splat(sizeof<M>() === 4 ? -Infinity : 0);
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  for (let start: usize = 0; start < rows * row; start += span) {
    for (let lane = start; lane < start + (lanes << 3); lane += 16) {
      let total = nothing;
      let count = zero;
      let square = zero;
      let at = lane + span;
      let tail = block * TAIL_BYTES;
      do {
        at -= row;
        tail -= TAIL_BYTES;
        const values = v128.load(at, STRIP);
        count = f64x2.add(count, v128.and(one, present(values)));
        const before = total;
        total = nextTotal<M>(total, values, count, flip);
        if (sizeof<M>() === 2) square = nextSquare(square, before, total, values);
        v128.store(tail, total, SECOND_PANEL);
        v128.store(tail, count, SECOND_PANEL + 16);
        if (sizeof<M>() === 2) v128.store(tail, square, SECOND_PANEL + 32);
      } while (tail > 0);
      total = nothing;
      count = zero;
      square = zero;
      do {
        const tailTotal = v128.load(tail, SECOND_PANEL);
        const tailCount = v128.load(tail, SECOND_PANEL + 16);
        const found = f64x2.add(tailCount, count);
        let result = f64x2.add(tailTotal, total);
        if (sizeof<M>() === 4) result = v128.xor(f64x2.pmax(tailTotal, total), flip);
        else if (sizeof<M>() === 2) {
          const apart = f64x2.sub(tailTotal, total);
          const between = f64x2.div(f64x2.mul(f64x2.mul(f64x2.mul(apart, apart), tailCount), count), found);
          const more = v128.and(f64x2.add(square, between), f64x2.gt(count, zero));
          result = f64x2.div(f64x2.add(v128.load(tail, SECOND_PANEL + 32), more), f64x2.sub(found, f64x2.splat(ddof)));
          if (kind === ROLLING_STD) result = f64x2.sqrt(result);
        } else if (kind === ROLLING_MEAN) result = f64x2.div(result, found);
        else if (kind === ROLLING_COUNT) result = found;
        v128.store(at, v128.bitselect(f64x2.splat(f64.NaN), result, f64x2.lt(found, fewest)), STRIP);
        const values = v128.load(at + span, STRIP);
        count = f64x2.add(count, v128.and(one, present(values)));
        const before = total;
        total = nextTotal<M>(total, values, count, flip);
        if (sizeof<M>() === 2) square = nextSquare(square, before, total, values);
        at += row;
        tail += TAIL_BYTES;
      } while (tail < block * TAIL_BYTES);
    }
  }
}

/** Any reduction of windows, down the rows of the strip and two lanes at a time. Otherwise it is as {@link rollSums}. */
export function rollRows(
  kind: i32,
  lanes: usize,
  pitch: usize,
  rows: usize,
  block: usize,
  least: f64,
  ddof: f64,
): void {
  if (kind <= ROLLING_COUNT) roll<Sums>(kind, lanes, pitch << 3, rows, block, least, ddof);
  else if (kind <= ROLLING_STD) roll<Squares>(kind, lanes, pitch << 3, rows, block, least, ddof);
  else roll<Extremes>(kind, lanes, pitch << 3, rows, block, least, ddof);
}

/** Compensated running sums down the rows of the strip, as group/running-sum.ts has them. */
export function sumRows(lanes: usize, pitch: usize, rows: usize, goesOn: bool, skipna: bool): void {
  const row = pitch << 3;
  const kept = i64x2.splat(skipna ? 0 : -1);
  for (let lane: usize = 0; lane < lanes << 3; lane += 16) {
    let sum = goesOn ? v128.load(lane, PARTIALS) : f64x2.splat(0);
    let lost = goesOn ? v128.load(lane, CENTRES) : f64x2.splat(0);
    for (let at = lane; at < rows * row; at += row) {
      const given = v128.load(at, STRIP);
      const values = v128.and(given, v128.or(kept, present(given)));
      const total = f64x2.add(sum, values);
      const added = f64x2.sub(total, sum);
      lost = f64x2.add(lost, f64x2.add(f64x2.sub(sum, f64x2.sub(total, added)), f64x2.sub(values, added)));
      sum = total;
      v128.store(at, f64x2.add(sum, v128.and(lost, present(f64x2.sub(sum, sum)))), STRIP);
    }
    v128.store(lane, sum, PARTIALS);
    v128.store(lane, lost, CENTRES);
  }
}
