/**
 * Work that may have to wait for bytes. Written once as a generator, it runs synchronously on bytes in memory and
 * asynchronously on a file.
 */
export type Reading<T> = Generator<Promise<unknown>, T, unknown>;

/** The `await` of a {@link Reading}. */
export function* wait<T>(value: T | Promise<T>): Reading<T> {
  return value instanceof Promise ? ((yield value) as T) : value;
}

/** The result of a reading whose bytes are all in memory. */
export function readNow<T>(reading: Reading<T>): T {
  const step = reading.next();
  if (!step.done) throw new TypeError("a reading of bytes in memory had to wait");
  return step.value;
}

/** The result of any reading. */
export async function readLater<T>(reading: Reading<T>): Promise<T> {
  let step = reading.next();
  while (!step.done) step = reading.next(await step.value);
  return step.value;
}
