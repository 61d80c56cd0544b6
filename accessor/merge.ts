import {
  contentsOf,
  type DataArray,
  Dataset,
  Labelled,
  sameValues,
  unwrapAll,
  Variable,
  wrap,
  wrapDataset,
} from "../src/array/index.js";
import { unitsDifference } from "../src/axis/index.js";
import { checkOptions, list, oneOf, XhistError } from "../src/base/index.js";
import {
  binningsOf,
  COUNTS,
  checkAddsUp,
  fieldsOf,
  isProfileDataset,
  type PartFrame,
  PROFILES,
  relabel,
  stackedFields,
  stackFields,
  Total,
  type TotalJoin,
  unstackedFields,
  withLostErrors,
  withStatedErrors,
} from "../src/histogram/index.js";
import { efficiencyOf, efficiencyParts } from "./efficiency.js";

/** Options of `merge`. */
export interface MergeOptions {
  /** With "outer", labels along kept dims may differ: equal ones add, and new ones extend the dim. Default "exact". */
  readonly join?: "exact" | "outer";
}

/** The frame of a histogram or of a profile's fields, and the fields that add up. */
function partOf(array: Labelled): { frame: PartFrame; fields: () => Float64Array[]; known: boolean } {
  const { variable, coords } = withStatedErrors(array);
  const binnings = binningsOf(array);
  checkAddsUp(array, "merge");
  if (binnings.some(({ normalized }) => normalized))
    throw new XhistError(
      "INVALID_ARGUMENT",
      `${array.title} is normalized, and densities do not add; merge the counts, then normalize`,
    );
  const { variances } = variable;
  const own =
    fieldsOf(array.variable) ??
    (variances && !sameValues(variances, variable, false) ? [variable, variances] : [variable]);
  const frame = { dims: own[0].dims, shape: own[0].shape, coords, binnings };
  return { frame, fields: () => own.map((field) => field.floats()), known: variances !== undefined };
}

/** The sum of arrays that come one at a time. It starts empty, and takes its name and its order of dims from `first`. */
class ArraySum {
  readonly #first: Labelled;
  readonly #total: Total;
  #errorsKnown: boolean = true;

  constructor(first: Labelled, join: TotalJoin) {
    this.#first = first;
    this.#total = new Total(partOf(first).frame, fieldsOf(first.variable) ? PROFILES : COUNTS, join);
  }

  /** Makes room for all of these, so that memory is taken once. */
  expect(arrays: readonly Labelled[]): void {
    for (const array of arrays) this.#total.place(partOf(array).frame);
    this.#total.settle();
  }

  add(array: Labelled): void {
    const { frame, fields, known } = partOf(array);
    this.#total.add(this.#total.place(frame), fields());
    this.#errorsKnown &&= known;
  }

  result(): Labelled {
    this.#total.settle();
    const [{ variable, name }, { dims, shape, coords, binnings }, { fields }] = [
      this.#first,
      this.#total.frame(),
      this.#total,
    ];
    const sum = Variable.packed(dims, shape, fields[0], "float64", { ...variable.attrs }, fields[1] ?? fields[0]);
    const values = fieldsOf(variable)
      ? stackFields(fields.map((field) => Variable.packed(dims, shape, field)))
      : this.#errorsKnown
        ? sum
        : withLostErrors(sum);
    return relabel(new Labelled(values, coords, name), values, binnings);
  }
}

/** What adds up in a Dataset, by name, and how the sums make one like it again. */
function summands(dataset: Dataset): {
  arrays: ReadonlyMap<string, Labelled>;
  rebuild(sums: ReadonlyMap<string, Labelled>): Dataset;
} {
  if (isProfileDataset(dataset)) {
    return {
      arrays: new Map([["a profile", stackedFields(dataset)]]),
      rebuild: (sums) => unstackedFields([...sums.values()][0], dataset),
    };
  }
  const parts = efficiencyParts(dataset);
  return {
    arrays: contentsOf(parts?.counts ?? dataset).arrays,
    rebuild: (sums) =>
      parts ? efficiencyOf(wrapDataset(sums), dataset, parts.options) : wrapDataset(sums, dataset.attrs),
  };
}

/** The sum of Datasets that come one at a time: profiles, efficiencies, or several histograms each. It starts empty. */
export class DatasetSum {
  readonly #first: Dataset;
  readonly #sums: ReadonlyMap<string, ArraySum>;

  constructor(first: Dataset, join: TotalJoin) {
    this.#first = first;
    this.#sums = new Map([...summands(first).arrays].map(([name, array]) => [name, new ArraySum(array, join)]));
  }

  add(dataset: Dataset): void {
    const { arrays } = summands(dataset);
    const [names, own] = [this.#sums, arrays].map((all) => list([...all.keys()].sort()));
    if (names !== own || arrays.size !== this.#sums.size)
      throw new XhistError("MISMATCH", `it has ${own}, and those before it ${names}; merge what they have in common`);
    if (isProfileDataset(dataset)) {
      const difference = unitsDifference(this.#first.get("mean").attrs, dataset.get("mean").attrs);
      if (difference)
        throw new XhistError("MISMATCH", `cannot merge the means of profiles: ${difference.replace(/;.*/, "")}`);
    }
    for (const [name, array] of arrays) this.#sums.get(name)?.add(array);
  }

  result(): Dataset {
    return summands(this.#first).rebuild(new Map([...this.#sums].map(([name, sum]) => [name, sum.result()])));
  }
}

/**
 * Adds histograms up, or pools the Datasets of `profile` or `efficiency`. Categories are matched by label, and axes that
 * have grown are joined; other bins must agree.
 *
 * @example
 * merge([histogram(["a", "b"]), histogram(["b", "c"])]).toArray(); // → [1, 2, 1]
 */
export function merge<D extends string>(histograms: readonly DataArray<D>[], options?: MergeOptions): DataArray<D>;
export function merge(datasets: readonly Dataset[], options?: MergeOptions): Dataset;
export function merge(given: readonly (DataArray | Dataset)[], options: MergeOptions = {}): DataArray | Dataset {
  checkOptions(options, ["join"], "merge");
  const join = oneOf<TotalJoin>("join", options.join ?? "exact", ["exact", "outer"]);
  if (Array.isArray(given) && given.length > 0 && given.every((own) => own instanceof Dataset)) {
    const sum = new DatasetSum(given[0], join);
    for (const dataset of given) sum.add(dataset);
    return sum.result();
  }
  const arrays = unwrapAll(given, "merge");
  const sum = new ArraySum(arrays[0], join);
  sum.expect(arrays);
  for (const array of arrays) sum.add(array);
  return wrap(sum.result());
}
