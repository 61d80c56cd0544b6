// What the type of an array's dims says of their number. The marks exist only in types, and are optional, so a marked name
// and a plain one stand in for each other.

import type { NestedArray } from "./types.js";

/** Marks a pattern of names, such as `${string}_bins`, as standing for exactly one dim, whose labels are of type `Label`. */
export interface OneDim<Label = number> {
  readonly labels?: Label;
}

/** Marks a dim that may be gone. */
export interface MaybeDim {
  readonly maybe?: true;
}

type IsUnion<Each, All = Each> = Each extends unknown ? ([All] extends [Each] ? false : true) : never;

/** Whether any of the dims may stand for none, or for several. */
type IsVague<D extends string> = D extends unknown
  ? "maybe" extends keyof D
    ? true
    : "labels" extends keyof D
      ? false
      : Record<never, never> extends Record<D, 1>
        ? true
        : false
  : never;

/** The elements of an array with dims `D`: one for none, a list for one, and otherwise nested to any depth. */
export type Elements<D extends string, T> = [D] extends [never]
  ? T
  : true extends IsVague<D> | IsUnion<D>
    ? NestedArray<T>
    : T[];

/** The elements of an array with so many dims. */
export type ElementsByRank<T> = { 0: T; 1: T[]; 2: T[][]; 3: T[][][]; 4: T[][][][] };

/** The dims `D`, of which those that a name in `Names` could mean may be gone. */
export type MaybeWithout<D extends string, Names> = D extends unknown
  ? [Extract<Names, D> | Extract<D, Names>] extends [never]
    ? D
    : D & MaybeDim
  : never;
