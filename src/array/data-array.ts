import {
  checkOptions,
  entriesOf,
  flag,
  held,
  hold,
  isRecord,
  mustBe,
  onlyEntry,
  reserveMethods,
  show,
  XhistError,
} from "../base/index.js";
import { type DType, handedOut, present, type Scalar, type Storage, type View } from "../buffer/index.js";
import type { Period } from "../time/index.js";
import { assignCoords, dropCoords } from "./combine/assign-coords.js";
import { applyMath, arithmetic, diff } from "./compute/arithmetic.js";
import { compare, equals, invert, isnull, logical, truth } from "./compute/logic.js";
import { argExtreme } from "./compute/quantiles.js";
import { quantile, type ReduceOptions, reduce, type SumOptions } from "./compute/reduce.js";
import { clip, fillna, mapElements, where } from "./compute/where.js";
import { cast } from "./convert/cast.js";
import { checkAttrs, construct } from "./convert/construct.js";
import type { ArrayInput } from "./convert/input.js";
import { arrayToJson, type DataArrayJson } from "./convert/json.js";
import type { MediaBundle } from "./convert/notebook.js";
import { PLAIN_KEY, type PlainArray, plainArray } from "./convert/plain.js";
import { printArray } from "./convert/printout.js";
import { onlyElement, toNested, toPrimitive, toRecords } from "./convert/records.js";
import { asDates } from "./convert/times.js";
import type { DtAccessor } from "./dt-accessor.js";
import { extras } from "./extras.js";
import { groupsOf, keyByLabel, keyByPeriod } from "./group/groups.js";
import { cumsum } from "./group/running-sum.js";
import { type RollingOptions, reduceWindows, rollingWindow } from "./group/windows.js";
import { Grouped } from "./grouped.js";
import { type Coords, coordsWithin, type DimList, Labelled } from "./labelled.js";
import type { FurtherMethods } from "./methods/index.js";
import { applyOperation } from "./operation.js";
import type { Elements, ElementsByRank } from "./ranks.js";
import { Rolling } from "./rolling.js";
import type { SelOptions } from "./select/finder.js";
import { selectAll } from "./select/indexers.js";
import { BY_POSITION, selectAlong } from "./select/isel.js";
import { expandDims, rename, shift, sortBy, squeeze, transpose } from "./select/reshape.js";
import { byLabel } from "./select/sel.js";
import type {
  AnyArray,
  Average,
  ByDim,
  CoordsInput,
  DataArrayOptions,
  ElementOf,
  Keys,
  LabelIndexer,
  OnlyDims,
  Operand,
  PositionIndexer,
  Renamed,
  Selected,
  Values,
  Whole,
  Without,
} from "./types.js";
import type { Attrs } from "./variable.js";
import { Weighted } from "./weighted.js";

/**
 * The accessors of every DataArray. Augment this to type one that you add with {@link registerAccessor}.
 *
 * @example
 * declare module "xhist" {
 *   interface Accessors { readonly half: { north(): DataArray } }
 * }
 */
// biome-ignore lint/suspicious/noEmptyInterface: it exists to be augmented
export interface Accessors {}

export interface DataArray<D extends string = string, T = number>
  extends Omit<Accessors, "hist">,
    FurtherMethods<D, T> {}

/** What a DataArray holds, and what has been asked of it so far. */
interface State {
  readonly array: Labelled;
  values: Storage | undefined;
  variances: Float64Array | undefined;
  coords: Readonly<Record<string, DataArray>> | undefined;
}

function arrayOf(array: object): Labelled {
  return held<State>(array).array;
}

const PLAIN_FORM: PropertyDescriptor = {
  enumerable: true,
  get(this: object): PlainArray {
    return plainArray(arrayOf(this));
  },
};

/**
 * An N-d array with named dims and labels along them. `D` holds the names of its dims and `T` is its element type.
 * Methods return new arrays, and views where they can; none changes its inputs.
 *
 * @example
 * const temp = new DataArray([[1, 2], [3, 4]], { dims: ["time", "lat"], coords: { lat: [-30, 30] }, name: "temp" });
 * temp.sel({ lat: 30 }).mean("time").item(); // → 3
 */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: registerAccessor and methods/ define what the interface promises
