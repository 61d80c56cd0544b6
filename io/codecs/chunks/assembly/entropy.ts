// Zstandard's two entropy codes, from section 4 of RFC 8878. A place in a stream of bits is eight times an address.

import { COUNTS, HUFFMAN, LITERALS, STATE_BYTES, STATES, WEIGHTS } from "../addresses";

/** A state takes 8 bytes: the first of its successors, the bits that pick one, a spare byte, and its symbol. */
export const STEP_BITS = 2;
export const EXTRA_BITS = 3;
export const VALUE = 4;
const LONGEST_CODE = 11;

export function log2(value: i32): i32 {
  return 31 - clz(value);
}

/** Streams are read backwards, from below the highest bit that is set. */
export function topOf(end: i32): i32 {
  return 8 * (end - 1) + log2(load<u8>(end - 1));
}

/** At least 56 bits from below a place, at the top of a word. */
export function bitsBelow(place: i32): u64 {
  return load<u64>((place >> 3) - 7) << u64(8 - (place & 7));
}

/** The first `count` bits of a word, which may be none. */
export function leading(bits: u64, count: i32): i32 {
  return i32((bits >> 1) >> u64(63 - count));
}

/** Makes a table of 2^`log` states from the COUNTS of its symbols, where -1 stands for less than one. */
export function spreadStates(table: i32, log: i32, symbols: i32): void {
  const size = 1 << log;
  let free = size;
  for (let symbol = 0; symbol < symbols; symbol++)
    if (load<i16>(2 * symbol, COUNTS) < 0) store<i32>(table + 8 * --free, symbol, VALUE);
  for (let symbol = 0, state = 0; symbol < symbols; symbol++) {
    const count = i32(load<i16>(2 * symbol, COUNTS));
    store<i16>(2 * symbol, abs(count), COUNTS);
    for (let i = 0; i < count; i++) {
      store<i32>(table + 8 * state, symbol, VALUE);
      do state = (state + (size >> 1) + (size >> 3) + 3) & (size - 1);
      while (state >= free);
    }
  }
  for (let state = table; state < table + 8 * size; state += 8) {
    const counter = 2 * load<i32>(state, VALUE);
    const rank = i32(load<i16>(counter, COUNTS));
    const bits = log - log2(rank);
    store<i16>(counter, rank + 1, COUNTS);
    store<u16>(state, (rank << bits) - size);
    store<u8>(state, bits, STEP_BITS);
  }
}

/** The logarithm of the number of states in the table that is described here. */
export function logAt(at: i32): i32 {
  return 5 + (load<u8>(at) & 15);
}

/** Makes a table of states from its description, and returns where that ends. */
export function readStates(at: i32, end: i32, table: i32, mostLog: i32, mostSymbols: i32): i32 {
  const log = logAt(at);
  if (log > mostLog) return 0;
  memory.fill(COUNTS, 0, 2 * mostSymbols);
  let place = 8 * at + 4;
  let symbols = 0;
  for (let left = 1 << log; left > 0; ) {
    if (symbols >= mostSymbols || place >= 8 * end) return 0;
    // The smallest values take one bit less.
    const bits = log2(left + 1);
    const shorter = (2 << bits) - 2 - left;
    const word = load<i32>(place >> 3) >> (place & 7);
    let value = word & ((1 << bits) - 1);
    place += bits;
    if (value >= shorter) {
      if ((word >> bits) & 1) value += (1 << bits) - shorter;
      place++;
    }
    store<i16>(2 * symbols++, value - 1, COUNTS);
    left -= abs(value - 1);
    for (let zeros = value === 1 ? 3 : 0; zeros === 3 && symbols < mostSymbols; place += 2) {
      zeros = (load<i32>(place >> 3) >> (place & 7)) & 3;
      symbols += zeros;
    }
  }
  spreadStates(table, log, symbols);
  return place > 8 * end ? 0 : (place + 7) >> 3;
}

