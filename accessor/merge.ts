import { cast } from "../src/array/convert/index.js";
import { type DataArray, Labelled, sameValues, unwrapAll, Variable, wrap } from "../src/array/index.js";
import { checkOptions, oneOf, XhistError } from "../src/base/index.js";
import { binningsOf, COUNTS, type PartFrame, relabel, Total, type TotalJoin } from "../src/histogram/index.js";
import { knownVariances } from "./variances.js";

/** Options of `merge`. */
export interface MergeOptions {
  /** With "outer", labels along kept dims may differ: equal ones add, and new ones extend the dim. Default "exact". */
  readonly join?: "exact" | "outer";
}

function frameOf(array: Labelled): PartFrame {
  const { variable, coords } = array;
  const binnings = binningsOf(array);
  if (!binnings.some(({ normalized }) => normalized))
    return { dims: variable.dims, shape: variable.shape, coords, binnings };
  throw new XhistError(
    "INVALID_ARGUMENT",
    `${array.title} is normalized, and densities do not add; merge the counts, then normalize`,
  );
}

/** The sum of histograms that come one at a time. */
export class RunningSum {
  readonly #first: Labelled;
  readonly #total: Total;
  #errorsKnown: boolean = true;

  /** It starts empty, and takes its name and its order of dims from `first`. */
  constructor(first: Labelled, join: TotalJoin) {
    this.#first = first;
    this.#total = new Total(frameOf(first), COUNTS, join);
  }

  /** Makes room for all of these, so that memory is taken once. */
  expect(arrays: readonly Labelled[]): void {
    for (const array of arrays) this.#total.place(frameOf(array));
    this.#total.settle();
  }

  add(array: Labelled): void {
    const values = cast(array.variable, "float64");
    const variances = knownVariances(values);
    this.#errorsKnown &&= variances !== undefined;
    const fields = variances && !sameValues(variances, values, false) ? [values, variances] : [values];
    this.#total.add(
      this.#total.place(frameOf(array)),
      fields.map((field) => field.floats()),
    );
  }

  result(): Labelled {
    this.#total.settle();
    const { variable, name } = this.#first;
    const [{ dims, shape, coords }, [sums, squares = sums]] = [this.#total.frame(), this.#total.fields];
    const sum = Variable.packed(dims, shape, sums, "float64", variable.attrs, this.#errorsKnown ? squares : undefined);
    return relabel(new Labelled(sum, coords, name), sum, this.#total.binnings);
  }
}

/** Adds histograms up. Categories are matched by label, and axes that have grown are joined; other bins must agree. */
export function merge<D extends string>(histograms: readonly DataArray<D>[], options: MergeOptions = {}): DataArray<D> {
  checkOptions(options, ["join"], "merge");
  const given = unwrapAll(histograms, "merge");
  const sum = new RunningSum(given[0], oneOf<TotalJoin>("join", options.join ?? "exact", ["exact", "outer"]));
  sum.expect(given);
  for (const array of given) sum.add(array);
  return wrap(sum.result());
}
