// `sel` and `isel` of a job. They mean what they would on the joined data, and each file then takes its share.

import type { PartOptions, Piece } from "../../../io/index.js";
import { placesIn, resolveOn } from "../../../io/reader/index.js";
import {
  listedPositions,
  type Tile,
  takenOfEach,
  type WholeDim,
  wholeAlong,
  wholeFrame,
} from "../../../src/array/combine/index.js";
import type { Labelled } from "../../../src/array/index.js";
import { type Selection, selectAlong, take } from "../../../src/array/select/index.js";
import { firstAbove, list, show, unknownName, XhistError } from "../../../src/base/index.js";
import { upTo } from "../../../src/buffer/index.js";
import { compactPositions, type Supplier, type Wanted } from "./suppliers.js";

/** For each selected dim, the positions that a file takes, rising. */
export type Share = ReadonlyMap<string, Int32Array>;

export class JobSelection {
  /** The dims that only suppliers have, as the first of those has them. */
  readonly foreign: Map<string, WholeDim> = new Map();
  readonly #files: readonly Tile[];
  readonly #part: PartOptions;
  readonly #wholes: Map<string, WholeDim> = new Map();
  readonly #selections: ReadonlyMap<string, Selection>;
  readonly #shares: Map<string, Int32Array>[];

  constructor(files: readonly Tile[], suppliers: readonly Supplier[], part: PartOptions) {
    [this.#files, this.#part] = [files, part];
    for (const { info, tiles } of suppliers) {
      for (const dim of info.dims) {
        const whole = !files[0].frame.variable.dims.includes(dim) && !this.foreign.has(dim) && wholeAlong(tiles, dim);
        if (whole) this.foreign.set(dim, { ...whole, places: new Array(files.length).fill(upTo(whole.size)) });
      }
    }
    const named = new Map(Object.keys({ ...part.isel, ...part.sel }).map((dim) => [dim, this.whole(dim)]));
    const { along, points } = resolveOn(wholeFrame(named), part, "the files");
    if (points.size > 0)
      throw new XhistError(
        "UNSUPPORTED",
        `a job selects no points along ${list([...points.keys()])}; read them with openDataset, which takes the same selection, or give plain lists for every combination of their labels`,
      );
    [this.#selections, this.#shares] = [along, files.map(() => new Map())];
    for (const [dim, selection] of along) {
      const positions = listedPositions(selection);
      if (new Set(positions).size < positions.length)
        throw new XhistError(
          "INVALID_ARGUMENT",
          `the selection along ${show(dim)} takes a place twice, and a job reads each once`,
        );
      for (const [k, own] of takenOfEach(this.whole(dim), selection).entries()) {
        if (own === undefined) throw unknownName("dim", dim, files[k].title, files[k].frame.variable.dims);
        this.#shares[k].set(dim, own);
      }
    }
  }

  whole(dim: string): WholeDim {
    const [{ title, frame }] = this.#files;
    const whole = this.#wholes.get(dim) ?? this.foreign.get(dim) ?? wholeAlong(this.#files, dim);
    if (whole === undefined) throw unknownName("dim", dim, title, [...frame.variable.dims, ...this.foreign.keys()]);
    this.#wholes.set(dim, whole);
    return whole;
  }

  shareOf(file: number): Share {
    return this.#shares[file];
  }

  /** What a file takes along a dim. */
  wanted(file: number, dim: string): Wanted {
    const picks = this.#shares[file].get(dim);
    const labels = this.foreign.get(dim)?.labels ?? this.#files[file].frame.index(dim);
    return {
      labels: labels && picks ? take(labels, dim, picks) : labels,
      whole: () => {
        const { size, places } = this.whole(dim);
        const own = places[file] ?? upTo(0);
        return { size, places: picks?.map((position) => own[position]) ?? own };
      },
    };
  }

  /** The positions that `sel` takes of other labels along a dim. `isel` counts along the files' own, and takes none of them. */
  takenOf(dim: string, other: WholeDim): Int32Array {
    const { isel = {}, sel = {}, wrap = {}, ...options } = this.#part;
    if (!Object.hasOwn(sel, dim)) return upTo(Object.hasOwn(isel, dim) ? 0 : other.size);
    const part = { ...options, sel: { [dim]: sel[dim] }, wrap: Object.hasOwn(wrap, dim) ? { [dim]: wrap[dim] } : {} };
    return listedPositions(resolveOn(wholeFrame(new Map([[dim, other]])), part, "the files").along.get(dim) ?? upTo(0));
  }

  /** Puts a result in the selection's order. One label drops its dim, and stays as a scalar coordinate. */
  arranged(array: Labelled): Labelled {
    return [...this.#selections].reduce((result, [dim, selection]) => {
      const whole = this.whole(dim);
      const isOne = typeof selection === "number";
      if (!result.variable.dims.includes(dim))
        return isOne && whole.labels ? result.withCoord(dim, whole.labels.pick(dim, selection)) : result;
      if (isOne) return selectAlong(result, dim, 0);
      const places = placesIn(dim, whole, selection, result.index(dim)).filter((place) => place >= 0);
      return selectAlong(result, dim, compactPositions(places));
    }, array);
  }
}

/** The pieces that hold anything of a file's share, with their ranges counted in that. */
export function piecesWithin(pieces: readonly Piece[], share: Share): Piece[] {
  if (share.size === 0) return [...pieces];
  if ([...share.values()].some(({ length }) => length === 0)) return [];
  const rising = new Map(Array.from(share, ([dim, own]) => [dim, Float64Array.from(own)]));
  return pieces.flatMap((piece) => {
    const ranges = (piece.ranges ?? []).map(([dim, start, stop]) => {
      const own = rising.get(dim);
      return own
        ? ([dim, firstAbove(own, start - 1), firstAbove(own, stop - 1)] as const)
        : ([dim, start, stop] as const);
    });
    return ranges.every(([, start, stop]) => stop > start) ? { ...piece, ranges } : [];
  });
}

/** The part of a file's positions, along each of some dims, that one of its pieces has. */
export function withinPiece({ ranges = [] }: Piece, positions: Share): Share {
  const part = new Map(positions);
  for (const [dim, start, stop] of ranges)
    if (part.has(dim)) part.set(dim, part.get(dim)?.subarray(start, stop) ?? upTo(0));
  return part;
}
