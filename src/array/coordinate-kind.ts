import { mustBe } from "../base/index.js";
import type { DType, Storage } from "../buffer/index.js";
import type { Attrs } from "./variable.js";

/** A 1-D or scalar coordinate, as a {@link CoordinateKind} sees it. */
export interface Coordinate {
  readonly dtype: DType;
  readonly size: number;
  readonly values: Storage;
  readonly attrs: Attrs;
}

/** The positions that a selection takes, in its order: evenly stepped, or listed. A listed -1 is a new, empty place. */
export type Positions = { readonly start: number; readonly count: number; readonly step: number } | Int32Array;

/** Rules for coordinates whose attrs depend on their values, so that the attrs never go stale. */
export interface CoordinateKind {
  /** Whether the coordinate of this name is of this kind. */
  matches(name: string): boolean;
  /** The attrs of the coordinate after a selection. */
  select(coordinate: Coordinate, positions: Positions): Attrs;
  /** Why arrays with these two coordinates cannot be combined cell by cell, whatever their labels; or undefined. */
  compare(a: Coordinate, b: Coordinate): string | undefined;
  /** The attrs of `joined`, whose labels come from all of `parts`. */
  join(parts: readonly Coordinate[], joined: Coordinate): Attrs;
}

const kinds: CoordinateKind[] = [];

/** Adds a kind of coordinate. Where several match a name, the latest wins. */
export function registerCoordinateKind(kind: CoordinateKind): void {
  for (const method of ["matches", "select", "compare", "join"] as const) {
    if (typeof kind?.[method] !== "function")
      throw mustBe(`\`${method}\` of a coordinate kind`, "a function", kind?.[method]);
  }
  kinds.unshift(kind);
}

export function kindOf(name: string): CoordinateKind | undefined {
  return kinds.find((kind) => kind.matches(name));
}
