import { compactVariable, type PlainVariable, variableFrom } from "../array/convert/index.js";
import type { Axis } from "./axis.js";
import { regex } from "./categories.js";
import { writeBins } from "./coordinate.js";
import { EdgeAxis } from "./edge-axis.js";
import { LabelAxis } from "./label-axis.js";
import { readBins } from "./read-bins.js";

/** An axis as plain data. Edges cannot grow in it. An axis with a function of the user's stays itself, and cannot leave its thread. */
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
  return { bins: compactVariable(writeBins("bins", axis)) };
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

/** The same bins, which no longer grow. */
export function settled(axis: Axis): Axis {
  return axis instanceof EdgeAxis ? axis.changed({ growth: false }) : (axis as LabelAxis).changed({ growth: false });
}
