import { copyMatch, copyRun } from "./copy";

/** One bare block. */
export function lz4(at: i32, end: i32, start: i32, limit: i32): i32 {
  let to = start;
  while (at < end) {
    const token = i32(load<u8>(at++));
    let count = token >> 4;
    if (count === 15) {
      do count += load<u8>(at);
      while (load<u8>(at++) === 255 && at < end);
    }
    // Unsigned, since the count of a long block can wrap around.
    if (at > end || u32(count) > u32(end - at) || u32(count) > u32(limit - to)) return 0;
    inline.always(copyRun(to, at, count));
    at += count;
    to += count;
    if (at === end) return to;

    const back = i32(load<u16>(at));
    at += 2;
    count = (token & 15) + 4;
    if (count === 19) {
      do count += load<u8>(at);
      while (load<u8>(at++) === 255 && at < end);
    }
    if (u32(back - 1) >= u32(to - start) || u32(count) > u32(limit - to)) return 0;
    inline.always(copyMatch(to, back, count));
    to += count;
  }
  return 0;
}
