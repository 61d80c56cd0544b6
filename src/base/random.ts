import { wholeNumber } from "./arguments.js";

/** Uniform numbers on [0, 1) with 53 random bits each, from the small fast counter generator (sfc32). */
export function seededRandom(seed: number = Math.floor(Math.random() * 2 ** 53)): () => number {
  let [a, b, c, counter] = [0x9e3779b9, wholeNumber("seed", seed) | 0, Math.floor(seed / 2 ** 32) | 0, 1];
  const next = (): number => {
    const result = (a + b + counter) | 0;
    counter = (counter + 1) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + result) | 0;
    return result;
  };
  // Neighbouring seeds give alike numbers at first.
  for (let i = 0; i < 16; i++) next();
  return () => ((next() >>> 5) * 2 ** 26 + (next() >>> 6)) / 2 ** 53;
}
