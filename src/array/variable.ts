import { sizeOf } from "../base/index.js";
import {
  allocate,
  copyInto,
  type DType,
  isPacked,
  packedView,
  type Storage,
  type Stored,
  storageType,
  stridedView,
  type View,
} from "../buffer/index.js";

/** Free-form metadata of an array, a coordinate or a dataset. */
export type Attrs = Readonly<Record<string, unknown>>;

export const NO_ATTRS: Attrs = Object.freeze({});

/** A view's elements in C order, in the storage of `dtype`. They are shared with the view where that is possible. */
function flatten(view: View, own: DType, dtype: DType): Storage {
  const { data, offset } = view;
  const size = sizeOf(view.shape);
  if (storageType(own) === storageType(dtype) && isPacked(view)) {
    if (size === data.length) return data;
    if (!Array.isArray(data)) return data.subarray(offset, offset + size);
  }
  const flat = allocate(dtype, size);
  copyInto(packedView(flat, view.shape), view);
  return flat;
}

/** A strided view with named dims: an array without labels. Data and coordinates alike are Variables. */
export class Variable {
  readonly dims: readonly string[];
  readonly view: View;
  readonly dtype: DType;
  readonly attrs: Attrs;
  /** Float64, of the same shape. For plain counts it is `view` itself. */
  readonly varianceView: View | undefined;

  constructor(dims: readonly string[], view: View, dtype: DType, attrs: Attrs = NO_ATTRS, varianceView?: View) {
    this.dims = dims;
    this.view = view;
    this.dtype = dtype;
    this.attrs = attrs;
    this.varianceView = varianceView;
  }

  /** A Variable over storage in C order. */
  static packed(
    dims: readonly string[],
    shape: readonly number[],
    data: Storage,
    dtype: DType = "float64",
    attrs?: Attrs,
    variances?: Storage,
  ): Variable {
    const view = packedView(data, shape);
    return new Variable(
      dims,
      view,
      dtype,
      attrs,
      variances === data ? view : variances && packedView(variances, shape),
    );
  }

  /** A 1-D Variable. */
  static along(dim: string, data: Storage, dtype?: DType, attrs?: Attrs): Variable {
    return Variable.packed([dim], [data.length], data, dtype, attrs);
  }

  get shape(): readonly number[] {
    return this.view.shape;
  }

  get size(): number {
    return sizeOf(this.shape);
  }

  /** The elements in C order; not to be written to. */
  get values(): Storage {
    return flatten(this.view, this.dtype, this.dtype);
  }

  /** The variances as a Variable of their own. */
  get variances(): Variable | undefined {
    return this.varianceView && new Variable(this.dims, this.varianceView, "float64");
  }

  /** The elements in C order as float64; not to be written to. */
  floats(): Float64Array {
    return flatten(this.view, this.dtype, "float64") as Float64Array;
  }

  /** Element `i` of a 1-D Variable, or the only one of a scalar. */
  at(i: number): Stored {
    return this.view.data[this.view.offset + i * (this.view.stride[0] ?? 0)];
  }

  sizeAlong(dim: string): number {
    return this.shape[this.dims.indexOf(dim)];
  }

  withAttrs(attrs: Attrs): Variable {
    return new Variable(this.dims, this.view, this.dtype, attrs, this.varianceView);
  }

  withVariances(variances: Variable | undefined): Variable {
    return new Variable(this.dims, this.view, this.dtype, this.attrs, variances?.view);
  }

  /** Rearranges the values and their variances in the same way. */
  rearranged(dims: readonly string[], change: (view: View, dtype: DType) => View): Variable {
    const view = change(this.view, this.dtype);
    const variances =
      this.varianceView === this.view ? view : this.varianceView && change(this.varianceView, "float64");
    return new Variable(dims, view, this.dtype, this.attrs, variances);
  }

  /** A view with these dims, in this order. It repeats along those that it lacks, whose sizes are in `shape`. */
  broadcast(dims: readonly string[], shape?: readonly number[]): Variable {
    if (dims.length === this.dims.length && dims.every((dim, d) => dim === this.dims[d])) return this;
    const own = dims.map((dim) => this.dims.indexOf(dim));
    const sizes = own.map((d, i) => this.shape[d] ?? shape?.[i] ?? 1);
    return this.rearranged(dims, ({ data, stride, offset }) => {
      const steps = own.map((d) => stride[d] ?? 0);
      return stridedView(data, sizes, steps, offset);
    });
  }

  /** A view of `count` elements along `dim`. */
  range(dim: string, start: number, count: number, step: number = 1): Variable {
    const d = this.dims.indexOf(dim);
    return this.rearranged(this.dims, ({ data, shape, stride, offset }) => {
      const from = count > 0 ? offset + start * stride[d] : offset;
      return stridedView(data, shape.with(d, count), stride.with(d, count > 1 ? stride[d] * step : stride[d]), from);
    });
  }

  /** A view of one position along `dim`, without that dim. */
  pick(dim: string, index: number): Variable {
    const d = this.dims.indexOf(dim);
    return this.rearranged(this.dims.toSpliced(d, 1), ({ data, shape, stride, offset }) =>
      stridedView(data, shape.toSpliced(d, 1), stride.toSpliced(d, 1), offset + index * stride[d]),
    );
  }

  /** The same elements, in C order, under another shape. */
  reshaped(dims: readonly string[], shape: readonly number[]): Variable {
    return this.rearranged(dims, (view, dtype) => packedView(flatten(view, dtype, dtype), shape));
  }

  /** A packed copy that shares nothing, and so may be written to. */
  copy(): Variable {
    return this.rearranged(this.dims, (view, dtype) => {
      const copy = packedView(allocate(dtype, this.size), this.shape);
      copyInto(copy, view);
      return copy;
    });
  }
}

/** A Variable that has dims and sizes, and takes no memory. */
export function blank(dims: readonly string[], shape: readonly number[]): Variable {
  return Variable.packed([], [], Uint8Array.of(0), "bool").broadcast(dims, shape);
}
