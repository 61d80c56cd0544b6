// Zstandard's frames and blocks, from section 3 of RFC 8878.

import { CODE_ROWS, COUNTS, LITERALS, ROW_BYTES, STATE_BYTES, STATES } from "../addresses";
import { copyMatch, copyRun } from "./copy";
import {
  bitsBelow,
  decodeLiterals,
  EXTRA_BITS,
  leading,
  logAt,
  readHuffman,
  readStates,
  STEP_BITS,
  spreadStates,
  topOf,
  VALUE,
} from "./entropy";

const MAX_BLOCK = 131072;
/** The types of blocks and of literals. */
const RAW = 0;
const RUN = 1;
const COMPRESSED = 2;
/** The kinds of codes, in the order of their tables. */
const LENGTHS = 0;
const OFFSETS = 1;
const MATCHES = 2;
/** For each kind, a byte with the logarithm of the size of its table; negative while it has none. */
const LOGS = CODE_ROWS + 6 * ROW_BYTES;
const BASES = COUNTS + 256;

// What a block leaves for those after it.
let hasHuffman = false;
let recent1 = 0;
let recent2 = 0;
let recent3 = 0;
let literalCount = 0;

/** Fills LITERALS, and returns where their section ends. */
function readLiterals(at: i32, end: i32): i32 {
  const header = load<u64>(at);
  const type = i32(header & 3);
  const format = i32(header >> 2) & 3;
  if (type < COMPRESSED) {
    literalCount = format & 1 ? (i32(header) >> 4) & (format === 1 ? 0xfff : 0xfffff) : (i32(header) >> 3) & 31;
    at += format & 1 ? 2 + (format >> 1) : 1;
    const next = at + (type === RAW ? literalCount : 1);
    if (next > end || literalCount > MAX_BLOCK) return 0;
    if (type === RAW) memory.copy(LITERALS, at, literalCount);
    else memory.fill(LITERALS, load<u8>(at), literalCount);
    return next;
  }
  const bits = 6 + 4 * max(format, 1);
  literalCount = i32(header >> 4) & ((1 << bits) - 1);
  at += (4 + 2 * bits) >> 3;
  const next = at + (i32(header >> u64(4 + bits)) & ((1 << bits) - 1));
  if (next > end || literalCount > MAX_BLOCK) return 0;
  if (type === COMPRESSED) {
    at = readHuffman(at, next);
    hasHuffman = at !== 0;
  }
  return hasHuffman && decodeLiterals(at, next, literalCount, format > 0) ? next : 0;
}

/** Makes the table for one kind of codes, with the least value of each in place of it. Returns where the input goes on. */
function readCodes(at: i32, end: i32, kind: i32, mode: i32): i32 {
  if (mode === 3) return load<i8>(kind, LOGS) < 0 ? 0 : at;
  const table = STATES + kind * STATE_BYTES;
  const row = CODE_ROWS + 2 * kind * ROW_BYTES;
  const symbols = kind === LENGTHS ? 36 : kind === OFFSETS ? 31 : 53;
  let log = 0;
  if (mode === 0) {
    log = kind === OFFSETS ? 5 : 6;
    for (let i = 0; i < symbols; i++) store<i16>(2 * i, load<i8>(row + i), COUNTS);
    spreadStates(table, log, symbols);
  } else if (mode === RUN) {
    if (i32(load<u8>(at)) >= symbols) return 0;
    store<u64>(table, u64(load<u8>(at++)) << (8 * VALUE));
  } else {
    log = logAt(at);
    at = readStates(at, end, table, kind === OFFSETS ? 8 : 9, symbols);
    if (at === 0) return 0;
  }
  store<i8>(kind, log, LOGS);
  for (let i = 0, base = kind === MATCHES ? 3 : kind; i < symbols; i++) {
    store<i32>(4 * i, base, BASES);
    base += 1 << i32(load<u8>(row + i, ROW_BYTES));
  }
  for (let state = table; state < table + (8 << log); state += 8) {
    const symbol = load<i32>(state, VALUE);
    store<u8>(state, load<u8>(row + symbol, ROW_BYTES), EXTRA_BITS);
    store<i32>(state, load<i32>(4 * symbol, BASES), VALUE);
  }
  return at;
}

/** The place of the next bit of the sequences, and the bits from there on. */
let place = 0;
let held: u64 = 0;

