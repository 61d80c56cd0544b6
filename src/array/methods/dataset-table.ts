// The methods that a Dataset passes on to each variable that has the dim. The others stay as they are.

import { entriesOf, isRecord, list, unknownName, warn } from "../../base/index.js";
import { scaleOf } from "../../time/index.js";
import { type DataArray, unwrap, wrap } from "../data-array.js";
import { contentsOf, type Dataset, wrapDataset } from "../dataset.js";
import { Labelled } from "../labelled.js";
import { blank } from "../variable.js";

/** Which variables a method can work on. The others are left out, with a warning. */
export type Takes = "anything" | "numbers and times" | "numbers";

/** The argument that names a method's dims, as one name, a list or the keys of an object; and what the method takes. */
type Row = readonly [argument: number, takes: Takes];

const TABLE = {
  squeeze: [0, "anything"],
  shift: [0, "anything"],
  roll: [0, "anything"],
  reindex: [0, "anything"],
  unstack: [0, "anything"],
  ffill: [0, "anything"],
  bfill: [0, "anything"],
  count: [0, "anything"],
  interp: [0, "numbers and times"],
  interpolateNa: [0, "numbers and times"],
  diff: [0, "numbers and times"],
  mean: [0, "numbers and times"],
  var: [0, "numbers and times"],
  std: [0, "numbers and times"],
  min: [0, "numbers and times"],
  max: [0, "numbers and times"],
  median: [0, "numbers and times"],
  quantile: [1, "numbers and times"],
  argmin: [0, "numbers and times"],
  argmax: [0, "numbers and times"],
  idxmin: [0, "numbers and times"],
  idxmax: [0, "numbers and times"],
  reduce: [1, "numbers and times"],
  sum: [0, "numbers"],
  prod: [0, "numbers"],
  any: [0, "numbers"],
  all: [0, "numbers"],
  cumsum: [0, "numbers"],
  integrate: [0, "numbers"],
  polyfit: [0, "numbers"],
} as const satisfies Readonly<Record<string, Row>>;

/** Methods of arrays, with the same arguments, that give a Dataset. */
export type OnDataset<Methods, Name extends keyof Methods = keyof Methods> = {
  readonly [Own in Name]: Methods[Own] extends (...parameters: infer Given) => unknown
    ? (...parameters: Given) => Dataset
    : never;
};

export type ForwardedMethods = OnDataset<DataArray<string, unknown>, keyof typeof TABLE>;

export function takenBy(method: string): Takes {
  return Object.hasOwn(TABLE, method) ? TABLE[method as keyof typeof TABLE][1] : "numbers and times";
}

/** Calls a method by its name. */
export function call(owner: object, method: string, parameters: readonly unknown[]): DataArray {
  return Reflect.apply(Reflect.get(owner, method), owner, parameters);
}

/** An array without values that has all the dims and coordinates of a Dataset. */
export function frameOf(dataset: Dataset): Labelled {
  const { sizes, coords } = contentsOf(dataset);
  return new Labelled(blank([...sizes.keys()], [...sizes.values()]), coords);
}

/** The dims that an argument names, all of which the Dataset must have. Undefined if it is left out, and so means all. */
export function dimsNamed(dataset: Dataset, argument: unknown): string[] | undefined {
  if (argument === undefined || argument === null) return undefined;
  const known = [...contentsOf(dataset).sizes.keys()];
  const named: unknown[] = isRecord(argument) ? Object.keys(argument) : [argument].flat();
  return named.map((dim) => {
    if (typeof dim === "string" && known.includes(dim)) return dim;
    throw unknownName("dim", dim, "the dataset", known);
  });
}

/** An argument that names dims, with only those that an array has. */
export function narrowed(argument: unknown, { variable: { dims } }: Labelled): unknown {
  if (Array.isArray(argument)) return argument.filter((dim) => dims.includes(dim));
  return isRecord(argument)
    ? Object.fromEntries(entriesOf("dims", argument).filter(([dim]) => dims.includes(dim)))
    : argument;
}

/** Changes the variables that have any of `dims`; without those, all of them. */
export function changeAlong(
  dataset: Dataset,
  dims: readonly string[] | undefined,
  change: (array: Labelled, name: string) => Labelled,
  method?: string,
): Dataset {
  const takes = method === undefined ? "anything" : takenBy(method);
  const left: string[] = [];
  const changed = [...contentsOf(dataset).arrays].flatMap(([name, array]) => {
    const { variable } = array;
    if (dims && !dims.some((dim) => variable.dims.includes(dim))) return [[name, array] as const];
    const refused = (takes !== "anything" && variable.dtype === "string") || (takes === "numbers" && scaleOf(variable));
    if (refused) left.push(name);
    return refused ? [] : [[name, change(array, name)] as const];
  });
  if (left.length > 0)
    warn(
      "LEFT_OUT",
      `${method} takes only ${takes}, and leaves out ${list(left)}; to say that this is meant, use drop first`,
    );
  return wrapDataset(changed, dataset.attrs);
}

export function forwardedMethods(): object {
  const methods = Object.entries<Row>(TABLE).map(([method, [place]]) => {
    function forwarded(this: Dataset, ...parameters: unknown[]): Dataset {
      const dims = dimsNamed(this, parameters[place]);
      const change = (array: Labelled): Labelled =>
        unwrap(
          call(
            wrap(array),
            method,
            parameters.map((own, k) => (k === place ? narrowed(own, array) : own)),
          ),
        );
      return changeAlong(this, dims, change, method);
    }
    return [method, forwarded];
  });
  return Object.fromEntries(methods);
}
