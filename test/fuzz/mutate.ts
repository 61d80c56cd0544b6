import { XhistError } from "xhist";

/** Mutants for each seed file. XHIST_FUZZ_RUNS raises it, and XHIST_FUZZ_SEED picks other mutants. */
export const RUNS = Number(process.env.XHIST_FUZZ_RUNS ?? 300);
const SEED = Number(process.env.XHIST_FUZZ_SEED ?? 1);
/** The time to allow a test that calls {@link fuzz}. */
export const TIMEOUT = 60_000 + 200 * RUNS;

const MAX_MILLISECONDS = 5000;
const MAX_GROWTH = 400 * 2 ** 20;
const EDGES = [0, 1, 2, 0x7f, 0x80, 0xff, 0x100, 0x7fff, 0xffff, 0xffffff, 0x7fffffff, 0x80000000, 0xffffffff];
const TOKENS = [
  "",
  "-1",
  "0",
  "1e9",
  "1e999",
  "4294967296",
  "null",
  "NaN",
  "[]",
  "{}",
  '"',
  "__proto__",
  "constructor",
];

/** A seeded generator of whole numbers below `n`. */
export function generator(seed) {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  return (n) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * n);
  };
}

/** Half of all changes go near an end, where formats keep their headers and footers. */
function placeIn(length, random) {
  const near = random(Math.min(length, 512));
  return [near, length - 1 - near, random(length), random(length)][random(4)];
}

function mutateBytes(bytes, random) {
  const copy = Uint8Array.from(bytes);
  const at = placeIn(copy.length, random);
  const span = 1 + random(16);
  const kind = random(10);
  if (kind === 0) return copy.slice(0, at);
  if (kind === 1) return new Uint8Array(Buffer.concat([copy.subarray(0, at), copy.subarray(at + span)]));
  if (kind === 2) return new Uint8Array(Buffer.concat([copy.subarray(0, at + span), copy.subarray(at)]));
  if (kind === 3) return copy.copyWithin(at, random(copy.length), copy.length).slice(0, copy.length);
  if (kind < 6) copy[at] ^= 1 << random(8);
  else if (kind < 8 || (at & ~3) + 4 > copy.length || at < 0) copy[at] = random(256);
  else new DataView(copy.buffer).setUint32(at & ~3, EDGES[random(EDGES.length)], random(2) === 0);
  return copy;
}

function mutateText(text, random, tokens) {
  const words = text.match(/[\w.]+|[^\w.]/g) ?? [""];
  const at = random(words.length);
  const token = random(2) === 0 ? tokens[random(tokens.length)] : words[random(words.length)];
  const kind = random(10);
  if (kind === 0) return text.slice(0, random(text.length));
  if (kind === 1) return words.toSpliced(at, 1 + random(4)).join("");
  if (kind === 2) return words.toSpliced(at, 0, token.repeat(1 + random(2000))).join("");
  if (kind === 3) return words.toSpliced(at, 0, String.fromCharCode(random(256))).join("");
  if (kind === 4) return words.toSpliced(at, 0, token).join("");
  const values = words.flatMap((word, i) => (/\w/.test(word) ? [i] : []));
  return words.with(values[random(values.length)] ?? at, token).join("");
}

/** An error that only wraps a TypeError or a RangeError is a missing check, not a refusal. */
function isRefusal(error, strict) {
  if (!(error instanceof XhistError)) return false;
  if (!strict || error.cause === undefined) return true;
  return error.cause instanceof XhistError
    ? isRefusal(error.cause, strict)
    : !/^(Type|Range)Error$/.test(error.cause.name);
}

/**
 * Gives `parse` seeded mutants of each of `seeds` (bytes or texts), and fails unless every one yields a result or an
 * XhistError, within a cap on time and memory. `tokens` are further words to put into texts; `strict` also fails on an
 * XhistError that was caused by a TypeError or a RangeError. Returns how many were accepted and how many refused.
 */
export async function fuzz(seeds, parse, { runs = RUNS, tokens = [], strict = false } = {}) {
  const tally = { accepted: 0, refused: 0 };
  const words = [...TOKENS, ...tokens];
  for (const [k, seed] of seeds.entries()) {
    await parse(seed);
    for (let run = 0; run < runs; run++) {
      const random = generator(SEED * 1_000_003 + k * 7_368_787 + run);
      let input = seed;
      for (let changes = 1 + (random(2) && random(4)); changes > 0; changes--) {
        input = typeof input === "string" ? mutateText(input, random, words) : mutateBytes(input, random);
      }
      const fail = (what, cause) => {
        const text = typeof input === "string" ? `: ${JSON.stringify(input.slice(0, 500))}` : "";
        return new Error(`mutant ${run} of seed ${k} (XHIST_FUZZ_SEED=${SEED}) ${what}${text}`, { cause });
      };
      const [start, peak] = [performance.now(), process.resourceUsage().maxRSS];
      try {
        await parse(input);
        tally.accepted++;
      } catch (error) {
        if (!isRefusal(error, strict)) throw fail(`threw ${error}`, error);
        tally.refused++;
      }
      if (performance.now() - start > MAX_MILLISECONDS) throw fail("took too long");
      if ((process.resourceUsage().maxRSS - peak) * 1024 > MAX_GROWTH) throw fail("took too much memory");
    }
  }
  return tally;
}