export class DataArray<D extends string = string, T = number> {
  /** A typed array or an `ndarray` is not copied. */
  constructor(data: ArrayInput<T>, options?: DataArrayOptions<D>);
  /** @internal */
  constructor(data: Labelled);
  constructor(data: unknown, options: DataArrayOptions = {}) {
    const array = data instanceof Labelled ? data : construct(data, options);
    const state: State = {
      array: options.coords === undefined ? array : assignCoords(array, unwrapEach("coords", options.coords)),
      values: undefined,
      variances: undefined,
      coords: undefined,
    };
    hold(this, state);
    Object.defineProperty(this, PLAIN_KEY, PLAIN_FORM);
  }

  /** Makes a DataArray again of its JSON, of xarray's `to_dict`, or of what `structuredClone` or `postMessage` gave. */
  static from<D extends string = string, T = number>(value: unknown): DataArray<D, T> {
    return wrap(value instanceof DataArray ? arrayOf(value) : extras.reviveArray(value));
  }

  /** The names of the dims, in order. */
  get dims(): readonly D[] {
    return arrayOf(this).variable.dims as readonly D[];
  }
  /** The size of each dim, in order. */
  get shape(): readonly number[] {
    return arrayOf(this).variable.shape;
  }
  /** The size of each dim, by name. */
  get sizes(): Readonly<Record<string, number>> {
    return Object.fromEntries(this.dims.map((dim, d) => [dim, this.shape[d]]));
  }
  /** The number of elements. */
  get size(): number {
    return arrayOf(this).variable.size;
  }
  /** The type of the elements. */
  get dtype(): DType {
    return arrayOf(this).variable.dtype;
  }
  /** The name, if it has one. */
  get name(): string | undefined {
    return arrayOf(this).name;
  }
  /** Metadata, such as `units` and `long_name`. */
  get attrs(): Attrs {
    return arrayOf(this).variable.attrs;
  }
  /** The coordinates, by name. */
  get coords(): Readonly<Record<string, DataArray>> {
    const state = held<State>(this);
    state.coords ??= wrapCoords(state.array.coords);
    return state.coords;
  }
  /** The `ndarray` view that holds the elements. */
  get data(): View<Values<T>, Values<T>[number]> {
    const { view } = arrayOf(this).variable;
    handedOut(view.data);
    return view as View<Values<T>, Values<T>[number]>;
  }
  /** The elements, flat in C order. Other arrays may share them, so do not write to them. */
  get values(): Values<T> {
    const state = held<State>(this);
    state.values ??= handedOut(state.array.variable.values);
    return state.values as Values<T>;
  }
  /** The variance of each element, flat in C order, if the array has them. */
  get variances(): Float64Array | undefined {
    const state = held<State>(this);
    state.variances ??= state.array.variable.variances?.floats();
    return state.variances;
  }

  /** The parts of an array of times: `time.dt.month`. */
  get dt(): DtAccessor<D, T> {
    return new extras.DtAccessor(arrayOf(this), wrap);
  }

