import { CENTRES, PANEL, PARTIALS, SECOND_PANEL, STRIP } from "../../addresses";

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

/** {@link rollSums} down the rows of the strip, two lanes at a time. */
export function rollRows(lanes: usize, pitch: usize, rows: usize, block: usize, least: i32, mean: bool): void {
  const row = pitch << 3;
  const span = block * row;
  const fewest = f64x2.splat(least);
  for (let start: usize = 0; start < rows * row; start += span) {
    for (let lane = start; lane < start + (lanes << 3); lane += 16) {
      let sum = f64x2.splat(0);
      let count = sum;
      let at = lane + span;
      let tail = block << 5;
      do {
        at -= row;
        tail -= 32;
        const values = v128.load(at, STRIP);
        sum = f64x2.add(sum, v128.and(values, present(values)));
        count = f64x2.add(count, v128.and(f64x2.splat(1), present(values)));
        v128.store(tail, sum, SECOND_PANEL);
        v128.store(tail, count, SECOND_PANEL + 16);
      } while (tail > 0);
      sum = f64x2.splat(0);
      count = sum;
      do {
        const total = f64x2.add(v128.load(tail, SECOND_PANEL), sum);
        const found = f64x2.add(v128.load(tail, SECOND_PANEL + 16), count);
        const result = mean ? f64x2.div(total, found) : total;
        v128.store(at, v128.bitselect(f64x2.splat(f64.NaN), result, f64x2.lt(found, fewest)), STRIP);
        const values = v128.load(at + span, STRIP);
        sum = f64x2.add(sum, v128.and(values, present(values)));
        count = f64x2.add(count, v128.and(f64x2.splat(1), present(values)));
        at += row;
        tail += 32;
      } while (tail < block << 5);
    }
  }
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
