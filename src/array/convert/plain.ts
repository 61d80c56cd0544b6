// The plain form of arrays: data that threads, Redis, `postMessage` and deep equality all take as it is.

import { mustBe, oneOf, show } from "../../base/index.js";
import {
  allocate,
  copyInto,
  DTYPES,
  type DType,
  type Layout,
  packedView,
  type Storage,
  specialise,
  type View,
} from "../../buffer/index.js";
import type { Labelled } from "../labelled.js";
import { type Attrs, Variable } from "../variable.js";
import { checkAttrs } from "./construct.js";
import { isList, toVariable } from "./input.js";

/** Strided elements. An `ndarray` has these fields, but also a class, which no copy keeps. */
export interface PlainView extends Layout {
  readonly data: Storage;
}

export interface PlainVariable extends PlainView {
  readonly dims: readonly string[];
  readonly dtype: DType;
  readonly attrs: Attrs;
  /** For plain counts, their `data` is that of the values. */
  readonly variances: PlainView | undefined;
}

export interface PlainArray extends PlainVariable {
  readonly name: string | undefined;
  readonly coords: Readonly<Record<string, PlainVariable>>;
}

export interface PlainDataset {
  readonly arrays: Readonly<Record<string, PlainArray>>;
  readonly attrs: Attrs;
}

function plainView({ data, shape, stride, offset }: View): PlainView {
  return { data, shape: [...shape], stride: [...stride], offset };
}

/** It shares the Variable's storage, all of it, and keeps its layout. */
export function plainVariable({ dims, dtype, attrs, view, varianceView }: Variable): PlainVariable {
  return { dims, dtype, attrs, ...plainView(view), variances: varianceView && plainView(varianceView) };
}

const settleNaN = specialise((values: Float32Array | Float64Array): void => {
  for (let i = 0; i < values.length; i++) if (Number.isNaN(values[i])) values[i] = Number.NaN;
});

/** Storage that holds these elements in C order and nothing else, and has the same bytes as that of any equal view. */
function canonical(view: View, dtype: DType): View {
  const { values } = new Variable([], view, dtype);
  if (Array.isArray(values)) return packedView(values, view.shape);
  // Node compares typed arrays by their bytes, and NaN has many spellings.
  const gaps = (values instanceof Float64Array || values instanceof Float32Array) && values.includes(Number.NaN);
  const alone = values.byteLength === values.buffer.byteLength && values.constructor === allocate(dtype, 0).constructor;
  if (alone && !gaps) return packedView(values, view.shape);
  const copy = packedView(allocate(dtype, values.length), view.shape);
  copyInto(copy, packedView(values, view.shape));
  if (gaps) settleNaN(copy.data)(copy.data as Float64Array);
  return copy;
}

const compacted: WeakMap<Variable, PlainVariable> = new WeakMap();

/** The form that equal Variables share, whatever their layout. */
export function compactVariable(variable: Variable): PlainVariable {
  return plainVariable(variable.rearranged(variable.dims, canonical));
}

/** A coordinate is made plain once, so that a copy of many arrays holds it once too. */
function plainCoordinate(coordinate: Variable): PlainVariable {
  const plain = compacted.get(coordinate) ?? compactVariable(coordinate);
  compacted.set(coordinate, plain);
  return plain;
}

export function plainArray({ variable, coords, name }: Labelled): PlainArray {
  const plainCoords = Object.fromEntries([...coords].map(([key, coordinate]) => [key, plainCoordinate(coordinate)]));
  return { name, ...compactVariable(variable), coords: plainCoords };
}

function viewFrom(plain: PlainView, dims: readonly string[], dtype: DType): View {
  const { data, shape, stride, offset } = plain;
  const fits = [shape, stride].every((sizes) => Array.isArray(sizes) && sizes.length === shape.length);
  if (!fits || !isList(data) || ![...shape, ...stride, offset].every(Number.isInteger))
    throw mustBe("a copied array", "what structuredClone or postMessage made of one", plain);
  return toVariable({ data, shape, stride, offset }, { dims, dtype }).view;
}

/** The inverse of {@link plainVariable}. It checks all that it is given, which may come from anywhere. */
export function variableFrom(plain: PlainVariable): Variable {
  const { dims, dtype, variances } = plain;
  const view = viewFrom(plain, dims, oneOf("dtype", dtype, DTYPES));
  const counts = variances?.data === plain.data && variances.offset === plain.offset;
  const varianceView = counts ? view : variances && viewFrom(variances, dims, "float64");
  if (varianceView && String(varianceView.shape) !== String(view.shape))
    throw mustBe("the shape of the variances", show(view.shape), varianceView.shape);
  return new Variable(dims, view, dtype, checkAttrs(plain.attrs), varianceView);
}

/** The one property of a DataArray or a Dataset that copies and comparisons see. It gives the plain form. */
export const PLAIN_KEY = "xhist";
