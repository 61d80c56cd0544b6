// AssemblyScript: splits ordinary rows as ../tokenizer.ts does, and reads the numbers in them. The TEXT is followed by
// a line feed that is no part of it, and by room for a vector.

import {
  BOUNDS,
  COLUMNS,
  HEADER,
  MOST_CELLS,
  NOT_NUMBERS,
  NUMBERS,
  PENDING,
  PENDING_COUNT,
  STOPPED,
  TEXT,
} from "../addresses";
import { codeAt, numberIn } from "./numbers";

const TAB = 9;
const LF = 10;
const CR = 13;
const SPACE = 32;
const QUOTE = 34;
const HASH = 35;
const ZERO = 48;
const COLON = 58;
const BACKTICK = 96;
/** What stands for a character beyond ASCII. */
const BEYOND = 127;

function isPadding(code: i32): bool {
  return code === SPACE || code === TAB;
}

/** The next delimiter or line break. */
function cellEnd(at: i32, delimiters: v128): i32 {
  let found = 0;
  do {
    const codes = v128.load(at, TEXT);
    const breaks = v128.or(i8x16.eq(codes, i8x16.splat(i8(LF))), i8x16.eq(codes, i8x16.splat(i8(CR))));
    found = i8x16.bitmask(v128.or(breaks, i8x16.eq(codes, delimiters)));
    at += 16;
  } while (found === 0);
  return at - 16 + ctz(found);
}

/** A note starts with no digit, and has a space, a colon or a rarer mark. */
function mayBeNote(from: i32, to: i32): bool {
  if (u32(codeAt(from) - ZERO) <= 9) return false;
  for (let at = from; at < to; at++) {
    const code = codeAt(at);
    if (code <= SPACE || code === COLON || code === BACKTICK || code >= BEYOND) return true;
  }
  return false;
}

/** Whether a row starts as the header does, after any spaces and letters beyond ASCII. */
function mayBeHeader(at: i32, end: i32): bool {
  while (at < end && u32(codeAt(at) - SPACE - 1) >= u32(BEYOND - SPACE - 1)) at++;
  const header = v128.load(HEADER);
  return i8x16.all_true(v128.or(i8x16.eq(v128.load(at, TEXT), header), i8x16.eq(header, i8x16.splat(0))));
}

/** Fills BOUNDS, quotes included, and returns where the next row starts; -1 unless this one plainly is a row of data. */
function splitRow(at: i32, end: i32, delimiter: i32, width: i32): i32 {
  const delimiters = i8x16.splat(i8(delimiter));
  let last = -1;
  for (let k = 0; k < width; k++) {
    while (codeAt(at) <= SPACE && codeAt(at) !== delimiter && isPadding(codeAt(at))) at++;
    const from = at;
    let close = from;
    while (codeAt(close) === QUOTE) {
      do close++;
      while (close < end && codeAt(close) !== QUOTE);
      if (close++ >= end) return -1;
    }
    at = inline.always(cellEnd(close, delimiters));
    let to = at;
    while (to > close && codeAt(to - 1) <= SPACE && isPadding(codeAt(to - 1))) to--;
    if ((close > from && to > close) || (codeAt(at++) === delimiter) === (k === width - 1)) return -1;
    store<i32>(8 * k, from, BOUNDS);
    store<i32>(8 * k, to, BOUNDS + 4);
    if (to - from > (close > from ? 2 : 0)) last = k;
  }
  if (last < 0 || codeAt(load<i32>(BOUNDS)) === HASH) return -1;
  if (last === 0 && width > 1 && mayBeNote(load<i32>(BOUNDS), load<i32>(BOUNDS + 4))) return -1;
  return at + i32(codeAt(at - 1) === CR && codeAt(at) === LF);
}

/** Reads `columns` cells of each row from `at` on, for as long as rows are ordinary and fit. Returns their number. */
export function scanRows(at: i32, end: i32, delimiter: i32, width: i32, columns: i32, headed: bool): i32 {
  let cell = 0;
  let pending = 0;
  while (at < end && cell + columns <= MOST_CELLS) {
    const next = inline.always(splitRow(at, end, delimiter, width));
    if (next < 0 || (headed && inline.always(mayBeHeader(at, next)))) break;
    at = next;
    for (let i = 0; i < columns; i++, cell++) {
      const k = load<i32>(8 * i, COLUMNS);
      const mark = load<i32>(8 * i, COLUMNS + 4);
      const from = load<i32>(8 * k, BOUNDS);
      const to = load<i32>(8 * k, BOUNDS + 4);
      if (mark !== NOT_NUMBERS) {
        const quoted = i32(codeAt(from) === QUOTE);
        const empty = to - from === 2 * quoted;
        const value = empty ? f64.NaN : inline.always(numberIn(from + quoted, to - quoted, mark));
        store<f64>(8 * cell, value, NUMBERS);
        if (empty || abs(value) >= 0) continue;
      }
      store<i32>(12 * pending, cell, PENDING);
      store<i32>(12 * pending, from, PENDING + 4);
      store<i32>(12 * pending++, to, PENDING + 8);
    }
  }
  store<i32>(STOPPED, at);
  store<i32>(PENDING_COUNT, pending);
  return cell / columns;
}
