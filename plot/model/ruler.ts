import { type Axis, axisOf, binnedVariable, type DataArray, type EdgeAxis } from "../../core.js";
import { movedTo } from "../../src/axis/index.js";
import { list, show, XhistError } from "../../src/base/index.js";
import { type Control, controlled, typeOf } from "./controls.js";
import { between, bounds, type Cells, extent, type Ruler } from "./figure.js";
import { caption, labelNamer, valueNamer } from "./wording.js";

/** One dim of one array. */
export type Along = readonly [array: DataArray, dim: string];

/** Cells, each with its position along the dim; -1 where the array has nothing for it. */
export interface Placement extends Cells {
  readonly source: Int32Array;
}

/** A ruler that several arrays share, and where the cells of each lie on it. */
export interface Placed {
  readonly ruler: Ruler;
  readonly placements: readonly Placement[];
}

/** The share of a ruler that a flow bin is drawn in. */
const FLOW_STRIP = 0.05;

function holdsAnything([array, dim]: Along, position: number): boolean {
  return array.isel({ [dim]: position }).values.some((value) => Math.abs(Number(value)) > 0);
}

function isGeometric({ edges, size, transform, time }: EdgeAxis): boolean {
  if (transform === "log") return edges[0] > 0;
  if (time || size < 2 || !(edges[0] > 0 && edges[size] >= 10 * edges[0])) return false;
  const step = Math.log(edges[size] / edges[0]) / size;
  // Loose enough for 1, 2, 5, 10.
  return edges.subarray(1).every((edge, i) => Math.abs(Math.log(edge / edges[i]) / step - 1) < 0.25);
}

function binNamer(axis: EdgeAxis): (bin: number) => string {
  const { edges, size } = axis;
  const format = valueNamer(edges, axis, 4);
  const edge = (i: number): string => format(edges[i]);
  return (bin) => {
    if (bin < 0) return `< ${edge(0)}`;
    if (bin >= size) return `${axis.includeLast ? ">" : "≥"} ${edge(size)}`;
    if (axis.binType === "Integer") return edge(bin);
    return `[${edge(bin)}, ${edge(bin + 1)}${axis.includeLast && bin === size - 1 ? "]" : ")"}`;
  };
}

/** How far from its edges a bin is drawn: integer bin k is centred on k. */
export function shiftOf({ binType }: { readonly binType: string }): number {
  return binType === "Integer" ? -0.5 : 0;
}

function placeEdges(
  dims: readonly Along[],
  axes: readonly EdgeAxis[],
  label: string,
  flow: boolean,
  control: Control,
): Placed {
  const drawn = axes.map((axis) => axis.edges.map((edge) => edge + shiftOf(axis)));
  const { time } = axes[0];
  const type = typeOf(control, !time && axes.every(isGeometric) ? "log" : "linear", { time });
  const [least, most] = extent(drawn, type === "log" ? 0 : -Infinity);
  if (type === "log" && !(least < most))
    throw new XhistError("INVALID_ARGUMENT", `a log scale needs bins with positive edges, which ${show(label)} lacks`);
  const inner: [number, number] = least < most ? [least, most] : least === most ? [least - 1, most + 1] : [0, 1];
  const whole = axes.every(({ binType }) => binType === "Integer");
  const hidden = type === "log" && drawn.some((edges) => edges[0] <= 0);
  const under = Number(flow && !hidden && axes.some((axis, k) => axis.underflow && holdsAnything(dims[k], 0)));
  const over = Number(flow && axes.some((axis, k) => axis.overflow && holdsAnything(dims[k], -1)));
  // A bin that reaches to infinity is drawn in the strip too, and takes half of it from a flow bin.
  const before = under || (!hidden && drawn.some((edges) => edges[0] === -Infinity)) ? -FLOW_STRIP : 0;
  const after = over || drawn.some((edges) => edges.at(-1) === Infinity) ? FLOW_STRIP : 0;
  const at = (share: number): number => between(type, ...inner, share);
  const domain = [at(before), at(1 + after)] as const;
  const ruler = controlled({ label, type, domain, inner, whole, time, hides: hidden }, control);
  const [from, to] = control.domain ? bounds(ruler) : [Infinity, -Infinity];
  const [lowest, highest] = [Math.min(at(before / (1 + under)), from), Math.max(at(1 + after / (1 + over)), to)];
  const placements = axes.map((axis, k): Placement => {
    // A bin that starts at or below 0 has no place on a log scale.
    const start = hidden ? extent([drawn[k]], 0)[0] : lowest;
    const edges = drawn[k].map((edge) => Math.min(Math.max(edge, start), highest));
    const count = axis.size + under + over;
    const [left, right, source] = [new Float64Array(count), new Float64Array(count), new Int32Array(count)];
    for (let i = 0; i < count; i++) {
      const bin = i - under;
      const [below, above] = [bin < 0, bin === axis.size];
      left[i] = below ? domain[0] : above ? Math.max(inner[1], edges[bin]) : edges[bin];
      right[i] = below ? Math.min(inner[0], edges[0]) : above ? domain[1] : edges[bin + 1];
      source[i] = (above && !axis.overflow) || (hidden && drawn[k][bin] <= 0) ? -1 : bin + Number(axis.underflow);
    }
    const name = binNamer(axis);
    return { left, right, source, name: (i) => name(i - under) };
  });
  return { ruler, placements };
}

