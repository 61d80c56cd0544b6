import { type DataArray, Dataset, XhistError } from "../../../core.js";
import { isRecord, list, unknownName } from "../../../src/base/index.js";
import { binsDims, numeric } from "../../inputs.js";
import type { Range } from "../../pdfs/shape.js";
import type { Lanes, Steps } from "../../steps.js";
import type { Sample } from "./sample.js";

/** A histogram, raw values with labels, or plain numbers. */
export type FitData = DataArray<string, number | bigint | Date | null> | ArrayLike<number | null>;

/** A number of equal bins, or their edges. */
export type Binning = number | readonly number[];

/** What the user says of one data set, not yet checked. */
export interface SourceOptions {
  readonly range?: unknown;
  readonly exclude?: unknown;
  readonly dims?: unknown;
  readonly weights?: unknown;
}

/** One data set, read a step at a time. */
export interface Source {
  /** What was fitted, as seen in each variable: the same histogram, or that variable's raw values. */
  readonly data: readonly DataArray[];
  readonly variables: readonly string[];
  readonly binned: boolean;
  /** The number of bins that count; NaN for raw values. */
  readonly bins: number;
  readonly ranges: readonly Range[];
  readonly inputs: readonly Lanes[];
  sample(steps: Steps, step: number): Sample;
  /** The data as a histogram of the variables at some positions. Raw values are binned over `spans` unless edges are given. */
  histogram(positions: readonly number[], bins: Binning | undefined, spans: readonly Range[]): DataArray;
}

/** The option `dims`, checked. */
export function dimsOf(array: DataArray, dims: unknown): string[] | undefined {
  if (dims === undefined) return undefined;
  return [...new Set([dims].flat())].map((name) => {
    if (typeof name === "string" && array.dims.includes(name)) return name;
    throw unknownName("dim", name, "the data", array.dims);
  });
}

/** A histogram as it is, or else the raw values of each variable. A pdf that is no product names no `variables`. */
export function columnsOf(data: unknown, variables: readonly string[] | undefined): DataArray | DataArray[] {
  if (variables !== undefined && data instanceof Dataset)
    return variables.map((name) => numeric(`variable ${name}`, data.get(name)).rename(name));
  if (data instanceof Dataset || isRecord(data)) {
    const remedy = variables ? "new Dataset({ … })" : "one of its variables, or pdf.product for several";
    throw new XhistError("INVALID_ARGUMENT", `the data must be a histogram or raw values; use ${remedy}`);
  }
  const array = numeric("the data", data);
  if (binsDims(array).length > 0) return array;
  if (variables === undefined) return [array];
  if (variables.length === 1) return [array.rename(variables[0])];
  throw new XhistError(
    "MISMATCH",
    `the pdf has the variables ${list(variables)}; give a Dataset or a histogram of them`,
  );
}
