import { type Attrs, Variable } from "../../src/array/index.js";
import { type Axis, LabelAxis, readBins, regex, writeBins } from "../../src/axis/index.js";
import { type DType, type Storage, stridedView } from "../../src/buffer/index.js";

/** A Variable as data that survives being sent to another thread or machine. */
export interface PlainVariable {
  readonly dims: readonly string[];
  readonly dtype: DType;
  readonly attrs: Attrs;
  readonly data: Storage;
  readonly shape: readonly number[];
  readonly stride: readonly number[];
  readonly offset: number;
}

/** It shares the Variable's storage, all of it. */
export function plainVariable({ dims, dtype, attrs, view: { data, shape, stride, offset } }: Variable): PlainVariable {
  return { dims, dtype, attrs, data, shape: [...shape], stride: [...stride], offset };
}

export function variableFrom({ dims, dtype, attrs, data, shape, stride, offset }: PlainVariable): Variable {
  return new Variable(dims, stridedView(data, shape, stride, offset), dtype, attrs);
}

/** An axis that no longer grows. One with a function of the user's stays itself, and cannot leave its thread. */
export type PlainAxis =
  | { readonly bins: PlainVariable }
  | { readonly patterns: readonly (readonly [source: string, flags: string])[]; readonly overflow: boolean }
  | { readonly custom: Axis };

/** Whether an axis calls a function of the user's. */
export function isCustom(axis: unknown): boolean {
  return axis instanceof LabelAxis && axis.classify !== undefined && axis.patterns === undefined;
}

export function plainAxis(axis: Axis): PlainAxis {
  if (isCustom(axis)) return { custom: axis };
  if (axis instanceof LabelAxis && axis.patterns) {
    return { patterns: axis.patterns.map(({ source, flags }) => [source, flags]), overflow: axis.overflow };
  }
  return { bins: plainVariable(writeBins("bins", axis, { growth: 0 }).copy()) };
}

const rebuilt: WeakMap<PlainAxis, Axis> = new WeakMap();

export function axisFrom(plain: PlainAxis): Axis {
  if ("custom" in plain) return plain.custom;
  const axis =
    rebuilt.get(plain) ??
    ("bins" in plain
      ? readBins("bins", variableFrom(plain.bins))
      : regex(
          plain.patterns.map(([source, flags]) => new RegExp(source, flags)),
          { overflow: plain.overflow },
        ));
  rebuilt.set(plain, axis);
  return axis;
}
