// Edges that differ from cell to cell of the data. Each value becomes the number of its bin, and those are binned.

import { lanesOf, logical } from "../../array/compute/index.js";
import { besideTime, toVariable } from "../../array/convert/index.js";
import { DataArray, Labelled, unwrap, Variable, wrap } from "../../array/index.js";
import { match, squeeze } from "../../array/select/index.js";
import { type Axis, integer } from "../../axis/index.js";
import { list, mustBe, XhistError } from "../../base/index.js";
import { allocate, positionsOf, type Slots, specialise } from "../../buffer/index.js";
import { scaleOf } from "../../time/index.js";
import { hasCellEdges } from "./choose-axes.js";

const digitizeLane = specialise(
  (
    bins: Slots<number>,
    values: Slots<number>,
    from: number,
    to: number,
    walk: Int32Array,
    places: Int32Array,
    edges: Float64Array,
  ): void => {
    const n = edges.length - 1;
    for (let i = 0; i < walk.length; i++) {
      const value = Number(values[from + walk[i]]);
      let [low, high] = [0, n + 1];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (edges[middle] <= value) low = middle + 1;
        else high = middle;
      }
      bins[to + places[i]] = Number.isNaN(value) ? value : value === edges[n] ? n - 1 : low - 1;
    }
  },
);

/** The dim that holds the edges: their one dim that the data lacks. Dims of size 1 do not count. */
function edgeDim(data: Labelled, edges: Labelled): string {
  const others = edges.variable.dims.filter(
    (dim) => !data.variable.dims.includes(dim) && edges.variable.sizeAlong(dim) !== 1,
  );
  if (others.length === 1 && edges.variable.sizeAlong(others[0]) > 1) return others[0];
  throw new XhistError(
    "INVALID_BINS",
    `edges for each cell need one dim of two or more edges beside those of ${data.title} (${list(data.variable.dims)}), but they have ${list(others)}`,
  );
}

/** The bin of each value among its own cell's edges: -1 below, n above, NaN if it or one of those is missing. */
export function digitizeByCell(data: Labelled, given: Labelled): { bins: Labelled; count: number; valid: Labelled } {
  data.checkNumeric("binning", true);
  const dim = edgeDim(data, given);
  const single = given.variable.dims.filter((own) => own !== dim && !data.variable.dims.includes(own));
  const matched = match([data, squeeze(given, single)]).arrays[1];
  const edges = besideTime(scaleOf(data.variable), matched.checkNumeric("bin edges", true), "each edge");
  const [lanes, shared] = lanesOf(edges, [dim]);
  const { variable } = data;
  const count = lanes.length - 1;
  const dtype = count < 2 ** 24 ? "float32" : "float64";
  const bins = Variable.packed(variable.dims, variable.shape, allocate(dtype, variable.size), dtype);
  const positions = ({ view }: Variable, across: boolean): Int32Array => {
    const places = (across ? shared : variable.dims.filter((own) => !shared.includes(own))).map((own) =>
      variable.dims.indexOf(own),
    );
    return positionsOf({
      shape: places.map((d) => view.shape[d]),
      stride: places.map((d) => view.stride[d]),
      offset: across ? view.offset : 0,
    });
  };
  const [starts, walk, targets, places] = [variable, bins].flatMap((own) => [
    positions(own, true),
    positions(own, false),
  ]);
  const [values, result] = [variable.view.data, bins.view.data] as Slots<number>[];
  const [run, valid] = [digitizeLane(values, result), new Uint8Array(lanes.count)];
  for (let lane = 0; lane < lanes.count; lane++) {
    const start = lanes.load(lane);
    const own = lanes.data.subarray(start, start + lanes.length);
    valid[lane] = Number(!own.includes(Number.NaN));
    const falls = own.findIndex((edge, i) => edge < own[i - 1]);
    if (valid[lane] && falls > 0) {
      throw new XhistError(
        "INVALID_BINS",
        `bin edges must not fall, but in cell ${lane} of (${list(shared)}) ${own[falls - 1]} is followed by ${own[falls]}; sort them`,
      );
    }
    if (valid[lane]) run(result, values, starts[lane], targets[lane], walk, places, own);
    else for (const place of places) result[targets[lane] + place] = Number.NaN;
  }
  return { bins: data.with(bins), count, valid: data.with(Variable.packed(shared, lanes.shape, valid, "bool")) };
}

/** Variables and specs, with bin numbers and integer bins in place of those that have edges for each cell. */
export function byCellEdges<Spec extends { readonly bins?: unknown; readonly range?: unknown }>(
  variables: readonly unknown[],
  given: readonly Spec[],
): { data: unknown[]; specs: (Spec | { bins: Axis })[]; valid: Labelled | undefined } {
  const data = [...variables];
  let valid: Labelled | undefined;
  const specs = given.map((spec, k) => {
    if (!hasCellEdges(spec.bins)) return spec;
    if (spec.range !== undefined && spec.range !== null) throw mustBe("`range` beside edges", "left out", spec.range);
    const own = digitizeByCell(
      data[k] instanceof DataArray ? unwrap(data[k]) : new Labelled(toVariable(data[k])),
      unwrap(spec.bins),
    );
    data[k] = wrap(own.bins);
    valid = valid ? logical("and", valid, own.valid) : own.valid;
    return { bins: integer(0, own.count) };
  });
  return { data, specs, valid };
}
