import { keyOf } from "../array/index.js";
import { checkLimit, isDate, MAX_LABELS, mustBe, show, XhistError } from "../base/index.js";
import { isMissing, type Scalar } from "../buffer/index.js";
import { Axis, type Flow, MAX_AUTOMATIC_BINS } from "./axis.js";

/** What names a category. */
export type Label = string | number | bigint | boolean;

/** All that defines a {@link LabelAxis}. */
export interface LabelTraits {
  readonly binType: "IntCategory" | "StrCategory" | "Boolean";
  readonly labels: readonly Label[];
  readonly overflow: boolean;
  readonly growth?: boolean;
  /** Finds a value's bin by something other than its equality with a label. */
  readonly classify?: (value: Scalar) => number;
  /** The patterns that `classify` tries, if that is all it does: unlike a function, they can be sent elsewhere. */
  readonly patterns?: readonly RegExp[];
}

const SCALARS: readonly string[] = ["string", "number", "bigint", "boolean"];

function labelKey(label: Scalar): unknown {
  if (typeof label === "string" || typeof label === "number") return label;
  return typeof label === "bigint"
    ? keyOf(label, false)
    : typeof label === "boolean" || isDate(label)
      ? Number(label)
      : label;
}

/** Checks labels, which must be all strings or all integers, and names their kind. */
export function categoryType(labels: readonly unknown[]): "IntCategory" | "StrCategory" {
  const strings = labels.length === 0 || typeof labels[0] === "string";
  const isInteger = (label: unknown): boolean =>
    Number.isSafeInteger(label) || (typeof label === "bigint" && BigInt.asIntN(64, label) === label);
  for (const label of labels) {
    if (strings ? typeof label !== "string" : !isInteger(label))
      throw mustBe("categories", "all strings or all integers", label);
  }
  return strings ? "StrCategory" : "IntCategory";
}

/** An axis with one bin for each label. */
export class LabelAxis extends Axis {
  readonly binType: "IntCategory" | "StrCategory" | "Boolean";
  readonly size: number;
  readonly underflow: boolean = false;
  readonly overflow: boolean;
  readonly growth: boolean;
  /** The label of each bin. */
  readonly labels: readonly Label[];
  /** @internal */
  readonly classify: ((value: Scalar) => number) | undefined;
  /** @internal */
  readonly patterns: readonly RegExp[] | undefined;
  /** Shared with the axes that grow from this one, so it may hold places from `size` on, which are theirs. */
  readonly #places: Map<unknown, number>;

  /** @internal */
  constructor(
    { binType, labels, overflow, growth = false, classify, patterns }: LabelTraits,
    places: Map<unknown, number> = new Map(),
  ) {
    super();
    checkLimit(labels.length, MAX_LABELS, "categories", "use fewer");
    this.binType = binType;
    this.size = labels.length;
    this.overflow = overflow;
    this.growth = growth;
    this.labels = labels;
    this.classify = classify;
    this.patterns = classify && patterns;
    this.#places = places;
    for (let i = places.size; i < labels.length; i++) {
      if (places.has(labelKey(labels[i]))) {
        throw new XhistError("INVALID_BINS", `the category ${show(labels[i])} occurs twice; give each once`);
      }
      places.set(labelKey(labels[i]), i);
    }
  }

  /** The label of bin `i`. */
  value(i: number): Label {
    if (typeof i !== "number" || this.labels[i] === undefined)
      throw mustBe("a bin's index", `a whole number from 0 to ${this.size - 1}`, i);
    return this.labels[i];
  }

  index(value: Scalar | null | undefined): number {
    if (value === null || value === undefined || isMissing(isDate(value) ? value.getTime() : value)) return Number.NaN;
    if (this.classify !== undefined) return this.classify(value);
    const place = this.placeOf(value);
    if (place < this.size) return place;
    const isBoolean = this.binType === "Boolean";
    if (!(isDate(value) || SCALARS.includes(typeof value)) || (isBoolean && typeof value === "string")) {
      throw mustBe(`a value on an axis of ${this.binType} bins`, isBoolean ? "true or false" : "one label", value);
    }
    return isBoolean ? this.placeOf(Number(value) !== 0) : this.size;
  }

  /** The bin with this label, or `size`. @internal */
  placeOf(label: Scalar): number {
    return Math.min(this.#places.get(labelKey(label)) ?? this.size, this.size);
  }

  /** A copy with some traits changed. @internal */
  changed(
    traits: Partial<LabelTraits>,
    places: Map<unknown, number> | undefined = traits.labels ? undefined : this.#places,
  ): this {
    const { binType, labels, overflow, growth, classify, patterns } = this;
    return new LabelAxis({ binType, labels, overflow, growth, classify, patterns, ...traits }, places) as this;
  }

  /** @internal */
  withFlow({ overflow }: Flow): this {
    return overflow === this.overflow ? this : this.changed({ overflow });
  }

  /** @internal */
  part(start: number, stop: number, { overflow }: Flow): this {
    const growth = this.growth && stop - start === this.size;
    return this.changed({ labels: this.labels.slice(start, stop), overflow, growth, classify: undefined });
  }

  /** The axis with bins for these new labels after its own. @internal */
  grown(added: readonly Label[]): this {
    if (added.length === 0) return this;
    checkLimit(
      this.size + added.length,
      MAX_AUTOMATIC_BINS,
      "categories",
      "list the ones that matter with axis.category",
    );
    const labels = [...this.labels, ...added];
    const binType = this.binType === "Boolean" ? "Boolean" : categoryType([labels[0], ...added]);
    // An axis that starts empty is often kept as a pattern, and should not hold on to all that grew from it.
    return this.changed(
      { labels, binType },
      this.size > 0 && this.#places.size === this.size ? this.#places : undefined,
    );
  }
}
