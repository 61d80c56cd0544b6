import type { DType, NumberArray, Scalar } from "../buffer/index.js";
import type { Period } from "../time/index.js";
import type { Nested } from "./convert/input.js";
import type { DataArray } from "./data-array.js";
import type { Labelled } from "./labelled.js";
import type { MaybeWithout } from "./ranks.js";
import type { Slice } from "./select/slice.js";
import type { Attrs } from "./variable.js";

/** A DataArray of any dims and any element type. */
export type AnyArray<D extends string = string> = DataArray<D, unknown>;

/** The dims `D` without `Removed`. Where the names are not known, they stay unknown. */
export type Without<D extends string, Removed> = string extends D
  ? string
  : MaybeWithout<string extends Removed ? D : Exclude<D, Removed>, Removed>;

/** The element type of a mean, median or quantile: a date for dates, and otherwise a number. */
export type Average<T> = unknown extends T ? number | Date : T extends Date ? Date : number;

/** The element type of a result that keeps whole numbers exact: a bigint for bigints, and otherwise a number. */
export type Whole<T> = unknown extends T ? number | bigint : T extends bigint ? bigint : number;

/** The flat storage of elements of type `T`. Booleans are 0 and 1, dates milliseconds, and a missing string `null`. */
export type Values<T> = unknown extends T
  ? NumberArray | BigInt64Array | BigUint64Array | (string | null)[]
  : T extends string
    ? (string | null)[]
    : T extends bigint
      ? BigInt64Array | BigUint64Array
      : T extends boolean
        ? Uint8Array
        : T extends Date
          ? Float64Array
          : NumberArray;

/** The element type of a dtype. */
export type ElementOf<Type extends DType> = Type extends "string"
  ? string
  : Type extends "bool"
    ? boolean
    : Type extends "datetime"
      ? Date
      : Type extends "int64" | "uint64"
        ? bigint
        : number;

/** An element, or nested arrays of them. */
export type NestedArray<T> = T | NestedArray<T>[];

/** The other side of an elementwise operation. */
export type Operand<D extends string = string> = AnyArray<D> | Scalar;

/** Something for each of some dims. */
export type ByDim<D extends string, Value> = { readonly [Dim in D]?: Value };

/** Makes any key of `Given` that is not a dim fail to compile. */
export type OnlyDims<Given, D extends string> = Given & { readonly [Key in Exclude<keyof Given & string, D>]: never };

/** What `isel` takes for a dim: a position, several, a mask or a slice. */
export type PositionIndexer = number | ArrayLike<number> | readonly boolean[] | Slice<number, number> | AnyArray;

/** What `sel` takes for a dim: a label, several, a mask or a slice. */
export type LabelIndexer = Scalar | ArrayLike<Scalar> | Slice<Scalar, number> | AnyArray;

/** The dims that a selection drops: those given one position or label. A text may stand for a span of dates. */
export type Dropped<Given> = {
  [Dim in keyof Given]-?: Given[Dim] extends number | bigint | boolean | Date ? Dim : never;
}[keyof Given];

/** The dims that are given a text, or an array with dims of its own: the data decides whether they stay. */
export type MaybeDropped<Given> = {
  [Dim in keyof Given]-?: [Extract<Given[Dim], string | number | { readonly dims: unknown }>] extends [never]
    ? never
    : Dim;
}[keyof Given];

/** The dims after a selection. */
export type Selected<D extends string, Given> = string extends D
  ? string
  : MaybeWithout<Without<D, Dropped<Given>>, MaybeDropped<Given>>;

/** The dims after a rename. */
export type Renamed<D extends string, Names> = string extends D
  ? string
  : D extends keyof Names
    ? Names[D] & string
    : D;

/** Coordinates by name: 1-D values, a scalar, or a DataArray, which brings its own dims and attrs. */
export type CoordsInput = Readonly<Record<string, Nested<Scalar> | AnyArray>>;

/** What `new DataArray` takes beside the data. */
export interface DataArrayOptions<D extends string = string> {
  /** The name of each dim. Default: `dim_0`, `dim_1` and so on. */
  readonly dims?: readonly D[];
  /** The size of each dim, for flat data that is not 1-D. */
  readonly shape?: readonly number[];
  readonly coords?: CoordsInput;
  readonly name?: string;
  readonly attrs?: Attrs;
  /** The variance of each value: flat in C order, or nested like the data. */
  readonly variances?: Nested<number>;
  /** Converts the data. A Float64Array becomes `datetime`, and a Uint8Array of 0 and 1 `bool`, without a copy. */
  readonly dtype?: DType;
}

/** Makes the DataArray of a result. It is handed in because DataArray imports the classes that need it. */
export type Wrap = <D extends string, T>(array: Labelled) => DataArray<D, T>;

/** The reverse; `argument` names what had to be a DataArray. */
export type Unwrap = (array: unknown, argument: string) => Labelled;

/** What groups: a coordinate or a part of one such as `"time.season"`, an array of keys, or periods such as `{ time: "year" }`. */
export type Key = string | AnyArray | ByDim<string, Period>;

/** One key, or several that are crossed. */
export type Keys = Key | readonly Key[];

/** The dims after `interp`: one label drops its dim, and a DataArray brings its own. */
export type Interpolated<D extends string, Given> =
  | Without<
      D,
      { [Dim in keyof Given]-?: Given[Dim] extends Scalar | { readonly dims: unknown } ? Dim : never }[keyof Given]
    >
  | {
      [Dim in keyof Given]-?: Given[Dim] extends { readonly dims: readonly (infer E extends string)[] } ? E : never;
    }[keyof Given];
