import { checkOptions, entriesOf, flag, isRecord, mustBe, onlyEntry, show, XhistError } from "../base/index.js";
import type { DType, Scalar, View } from "../buffer/index.js";
import type { Period } from "../time/index.js";
import { assignCoords, dropCoords } from "./combine/assign-coords.js";
import { applyMath, arithmetic, diff } from "./compute/arithmetic.js";
import { compare, equals, invert, isnull, logical, truth } from "./compute/logic.js";
import { argExtreme } from "./compute/quantiles.js";
import { cumsum, quantile, type ReduceOptions, reduce } from "./compute/reduce.js";
import { clip, fillna, mapElements, where } from "./compute/where.js";
import { cast } from "./convert/cast.js";
import { checkAttrs, construct } from "./convert/construct.js";
import type { ArrayInput } from "./convert/input.js";
import { displayArray, type MediaBundle } from "./convert/notebook.js";
import { printArray } from "./convert/printout.js";
import { onlyElement, toNested, toRecords } from "./convert/records.js";
import { groupsByKey, groupsByPeriod } from "./group/groups.js";
import { type RollingOptions, rollingWindow } from "./group/windows.js";
import { Grouped } from "./grouped.js";
import { type Coords, coordsWithin, type DimList, Labelled } from "./labelled.js";
import { Rolling } from "./rolling.js";
import { matchMasks } from "./select/indexers.js";
import { isel } from "./select/isel.js";
import { expandDims, rename, shift, sortBy, squeeze, transpose } from "./select/reshape.js";
import { type SelOptions, sel } from "./select/sel.js";
import type {
  AnyArray,
  Average,
  ByDim,
  CoordsInput,
  DataArrayOptions,
  Dropped,
  ElementOf,
  LabelIndexer,
  NestedArray,
  OnlyDims,
  Operand,
  PositionIndexer,
  Renamed,
  Values,
  Without,
} from "./types.js";
import type { Attrs } from "./variable.js";
import { Weighted } from "./weighted.js";

/**
 * The accessors of every DataArray. Augment this to type one that you add with {@link registerAccessor}.
 *
 * @example
 * declare module "xhist" {
 *   interface Accessors { readonly geo: GeoAccessor }
 * }
 */
// biome-ignore lint/suspicious/noEmptyInterface: it exists to be augmented
export interface Accessors {}

// biome-ignore lint/correctness/noUnusedVariables: a merged declaration must repeat the class's parameters
export interface DataArray<D extends string = string, T = number> extends Accessors {}

/**
 * An N-d array with named dims and labels along them. `D` holds the names of its dims and `T` is its element type.
 * Methods return new arrays, and views where they can; none changes its inputs.
 *
 * @example
 * const temp = new DataArray([[1, 2], [3, 4]], { dims: ["time", "lat"], coords: { lat: [-30, 30] }, name: "temp" });
 * temp.sel({ lat: 30 }).mean("time").item(); // 3
 */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: registerAccessor defines what the interface promises
export class DataArray<D extends string = string, T = number> {
  readonly #array: Labelled;
  #values: Values<T> | undefined;
  #variances: Float64Array | undefined;
  #coords: Readonly<Record<string, DataArray>> | undefined;

  /** A typed array or an `ndarray` is not copied. */
  constructor(data: ArrayInput<T>, options?: DataArrayOptions<D>);
  /** @internal */
  constructor(data: Labelled);
  constructor(data: unknown, options: DataArrayOptions = {}) {
    const array = data instanceof Labelled ? data : construct(data, options);
    this.#array = options.coords === undefined ? array : assignCoords(array, unwrapEach("coords", options.coords));
  }

  /** @internal */
  static contents(array: AnyArray): Labelled {
    return array.#array;
  }

