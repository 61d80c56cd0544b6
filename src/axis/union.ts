import { show, XhistError } from "../base/index.js";
import type { Axis } from "./axis.js";
import { edgeDifference } from "./bins-kind.js";
import { EdgeAxis } from "./edge-axis.js";
import { LabelAxis } from "./label-axis.js";

/** The axis that covers two which grew from the same one: where they overlap, their edges agree. */
function grownUnion(a: EdgeAxis, b: EdgeAxis): EdgeAxis | undefined {
  const [low, high] = a.edges[0] <= b.edges[0] ? [a, b] : [b, a];
  const offset = low.edges.indexOf(high.edges[0]);
  const shared = Math.min(low.edges.length - offset, high.edges.length);
  if (offset < 0 || !high.edges.subarray(0, shared).every((edge, i) => edge === low.edges[offset + i]))
    return undefined;
  if (shared === 1 && Math.abs(low.widths[0] / high.widths[0] - 1) > 1e-9) return undefined;
  const edges = new Float64Array(Math.max(low.edges.length, offset + high.edges.length));
  edges.set(low.edges);
  edges.set(high.edges, offset);
  return a.extended(edges);
}

/** Of two axes with the same edges, what holds for both: integer bins beside intervals are intervals too. */
function commonKind(a: EdgeAxis, b: EdgeAxis): EdgeAxis {
  const binType = a.binType === "Integer" ? b.binType : a.binType;
  return binType === a.binType ? a : a.changed({ binType });
}

/** The axis that has the bins of both: all their categories, or all that they have grown to. Other bins must agree. */
export function union(variable: string, a: Axis, b: Axis): Axis {
  const refuse = (reason: string): never => {
    throw new XhistError("MISMATCH", `cannot merge the bins of ${show(variable)}: ${reason}`);
  };
  if (a.underflow !== b.underflow || a.overflow !== b.overflow)
    refuse("their flow bins differ; use hist.removeFlow on both");
  if (a instanceof EdgeAxis && b instanceof EdgeAxis) {
    const difference = edgeDifference(a, b);
    if (difference === undefined) return commonKind(a, b);
    return (
      (a.growth && b.growth && grownUnion(a, b)) ||
      refuse(`${difference}; fill both with the same bins, or use hist.rebin`)
    );
  }
  if (a instanceof LabelAxis && b instanceof LabelAxis && (a.binType === b.binType || a.size === 0 || b.size === 0)) {
    return a.grown(b.labels.filter((label) => a.placeOf(label) === a.size));
  }
  return refuse(`they are ${a.binType} in one and ${b.binType} in the other`);
}

/** Where each bin of `part`, flow bins too, lies in an axis that has them all. */
export function embedding(part: Axis, whole: Axis): (bin: number) => number {
  const offset = part instanceof EdgeAxis && whole instanceof EdgeAxis ? whole.edges.indexOf(part.edges[0]) : 0;
  const reordered =
    part instanceof LabelAxis &&
    whole instanceof LabelAxis &&
    part.labels.some((label, i) => label !== whole.labels[i]);
  return (bin) => {
    if (bin < 0 || bin >= part.size) return bin < 0 ? -1 : whole.size;
    return reordered ? whole.placeOf(part.labels[bin]) : bin + offset;
  };
}
