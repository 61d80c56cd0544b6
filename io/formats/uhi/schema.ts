import type { NestedArray } from "../../../src/array/index.js";

/** All that UHI's metadata can hold. */
export type Metadata = Readonly<Record<string, string | number | boolean>>;

/** What a histogram and an axis may both carry. */
export interface Annotated {
  readonly metadata?: Metadata;
  readonly writer_info?: Readonly<Record<string, Metadata>>;
}

interface Flow {
  readonly underflow: boolean;
  readonly overflow: boolean;
  readonly circular: boolean;
}

/** An axis in UHI's JSON schema. */
export type UHIAxis = Annotated &
  (
    | ({ readonly type: "regular"; readonly lower: number; readonly upper: number; readonly bins: number } & Flow)
    | ({ readonly type: "variable"; readonly edges: readonly number[] } & Flow)
    | { readonly type: "category_str"; readonly categories: readonly string[]; readonly flow: boolean }
    | { readonly type: "category_int"; readonly categories: readonly (number | bigint)[]; readonly flow: boolean }
    | { readonly type: "boolean" }
  );

/** An array for each field, nested like the axes; or, with `index`, one number for each bin that is listed there. */
type Storage<Type extends string, Field extends string> = {
  readonly type: Type;
  readonly index?: readonly (readonly number[])[];
} & { readonly [Key in Field]?: NestedArray<number> };

/** A histogram in UHI's JSON schema, with its flow bins. */
export interface UHIHistogram extends Annotated {
  readonly uhi_schema?: 1;
  readonly axes: readonly UHIAxis[];
  readonly storage: Storage<"int" | "double" | "weighted", "values" | "variances">;
}

/** A histogram of means in UHI's JSON schema. */
export interface UHIProfile extends Omit<UHIHistogram, "storage"> {
  readonly storage: Storage<
    "mean" | "weighted_mean",
    "counts" | "sum_of_weights" | "sum_of_weights_squared" | "values" | "variances"
  >;
}

/** The arrays in each type of storage. */
export const FIELDS: ReadonlyMap<unknown, readonly string[]> = new Map([
  ["int", ["values"]],
  ["double", ["values"]],
  ["weighted", ["values", "variances"]],
  ["mean", ["counts", "values", "variances"]],
  ["weighted_mean", ["sum_of_weights", "sum_of_weights_squared", "values", "variances"]],
]);