  /** The elements as nested arrays, or the one element of a 0-d array. */
  toArray<Dims extends string>(this: { readonly dims: readonly Dims[] }): Elements<Dims, T>;
  /** The same, typed and checked as having this many dims: `toArray(1)` is a list, whatever is known of the dims. */
  toArray<Rank extends keyof ElementsByRank<T>>(rank: Rank): ElementsByRank<T>[Rank];
  toArray(rank?: number): unknown {
    const { variable } = arrayOf(this);
    if ((rank ?? variable.dims.length) !== variable.dims.length)
      throw mustBe(`the rank for the dims ${show(variable.dims)}`, String(variable.dims.length), rank);
    return toNested(variable);
  }
  /** The only element. */
  item(): T {
    return onlyElement(arrayOf(this)) as T;
  }
  /** One object for each cell, with its labels and its value. */
  toRecords(): Record<string, Scalar | null>[] {
    return toRecords(arrayOf(this));
  }
  /** What `JSON.stringify` writes: the keys of xarray's `to_dict`, and further ones for what those cannot say exactly. */
  toJSON(): DataArrayJson {
    return arrayToJson(arrayOf(this));
  }
  /** Runs along the first dim: through the values of a 1-D array, and otherwise through arrays. */
  *[Symbol.iterator](): Generator<T | DataArray<D, T>> {
    const array = arrayOf(this);
    const { dims, shape, dtype } = array.variable;
    for (let i = 0; i < (shape[0] ?? 1); i++)
      yield dims.length > 1 ? wrap<D, T>(selectAlong(array, dims[0], i)) : (present(array.variable.at(i), dtype) as T);
  }
  /** @internal */
  [Symbol.toPrimitive](hint: string): unknown {
    return toPrimitive(arrayOf(this), hint);
  }
  /** Vue and its kin leave an object with a tag of its own alone. @internal */
  get [Symbol.toStringTag](): string {
    return "DataArray";
  }
  /** The printout that `console.log` shows. */
  toString(): string {
    return printArray(arrayOf(this));
  }
  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }
  /** @internal */
  [Symbol.for("Jupyter.display")](): MediaBundle | Promise<MediaBundle> {
    return extras.displayArray(arrayOf(this));
  }

  /** Selects by position. One position drops the dim; negative ones count from the end. */
  isel<const Given extends ByDim<D, PositionIndexer>>(indexers: OnlyDims<Given, D>): DataArray<Selected<D, Given>, T> {
    return derive("select", this, (array) => selectAll(array, unwrapEach("the selection", indexers), BY_POSITION));
  }
  /** Selects by label. A slice includes both ends, and "2020-03" selects that month. */
  sel<const Given extends ByDim<D, LabelIndexer>>(
    indexers: OnlyDims<Given, D>,
    options: SelOptions = {},
  ): DataArray<Selected<D, Given>, T> {
    return derive("select", this, (array) =>
      selectAll(array, unwrapEach("the selection", indexers), byLabel(options, this.dims, array.title)),
    );
  }

  /** Reorders the dims; `"..."` stands for the rest. With no names, it reverses them. */
  transpose(...dims: (D | "...")[]): DataArray<D, T> {
    return derive("select", this, (array) => transpose(array, dims));
  }
  /** Drops dims of size 1: those named, or all. */
  squeeze<R extends D = never>(dims?: DimList<R>): DataArray<Without<D, R>, T> {
    return derive("select", this, (array) => squeeze(array, dims));
  }
  /** Adds leading dims: by name with size 1, or as `{ dim: size or labels }`. */
  expandDims<New extends string>(
    dims: DimList<New> | { readonly [Dim in New]: number | ArrayLike<Scalar> | AnyArray },
  ): DataArray<D | New, T> {
    return derive("select", this, (array) => expandDims(array, isRecord(dims) ? unwrapEach("dims", dims) : dims));
  }
  /** Renames the array or, given a map, its dims and coordinates. */
  rename(name: string | undefined): DataArray<D, T>;
  rename<const Names extends Readonly<Record<string, string>>>(names: Names): DataArray<Renamed<D, Names>, T>;
  rename(names: string | undefined | Readonly<Record<string, string>>): DataArray<string, T> {
    const { variable, coords } = arrayOf(this);
    return derive("select", this, (array) =>
      typeof names === "string" || names === undefined ? new Labelled(variable, coords, names) : rename(array, names),
    );
  }
  /** Adds or replaces coordinates. */
  assignCoords(coords: CoordsInput): DataArray<D, T> {
    return derive("select", this, (array) => assignCoords(array, unwrapEach("coords", coords)));
  }
  /** Adds or replaces attrs. */
  assignAttrs(attrs: Attrs): DataArray<D, T> {
    return derive("select", this, (array) =>
      array.with(array.variable.withAttrs({ ...this.attrs, ...checkAttrs(attrs) })),
    );
  }
  /** Removes coordinates. */
  dropCoords(...names: DimList<string>[]): DataArray<D, T> {
    return derive("select", this, (array) => dropCoords(array, names.flat()));
  }
  /** Sorts by coordinates or 1-D arrays, the first of them foremost. */
  sortBy(
    keys: string | AnyArray | readonly (string | AnyArray)[],
    options: { readonly ascending?: boolean } = {},
  ): DataArray<D, T> {
    checkOptions(options, ["ascending"], "sortBy");
    const by = [keys].flat().map((key) => (typeof key === "string" ? key : unwrap(key, "a sort key")));
    return derive("select", this, (array) => sortBy(array, by, flag("ascending", options.ascending ?? true)));
  }
  /** Moves the values along dims and leaves the labels in place. */
  shift(shifts: ByDim<D, number>): DataArray<D, T> {
    return derive("select", this, (array) => shift(array, shifts));
  }
  /** Each value minus the one before it. */
  diff(dim: D): DataArray<D, Whole<T>> {
    return wrap(applyOperation("diff", arrayOf(this), (array) => diff(array, dim), [], dim));
  }
  /** Converts the elements. What the dtype cannot hold is refused, never wrapped. */
  astype<Type extends DType>(dtype: Type): DataArray<D, ElementOf<Type>> {
    return derive("astype", this, (array) =>
      array.with(dtype === "datetime" ? asDates(array.variable, array.title) : cast(array.variable, dtype)),
    );
  }

  /** The sum. Here and below, operands broadcast by dim name and are matched by label. */
  add<E extends string = never>(other: Operand<E>): DataArray<D | E> {
    return derive("add", this, (a, b) => arithmetic("add", a, b), other);
  }
  /** The difference. */
  sub<E extends string = never>(other: Operand<E>): DataArray<D | E> {
    return derive("sub", this, (a, b) => arithmetic("sub", a, b), other);
  }
  /** The product. */
  mul<E extends string = never>(other: Operand<E>): DataArray<D | E> {
    return derive("mul", this, (a, b) => arithmetic("mul", a, b), other);
  }
  /** The quotient. */
  div<E extends string = never>(other: Operand<E>): DataArray<D | E> {
    return derive("div", this, (a, b) => arithmetic("div", a, b), other);
  }
  /** Raises to a power. */
  pow<E extends string = never>(other: Operand<E>): DataArray<D | E> {
    return derive("pow", this, (a, b) => arithmetic("pow", a, b), other);
  }
  /** Whether each element is greater than `other`. */
  gt<E extends string = never>(other: Operand<E>): DataArray<D | E, boolean> {
    return derive("gt", this, (a, b) => compare("gt", a, b), other);
  }
  /** Whether each element is at least `other`. */
  ge<E extends string = never>(other: Operand<E>): DataArray<D | E, boolean> {
    return derive("ge", this, (a, b) => compare("ge", a, b), other);
  }
  /** Whether each element is less than `other`. */
  lt<E extends string = never>(other: Operand<E>): DataArray<D | E, boolean> {
    return derive("lt", this, (a, b) => compare("lt", a, b), other);
  }
  /** Whether each element is at most `other`. */
  le<E extends string = never>(other: Operand<E>): DataArray<D | E, boolean> {
    return derive("le", this, (a, b) => compare("le", a, b), other);
  }
  /** Whether each element is equal to `other`. */
  eq<E extends string = never>(other: Operand<E>): DataArray<D | E, boolean> {
    return derive("eq", this, (a, b) => compare("eq", a, b), other);
  }
  /** Whether each element is not equal to `other`. */
  ne<E extends string = never>(other: Operand<E>): DataArray<D | E, boolean> {
    return derive("ne", this, (a, b) => compare("ne", a, b), other);
  }
  /** Whether both are true. */
  and<E extends string = never>(other: Operand<E>): DataArray<D | E, boolean> {
    return derive("and", this, (a, b) => logical("and", a, b), other);
  }
  /** Whether either is true. */
  or<E extends string = never>(other: Operand<E>): DataArray<D | E, boolean> {
    return derive("or", this, (a, b) => logical("or", a, b), other);
  }
  /** Whether each element is false. */
  not(): DataArray<D, boolean> {
    return derive("not", this, (array) => array.with(invert(truth(array, "not"))));
  }
  /** The negative. */
  neg(): DataArray<D> {
    return derive("neg", this, (array) => applyMath("neg", array));
  }
  /** The absolute value. */
  abs(): DataArray<D> {
    return derive("abs", this, (array) => applyMath("abs", array));
  }
  /** The square root. */
  sqrt(): DataArray<D> {
    return derive("sqrt", this, (array) => applyMath("sqrt", array));
  }
  /** The exponential. */
  exp(): DataArray<D> {
    return derive("exp", this, (array) => applyMath("exp", array));
  }
  /** The natural logarithm. */
  log(): DataArray<D> {
    return derive("log", this, (array) => applyMath("log", array));
  }
  /** The sine, of radians. */
  sin(): DataArray<D> {
    return derive("sin", this, (array) => applyMath("sin", array));
  }
  /** The cosine, of radians. */
  cos(): DataArray<D> {
    return derive("cos", this, (array) => applyMath("cos", array));
  }
  /** Limits the values to [low, high]; `null` leaves an end open. */
  clip(low: Operand<D> | null, high: Operand<D> | null = null): DataArray<D, T> {
    return derive("clip", this, clip, low, high);
  }
  /** Applies a function to each element, given with its flat index. */
  map<Result>(change: (value: T, index: number) => Result | null): DataArray<D, Result> {
    return derive("map", this, (array) => mapElements(array, change));
  }
  /** Keeps the values where `condition` is true. Elsewhere it takes `other`, or a missing value. `drop` drops the labels where it is nowhere true. */
  where<E extends string = never, F extends string = never>(
    condition: Operand<E>,
    other?: Operand<F> | null,
    options: { readonly drop?: boolean } = {},
  ): DataArray<D | E | F, T> {
    checkOptions(options, ["drop"], "where");
    const choose = flag("drop", options.drop ?? false) ? extras.whereAndDrop : where;
    return derive("where", this, (array, rest) => choose(array, unwrapAny(condition), rest), other);
  }
  /** Whether each element is missing. */
  isnull(): DataArray<D, boolean> {
    return derive("isnull", this, (array) => array.with(isnull(array.variable)));
  }
  /** Replaces missing values. */
  fillna(value: Operand<D>): DataArray<D, T> {
    return derive("fillna", this, fillna, value);
  }
  /** Whether `other` has the same dims, values and coordinates. Missing values are equal. */
  equals(other: AnyArray): boolean {
    return other instanceof DataArray && equals(arrayOf(this), arrayOf(other));
  }

  /** The sum over `dims`; here and below, over all of them by default. */
  sum<R extends D = D>(dims?: DimList<R> | null, options: SumOptions = {}): DataArray<Without<D, R>> {
    return derive("sum", this, (array) => reduce("sum", array, dims, options));
  }
  /** The mean. */
  mean<R extends D = D>(dims?: DimList<R> | null, options: ReduceOptions = {}): DataArray<Without<D, R>, Average<T>> {
    return derive("mean", this, (array) => reduce("mean", array, dims, options));
  }
  /** The variance. */
  var<R extends D = D>(dims?: DimList<R> | null, options: ReduceOptions = {}): DataArray<Without<D, R>> {
    return derive("var", this, (array) => reduce("var", array, dims, options));
  }
  /** The standard deviation. */
  std<R extends D = D>(dims?: DimList<R> | null, options: ReduceOptions = {}): DataArray<Without<D, R>> {
    return derive("std", this, (array) => reduce("std", array, dims, options));
  }
  /** The least value. */
  min<R extends D = D>(dims?: DimList<R> | null, options: ReduceOptions = {}): DataArray<Without<D, R>, T> {
    return derive("min", this, (array) => reduce("min", array, dims, options));
  }
  /** The largest value. */
  max<R extends D = D>(dims?: DimList<R> | null, options: ReduceOptions = {}): DataArray<Without<D, R>, T> {
    return derive("max", this, (array) => reduce("max", array, dims, options));
  }
  /** The number of values that are not missing. */
  count<R extends D = D>(dims?: DimList<R> | null, options: ReduceOptions = {}): DataArray<Without<D, R>> {
    return derive("count", this, (array) => reduce("count", array, dims, options));
  }
  /** The median. */
  median<R extends D = D>(dims?: DimList<R> | null, options: ReduceOptions = {}): DataArray<Without<D, R>, Average<T>> {
    return derive("median", this, (array) => reduce("median", array, dims, options));
  }
  /** Quantiles, interpolated linearly. An array of `q` adds a leading `quantile` dim. */
  quantile<Q extends number | readonly number[], R extends D = D>(
    q: Q,
    dims?: DimList<R> | null,
    options: ReduceOptions = {},
  ): DataArray<Without<D, R> | (Q extends number ? never : "quantile"), Average<T>> {
    return derive("quantile", this, (array) => quantile(array, q, dims, options));
  }
  /** The position of the least value along `dim`; NaN where all are missing. */
  argmin<R extends D = D>(dim?: R): DataArray<Without<D, R>> {
    return derive("argmax", this, (array) => argExtreme(array, dim ?? array.onlyDim(), false));
  }
  /** The position of the largest value along `dim`; NaN where all are missing. */
  argmax<R extends D = D>(dim?: R): DataArray<Without<D, R>> {
    return derive("argmax", this, (array) => argExtreme(array, dim ?? array.onlyDim(), true));
  }
  /** The running sum along `dim`. */
  cumsum(dim?: D, options: ReduceOptions = {}): DataArray<D> {
    const along = dim ?? arrayOf(this).onlyDim();
    return wrap(applyOperation("cumsum", arrayOf(this), (array) => cumsum(array, along, options), [], along));
  }
  /** Prepares weighted sums, means, spreads and quantiles. */
  weighted<E extends string>(weights: AnyArray<E>): Weighted<D | E> {
    return new Weighted(arrayOf(this), unwrap(weights, "weights"), wrap);
  }

  /** Groups by a coordinate, a part of a date such as `"time.month"`, or an array of keys; or by several, with a dim for each. */
  groupby(key: Keys): Grouped<string, T> {
    const [array, by] = [arrayOf(this), unwrapAny(key)];
    const groups =
      typeof by === "string" || by instanceof Labelled
        ? groupsOf(keyByLabel(array, by))
        : extras.crossed(array, extras.groupKeys(array, [key].flat().map(unwrapAny)));
    return new Grouped(array, groups, wrap, unwrap);
  }
  /** Groups dates by calendar period, each labelled by its start. */
  resample(periods: ByDim<D, Period>): Grouped<D, T> {
    const key = keyByPeriod(arrayOf(this), ...onlyEntry<Period>("resample", periods));
    return new Grouped(arrayOf(this), groupsOf(key), wrap, unwrap);
  }
  /** A moving window of so many places along one dim. */
  rolling(window: ByDim<D, number>, options: RollingOptions = {}): Rolling<D, T> {
    const own = rollingWindow(arrayOf(this), ...onlyEntry("rolling", window), options);
    return new Rolling(arrayOf(this), (kind, array, given, q) => reduceWindows(kind, array, own, given, q), wrap);
  }
}