/** A ruler of categories, and its cells. */
export function categories(label: string, names: readonly string[]): { ruler: Ruler; cells: Cells } {
  const left = Float64Array.from(names, (_, i) => i - 0.5);
  return {
    ruler: { label, type: "linear", domain: [-0.5, Math.max(names.length, 1) - 0.5], names },
    cells: { left, right: left.map((edge) => edge + 1), name: (i) => names[i] },
  };
}

function placeCategories(
  dims: readonly Along[],
  binnings: readonly { readonly axis: Axis }[],
  label: string,
  flow: boolean,
): Placed {
  const positions = dims.map(([array, dim], k) => {
    const name = labelNamer(array.coords[dim]);
    return new Map(Array.from({ length: binnings[k].axis.size }, (_, i) => [name(i), i]));
  });
  const names = [...new Set(positions.flatMap((own) => [...own.keys()]))];
  const other = flow && binnings.some(({ axis }, k) => axis.overflow && holdsAnything(dims[k], -1));
  const { ruler, cells } = categories(label, other ? [...names, "(other)"] : names);
  const placements = binnings.map(({ axis }, k) => ({
    ...cells,
    source: Int32Array.from(cells.left, (_, i) => {
      return i < names.length ? (positions[k].get(names[i]) ?? -1) : axis.overflow ? axis.size : -1;
    }),
  }));
  return { ruler, placements };
}

/** One ruler for the bins of several histograms. Categories are matched by label, and empty flow bins left out. */
export function placeBins(dims: readonly Along[], flow: boolean, control: Control = { name: "x" }): Placed {
  const binnings = dims.map(([array, dim]) => {
    const variable = binnedVariable(dim) ?? dim;
    return { variable, axis: axisOf(array, variable), attrs: array.coords[dim]?.attrs ?? {} };
  });
  const kinds = binnings.map(({ axis }) => ("edges" in axis ? (axis.time ? "dates" : "numbers") : "categories"));
  if (new Set(kinds).size > 1) {
    const mixed = list([...new Set(kinds)]);
    throw new XhistError("MISMATCH", `one axis cannot show bins of several kinds (${mixed}); plot them apart`);
  }
  const captions = binnings.map(({ variable, attrs }) => caption(variable, attrs, kinds[0] === "dates"));
  const label = [...new Set(captions)].join(", ");
  const axes = binnings.flatMap(({ axis }) => ("edges" in axis ? [axis] : []));
  if (axes.length === 0) {
    const { ruler, placements } = placeCategories(dims, binnings, label, flow);
    return { ruler: controlled({ ...ruler, type: typeOf(control, "linear", ruler) }, control), placements };
  }
  if (axes.every(({ size }) => size === 0))
    throw new XhistError("INVALID_ARGUMENT", `${show(binnings[0].variable)} has no bins to draw; select some`);
  const { time } = axes[0];
  const alike = time ? axes.map((axis) => movedTo(time, axis, "the axis of time")) : axes;
  // Flow bins have no true place, so a domain that is asked for has no room for them.
  return placeEdges(dims, alike, label, flow && control.domain === undefined, control);
}

/** The values of a 1-D array, cell by cell. */
export function gather(values: ArrayLike<number>, { source }: Placement, absent: number = Number.NaN): Float64Array {
  return new Float64Array(source.length).map((_, i) => (source[i] < 0 ? absent : Number(values[source[i]])));
}