  /** The names of the dims, in order. */
  get dims(): readonly D[] {
    return this.#array.variable.dims as readonly D[];
  }
  /** The size of each dim, in order. */
  get shape(): readonly number[] {
    return this.#array.variable.shape;
  }
  /** The size of each dim, by name. */
  get sizes(): Readonly<Record<string, number>> {
    return Object.fromEntries(this.dims.map((dim, d) => [dim, this.shape[d]]));
  }
  /** The number of elements. */
  get size(): number {
    return this.#array.variable.size;
  }
  /** The type of the elements. */
  get dtype(): DType {
    return this.#array.variable.dtype;
  }
  /** The name, if it has one. */
  get name(): string | undefined {
    return this.#array.name;
  }
  /** Metadata, such as `units` and `long_name`. */
  get attrs(): Attrs {
    return this.#array.variable.attrs;
  }
  /** The coordinates, by name. */
  get coords(): Readonly<Record<string, DataArray>> {
    this.#coords ??= wrapCoords(this.#array.coords);
    return this.#coords;
  }
  /** The `ndarray` view that holds the elements. */
  get data(): View<Values<T>, Values<T>[number]> {
    return this.#array.variable.view as View<Values<T>, Values<T>[number]>;
  }
  /** The elements, flat in C order. Other arrays may share them, so do not write to them. */
  get values(): Values<T> {
    this.#values ??= this.#array.variable.values as Values<T>;
    return this.#values;
  }
  /** The variance of each element, flat in C order, if the array has them. */
  get variances(): Float64Array | undefined {
    this.#variances ??= this.#array.variable.variances?.floats();
    return this.#variances;
  }

