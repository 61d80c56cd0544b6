// AssemblyScript: Parquet's mix of runs and bit-packed groups. It reads up to 8 bytes past its input.

/** Stores a key as an int32 if `size` is 0, and otherwise its entry of the dictionary at address 0. */
function put(to: usize, key: u32, size: i32): void {
  if (size === 8) store<u64>(to, load<u64>(8 * key));
  else store<u32>(to, size === 4 ? load<u32>(4 * key) : key);
}

function expandAs(size: i32, at: u32, end: u32, width: u32, entries: u32, to: u32, limit: u32): bool {
  const step: u32 = size === 8 ? 8 : 4;
  const mask = (u32(1) << width) - 1;
  while (to < limit) {
    let header: u32 = 0;
    for (let shift: u32 = 0, more = true; more; shift += 7) {
      if (at >= end || shift > 21) return false;
      header |= u32(load<u8>(at) & 127) << shift;
      more = load<u8>(at++) >= 128;
    }
    const count = min(header & 1 ? 8 * (header >> 1) : header >> 1, (limit - to) / step);
    const stop = to + count * step;
    const next = at + ((width * (header & 1 ? count : 1) + 7) >> 3);
    if (next > end) return false;
    if (header & 1) {
      for (let bit = 8 * at; to < stop; to += step, bit += width) {
        const key = u32(load<u64>(bit >> 3) >> u64(bit & 7)) & mask;
        if (key >= entries) return false;
        inline.always(put(to, key, size));
      }
    } else {
      const key = u32(load<u64>(at) & ((u64(1) << u64(8 * (next - at))) - 1));
      if (key >= entries) return false;
      for (; to < stop; to += step) inline.always(put(to, key, size));
    }
    at = next;
  }
  return true;
}

/** Fills the memory from `to` to `limit`. False if the input ends early, or a key is not below `entries`. */
export function expandRuns(size: i32, at: u32, end: u32, width: u32, entries: u32, to: u32, limit: u32): bool {
  if (size === 8) return inline.always(expandAs(8, at, end, width, entries, to, limit));
  if (size === 4) return inline.always(expandAs(4, at, end, width, entries, to, limit));
  return inline.always(expandAs(0, at, end, width, entries, to, limit));
}