/** The methods in methods/. */
const FURTHER: readonly string[] = (
  "floor ceil round sign tan asin acos atan log10 log2 mod atan2 hypot minimum maximum isin " +
  "dropna ffill bfill interpolateNa interp reindex stack unstack swapDims roll " +
  "any all prod integrate reduce polyfit idxmin idxmax coarsen"
).split(" ");
reserveMethods(DataArray.prototype, FURTHER);

export function derive<D extends string, T>(
  name: string,
  array: object,
  work: (array: Labelled, ...others: unknown[]) => Labelled,
  ...others: unknown[]
): DataArray<D, T> {
  return wrap(applyOperation(name, arrayOf(array), work, others.map(unwrapAny)));
}

export function wrap<D extends string = string, T = number>(array: Labelled): DataArray<D, T> {
  return new DataArray<D, T>(array);
}

export function unwrap(array: unknown, argument: string = "the array"): Labelled {
  if (array instanceof DataArray) return arrayOf(array);
  throw mustBe(argument, "a DataArray", array);
}

export function unwrapAny(value: unknown): unknown {
  return value instanceof DataArray ? arrayOf(value) : value;
}

export function unwrapEach(argument: string, values: Readonly<Record<string, unknown>>): Record<string, unknown> {
  return Object.fromEntries(entriesOf(argument, values).map(([name, value]) => [name, unwrapAny(value)]));
}

