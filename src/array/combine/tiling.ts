// How parts, such as the files of a run, fit together by their labels.

import { firstAbove, list, oneOf, printable, show, sizeOf, XhistError } from "../../base/index.js";
import { packedStrides } from "../../buffer/index.js";
import { checkCalendars, scaleOf } from "../../time/index.js";
import { instantsOf, onScale } from "../convert/times.js";
import type { Labelled } from "../labelled.js";
import { compareKeys, showLabel, showLabels } from "../labels.js";
import { LabelIndex } from "../select/label-index.js";
import type { Variable } from "../variable.js";
import { allFall, LabelUnion } from "./label-union.js";

/** Options of whatever puts parts together by their labels. */
export interface CombineOptions {
  /** A stretch of labels between two parts that none has is refused, as a likely missing file, unless this is `"allow"`. */
  readonly gaps?: "refuse" | "allow";
}

export function allowsGaps({ gaps = "refuse" }: CombineOptions): boolean {
  return oneOf("gaps", gaps, ["refuse", "allow"]) === "allow";
}

/** A part: how messages name it, and an array with its dims and labels. */
export interface Tile {
  readonly title: string;
  readonly frame: Labelled;
}

/** Labels along one dim that some parts have and the others do not touch. */
interface Run {
  readonly labels: Variable;
  readonly title: string;
}

/** Refuses labels of two calendars, by the names of the parts. */
export function checkOneCalendar(dim: string, first: Tile, other: Tile): void {
  const [scale, own] = [first, other]
    .map(({ frame }) => frame.coords.get(dim))
    .map((labels) => labels && scaleOf(labels));
  if (scale && own) checkCalendars(scale, own, `${show(dim)}, of ${first.title} and ${other.title},`);
}

/** The runs into which some parts cut one dim. */
export class Split {
  readonly dim: string;
  /** In the order in which they first came. */
  readonly runs: Run[] = [];
  /** For each part, its run, and the slots of its labels. */
  readonly runOf: number[] = [];
  readonly slots: Int32Array[] = [];
  readonly #union: LabelUnion;
  /** The first slot of each run, and the end of the last. */
  readonly #starts: Float64Array;

  constructor(dim: string, tiles: readonly Tile[]) {
    this.dim = dim;
    this.#union = new LabelUnion(dim);
    this.#starts = new Float64Array(tiles.length + 1).fill(Infinity).fill(0, 0, 1);
    for (const tile of tiles) {
      checkOneCalendar(dim, tiles[0], tile);
      this.#add({ labels: tile.frame.coordinate(dim), title: tile.title });
    }
  }

