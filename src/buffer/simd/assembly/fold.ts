// Each loop is compiled for the floats `T`, and for a mode that the size of `M` stands for: no turn has to ask for it.

import { CENTRES, LEAST, PANEL, PARTIALS, PRESENT, SQUARES, SUM } from "../../addresses";

type Sums = u8;
type Squares = u16;
type Extremes = u32;

/** -1 for each of four values that is not missing. */
function present<T>(at: usize): v128 {
  const first = v128.load(at, PANEL);
  if (sizeof<T>() === 4) return f32x4.eq(first, first);
  const second = v128.load(at, PANEL + 16);
  return v128.shuffle<i32>(f64x2.eq(first, first), f64x2.eq(second, second), 0, 2, 4, 6);
}

/** Takes in a vector of values: two for a sum, which is float64. `given` has their centres, or the bits that flip their signs. */
function step<T, M>(before: v128, at: usize, given: v128): v128 {
  // pmax passes over a NaN in second place.
  if (sizeof<M>() === 4) return v128.pmax<T>(before, v128.xor(v128.load(at, PANEL), given));
  const values = sizeof<T>() === 4 ? f64x2.promote_low_f32x4(v128.load_zero<u64>(at, PANEL)) : v128.load(at, PANEL);
  const apart = f64x2.sub(values, given);
  return f64x2.add(before, v128.and(sizeof<M>() === 1 ? values : f64x2.mul(apart, apart), f64x2.eq(values, values)));
}

/** Whether four partial results are one vector. */
function narrow<T, M>(): bool {
  return sizeof<M>() === 4 && sizeof<T>() === 4;
}

function nothing<T, M>(): v128 {
  return sizeof<M>() === 4 ? v128.splat<T>(<T>-Infinity) : f64x2.splat(0);
}

/** The values lie in rows, which have one for each line. Four lines go through all rows together. */
function across<T, M>(lines: usize, count: usize, flip: v128, goesOn: bool): void {
  const row = lines * sizeof<T>();
  let line: usize = 0;
  do {
    const to = line << (narrow<T, M>() ? 2 : 3);
    const firstGiven = sizeof<M>() === 2 ? v128.load(to, CENTRES) : flip;
    const secondGiven = sizeof<M>() === 2 ? v128.load(to, CENTRES + 16) : flip;
    let first = goesOn ? v128.load(to, PARTIALS) : nothing<T, M>();
    let second = goesOn ? v128.load(to, PARTIALS + 16) : first;
    let found = goesOn ? v128.load(line << 2, PRESENT) : i32x4.splat(0);
    let at = line * sizeof<T>();
    const end = at + count * row;
    do {
      found = i32x4.sub(found, present<T>(at));
      first = step<T, M>(first, at, firstGiven);
      if (!narrow<T, M>()) second = step<T, M>(second, at + 2 * sizeof<T>(), secondGiven);
      at += row;
    } while (at < end);
    v128.store(to, first, PARTIALS);
    if (!narrow<T, M>()) v128.store(to, second, PARTIALS + 16);
    v128.store(line << 2, found, PRESENT);
    line += 4;
  } while (line < lines);
}

/** Each line's values lie together. */
function along<T, M>(lines: usize, count: usize, flip: v128): void {
  let at: usize = 0;
  let line: usize = 0;
  do {
    const given = sizeof<M>() === 2 ? v128.load_splat<f64>(line << 3, CENTRES) : flip;
    let first = nothing<T, M>();
    let second = first;
    let found = i32x4.splat(0);
    const end = at + count * sizeof<T>();
    // The last vector would reach into the next line, whose first values give way to NaN until this one is done.
    const hidden = v128.load(end, PANEL);
    const further = v128.load(end, PANEL + 16);
    v128.store(end, i32x4.splat(-1), PANEL);
    v128.store(end, i32x4.splat(-1), PANEL + 16);
    do {
      found = i32x4.sub(found, present<T>(at));
      first = step<T, M>(first, at, given);
      if (!narrow<T, M>()) second = step<T, M>(second, at + 2 * sizeof<T>(), given);
      at += 4 * sizeof<T>();
    } while (at < end);
    at = end;
    v128.store(end, hidden, PANEL);
    v128.store(end, further, PANEL + 16);
    if (narrow<T, M>()) second = v128.shuffle<f32>(first, first, 1, 0, 3, 2);
    first = sizeof<M>() === 4 ? v128.pmax<T>(first, second) : f64x2.add(first, second);
    second = v128.shuffle<f64>(first, first, 1, 0);
    // What this writes beyond its own line's place is overwritten by the next.
    v128.store(
      line << (narrow<T, M>() ? 2 : 3),
      sizeof<M>() === 4 ? v128.pmax<T>(first, second) : f64x2.add(first, second),
      PARTIALS,
    );
    found = i32x4.add(found, v128.shuffle<i32>(found, found, 2, 3, 0, 1));
    store<i32>(line << 2, i32x4.extract_lane(found, 0) + i32x4.extract_lane(found, 1), PRESENT);
  } while (++line < lines);
}

function fold<T, M>(together: bool, lines: usize, count: usize, flip: v128, goesOn: bool): void {
  if (together) along<T, M>(lines, count, flip);
  else across<T, M>(lines, count, flip, goesOn);
}

function inMode<T>(mode: i32, together: bool, lines: usize, count: usize, goesOn: bool): void {
  const flip = v128.splat<T>(<T>(mode === LEAST ? -0.0 : 0.0));
  if (mode === SUM) fold<T, Sums>(together, lines, count, flip, goesOn);
  else if (mode === SQUARES) fold<T, Squares>(together, lines, count, flip, goesOn);
  else fold<T, Extremes>(together, lines, count, flip, goesOn);
}

/**
 * Reduces each of `lines` lines of `count` values. Extremes are in the values' own type,
 * and the least is found as the largest with its sign flipped. With `goesOn`, rows add to those of the last call.
 */
export function foldPanel(mode: i32, wide: bool, together: bool, lines: usize, count: usize, goesOn: bool): void {
  if (wide) inMode<f64>(mode, together, lines, count, goesOn);
  else inMode<f32>(mode, together, lines, count, goesOn);
}
