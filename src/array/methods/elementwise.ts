import type { Scalar } from "../../buffer/index.js";
import type { OF_ONE, OF_TWO } from "../compute/formulas/table.js";
import { applyToOne, applyToTwo, isin } from "../compute/functions.js";
import { type DataArray, derive, unwrapAny } from "../data-array.js";
import type { AnyArray, Average, Operand, Whole } from "../types.js";

function ofOne<D extends string, T>(name: keyof typeof OF_ONE, array: object): DataArray<D, T> {
  return derive(name, array, (own) => applyToOne(name, own));
}

function ofTwo<D extends string, T>(name: keyof typeof OF_TWO, array: object, other: unknown): DataArray<D, T> {
  return derive(name, array, (a, b) => applyToTwo(name, a, b), other);
}

/** Further elementwise methods of a DataArray, with NumPy's meanings. */
export class ElementwiseMethods<D extends string, T> {
  /** The whole number at or below each element. */
  floor(): DataArray<D, Whole<T>> {
    return ofOne("floor", this);
  }
  /** The whole number at or above each element. */
  ceil(): DataArray<D, Whole<T>> {
    return ofOne("ceil", this);
  }
  /** The nearest whole number; a half goes to the even one. */
  round(): DataArray<D, Whole<T>> {
    return ofOne("round", this);
  }
  /** -1, 0 or 1. */
  sign(): DataArray<D> {
    return ofOne("sign", this);
  }
  /** The tangent, of radians. */
  tan(): DataArray<D> {
    return ofOne("tan", this);
  }
  /** The inverse sine, in radians. */
  asin(): DataArray<D> {
    return ofOne("asin", this);
  }
  /** The inverse cosine, in radians. */
  acos(): DataArray<D> {
    return ofOne("acos", this);
  }
  /** The inverse tangent, in radians. */
  atan(): DataArray<D> {
    return ofOne("atan", this);
  }
  /** The logarithm to base 10. */
  log10(): DataArray<D> {
    return ofOne("log10", this);
  }
  /** The logarithm to base 2. */
  log2(): DataArray<D> {
    return ofOne("log2", this);
  }
  /** The remainder, with the sign of `other`: `lon.mod(360)` is never negative. */
  mod<E extends string = never>(other: Operand<E>): DataArray<D | E> {
    return ofTwo("mod", this, other);
  }
  /** The angle of the point (`x`, this), in radians from -π to π. */
  atan2<E extends string = never>(x: Operand<E>): DataArray<D | E> {
    return ofTwo("atan2", this, x);
  }
  /** The root of the sum of both squares. */
  hypot<E extends string = never>(other: Operand<E>): DataArray<D | E> {
    return ofTwo("hypot", this, other);
  }
  /** The lesser of the two; missing if either is. */
  minimum<E extends string = never>(other: Operand<E>): DataArray<D | E, Average<T>> {
    return ofTwo("minimum", this, other);
  }
  /** The greater of the two; missing if either is. */
  maximum<E extends string = never>(other: Operand<E>): DataArray<D | E, Average<T>> {
    return ofTwo("maximum", this, other);
  }
  /** Whether each element is one of `values`. */
  isin(values: ArrayLike<Scalar> | ReadonlySet<Scalar> | AnyArray): DataArray<D, boolean> {
    return derive("isin", this, (array) => isin(array, unwrapAny(values)));
  }
}