  #add(part: Run): void {
    const before = this.#union.size;
    const slots = this.#union.add(part.labels);
    const shared = slots.findIndex((slot) => slot < before);
    const run = shared < 0 ? this.runs.push(part) - 1 : this.runAt(slots[shared]);
    if (shared < 0) this.#starts[run + 1] = this.#union.size;
    const { labels, title } = this.runs[run];
    if (labels.size !== slots.length || slots.some((slot) => slot < this.#starts[run] || slot >= this.#starts[run + 1]))
      throw new XhistError(
        "MISMATCH",
        `${title} and ${part.title} overlap along ${show(this.dim)}: both have ${showLabel(part.labels.at(shared), part.labels)}, among ${showLabels(labels)} and ${showLabels(part.labels)}; leave one out, or select from each and use concat`,
      );
    this.runOf.push(run);
    this.slots.push(slots);
  }

  /** The run that has a slot; the number of runs if none does. */
  runAt(slot: number): number {
    return firstAbove(this.#starts, slot) - 1;
  }

  /** The slot of each of some labels. */
  find(labels: Variable): Int32Array {
    return this.#union.add(labels);
  }

  /** The runs from one end of the dim to the other. Texts have no order, and stay as they came. */
  order(): number[] {
    const { dim, runs } = this;
    const order = [...runs.keys()];
    if (runs.length < 2 || runs[0].labels.dtype === "string") return order;
    const labels = runs.map((run) => onScale(scaleOf(runs[0].labels), run.labels, show(dim)));
    const sign = allFall(labels) ? -1 : 1;
    const ends = labels.map((own) => LabelIndex.of(own).keys).map((keys) => [keys[0], keys[keys.length - 1]]);
    order.sort((a, b) => compareKeys(ends[a][0], ends[b][0]));
    for (const [k, run] of order.entries()) {
      const last = order[k - 1];
      if (k > 0 && compareKeys(ends[last][1], ends[run][0]) >= 0)
        throw new XhistError(
          "MISMATCH",
          `the labels of ${show(dim)} in ${runs[last].title}, ${showLabels(runs[last].labels)}, and in ${runs[run].title}, ${showLabels(runs[run].labels)}, lie among each other; use concat and sortBy`,
        );
    }
    return sign < 0 ? order.reverse() : order;
  }

  /** A step between two runs that is far longer than any within them, or for single times the shortest, is likely a missing part. */
  findGap(): string | undefined {
    const runs = this.order().map((run) => this.runs[run]);
    if (runs.length < 2 || runs[0].labels.dtype === "string") return undefined;
    const places = runs.map(({ labels }) => {
      const scale = scaleOf(labels);
      return (scale ? instantsOf(labels, scale) : labels.floats()).toSorted();
    });
    // The runs may rise or fall, and each may have its own labels in any order.
    const steps = places
      .slice(1)
      .map((own, k) => Math.max(own[0] - places[k][places[k].length - 1], places[k][0] - own[own.length - 1]));
    let usual = 0;
    for (const own of places)
      for (let i = 1; i < own.length; i++) usual = Math.max(usual, Math.abs(own[i] - own[i - 1]));
    if (usual === 0) usual = scaleOf(runs[0].labels) ? steps.reduce((a, b) => Math.min(a, b)) : Infinity;
    const gaps = [...steps.keys()].filter((k) => steps[k] > 1.5 * usual);
    if (gaps.length === 0) return undefined;
    const [{ labels, title }, next] = runs.slice(gaps[0]);
    const more = gaps.length > 1 ? `, and ${gaps.length - 1} more` : "";
    return `${show(this.dim)} has a gap between ${title}, which ends at ${showLabel(labels.at(labels.size - 1), labels)}, and ${next.title}, which starts at ${showLabel(next.labels.at(0), next.labels)}${more}; add what is missing, or set gaps: "allow"`;
  }

  checkNoGap(): void {
    const gap = this.findGap();
    if (gap !== undefined) throw new XhistError("MISMATCH", gap);
  }
}

/** The runs along a dim; or where the parts overlap there or lie among each other, the error that says so. */
export function trySplit(dim: string, tiles: readonly Tile[]): Split | XhistError {
  try {
    const split = new Split(dim, tiles);
    split.order();
    return split;
  } catch (error) {
    if (error instanceof XhistError) return error;
    throw error;
  }
}

/** Parts that fill a grid, each place of it once. Anything else is refused, by their names. */
export class Tiling {
  /** One for each dim that all the parts have labels along. */
  readonly splits: readonly Split[];
  readonly #parts: Map<number, number> = new Map();
  readonly #steps: readonly number[];

  /** `remedy` is for two parts in one place. */
  constructor(tiles: readonly Tile[], remedy: string) {
    const dims = tiles[0].frame.variable.dims.filter((dim) => tiles.every(({ frame }) => frame.index(dim)));
    this.splits = dims.map((dim) => new Split(dim, tiles));
    const counts = this.splits.map(({ runs }) => runs.length);
    this.#steps = packedStrides(counts);
    for (const [k, { title }] of tiles.entries()) {
      const cell = this.#cell(this.splits.map(({ runOf }) => runOf[k]));
      const other = this.#parts.get(cell);
      if (other !== undefined)
        throw new XhistError(
          "MISMATCH",
          `${tiles[other].title} and ${title} overlap: no labels of theirs (${list(dims)}) tell them apart; ${remedy}`,
        );
      this.#parts.set(cell, k);
    }
    let hole = 0;
    while (this.#parts.has(hole)) hole++;
    if (hole === sizeOf(counts)) return;
    const places = this.splits.flatMap(({ dim, runs }, d) => {
      const { labels, title } = runs[Math.floor(hole / this.#steps[d]) % runs.length];
      return runs.length > 1 ? `${printable(dim)} ${showLabels(labels)}, as in ${title}` : [];
    });
    throw new XhistError(
      "MISMATCH",
      `the parts leave a gap: none has ${places.join(", with ")}; add it, or leave out its neighbours`,
    );
  }

  #cell(runs: readonly number[]): number {
    return runs.reduce((cell, run, d) => cell + run * this.#steps[d], 0);
  }

  /** The part that has these runs, one for each split. */
  partAt(runs: readonly number[]): number {
    return this.#parts.get(this.#cell(runs)) ?? -1;
  }
}
