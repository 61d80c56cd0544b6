import { checkLimit, MAX_LABELS, show, XhistError } from "../../base/index.js";
import { allocate, type DType, isBigInt, type Slots, type Stored } from "../../buffer/index.js";
import { commonType } from "../convert/cast.js";
import { labelsLike } from "../convert/times.js";
import { kindOf } from "../coordinate-kind.js";
import { compareKeys, type Key, keyOf, sameValues, showLabel } from "../labels.js";
import { LabelIndex } from "../select/label-index.js";
import { checkKind } from "../select/match.js";
import { Variable } from "../variable.js";

/** How labels are put in order once some part has brought new ones. */
export type LabelOrder = "sorted" | "first";

/** Whether the labels fall in every part that has more than one. */
export function allFall(parts: readonly Variable[]): boolean {
  const long = parts.filter(({ size }) => size > 1);
  const falls = (index: Variable): boolean =>
    compareKeys(index.at(0), index.at(1)) >= 0 && LabelIndex.of(index).direction === -1;
  return long.length > 0 && long.every(falls);
}

/** The labels of many parts along one dim. Each part costs its own labels, and a label keeps the place that it first got. */
export class LabelUnion {
  readonly #dim: string;
  readonly #parts: Variable[] = [];
  /** The most precise spelling of the label in each place. */
  #labels: Stored[] = [];
  #places: Map<Key, number> = new Map();
  #dtype: DType | undefined;
  #float32: boolean = false;
  #firstCount: number = 0;
  #last: { readonly index: Variable; readonly places: Int32Array } | undefined;

  constructor(dim: string) {
    this.#dim = dim;
  }

  get size(): number {
    return this.#labels.length;
  }

  #converted(index: Variable): Variable {
    return this.#parts.length > 0 ? labelsLike(this.#parts[0], index, this.#dim) : index;
  }

  /** Where each label of a part lies; -1 for one that is not here. */
  find(given: Variable): Int32Array {
    if (this.#last?.index.view === given.view) return this.#last.places;
    const { values } = this.#converted(given);
    return new Int32Array(values.length).map((_, i) => this.#places.get(keyOf(values[i], this.#float32)) ?? -1);
  }

  /** Takes in the labels of a part, and tells where each lies. */
  add(given: Variable): Int32Array {
    const index = this.#converted(given);
    if (this.#last?.index.dtype === index.dtype && sameValues(this.#last.index, index)) return this.#last.places;
    if (this.#parts.length > 0) checkKind(this.#dim, this.#parts[0], index);
    const dtype = commonType([this.#dtype ?? index.dtype, index.dtype], `join, along ${show(this.#dim)},`);
    if (index.dtype === "float32" && !this.#float32) {
      this.#float32 = true;
      this.#places = new Map(this.#labels.map((label, place) => [keyOf(label, true), place]));
    }
    const { values } = index;
    const places = new Int32Array(values.length).map((_, i) => {
      const key = keyOf(values[i], this.#float32);
      const known = this.#places.get(key);
      const place = known ?? this.#labels.length;
      if (known === undefined)
        checkLimit(this.#places.set(key, place).size, MAX_LABELS, "labels to match", "join a part at a time");
      if (known === undefined || index.dtype === dtype) this.#labels[place] = values[i];
      return place;
    });
    if (this.#parts.push(index) === 1) this.#firstCount = this.size;
    [this.#dtype, this.#last] = [dtype, { index, places }];
    return places;
  }

  /** With "first", the first part's order stays if it has all the labels, and texts stay in order of appearance. */
  #order(rule: LabelOrder): number[] {
    const order = this.#labels.map((_, place) => place);
    const stays = rule === "first" && (this.#dtype === "string" || this.size === this.#firstCount);
    if (stays || this.#parts.length === 1) return order;
    order.sort((a, b) => compareKeys(this.#labels[a], this.#labels[b]));
    return allFall(this.#parts) ? order.reverse() : order;
  }

  /** Puts the labels in order, and gives them with the place that each had before. They fall if every part's do. */
  settle(rule: LabelOrder): { labels: Variable; order: Int32Array } {
    const order = this.#order(rule);
    const dtype = this.#dtype ?? "float64";
    this.#labels = order.map((place) => this.#labels[place]);
    this.#places = new Map(this.#labels.map((label, place) => [keyOf(label, this.#float32), place]));
    this.#last = undefined;
    const values = allocate(dtype, order.length);
    const slots: Slots = values;
    for (const [i, label] of this.#labels.entries())
      slots[i] = typeof label === "string" || label === null ? label : isBigInt(dtype) ? BigInt(label) : Number(label);
    const bare = Variable.along(this.#dim, values, dtype, this.#parts[0].attrs);
    const labels = bare.withAttrs(kindOf(this.#dim)?.join(this.#parts, bare) ?? bare.attrs);
    return { labels, order: Int32Array.from(order) };
  }
}

/** Refuses labels that would give two elements of a part one place. */
export function checkDistinctLabels(dim: string, index: Variable, places: Int32Array): void {
  const twice = places.toSorted().find((place, i, sorted) => place === sorted[i - 1]);
  if (twice === undefined) return;
  const label = showLabel(index.at(places.indexOf(twice)), index);
  throw new XhistError("MISMATCH", `cannot align along ${show(dim)}: label ${label} occurs twice`);
}
