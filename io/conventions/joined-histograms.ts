import { type Coords, sameValues, type Variable } from "../../src/array/index.js";
import { formatJson } from "../codecs/index.js";
import { uniqueNames } from "./table/index.js";

function same(a: Variable, b: Variable): boolean {
  return a.size === b.size && a.dtype === b.dtype && formatJson(a.attrs) === formatJson(b.attrs) && sameValues(a, b);
}

/** One array, or for a profile several, which then have no `name`. */
interface NamedHistogram {
  readonly variables: ReadonlyMap<string, Variable>;
  readonly coords: Coords;
  readonly name: string | null | undefined;
}

/** The histograms of a file as one dataset. */
export class JoinedHistograms {
  readonly variables: Map<string, Variable> = new Map();
  readonly coords: Map<string, Variable> = new Map();
  readonly #sizes: Map<string, number> = new Map();
  readonly #unique: (wanted: string) => string = uniqueNames();

  /** A dim or a coordinate that differs from an earlier one of its name gets the histogram's name in front. */
  add(key: string, { variables, coords, name }: NamedHistogram, alone: boolean): void {
    const [first] = variables.values();
    const names = new Map<string, string>();
    const clashes = (own: string): boolean => {
      const [known, given, size] = [this.coords.get(own), coords.get(own), this.#sizes.get(own)];
      if (known && given) return !same(known, given) || given.dims.some((dim) => (names.get(dim) ?? dim) !== dim);
      return (
        known !== undefined ||
        this.variables.has(own) ||
        (size !== undefined && (given !== undefined || size !== first.sizeAlong(own)))
      );
    };
    for (const own of new Set([...first.dims, ...coords.keys()])) {
      let free = own;
      if (clashes(own)) {
        do free = `${key || "histogram"}_${free}`;
        while (this.coords.has(free) || this.#sizes.has(free) || coords.has(free));
      }
      names.set(own, free);
    }
    const renamed = (variable: Variable): Variable =>
      variable.rearranged(
        variable.dims.map((dim) => names.get(dim) ?? dim),
        (view) => view,
      );
    for (const [own, coordinate] of coords) this.coords.set(names.get(own) ?? own, renamed(coordinate));
    for (const dim of first.dims) this.#sizes.set(names.get(dim) ?? dim, first.sizeAlong(dim));
    for (const [own, variable] of variables) {
      const wanted = name === undefined ? (alone ? own : `${key}_${own}`) : key || own;
      this.variables.set(this.#unique(wanted), renamed(variable));
    }
  }
}
