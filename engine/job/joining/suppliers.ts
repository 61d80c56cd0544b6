// What a piece needs from outside its own file, matched to it by label: a variable in other files, or an array in memory.

import type { VariableInfo } from "../../../io/index.js";
import {
  checkDistinctLabels,
  checkOneCalendar,
  type Split,
  type Tile,
  Tiling,
} from "../../../src/array/combine/index.js";
import { type Positions, showLabels, type Variable } from "../../../src/array/index.js";
import { take } from "../../../src/array/select/index.js";
import { show, XhistError } from "../../../src/base/index.js";
import { inverted, upTo } from "../../../src/buffer/index.js";
import type { Excerpt, InputFile, Picks } from "../../task/task.js";

/** What a file takes along one dim: its labels, if it has any, and where those positions lie in the whole. */
export interface Wanted {
  readonly labels: Variable | undefined;
  /** The size of the whole, and the places in it, for a match by position. */
  whole(): { readonly size: number; readonly places: Int32Array };
}

/** For each dim of a supplier, the slots of what a file or a piece takes. */
export type Slots = ReadonlyMap<string, Int32Array>;

export function compactPositions(positions: Int32Array): Positions {
  const [start = 0] = positions;
  return positions.every((position, i) => position === start + i)
    ? { start, count: positions.length, step: 1 }
    : positions;
}

/** One variable in one or more parts, which fill a grid. */
export class Supplier {
  readonly name: string;
  readonly info: VariableInfo;
  readonly tiles: readonly Tile[];
  readonly #tiling: Tiling;
  readonly #splits: ReadonlyMap<string, Split>;

  constructor(name: string, info: VariableInfo, tiles: readonly Tile[]) {
    [this.name, this.info, this.tiles] = [name, info, tiles];
    this.#tiling = new Tiling(tiles, `leave one out, or give ${show(name)} in \`with\``);
    this.#splits = new Map(this.#tiling.splits.map((split) => [split.dim, split]));
    for (const { dim, runs, runOf, slots } of this.#tiling.splits)
      for (const [run, { labels }] of runs.entries()) checkDistinctLabels(dim, labels, slots[runOf.indexOf(run)]);
  }

  /** Finds what a file takes. A label that it lacks is refused. */
  find(file: Tile, wanted: (dim: string) => Wanted): Slots {
    return new Map(this.info.dims.map((dim) => [dim, this.#findAlong(file, dim, wanted(dim))]));
  }

  #findAlong(file: Tile, dim: string, { labels, whole }: Wanted): Int32Array {
    const [split, [first]] = [this.#splits.get(dim), this.tiles];
    const own = this.tiles.length > 1 ? `${first.title} and ${this.tiles.length - 1} more` : first.title;
    if (split === undefined || labels === undefined) {
      const { size, places } = whole();
      const odd = this.tiles.find(({ frame }) => frame.variable.sizeAlong(dim) !== size);
      if (odd === undefined && (split?.runs.length ?? 1) === 1)
        return split ? places.map((place) => split.slots[0][place]) : places;
      throw new XhistError(
        "MISMATCH",
        `${show(dim)} has size ${size} in the data of ${file.title}, but ${(odd ?? first).frame.variable.sizeAlong(dim)} in ${(odd ?? first).title}, and not both have labels to match it by`,
      );
    }
    checkOneCalendar(dim, file, first);
    const slots = split.find(labels);
    const lacking = upTo(slots.length).filter((i) => split.runAt(slots[i]) >= split.runs.length);
    if (lacking.length === 0) return slots;
    throw new XhistError(
      "MISMATCH",
      `${this.name.startsWith("\0") ? own : `${show(this.name)}, in ${own},`} lacks the labels ${showLabels(take(labels, dim, lacking))} of ${show(dim)} that ${file.title} has; add what has them, or take the labels that all have with \`sel\``,
    );
  }

  /** The positions of some slots within one part. */
  picksIn(part: number, slots: Slots): Picks {
    return Array.from(slots, ([dim, wanted]) => {
      const own = this.#splits.get(dim)?.slots[part];
      if (own === undefined) return [dim, compactPositions(wanted)];
      const start = own.reduce((a, b) => Math.min(a, b), Infinity);
      const positions = inverted(
        own.map((slot) => slot - start),
        own.length,
      );
      return [dim, compactPositions(wanted.map((slot) => positions[slot - start]))];
    });
  }

  /** What to read, of the files of its parts, for some slots. */
  excerpt(files: readonly InputFile[], slots: Slots, runs: readonly number[] = []): Excerpt {
    const split = this.#tiling.splits[runs.length];
    if (split === undefined) {
      const part = this.#tiling.partAt(runs);
      return { file: files[part], picks: this.picksIn(part, slots) };
    }
    const { dim } = split;
    const wanted = slots.get(dim) ?? upTo(0);
    const runOf = wanted.map((slot) => split.runAt(slot));
    const used = wanted.length > 0 ? [...new Set(runOf)] : [0];
    const members = used.map((run) => upTo(wanted.length).filter((i) => runOf[i] === run));
    const parts = used.map((run, k) =>
      this.excerpt(
        files,
        new Map(slots).set(
          dim,
          members[k].map((i) => wanted[i]),
        ),
        [...runs, run],
      ),
    );
    if (parts.length === 1) return parts[0];
    const order = inverted(Int32Array.from(members.flatMap((own) => [...own])), wanted.length);
    return { dim, parts, order: compactPositions(order) instanceof Int32Array ? order : undefined };
  }
}
