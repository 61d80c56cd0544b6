// The dims of a total. Each gives the positions of a part their slots, which later parts never move.
// `settle` numbers the slots in their final order, and gives the number that each had.

import { checkDistinctLabels, LabelUnion } from "../array/combine/index.js";
import { attrsOn } from "../array/convert/index.js";
import { sameValues, type Variable } from "../array/index.js";
import { checkSize, positionsIn } from "../array/select/index.js";
import { EdgeAxis, embedding, movedTo, union, unitsDifference } from "../axis/index.js";
import { show, XhistError } from "../base/index.js";
import { upTo } from "../buffer/index.js";
import type { Binning } from "./binning.js";
import type { Frame } from "./frame.js";
import { binPlaces } from "./regroup.js";

/** How the kept dims of parts are joined. */
export type TotalJoin =
  /** Every part has the labels of the first, in any order. */
  | "exact"
  /** New labels extend the dim, which is then sorted. */
  | "outer"
  /** The same, as for files: the first order stays where it can, and a part's own equal labels add too. */
  | "files";

/** A dim that is no bins dim. */
export class KeptDim {
  /** The labels, as of the last `settle`. */
  labels: Variable | undefined;
  readonly #dim: string;
  readonly #join: TotalJoin;
  readonly #length: number;
  /** Made once two parts differ. Until then labels may repeat, since each position has its own slot. */
  #union: LabelUnion | undefined;

  constructor(dim: string, first: Frame, join: TotalJoin) {
    this.#dim = dim;
    this.#join = join;
    this.#length = first.shape[first.dims.indexOf(dim)];
    this.labels = first.coords.get(dim);
    if (this.labels && join === "files") this.#union = new LabelUnion(dim);
  }

  get size(): number {
    return this.#union?.size ?? this.#length;
  }

  add({ dims, shape, coords }: Frame): Int32Array {
    const [dim, size] = [this.#dim, shape[dims.indexOf(this.#dim)]];
    const own = coords.get(dim);
    if (own === undefined || this.labels === undefined) {
      checkSize(dim, this.size, size, "another");
      this.labels ??= own;
      return upTo(size);
    }
    if (this.#union === undefined) {
      if (this.#join === "exact") return positionsIn(dim, this.labels, own) ?? upTo(size);
      if (sameValues(this.labels, own)) return upTo(size);
      this.#union = new LabelUnion(dim);
      checkDistinctLabels(dim, this.labels, this.#union.add(this.labels));
    }
    const places = this.#union.add(own);
    if (this.#join === "outer") checkDistinctLabels(dim, own, places);
    return places;
  }

  find(part: Frame): Int32Array {
    const own = part.coords.get(this.#dim);
    return own && this.#union ? this.#union.find(own) : this.add(part);
  }

  settle(): Int32Array {
    if (this.#union === undefined) return upTo(this.size);
    const { labels, order } = this.#union.settle(this.#join === "files" ? "first" : "sorted");
    this.labels = labels;
    return order;
  }
}

/** A bins dim. Its axis comes to cover those of all the parts. */
export class BinsDim {
  binning: Binning;
  /** The slot of each bin, flow bins too, once they are not in order. */
  #slots: Int32Array | undefined;

  constructor(binning: Binning) {
    this.binning = binning;
  }

  get size(): number {
    return this.binning.axis.extent;
  }

  #onOwnScale(part: Binning): Binning {
    const [{ axis, attrs, variable }, own] = [part, this.binning.axis];
    if (!(axis instanceof EdgeAxis && own instanceof EdgeAxis && axis.time && own.time)) return part;
    return { ...part, axis: movedTo(own.time, axis, show(variable)), attrs: attrsOn(own.time, attrs) };
  }

  /** The binning that would cover a part too. It changes nothing, and refuses bins that do not add. */
  covering(given: Binning): Binning {
    const own = this.#onOwnScale(given);
    const { variable, axis, attrs } = this.binning;
    const difference = unitsDifference(attrs, own.attrs);
    if (difference !== undefined)
      throw new XhistError("MISMATCH", `cannot merge the bins of ${show(variable)}: ${difference}`);
    const measured = attrs.units === undefined && own.attrs.units !== undefined;
    return {
      ...this.binning,
      axis: axis === own.axis ? axis : union(variable, axis, own.axis),
      attrs: measured ? own.attrs : attrs,
    };
  }

  /** Goes over to an axis that has all the bins of its own. */
  widen(binning: Binning): void {
    const [before, after] = [this.binning.axis, binning.axis];
    this.binning = binning;
    if (after.extent === before.extent) return;
    const [slots, moved] = [new Int32Array(after.extent).fill(-1), binPlaces(before, after, embedding(before, after))];
    for (let i = 0; i < moved.length; i++) slots[moved[i]] = this.#slots?.[i] ?? i;
    for (let i = 0, next = before.extent; i < slots.length; i++) if (slots[i] < 0) slots[i] = next++;
    this.#slots = slots;
  }

  find(given: Binning): Int32Array {
    const { axis } = this.#onOwnScale(given);
    const [whole, slots] = [this.binning.axis, this.#slots];
    const places = binPlaces(axis, whole, embedding(axis, whole));
    return slots ? places.map((place) => slots[place]) : places;
  }

  settle(): Int32Array {
    const order = this.#slots ?? upTo(this.size);
    this.#slots = undefined;
    return order;
  }
}