/** Decodes WEIGHTS with two states that take turns, and returns their number. */
function decodeWeights(at: i32, end: i32): i32 {
  const table = STATES + 3 * STATE_BYTES;
  const log = logAt(at);
  const start = readStates(at, end, table, 6, LONGEST_CODE + 1);
  if (start === 0 || load<u8>(end - 1) === 0) return 0;
  let place = topOf(end) - 2 * log;
  if (place < 8 * start) return 0;
  let state = table + 8 * leading(bitsBelow(place + 2 * log), log);
  let other = table + 8 * leading(bitsBelow(place + log), log);
  for (let count = 0; count < 255; ) {
    store<u8>(count++, load<i32>(state, VALUE), WEIGHTS);
    if (place < 8 * start) return count;
    const bits = i32(load<u8>(state, STEP_BITS));
    const next = table + 8 * (i32(load<u16>(state)) + leading(bitsBelow(place), bits));
    place -= bits;
    state = other;
    other = next;
  }
  return 0;
}

/** Makes the HUFFMAN table, of a length and a symbol for any 11 bits, and returns where its description ends. */
export function readHuffman(at: i32, limit: i32): i32 {
  const header = i32(load<u8>(at++));
  const end = at + (header < 128 ? header : (header - 126) >> 1);
  if (end > limit) return 0;
  const count = header < 128 ? decodeWeights(at, end) : header - 127;
  let total = 0;
  for (let i = 0; i < count; i++) {
    if (header >= 128) store<u8>(i, (load<u8>(at + (i >> 1)) >> (i & 1 ? 0 : 4)) & 15, WEIGHTS);
    total += (1 << i32(load<u8>(i, WEIGHTS))) >> 1;
  }
  // The last weight is the one that makes a power of two.
  const longest = log2(total) + 1;
  const rest = (1 << longest) - total;
  if (total === 0 || longest > LONGEST_CODE || popcnt(rest) !== 1) return 0;
  store<u8>(count, log2(rest) + 1, WEIGHTS);
  for (let weight = 1, to = 0; weight <= longest; weight++) {
    const length = longest + 1 - weight;
    for (let symbol = 0; symbol <= count; symbol++) {
      if (i32(load<u8>(symbol, WEIGHTS)) !== weight) continue;
      for (const stop = to + (2 << (LONGEST_CODE - length)); to < stop; to += 2)
        store<u16>(to, (symbol << 8) | length, HUFFMAN);
    }
  }
  return end;
}

/** Decodes one symbol, and returns the bits that follow. A shift looks only at the length in an entry. */
function symbolTo(to: i32, bits: u64): u64 {
  const entry = u64(load<u16>(2 * i32(bits >> (64 - LONGEST_CODE)), HUFFMAN));
  store<u8>(to, entry >> 8, LITERALS);
  return bits << entry;
}

/** Five symbols fit in one word. Its lowest bit is set, and so shows afterwards how many they took. */
function fiveSymbols(place: i32, to: i32): i32 {
  let bits = inline.always(bitsBelow(place)) | 1;
  bits = inline.always(symbolTo(to, bits));
  bits = inline.always(symbolTo(to + 1, bits));
  bits = inline.always(symbolTo(to + 2, bits));
  bits = inline.always(symbolTo(to + 3, bits));
  bits = inline.always(symbolTo(to + 4, bits));
  return place - i32(ctz(bits));
}

/** Decodes the rest of a stream, which must end exactly at its `start`. */
function finishStream(start: i32, place: i32, to: i32, stop: i32): bool {
  for (; to < stop; to++) place -= i32(ctz(symbolTo(to, bitsBelow(place) | 1)));
  return place === 8 * start;
}

/** Decodes `count` LITERALS from one stream, or from four side by side. */
export function decodeLiterals(at: i32, end: i32, count: i32, four: bool): bool {
  if (!four) return finishStream(at, topOf(end), 0, count);
  const second = at + 6 + i32(load<u16>(at));
  const third = second + i32(load<u16>(at, 2));
  const fourth = third + i32(load<u16>(at, 4));
  const share = (count + 3) >> 2;
  if (fourth >= end || 3 * share > count) return false;
  let a = topOf(second);
  let b = topOf(third);
  let c = topOf(fourth);
  let d = topOf(end);
  let to = 0;
  for (const last = count - 3 * share - 5; to <= last; to += 5) {
    a = inline.always(fiveSymbols(a, to));
    b = inline.always(fiveSymbols(b, to + share));
    c = inline.always(fiveSymbols(c, to + 2 * share));
    d = inline.always(fiveSymbols(d, to + 3 * share));
  }
  return (
    finishStream(at + 6, a, to, share) &&
    finishStream(second, b, to + share, 2 * share) &&
    finishStream(third, c, to + 2 * share, 3 * share) &&
    finishStream(fourth, d, to + 3 * share, count)
  );
}