  /** The elements as nested arrays, or the one element of a 0-d array. */
  toArray(): NestedArray<T> {
    return toNested(this.#array.variable) as NestedArray<T>;
  }
  /** The only element. */
  item(): T {
    return onlyElement(this.#array) as T;
  }
  /** One object for each cell, with its labels and its value. */
  toRecords(): Record<string, Scalar | null>[] {
    return toRecords(this.#array);
  }
  /** The printout that `console.log` shows. */
  toString(): string {
    return printArray(this.#array);
  }
  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }
  /** @internal */
  [Symbol.for("Jupyter.display")](): MediaBundle | Promise<MediaBundle> {
    return displayArray(this.#array);
  }

  /** Selects by position. One position drops the dim; negative ones count from the end. */
  isel<const Given extends ByDim<D, PositionIndexer>>(
    indexers: OnlyDims<Given, D>,
  ): DataArray<Without<D, Dropped<Given>>, T> {
    return wrap(isel(this.#array, matchMasks(this.#array, unwrapEach("the selection", indexers))));
  }
  /** Selects by label. A slice includes both ends, and "2020-03" selects that month. */
  sel<const Given extends ByDim<D, LabelIndexer>>(
    indexers: OnlyDims<Given, D>,
    options: SelOptions = {},
  ): DataArray<Without<D, Dropped<Given>>, T> {
    return wrap(sel(this.#array, matchMasks(this.#array, unwrapEach("the selection", indexers)), options));
  }

  /** Reorders the dims; `"..."` stands for the rest. With no names, it reverses them. */
  transpose(...dims: (D | "...")[]): DataArray<D, T> {
    return wrap(transpose(this.#array, dims));
  }
  /** Drops dims of size 1: those named, or all. */
  squeeze<R extends D = never>(dims?: DimList<R>): DataArray<Without<D, R>, T> {
    return wrap(squeeze(this.#array, dims));
  }
  /** Adds leading dims: by name with size 1, or as `{ dim: size or labels }`. */
  expandDims<New extends string>(
    dims: DimList<New> | { readonly [Dim in New]: number | ArrayLike<Scalar> | AnyArray },
  ): DataArray<D | New, T> {
    return wrap(expandDims(this.#array, isRecord(dims) ? unwrapEach("dims", dims) : dims));
  }
  /** Renames the array or, given a map, its dims and coordinates. */
  rename(name: string | undefined): DataArray<D, T>;
  rename<const Names extends Readonly<Record<string, string>>>(names: Names): DataArray<Renamed<D, Names>, T>;
  rename(names: string | undefined | Readonly<Record<string, string>>): DataArray<string, T> {
    const { variable, coords } = this.#array;
    return wrap(
      typeof names === "string" || names === undefined
        ? new Labelled(variable, coords, names)
        : rename(this.#array, names),
    );
  }
  /** Adds or replaces coordinates. */
  assignCoords(coords: CoordsInput): DataArray<D, T> {
    return wrap(assignCoords(this.#array, unwrapEach("coords", coords)));
  }
  /** Adds or replaces attrs. */
  assignAttrs(attrs: Attrs): DataArray<D, T> {
    return wrap(this.#array.with(this.#array.variable.withAttrs({ ...this.attrs, ...checkAttrs(attrs) })));
  }
  /** Removes coordinates. */
  dropCoords(...names: DimList<string>[]): DataArray<D, T> {
    return wrap(dropCoords(this.#array, names.flat()));
  }
  /** Sorts by coordinates or 1-D arrays, the first of them foremost. */
  sortBy(
    keys: string | AnyArray | readonly (string | AnyArray)[],
    options: { readonly ascending?: boolean } = {},
  ): DataArray<D, T> {
    checkOptions(options, ["ascending"], "sortBy");
    const by = [keys].flat().map((key) => (typeof key === "string" ? key : unwrap(key, "a sort key")));
    return wrap(sortBy(this.#array, by, flag("ascending", options.ascending ?? true)));
  }
  /** Moves the values along dims and leaves the labels in place. */
  shift(shifts: ByDim<D, number>): DataArray<D, T> {
    return wrap(shift(this.#array, shifts));
  }
  /** Each value minus the one before it. */
  diff(dim: D): DataArray<D, T extends bigint ? bigint : number> {
    return wrap(diff(this.#array, dim));
  }
  /** Converts the elements. What the dtype cannot hold is refused, never wrapped. */
  astype<Type extends DType>(dtype: Type): DataArray<D, ElementOf<Type>> {
    return wrap(this.#array.with(cast(this.#array.variable, dtype)));
  }

  /** The sum. Here and below, operands broadcast by dim name and are matched by label. */
  add<E extends string = never>(other: Operand<E>): DataArray<D | E> {
    return wrap(arithmetic("add", this.#array, unwrapAny(other)));
  }
  /** The difference. */
  sub<E extends string = never>(other: Operand<E>): DataArray<D | E> {
    return wrap(arithmetic("sub", this.#array, unwrapAny(other)));
  }
  /** The product. */
  mul<E extends string = never>(other: Operand<E>): DataArray<D | E> {
    return wrap(arithmetic("mul", this.#array, unwrapAny(other)));
  }
  /** The quotient. */
  div<E extends string = never>(other: Operand<E>): DataArray<D | E> {
    return wrap(arithmetic("div", this.#array, unwrapAny(other)));
  }
  /** Raises to a power. */
  pow<E extends string = never>(other: Operand<E>): DataArray<D | E> {
    return wrap(arithmetic("pow", this.#array, unwrapAny(other)));
  }
  /** Whether each element is greater than `other`. */
  gt<E extends string = never>(other: Operand<E>): DataArray<D | E, boolean> {
    return wrap(compare("gt", this.#array, unwrapAny(other)));
  }
  /** Whether each element is at least `other`. */
  ge<E extends string = never>(other: Operand<E>): DataArray<D | E, boolean> {
    return wrap(compare("ge", this.#array, unwrapAny(other)));
  }
  /** Whether each element is less than `other`. */
  lt<E extends string = never>(other: Operand<E>): DataArray<D | E, boolean> {
    return wrap(compare("lt", this.#array, unwrapAny(other)));
  }
  /** Whether each element is at most `other`. */
  le<E extends string = never>(other: Operand<E>): DataArray<D | E, boolean> {
    return wrap(compare("le", this.#array, unwrapAny(other)));
  }
  /** Whether each element is equal to `other`. */
  eq<E extends string = never>(other: Operand<E>): DataArray<D | E, boolean> {
    return wrap(compare("eq", this.#array, unwrapAny(other)));
  }
  /** Whether each element is not equal to `other`. */
  ne<E extends string = never>(other: Operand<E>): DataArray<D | E, boolean> {
    return wrap(compare("ne", this.#array, unwrapAny(other)));
  }
  /** Whether both are true. */
  and<E extends string = never>(other: Operand<E>): DataArray<D | E, boolean> {
    return wrap(logical("and", this.#array, unwrapAny(other)));
  }
  /** Whether either is true. */
  or<E extends string = never>(other: Operand<E>): DataArray<D | E, boolean> {
    return wrap(logical("or", this.#array, unwrapAny(other)));
  }
  /** Whether each element is false. */
  not(): DataArray<D, boolean> {
    return wrap(this.#array.with(invert(truth(this.#array, "not"))));
  }
  /** The negative. */
  neg(): DataArray<D> {
    return wrap(applyMath("neg", this.#array));
  }
  /** The absolute value. */
  abs(): DataArray<D> {
    return wrap(applyMath("abs", this.#array));
  }
  /** The square root. */
  sqrt(): DataArray<D> {
    return wrap(applyMath("sqrt", this.#array));
  }
  /** The exponential. */
  exp(): DataArray<D> {
    return wrap(applyMath("exp", this.#array));
  }
  /** The natural logarithm. */
  log(): DataArray<D> {
    return wrap(applyMath("log", this.#array));
  }
  /** The sine, of radians. */
  sin(): DataArray<D> {
    return wrap(applyMath("sin", this.#array));
  }
  /** The cosine, of radians. */
  cos(): DataArray<D> {
    return wrap(applyMath("cos", this.#array));
  }
  /** Limits the values to [low, high]; `null` leaves an end open. */
  clip(low: Operand<D> | null, high: Operand<D> | null = null): DataArray<D, T> {
    return wrap(clip(this.#array, unwrapAny(low), unwrapAny(high)));
  }
  /** Applies a function to each element, given with its flat index. */
  map<Result>(change: (value: T, index: number) => Result | null): DataArray<D, Result> {
    return wrap(mapElements(this.#array, change));
  }
  /** Keeps the values where `condition` is true. Elsewhere it takes `other`, or a missing value. */
  where<E extends string = never, F extends string = never>(
    condition: Operand<E>,
    other?: Operand<F> | null,
  ): DataArray<D | E | F, T> {
    return wrap(where(this.#array, unwrapAny(condition), unwrapAny(other)));
  }
  /** Whether each element is missing. */
  isnull(): DataArray<D, boolean> {
    return wrap(this.#array.with(isnull(this.#array.variable)));
  }
  /** Replaces missing values. */
  fillna(value: Operand<D>): DataArray<D, T> {
    return wrap(fillna(this.#array, unwrapAny(value)));
  }
  /** Whether `other` has the same dims, values and coordinates. Missing values are equal. */
  equals(other: AnyArray): boolean {
    return other instanceof DataArray && equals(this.#array, other.#array);
  }

  /** The sum over `dims`; here and below, over all of them by default. */
  sum<R extends D = D>(dims?: DimList<R> | null, options: ReduceOptions = {}): DataArray<Without<D, R>> {
    return wrap(reduce("sum", this.#array, dims, options));
  }
  /** The mean. */
  mean<R extends D = D>(dims?: DimList<R> | null, options: ReduceOptions = {}): DataArray<Without<D, R>, Average<T>> {
    return wrap(reduce("mean", this.#array, dims, options));
  }
  /** The variance. */
  var<R extends D = D>(dims?: DimList<R> | null, options: ReduceOptions = {}): DataArray<Without<D, R>> {
    return wrap(reduce("var", this.#array, dims, options));
  }
  /** The standard deviation. */
  std<R extends D = D>(dims?: DimList<R> | null, options: ReduceOptions = {}): DataArray<Without<D, R>> {
    return wrap(reduce("std", this.#array, dims, options));
  }
  /** The least value. */
  min<R extends D = D>(dims?: DimList<R> | null, options: ReduceOptions = {}): DataArray<Without<D, R>, T> {
    return wrap(reduce("min", this.#array, dims, options));
  }
  /** The largest value. */
  max<R extends D = D>(dims?: DimList<R> | null, options: ReduceOptions = {}): DataArray<Without<D, R>, T> {
    return wrap(reduce("max", this.#array, dims, options));
  }
  /** The number of values that are not missing. */
  count<R extends D = D>(dims?: DimList<R> | null, options: ReduceOptions = {}): DataArray<Without<D, R>> {
    return wrap(reduce("count", this.#array, dims, options));
  }
  /** The median. */
  median<R extends D = D>(dims?: DimList<R> | null, options: ReduceOptions = {}): DataArray<Without<D, R>, Average<T>> {
    return wrap(reduce("median", this.#array, dims, options));
  }
  /** Quantiles, interpolated linearly. An array of `q` adds a leading `quantile` dim. */
  quantile<Q extends number | readonly number[], R extends D = D>(
    q: Q,
    dims?: DimList<R> | null,
    options: ReduceOptions = {},
  ): DataArray<Without<D, R> | (Q extends number ? never : "quantile"), Average<T>> {
    return wrap(quantile(this.#array, q, dims, options));
  }
  /** The position of the least value along `dim`; NaN where all are missing. */
  argmin<R extends D = D>(dim?: R): DataArray<Without<D, R>> {
    return wrap(argExtreme(this.#array, dim ?? this.#array.onlyDim(), false));
  }
  /** The position of the largest value along `dim`; NaN where all are missing. */
  argmax<R extends D = D>(dim?: R): DataArray<Without<D, R>> {
    return wrap(argExtreme(this.#array, dim ?? this.#array.onlyDim(), true));
  }
  /** The running sum along `dim`. */
  cumsum(dim?: D, options: ReduceOptions = {}): DataArray<D> {
    return wrap(cumsum(this.#array, dim ?? this.#array.onlyDim(), options));
  }
  /** Prepares a weighted `sum` or `mean`. */
  weighted<E extends string>(weights: AnyArray<E>): Weighted<D | E> {
    return new Weighted(this.#array, unwrap(weights, "weights"), wrap);
  }

  /** Groups by a coordinate, a part of a date such as `"time.month"`, or an array of keys. */
  groupby(key: string | AnyArray): Grouped<string, T> {
    const by = typeof key === "string" ? key : unwrap(key, "the key of groupby");
    return new Grouped(this.#array, groupsByKey(this.#array, by), wrap);
  }
  /** Groups dates by calendar period, each labelled by its start. */
  resample(periods: ByDim<D, Period>): Grouped<D, T> {
    return new Grouped(this.#array, groupsByPeriod(this.#array, ...onlyEntry<Period>("resample", periods)), wrap);
  }
  /** A moving window of so many places along one dim. */
  rolling(window: ByDim<D, number>, options: RollingOptions = {}): Rolling<D, T> {
    return new Rolling(this.#array, rollingWindow(this.#array, ...onlyEntry("rolling", window), options), wrap);
  }
}

export function wrap<D extends string = string, T = number>(array: Labelled): DataArray<D, T> {
  return new DataArray<D, T>(array);
}

export function unwrap(array: unknown, argument: string = "the array"): Labelled {
  if (array instanceof DataArray) return DataArray.contents(array);
  throw mustBe(argument, "a DataArray", array);
}

export function unwrapAny(value: unknown): unknown {
  return value instanceof DataArray ? DataArray.contents(value) : value;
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

const accessorNames: Set<string> = new Set();

/** Adds a property to every DataArray. `create` runs once for each array, on first use. Type it in {@link Accessors}. */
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
