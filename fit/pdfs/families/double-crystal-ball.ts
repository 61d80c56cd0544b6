import { BLOCK, type Block, binByBin, blockOf, type Curve, type Setting, type Shape } from "../shape.js";
import { CRYSTAL_BALL } from "./crystal-ball.js";
import { NORMAL_QUARTILES } from "./normal.js";

// Below the peak this is one Crystal Ball, and above it a mirrored one. Both are the same Gaussian near the peak, so
// the place where they meet needs no derivatives.

/** For each row of one side's jet, the row of the whole that it goes into, and its sign there. */
function targetsOf(args: readonly number[], signs: readonly number[]): (readonly [row: number, sign: number])[] {
  return [
    [0, 1],
    ...args.map((a, k) => [1 + a, signs[k]] as const),
    ...args.flatMap((a, k) =>
      args.slice(0, k + 1).map((b, j) => [7 + (a * (a + 1)) / 2 + b, signs[k] * signs[j]] as const),
    ),
  ];
}

const TARGETS = [targetsOf([0, 1, 2, 3], [1, 1, 1, 1]), targetsOf([0, 1, 4, 5], [1, 1, -1, 1])] as const;
const half: Block = blockOf(4);
const places: Float64Array = new Float64Array(BLOCK);

function curve([mu, sigma, alphaLow, nLow, alphaHigh, nHigh]: readonly number[], setting: Setting): Curve {
  const sides = [
    CRYSTAL_BALL.curve([mu, sigma, alphaLow, nLow], setting),
    CRYSTAL_BALL.curve([mu, sigma, -alphaHigh, nHigh], setting),
  ];
  const used = setting.derive ? half.rows.length : 1;
  const add = (side: number, from: number, factor: number, { rows }: Block, i: number): void => {
    for (let k = 0; k < used; k++) {
      const [row, sign] = TARGETS[side][k];
      rows[row][i] += sign * factor * half.rows[k][from];
    }
  };
  return {
    density(x: Float64Array, count: number, block: Block): void {
      for (const row of block.rows) row.fill(0, 0, count);
      for (const [side, own] of sides.entries()) {
        let taken = 0;
        for (let i = 0; i < count; i++) if (Number(x[i] > mu) === side) places[taken++] = x[i];
        own.density(places, taken, half);
        for (let i = 0, from = 0; i < count; i++) {
          if (Number(x[i] > mu) !== side) continue;
          block.logScale[i] = half.logScale[from];
          add(side, from++, 1, block, i);
        }
      }
    },
    integrals: binByBin((low: number, high: number, block: Block, i: number): void => {
      for (const row of block.rows) row[i] = 0;
      let logScale: number | undefined;
      for (const [side, own] of sides.entries()) {
        places[0] = side === 0 ? low : Math.max(low, mu);
        places[1] = side === 0 ? Math.min(high, mu) : high;
        if (!(places[0] < places[1])) continue;
        own.integrals(places, 1, half);
        logScale ??= half.logScale[0];
        add(side, 0, Math.exp(half.logScale[0] - logScale), block, i);
      }
      block.logScale[i] = logScale ?? 0;
    }),
  };
}

export const DOUBLE_CRYSTAL_BALL: Shape = {
  kind: "doubleCrystalBall",
  argumentNames: ["mu", "sigma", "alphaLow", "nLow", "alphaHigh", "nHigh"],
  positive: [1, 2, 3, 4, 5],
  form: "peak",
  guess: ({ quartiles: [low, median, high] }) => [median, (0.9 * (high - low)) / NORMAL_QUARTILES, 1.2, 4, 1.2, 4],
  curve,
};
