import { copyMatch, copyRun } from "./copy";

/** One bare block, whose stated length the caller has checked. */
export function snappy(at: i32, end: i32, start: i32, limit: i32): i32 {
  while (at < end && load<u8>(at++) >= 128);
  let to = start;
  while (at < end) {
    const tag = i32(load<u8>(at++));
    const kind = tag & 3;
    const word = load<u32>(at);
    let count = tag >> 2;
    if (kind === 0) {
      if (count >= 60) {
        at += count - 59;
        count = i32(word & (u32.MAX_VALUE >> (8 * (63 - count))));
      }
      if (at > end || u32(count) >= u32(end - at) || count >= limit - to) return 0;
      inline.always(copyRun(to, at, ++count));
      at += count;
    } else {
      const back = i32(kind === 1 ? ((tag >> 5) << 8) | (word & 255) : kind === 2 ? word & 0xffff : word);
      count = kind === 1 ? (count & 7) + 4 : count + 1;
      at += 1 << (kind - 1);
      if (u32(back - 1) >= u32(to - start) || count > limit - to) return 0;
      inline.always(copyMatch(to, back, count));
    }
    to += count;
  }
  return at === end ? to : 0;
}
