import { XhistError } from "../../../src/base/index.js";
import type { Annotated, UHIAxis } from "./schema.js";

function strictAxis(axis: UHIAxis): UHIAxis {
  if (axis.type === "category_int") {
    if (axis.categories.every((label) => Number.isSafeInteger(Number(label))))
      return { ...axis, categories: axis.categories.map(Number) };
    throw new XhistError("UNSUPPORTED", "JSON.stringify cannot write a category past 2^53; use save or toBytes");
  }
  if (axis.type !== "variable" || axis.edges.every(Number.isFinite)) return axis;
  const edges = axis.edges.map((edge) => Math.max(-Number.MAX_VALUE, Math.min(edge, Number.MAX_VALUE)));
  return { ...axis, edges, writer_info: { xhist: { ...axis.writer_info?.xhist, infinite_edges: true } } };
}

function hasInfinity(value: unknown): boolean {
  return Array.isArray(value) ? value.some(hasInfinity) : value === Infinity || value === -Infinity;
}

/** Has `JSON.stringify`, which would write null for an infinity, give a histogram that means the same, or refuse. */
export function forStrictJson<H extends Annotated & { readonly axes: readonly UHIAxis[]; readonly storage: object }>(
  histogram: H,
): H {
  const toJSON = (): H => {
    if (Object.values(histogram.storage).some(hasInfinity))
      throw new XhistError(
        "UNSUPPORTED",
        "JSON.stringify cannot write the infinite contents of a bin; use save or toBytes",
      );
    return { ...histogram, axes: histogram.axes.map(strictAxis) };
  };
  return Object.defineProperty(histogram, "toJSON", { value: toJSON });
}
