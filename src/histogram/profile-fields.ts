// Between the Dataset of a profile and the fields that pool.

import { joinVariables } from "../array/combine/index.js";
import { asTimeIf, constant } from "../array/compute/index.js";
import { type Attrs, contentsOf, type Dataset, Labelled, unwrap, Variable, wrapDataset } from "../array/index.js";
import { list, XhistError } from "../base/index.js";
import { allocateFloats } from "../buffer/index.js";
import { contentAttrs } from "./contents.js";
import { withErrors } from "./errors.js";
import { type Frame, framed, inherited } from "./frame.js";
import { PROFILES } from "./pooling.js";

/** The Dataset of these fields. `like` has the dtype and attrs of what was sampled. */
export function profileDataset(
  frame: Frame,
  [count, squares, mean, spread, min, max]: readonly Float64Array[],
  like: Variable,
  weighted: boolean,
  attrs?: Attrs,
): Dataset {
  const variance = spread.map((sum, i) => {
    const freedom = count[i] - squares[i] / count[i];
    // One weighted sample leaves a rounding error here, not zero. Equal samples leave one in the sum, of either sign.
    if (!(Math.abs(freedom) > 4 * Number.EPSILON * Math.abs(count[i]))) return Number.NaN;
    return max[i] - min[i] === 0 ? 0 : sum / freedom;
  });
  const errors = variance.map((own, i) => (own * squares[i]) / count[i] ** 2);
  const sampled = (name: string, values: Float64Array, variances?: Float64Array): [string, Labelled] => {
    const array = framed(frame, name, values, variances);
    return [
      name,
      array.with(asTimeIf(like, array.variable).withAttrs({ ...inherited(like.attrs), ...contentAttrs(name) })),
    ];
  };
  const spreads = framed(frame, "variance", variance);
  return wrapDataset(
    [
      ["count", framed(frame, "count", count, weighted ? squares : count)],
      sampled("mean", mean, errors),
      ["variance", spreads.with(spreads.variable.withAttrs(contentAttrs("variance")))],
      sampled("min", min),
      sampled("max", max),
    ],
    attrs,
  );
}

const NEEDED: readonly string[] = ["count", "mean", "variance"];
const FIELD_DIM = "\0field";

export function isProfileDataset(dataset: Dataset): boolean {
  return NEEDED.every((name) => contentsOf(dataset).arrays.has(name));
}

/** A profile's fields along a leading dim of one array, so that whatever moves bins can move them together. */
export function stackedFields(dataset: Dataset): Labelled {
  const { arrays } = contentsOf(dataset);
  const others = [...arrays.keys()].filter((name) => ![...NEEDED, "min", "max"].includes(name));
  if (others.length > 0)
    throw new XhistError(
      "INVALID_ARGUMENT",
      `a profile pools only its own variables, and this one has ${list(others)} too; leave those out`,
    );
  const counts = withErrors(unwrap(dataset.get("count")), "pooling a profile");
  const { dims, shape, size } = counts.variable;
  const read = (name: string): Float64Array => {
    const own = arrays.get(name)?.variable ?? constant(Number.NaN, counts.variable);
    if (own.dims.length === dims.length && own.dims.every((dim) => dims.includes(dim)))
      return own.broadcast(dims).floats();
    throw new XhistError("MISMATCH", `the ${name} of a profile must have the dims of its count, ${list(dims)}`);
  };
  const [count, squares] = [read("count"), (counts.variable.variances ?? counts.variable).floats()];
  // One sample has no variance, and no spread either.
  const spread = read("variance").map((variance, i) => {
    const freedom = count[i] - squares[i] / count[i];
    return Math.abs(freedom) > 4 * Number.EPSILON * Math.abs(count[i]) ? variance * freedom : 0;
  });
  const all = allocateFloats(PROFILES.empty.length * size);
  for (const [k, field] of [count, squares, read("mean"), spread, read("min"), read("max")].entries())
    all.set(field, k * size);
  return new Labelled(
    Variable.packed([FIELD_DIM, ...dims], [PROFILES.empty.length, ...shape], all),
    counts.coords,
    "the profile",
  );
}

/** The fields of an array from {@link stackedFields}, each in C order; undefined for any other array. */
export function fieldsOf(values: Variable): Variable[] | undefined {
  return values.dims.includes(FIELD_DIM) ? PROFILES.empty.map((_, k) => values.pick(FIELD_DIM, k)) : undefined;
}

export function stackFields(fields: readonly Variable[]): Variable {
  return joinVariables(
    fields,
    FIELD_DIM,
    fields.map(() => 1),
  );
}

/** The inverse of {@link stackedFields}, for fields that came from `like`. */
export function unstackedFields({ variable, coords }: Labelled, like: Dataset): Dataset {
  const fields = fieldsOf(variable) ?? [];
  const [count, squares, ...others] = fields.map((field) => field.floats());
  const weighted = squares.some((sum, i) => !Object.is(sum, count[i]));
  const frame = { dims: fields[0].dims, shape: fields[0].shape, coords };
  const all = profileDataset(
    frame,
    [count, squares, ...others],
    unwrap(like.get("mean")).variable,
    weighted,
    like.attrs,
  );
  return wrapDataset(
    [...contentsOf(all).arrays].filter(([name]) => contentsOf(like).arrays.has(name)),
    like.attrs,
  );
}
