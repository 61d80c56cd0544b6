import { leadingBits, type Thresholds } from "./thresholds.js";

/** A rising map from values to slots 0 to `top`. `slotOf` repeats the kernel's arithmetic to the bit. */
export type SlotMap = { readonly top: number; slotOf(value: number): number } & (
  | { readonly kind: "linear"; readonly origin: number; readonly scale: number }
  | { readonly kind: "log"; readonly shift: number; readonly least: number }
);

/** The kernels round by adding a large even number, so halves go to the even side. */
function roundHalfEven(value: number): number {
  return value + 2 ** 52 - 2 ** 52;
}

function linearMap(low: number, high: number, top: number, wide: boolean): SlotMap | undefined {
  const round = wide ? (value: number): number => value : Math.fround;
  const [origin, scale] = [low, round(top / (high - low))];
  if (!(scale > 0 && scale < Infinity)) return undefined;
  const slotOf = (value: number): number =>
    roundHalfEven(Math.min(top, Math.max(0, round(round(value - origin) * scale))));
  return { kind: "linear", origin, scale, top, slotOf };
}

function logMap(low: number, high: number, slots: number, wide: boolean): SlotMap | undefined {
  if (!(low > 0)) return undefined;
  const bitsOf = (value: number): number => leadingBits(value, wide);
  const shift = Math.max(0, Math.ceil(Math.log2((bitsOf(high) - bitsOf(low) + 1) / slots)));
  // Never below 0, or 0 and -0 would part.
  const least = Math.max(0, (bitsOf(low) >> shift) - 1);
  const top = (bitsOf(high) >> shift) + 1 - least;
  return {
    kind: "log",
    shift,
    least,
    top,
    slotOf: (value) => Math.min(top, Math.max(0, (bitsOf(value) >> shift) - least)),
  };
}

/** For each slot and one past the last, the number of thresholds in the slots before it. */
export interface Guide {
  readonly map: SlotMap;
  readonly before: Int32Array;
  /** The number of thresholds that share their slot. */
  readonly crowding: number;
}

/**
 * Because the map rises, a threshold in an earlier slot than a value's is below the value and one in a later slot is
 * above it, however the map rounds. That is what makes the search exact.
 */
function guideFor(thresholds: Thresholds, map: SlotMap): Guide {
  const before = new Int32Array(map.top + 2);
  for (const threshold of thresholds) before[map.slotOf(threshold) + 1]++;
  let crowding = 0;
  for (let slot = 1; slot < before.length; slot++) {
    if (before[slot] > 1) crowding += before[slot];
    before[slot] += before[slot - 1];
  }
  return { map, before, crowding };
}

/** The smallest guide in which no thresholds share a slot or, with at most `most` slots, the fewest do. */
export function bestGuide(thresholds: Thresholds, most: number, wide: boolean): Guide | undefined {
  const finite = thresholds.filter(Number.isFinite);
  const [high, positive] = [finite[finite.length - 1], finite.find((threshold) => threshold > 0) ?? 0];
  for (let slots = Math.min(most, 4 * thresholds.length); ; slots = Math.min(most, 4 * slots)) {
    const maps = [linearMap(finite[0], high, slots, wide), logMap(positive, high, slots, wide)];
    const [best] = maps
      .flatMap((map) => (map ? guideFor(thresholds, map) : []))
      .sort((a, b) => a.crowding - b.crowding);
    // A larger table costs more in the cache than a rare search does.
    if (best === undefined || best.crowding * 500 <= slots || slots === most) return best;
  }
}