function take(count: i32): i32 {
  const value = inline.always(leading(held, count));
  held <<= u64(count);
  place -= count;
  return value;
}

function firstState(kind: i32): i32 {
  return STATES + kind * STATE_BYTES + 8 * take(load<i8>(kind, LOGS));
}

function nextState(kind: i32, state: i32): i32 {
  return STATES + kind * STATE_BYTES + 8 * (i32(load<u16>(state)) + inline.always(take(load<u8>(state, STEP_BITS))));
}

function valueIn(state: i32): i32 {
  return load<i32>(state, VALUE) + inline.always(take(load<u8>(state, EXTRA_BITS)));
}

/** Appends a compressed block at `to`, to a frame whose output begins at `start`. */
function decodeBlock(at: i32, end: i32, start: i32, to: i32, limit: i32): i32 {
  at = readLiterals(at, end);
  if (at === 0 || at >= end) return 0;
  let count = i32(load<u8>(at++));
  if (count === 255) {
    count = 0x7f00 + i32(load<u16>(at));
    at += 2;
  } else if (count >= 128) count = ((count - 128) << 8) + i32(load<u8>(at++));
  let literal: i32 = LITERALS;
  const lastLiteral = literal + literalCount;
  if (count > 0) {
    const modes = i32(load<u8>(at++));
    for (let kind = 0; kind < 3 && at !== 0; kind++) at = readCodes(at, end, kind, (modes >> (6 - 2 * kind)) & 3);
    if (at === 0 || at >= end || modes & 3 || load<u8>(end - 1) === 0) return 0;
    place = topOf(end);
    held = bitsBelow(place);
    let lengths = firstState(LENGTHS);
    let offsets = firstState(OFFSETS);
    let matches = firstState(MATCHES);
    while (place >= 8 * at) {
      held = inline.always(bitsBelow(place));
      const code = inline.always(valueIn(offsets));
      const match = inline.always(valueIn(matches));
      held = inline.always(bitsBelow(place));
      const length = inline.always(valueIn(lengths));
      // The three smallest codes pick a recent offset, and count from the second where no literals come first.
      const pick = code > 3 ? 4 : code - i32(length > 0);
      if (pick > 0) {
        const offset = pick === 4 ? code - 3 : pick === 1 ? recent2 : pick === 2 ? recent3 : recent1 - 1;
        if (pick > 1) recent3 = recent2;
        recent2 = recent1;
        recent1 = offset;
      }
      if (length > lastLiteral - literal || length + match > limit - to) return 0;
      inline.always(copyRun(to, literal, length));
      literal += length;
      to += length;
      if (u32(recent1 - 1) >= u32(to - start)) return 0;
      inline.always(copyMatch(to, recent1, match));
      to += match;
      if (--count === 0) break;
      lengths = inline.always(nextState(LENGTHS, lengths));
      matches = inline.always(nextState(MATCHES, matches));
      offsets = inline.always(nextState(OFFSETS, offsets));
    }
    if (place !== 8 * at) return 0;
  } else if (at !== end) return 0;
  if (lastLiteral - literal > limit - to) return 0;
  memory.copy(to, literal, lastLiteral - literal);
  return to + lastLiteral - literal;
}

/** One frame, without a checksum or a dictionary. */
export function zstd(at: i32, end: i32, start: i32, limit: i32): i32 {
  const flags = i32(load<u8>(at, 4));
  if (load<u32>(at) !== 0xfd2fb528 || flags & 15) return 0;
  const single = (flags >> 5) & 1;
  at += 6 - single + (flags >> 6 === 0 ? single : 1 << (flags >> 6));
  hasHuffman = false;
  store<i32>(LOGS, -1);
  recent1 = 1;
  recent2 = 4;
  recent3 = 8;
  for (let to = start; to !== 0; ) {
    const header = load<i32>(at) & 0xffffff;
    const type = (header >> 1) & 3;
    const size = header >> 3;
    const body = at + 3;
    at = body + (type === RUN ? 1 : size);
    if (at > end || size > MAX_BLOCK) return 0;
    if (type === COMPRESSED) to = decodeBlock(body, at, start, to, limit);
    else {
      if (type > COMPRESSED || size > limit - to) return 0;
      if (type === RAW) memory.copy(to, body, size);
      else memory.fill(to, load<u8>(body), size);
      to += size;
    }
    if (header & 1) return at === end ? to : 0;
  }
  return 0;
}
