import { recompiled, type Slots, type Stored } from "../../../buffer/index.js";
import type { Formula } from "./table.js";

/** A block of values, or one value for all. */
export type Operand = Slots | number | string;

/** Applies a formula to the first `n` elements of its operands. */
export type Loop = (f: Formula<never>, out: Slots, n: number, a: Operand, b: Operand, c: Operand) => void;

type Out = Slots<number>;
type F = Formula<Stored>;

/** One loop for each pattern of blocks (B) and single values (1). The hottest take four elements a turn. */
const LOOPS: Readonly<Record<string, (...parameters: never[]) => void>> = {
  B: (f: F, out: Out, n: number, a: Slots): void => {
    let i = 0;
    for (; i + 3 < n; i += 4) {
      out[i] = f(a[i]);
      out[i + 1] = f(a[i + 1]);
      out[i + 2] = f(a[i + 2]);
      out[i + 3] = f(a[i + 3]);
    }
    for (; i < n; i++) out[i] = f(a[i]);
  },
  BB: (f: F, out: Out, n: number, a: Slots, b: Slots): void => {
    let i = 0;
    for (; i + 3 < n; i += 4) {
      out[i] = f(a[i], b[i]);
      out[i + 1] = f(a[i + 1], b[i + 1]);
      out[i + 2] = f(a[i + 2], b[i + 2]);
      out[i + 3] = f(a[i + 3], b[i + 3]);
    }
    for (; i < n; i++) out[i] = f(a[i], b[i]);
  },
  B1: (f: F, out: Out, n: number, a: Slots, b: Stored): void => {
    let i = 0;
    for (; i + 3 < n; i += 4) {
      out[i] = f(a[i], b);
      out[i + 1] = f(a[i + 1], b);
      out[i + 2] = f(a[i + 2], b);
      out[i + 3] = f(a[i + 3], b);
    }
    for (; i < n; i++) out[i] = f(a[i], b);
  },
  "1B": (f: F, out: Out, n: number, a: Stored, b: Slots): void => {
    for (let i = 0; i < n; i++) out[i] = f(a, b[i]);
  },
};

const anyLoop = (f: F, out: Out, n: number, a: Operand, b: Operand, c: Operand): void => {
  for (let i = 0; i < n; i++) {
    out[i] = f(typeof a === "object" ? a[i] : a, typeof b === "object" ? b[i] : b, typeof c === "object" ? c[i] : c);
  }
};

const copies: Map<Formula<never>, Map<string, Loop>> = new Map();

/** A loop that has met only this formula and these types, and so inlines the one and need not check the others. */
export function loopFor(formula: Formula<never>, out: Slots, operands: readonly Operand[]): Loop {
  const own = copies.get(formula) ?? new Map<string, Loop>();
  const types = [out, ...operands].map(({ constructor: { name } }) => name).join();
  const pattern = operands.map((operand) => (typeof operand === "object" ? "B" : "1")).join("");
  const loop = own.get(types) ?? (recompiled(LOOPS[pattern] ?? anyLoop) as Loop);
  copies.set(formula, own.set(types, loop));
  return loop;
}