/** Each coordinate as a DataArray, labelled by the others along its dims. */
export function wrapCoords(coords: Coords): Record<string, DataArray> {
  return Object.fromEntries(
    [...coords].map(([name, coordinate]) => [
      name,
      wrap(new Labelled(coordinate, coordsWithin(coords, coordinate.dims), name)),
    ]),
  );
}

/** Programs had these names to themselves before DataArray did, so an accessor may still take them. */
const accessorNames: Set<string> = new Set(["dt", ...FURTHER]);

/**
 * Adds a property to every DataArray. `create` runs once for each array, on first use. Type it in {@link Accessors}.
 *
 * @example
 * registerAccessor("half", (array) => ({ north: () => array.sel({ lat: slice(0, 90) }) }));
 */
export function registerAccessor(name: string, create: (array: DataArray) => unknown): void {
  if (typeof name !== "string") throw mustBe("the name of an accessor", "a string", name);
  if (typeof create !== "function") throw mustBe("an accessor", "a function of an array", create);
  if (name in DataArray.prototype && !accessorNames.has(name)) {
    throw new XhistError(
      "INVALID_ARGUMENT",
      `DataArray has a member ${show(name)} already; give the accessor another name`,
    );
  }
  const made = new WeakMap<DataArray, unknown>();
  accessorNames.add(name);
  Object.defineProperty(DataArray.prototype, name, {
    configurable: true,
    get(this: DataArray): unknown {
      if (!made.has(this)) made.set(this, create(this));
      return made.get(this);
    },
  });
}
