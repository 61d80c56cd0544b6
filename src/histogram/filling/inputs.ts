import { logical } from "../../array/compute/index.js";
import { type ArrayInput, toVariable } from "../../array/convert/index.js";
import {
  type AnyArray,
  type Coords,
  coordsWithin,
  DataArray,
  type DimList,
  Labelled,
  NO_COORDS,
  unwrap,
  Variable,
} from "../../array/index.js";
import { match } from "../../array/select/index.js";
import { mustBe, oneOf, show, unknownName, XhistError } from "../../base/index.js";
import type { Scalar } from "../../buffer/index.js";
import type { Samples } from "../../fill/index.js";
import { fillExtras } from "./extras.js";

/** Values to bin: a DataArray, or a plain or typed array. */
export type Values<D extends string = string> = AnyArray<D> | ArrayInput<Scalar>;

/** Which samples count, and for how much. */
export interface SampleOptions<Summed extends string = string, Extra extends string = string> {
  /** The dims to sum over. Default: all that the binned variables have. */
  readonly dims?: DimList<Summed>;
  /** The weight of each sample. A dim that only the weights have stays in the result. */
  readonly weights?: AnyArray<Extra> | ArrayInput<number | bigint | boolean>;
  /** Counts only the samples where this is true. A dim that only the mask has stays in the result. */
  readonly where?: AnyArray<Extra> | ArrayInput<number | boolean>;
  /** "overflow" counts missing values in the overflow bin, as Boost.Histogram does. Default "skip". */
  readonly nan?: "skip" | "overflow";
}

/** The inputs of a histogram, matched by label and broadcast. */
export interface Inputs {
  readonly samples: Samples;
  /** The name of each binned variable. */
  readonly names: readonly string[];
  /** The dims that stay, their sizes and their coordinates. */
  readonly dims: readonly string[];
  readonly shape: readonly number[];
  readonly coords: Coords;
}

/** A plain array takes the dims of the data, whose shape it must have. */
function label(input: unknown, role: string, like: Variable | undefined): Labelled {
  if (input instanceof DataArray) return unwrap(input);
  if (input === undefined || input === null) throw mustBe(role, "a DataArray or an array", input);
  const variable = toVariable(input);
  const { view, dtype, shape } = variable;
  if (like === undefined || shape.length === 0) return new Labelled(variable);
  if (shape.length !== like.shape.length || shape.some((size, d) => size !== like.shape[d])) {
    throw new XhistError(
      "MISMATCH",
      `${role} has shape ${show(shape)}, but the data has ${show(like.shape)}; give that shape, or a DataArray, which broadcasts by name`,
    );
  }
  return new Labelled(new Variable(like.dims, view, dtype));
}

function defaultName(index: number): string {
  return "xyz"[index] ?? `x${index}`;
}

/** Unnamed variables are x, y and z by their place, or the next name that is free. */
function namesOf(variables: readonly Labelled[]): string[] {
  const names = variables.map(({ name }) => name);
  return names.map((given, k) => {
    if (given !== undefined && names.indexOf(given) < k) {
      throw new XhistError("INVALID_ARGUMENT", `two of the variables are named ${show(given)}; rename one`);
    }
    for (let next = k; names[k] === undefined; next++)
      if (!names.includes(defaultName(next))) names[k] = defaultName(next);
    return names[k];
  }) as string[];
}

export function readInputs(
  data: readonly unknown[],
  options: SampleOptions & { readonly by?: unknown },
  riders: readonly unknown[] = [],
  given?: readonly string[],
  alsoWhere?: Labelled,
): Inputs {
  const { weights, where, dims: over } = options;
  const labelled = data.find((input) => input instanceof DataArray);
  let like = labelled === undefined ? undefined : unwrap(labelled).variable;
  const arrays = data.map((input) => {
    const array = label(input, "a variable", like);
    if (!like && array.variable.dims.length > 0) like = array.variable;
    return array;
  });
  const names = given ?? namesOf(arrays);
  const add = (input: unknown, role: string): number => {
    const array = label(input, role, like ?? arrays[0].variable);
    array.checkNumeric(role, role === "the sample");
    return arrays.push(array) - 1;
  };
  const others = riders.map((rider) => add(rider, "the sample"));
  const w = weights === undefined || weights === null ? -1 : add(weights, "weights");
  let m = where === undefined || where === null ? -1 : add(where, "where");
  adoptDims(arrays, data);
  if (alsoWhere && m < 0) m = arrays.push(alsoWhere) - 1;
  else if (alsoWhere) arrays[m] = logical("and", arrays[m], alsoWhere);

  const matched = match(arrays);
  const { dims, shape } = matched;
  const summed = over === undefined || over === null ? undefined : [over].flat();
  for (const dim of summed ?? []) if (!dims.includes(dim)) throw unknownName("dim", dim, arrays[0].title, dims);
  const kept = dims.map(
    (dim) => !(summed?.includes(dim) ?? names.some((_, k) => arrays[k].variable.dims.includes(dim))),
  );
  const all = matched.arrays.map(({ variable }) => variable.broadcast(dims, shape));
  const keptDims = dims.filter((_, d) => kept[d]);
  const inputs: Inputs = {
    samples: {
      variables: all.slice(0, names.length),
      weights: w < 0 ? undefined : all[w],
      mask: m < 0 ? undefined : all[m],
      riders: others.map((k) => all[k]),
      kept,
      layers: dims.map((dim, d) => kept[d] && !names.some((_, k) => arrays[k].variable.dims.includes(dim))),
      nanOverflows: options.nan !== undefined && oneOf("nan", options.nan, ["skip", "overflow"]) === "overflow",
    },
    names,
    dims: keptDims,
    shape: shape.filter((_, d) => kept[d]),
    coords: matched.coords.size === 0 ? NO_COORDS : coordsWithin(matched.coords, keptDims),
  };
  const { by } = options;
  return by === undefined || by === null ? inputs : fillExtras.groupSamples(inputs, matched, by, arrays[0].name);
}

/**
 * Plain data has no dim names to broadcast by. Beside labelled weights or a mask of its shape it takes theirs, since
 * pairing every value with every weight is never what was meant.
 */
function adoptDims(arrays: Labelled[], data: readonly unknown[]): void {
  if (arrays.length === data.length || data.some((input) => input instanceof DataArray)) return;
  const plain = arrays.find(({ variable }) => variable.dims.length > 0)?.variable;
  const named = arrays
    .slice(data.length)
    .find(({ variable }) => variable.dims.length > 0 && !variable.dims.some((dim) => plain?.dims.includes(dim)));
  if (plain === undefined || named === undefined) return;
  const { dims, shape } = named.variable;
  if (String(shape) !== String(plain.shape)) {
    throw new XhistError(
      "MISMATCH",
      `plain data of shape ${show(plain.shape)} cannot be matched with ${named.title} of shape ${show(shape)}; make the data a DataArray`,
    );
  }
  arrays.forEach(({ variable }, k) => {
    if (variable.dims === plain.dims) arrays[k] = new Labelled(new Variable(dims, variable.view, variable.dtype));
  });
}
