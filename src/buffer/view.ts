import ndarray, { type NdArray } from "ndarray";
import type { Storage, Stored } from "./dtype.js";
import { packedStrides } from "./strides.js";

/** An `ndarray`. Its own types leave out 64-bit integers in shared memory, so this one names its storage apart. */
export interface View<Data = Storage, Element = Stored> extends Omit<NdArray<Element[]>, "data" | "dtype"> {
  readonly data: Data;
}

const createView = ndarray as (
  data: unknown,
  shape: readonly number[],
  stride: readonly number[],
  offset: number,
) => unknown;

export function stridedView(data: Storage, shape: readonly number[], stride: readonly number[], offset: number): View {
  return createView(data, shape, stride, offset) as View;
}

/** A C-order view of all of `data`. */
export function packedView(data: Storage, shape: readonly number[]): View {
  return stridedView(data, shape, packedStrides(shape), 0);
}
