/** Copies in whole vectors, from at least one vector away. */
export function copyRun(to: i32, from: i32, count: i32): void {
  const end = to + count;
  do {
    v128.store(to, v128.load(from));
    from += 16;
    to += 16;
  } while (to < end);
}

/** Repeats what lies `back` bytes earlier. A short pattern is doubled until it fills a vector. */
export function copyMatch(to: i32, back: i32, count: i32): void {
  const from = to - back;
  const end = to + count;
  for (; to - from < 16 && to < end; to += to - from) v128.store(to, v128.load(from));
  if (to < end) copyRun(to, from, end - to);
}
