// The plan of a job whose variables lie in different files or in memory, or that takes only a part of its files.

import type { PartOptions, Piece } from "../../../io/index.js";
import { compactVariable, type PlainVariable, ROW, variableFrom } from "../../../src/array/convert/index.js";
import { Labelled, type Variable } from "../../../src/array/index.js";
import { selectAlong, take } from "../../../src/array/select/index.js";
import { show, warn } from "../../../src/base/index.js";
import type { InputFile, Query, Supply } from "../../task/task.js";
import type { Described } from "../agreement.js";
import { checkGaps, checkNoneLeftOver, checkTiles } from "./coverage.js";
import type { HeldArray } from "./held.js";
import { JobSelection, piecesWithin, type Share, withinPiece } from "./selection.js";
import { type Holding, type Sources, sourcesOf } from "./sources.js";
import { compactPositions, type Slots, type Supplier } from "./suppliers.js";

function selectedCoordinate(name: string, plain: PlainVariable, share: Share): PlainVariable {
  const picks = [...share].filter(([dim]) => plain.dims.includes(dim));
  if (picks.length === 0) return plain;
  const coordinate = variableFrom(plain);
  const whole = new Labelled(coordinate, new Map([[name, coordinate]]));
  return compactVariable(picks.reduce((part, [dim, own]) => selectAlong(part, dim, own), whole).coordinate(name));
}

export class Joining {
  /** The job's query, which now knows of all that comes from outside a piece's own file. */
  readonly query: Query;
  readonly selection: JobSelection;
  readonly #sources: Sources;
  readonly #held: readonly HeldArray[];
  /** The primary files that the selection takes anything of, each with its place among them all. */
  readonly #chosen: ReadonlyMap<InputFile, number>;

  /** `complete` says that no file has been left out, whose labels would then be left over in others. */
  constructor(
    holdings: readonly Holding[],
    query: Query,
    held: readonly HeldArray[],
    part: PartOptions,
    complete: boolean,
  ) {
    this.#sources = sourcesOf(holdings, query);
    const { primaries, companions, names } = this.#sources;
    this.#held = held.filter(({ supplier }) => names.includes(supplier.name));
    const suppliers = [...companions, ...this.#held].map(({ supplier }) => supplier);
    this.selection = new JobSelection(primaries, suppliers, part);
    if (complete) checkNoneLeftOver(this.#sources, this.selection);
    const chosen = [...primaries.keys()].filter((k) =>
      [...this.selection.shareOf(k).values()].every(({ length }) => length > 0),
    );
    this.#chosen = new Map((chosen.length > 0 ? chosen : [0]).map((k) => [primaries[k].file, k]));
    checkTiles(this.#sources, this.selection, [...this.#chosen.values()]);
    if (complete && query.reader.gaps !== "allow") checkGaps(this.#sources);
    this.#warnIfItemsMeant();
    this.query = {
      ...query,
      foreign: suppliers.map(({ name, info }) => [name, info]),
      sizes: Array.from(this.selection.foreign, ([dim, { size }]) => [dim, size]),
    };
  }

  /** The files to cut into pieces. */
  get files(): InputFile[] {
    return [...this.#chosen.keys()];
  }

  get companions(): InputFile[] {
    return this.#sources.companions.flatMap(({ files }) => files);
  }

  /** All that the pieces' supplies depend on, as plain data. */
  get context(): unknown {
    const shares = Array.from(this.#chosen.values(), (k) => [...this.selection.shareOf(k)]);
    return [this.companions, this.#held.map(({ plain }) => plain), shares];
  }

  /** In memory a table with lists has a row for each item, and a selection counts those. */
  #warnIfItemsMeant(): void {
    const { primaries, names } = this.#sources;
    const listed = names.find((name) => primaries[0].inventory.lists.includes(name));
    if (listed === undefined || !this.selection.shareOf(0).has(ROW)) return;
    const remedy = "to count the items, read them with openDataset";
    warn(
      "ASSUMED",
      `a job's selection counts the rows of the table, each with all its items of ${show(listed)}; ${remedy}`,
    );
  }

  /** A file's description as if it held just its share of the selection, with what each piece needs from elsewhere. */
  adjusted(described: Described): Described {
    const [{ selection }, k] = [this, this.#chosen.get(described.file) ?? 0];
    const [primary, share] = [this.#sources.primaries[k], selection.shareOf(k)];
    const find = ({ supplier }: { supplier: Supplier }): Slots =>
      supplier.find(primary, (dim) => selection.wanted(k, dim));
    const { companions } = this.#sources;
    const [inFiles, inMemory] = [companions.map(find), this.#held.map(find)];
    const supplyOf = (piece: Piece): Supply => {
      const labelsOf = (dim: string): Variable | undefined => {
        const [{ labels }, range] = [selection.wanted(k, dim), piece.ranges?.find(([own]) => own === dim)];
        return range ? labels?.range(dim, range[1], range[2] - range[1]) : labels;
      };
      const own = [...withinPiece(piece, share)].filter(([dim]) => primary.frame.variable.dims.includes(dim));
      return {
        picks: own.map(([dim, positions]) => [dim, compactPositions(positions)]),
        excerpts: companions.map(({ supplier, files }, c) => [
          supplier.name,
          supplier.excerpt(files, withinPiece(piece, inFiles[c])),
        ]),
        held: this.#held.map((array, h) => [
          array.supplier.name,
          array.partFor(withinPiece(piece, inMemory[h]), labelsOf),
        ]),
      };
    };
    const foreign = [...selection.foreign].flatMap(([dim, { labels }]) =>
      labels && described.dims.includes(dim) ? [[dim, compactVariable(labels)] as const] : [],
    );
    return {
      ...described,
      coords: [...described.coords, ...foreign].map(([name, plain]) => [name, selectedCoordinate(name, plain, share)]),
      shape: described.dims.map((dim, d) => share.get(dim)?.length ?? described.shape[d]),
      timeEnds: described.timeEnds.flatMap(({ dims: [dim] }) => {
        const { labels } = selection.wanted(k, dim);
        return labels?.size ? compactVariable(take(labels, dim, Int32Array.of(0, labels.size - 1))) : [];
      }),
      pieces: piecesWithin(described.pieces, share),
      supplyOf,
    };
  }
}
