import { Variable } from "../../../src/array/index.js";
import { allocate } from "../../../src/buffer/index.js";
import { MAX_TIME } from "../../../src/time/index.js";
import type { Room } from "./buffers.js";

const WORD = 2 ** 32;
/** What other tools see for ∓Infinity: 0001-01-01 and 9999-12-31, the ends of SQL's and Python's calendars. */
const [FIRST_DAY, LAST_DAY] = [-62_135_596_800_000, 253_402_214_400_000];

/** How dates are written as timestamps. */
export interface TimestampUnit {
  /** Ticks in a millisecond. */
  readonly ticks: 1 | 1000;
  /** Whether every date comes back as it was. */
  readonly exact: boolean;
}

export function timestampUnit(dates: Float64Array): TimestampUnit {
  let [whole, exact] = [true, true];
  for (let i = 0; i < dates.length; i++) {
    const time = dates[i];
    if (Number.isNaN(time)) continue;
    if (Math.abs(time) > MAX_TIME || Object.is(time, -0)) exact = false;
    else if (Math.floor(time) !== time) whole = false;
  }
  if (whole) return { ticks: 1, exact };
  const survives = (time: number): boolean => Number.isNaN(time) || Math.round(time * 1000) / 1000 === time;
  return { ticks: 1000, exact: exact && dates.every(survives) };
}

/** Dates as int64 ticks since 1970; a missing one is 0, and the caller marks it as null. */
export function toTimestamps(dates: Variable, ticks: number, room: Room = allocate): Variable {
  const times = dates.floats();
  const counts = room("int64", times.length) as BigInt64Array;
  const words = new Int32Array(counts.buffer, counts.byteOffset, 2 * counts.length);
  for (let i = 0; i < times.length; i++) {
    const time = times[i] > MAX_TIME ? LAST_DAY : times[i] < -MAX_TIME ? FIRST_DAY : times[i];
    const count = Math.round(time * ticks);
    const high = Math.floor(count / WORD);
    words[2 * i] = count - high * WORD;
    words[2 * i + 1] = high;
  }
  return Variable.packed(dates.dims, dates.shape, counts, "int64");
}

/** Milliseconds from int64 counts of which `perSecond` make a second. Whole milliseconds stay exact. */
export function fromTimestamps(counts: BigInt64Array, perSecond: number, instants: boolean): Float64Array {
  const words = new Int32Array(counts.buffer, counts.byteOffset, 2 * counts.length);
  const times = new Float64Array(counts.length);
  const ticks = perSecond / 1000;
  // DuckDB and PostgreSQL write their infinite timestamps as the ends of int64. In nanoseconds, those are real dates.
  const infinite = instants && perSecond < 1e9 ? 2 ** 63 : Number.NaN;
  for (let i = 0; i < times.length; i++) {
    const [low, high] = [words[2 * i] >>> 0, words[2 * i + 1]];
    const count = high * WORD + low;
    if (Math.abs(count) === infinite) times[i] = count * Infinity;
    else if (ticks <= 1) times[i] = ticks === 1 ? count : count * 1000;
    else if (ticks === 1000 || Math.abs(count) < 2 ** 53) times[i] = count / ticks;
    else {
      const upper = Math.floor((high * WORD) / ticks / 2 ** 16) * 2 ** 16;
      times[i] = upper + (high * WORD - upper * ticks + low) / ticks;
    }
  }
  return times;
}
