import { type Axis, axisOf, binnedVariable, type DataArray, type EdgeAxis } from "../../core.js";
import { movedTo } from "../../src/axis/index.js";
import { list, show, XhistError } from "../../src/base/index.js";
import { scaleOf } from "../../src/time/index.js";
import { between, type Cells, extent, type Ruler } from "./figure.js";
import { caption, formatNumber, labelText } from "./wording.js";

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
  let digits: number | undefined;
  const edge = (i: number): string => {
    if (axis.time) return axis.time.format(edges[i]);
    digits ??= edges.subarray(1).reduce((most, right, k) => {
      return Math.max(most, Math.min(Math.ceil(Math.log10(Math.abs(right) / (right - edges[k]))) + 2, 17) || 0);
    }, 4);
    return formatNumber(edges[i], digits);
  };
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

function placeEdges(dims: readonly Along[], axes: readonly EdgeAxis[], label: string, flow: boolean): Placed {
  const drawn = axes.map((axis) => axis.edges.map((edge) => edge + shiftOf(axis)));
  const [least, most] = extent(drawn);
  const inner: [number, number] = least < most ? [least, most] : least === most ? [least - 1, most + 1] : [0, 1];
  const whole = axes.every(({ binType }) => binType === "Integer");
  const { time } = axes[0];
  const type = !time && axes.every(isGeometric) ? "log" : "linear";
  const under = Number(flow && axes.some((axis, k) => axis.underflow && holdsAnything(dims[k], 0)));
  const over = Number(flow && axes.some((axis, k) => axis.overflow && holdsAnything(dims[k], -1)));
  // A bin that reaches to infinity is drawn in the strip too, and takes half of it from a flow bin.
  const before = under || drawn.some((edges) => edges[0] === -Infinity) ? -FLOW_STRIP : 0;
  const after = over || drawn.some((edges) => edges.at(-1) === Infinity) ? FLOW_STRIP : 0;
  const at = (share: number): number => between(type, ...inner, share);
  const domain = [at(before), at(1 + after)] as const;
  const [lowest, highest] = [at(before / (1 + under)), at(1 + after / (1 + over))];
  const placements = axes.map((axis, k): Placement => {
    const edges = drawn[k].map((edge) => Math.min(Math.max(edge, lowest), highest));
    const count = axis.size + under + over;
    const [left, right, source] = [new Float64Array(count), new Float64Array(count), new Int32Array(count)];
    for (let i = 0; i < count; i++) {
      const bin = i - under;
      const [below, above] = [bin < 0, bin === axis.size];
      left[i] = below ? domain[0] : above ? Math.max(inner[1], edges[bin]) : edges[bin];
      right[i] = below ? Math.min(inner[0], edges[0]) : above ? domain[1] : edges[bin + 1];
      source[i] = above && !axis.overflow ? -1 : bin + Number(axis.underflow);
    }
    const name = binNamer(axis);
    return { left, right, source, name: (i) => name(i - under) };
  });
  return { ruler: { label, type, domain, inner, whole, time }, placements };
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
    return new Map(Array.from({ length: binnings[k].axis.size }, (_, i) => [labelText(array.coords[dim], i), i]));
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
export function placeBins(dims: readonly Along[], flow: boolean): Placed {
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
  if (axes.length === 0) return placeCategories(dims, binnings, label, flow);
  if (axes.every(({ size }) => size === 0))
    throw new XhistError("INVALID_ARGUMENT", `${show(binnings[0].variable)} has no bins to draw; select some`);
  const { time } = axes[0];
  return placeEdges(dims, time ? axes.map((axis) => movedTo(time, axis, "the axis of time")) : axes, label, flow);
}

/** A ruler for a kept dim. Distinct numbers and dates lie at their values, and reach halfway to their neighbours. */
export function placeLabels([array, dim]: Along): Placed {
  const coordinate = Object.hasOwn(array.coords, dim) ? array.coords[dim] : undefined;
  const size = array.sizes[dim];
  const text = (i: number): string => (coordinate ? labelText(coordinate, i) : String(i));
  const time = coordinate && scaleOf(coordinate);
  const label = caption(dim, coordinate?.attrs ?? {}, time !== undefined);
  const own = new Int32Array(size).map((_, i) => i);
  const named = coordinate?.dtype === "string" || coordinate?.dtype === "bool";
  const numbers = Float64Array.from(own, (i) => (named ? Number.NaN : Number(coordinate?.values[i] ?? i)));
  const source = own.toSorted((a, b) => numbers[a] - numbers[b]);
  const at = Float64Array.from(source, (i) => numbers[i]);
  if (size < 2 || !at.every((value, i) => Number.isFinite(value) && value !== at[i - 1])) {
    const { ruler, cells } = categories(label, Array.from(own, text));
    return { ruler, placements: [{ ...cells, source: own }] };
  }
  const left = at.map((value, i) => (i > 0 ? (at[i - 1] + value) / 2 : value - (at[1] - value) / 2));
  const right = at.map((value, i) => (i < size - 1 ? left[i + 1] : 2 * value - left[i]));
  return {
    ruler: {
      label,
      type: "linear",
      time,
      domain: [left[0], right[size - 1]],
      whole: at.every(Number.isInteger),
    },
    placements: [{ left, right, source, name: (i) => text(source[i]) }],
  };
}

/** The values of a 1-D array, cell by cell. */
export function gather(values: ArrayLike<number>, { source }: Placement, absent: number = Number.NaN): Float64Array {
  return new Float64Array(source.length).map((_, i) => (source[i] < 0 ? absent : Number(values[source[i]])));
}
