import { type Axis, axisFrom, type PlainAxis, plainAxis } from "../../axis/index.js";
import { sizeOf, XhistError } from "../../base/index.js";
import { upTo } from "../../buffer/index.js";
import { fill, findCells, type SampleCells } from "../../fill/index.js";
import { fillMoments } from "../../fill/special/index.js";
import type { Binning } from "../binning.js";
import { checkCells } from "../frame.js";
import { COUNTS, emptyFields, PROFILES, WEIGHTED_COUNTS } from "../pooling.js";
import type { Placement, Total } from "../total.js";
import { grownOver } from "./choose-axes.js";
import type { Inputs } from "./inputs.js";
import { surveyNow } from "./survey.js";

/**
 * The histograms of one piece of the data, as plain data: the kept dims, then the bins. They come as their fields, or
 * where there are fewer samples than cells, as the cells of the samples.
 */
export type PlainPart = {
  readonly dims: readonly string[];
  readonly shape: readonly number[];
  /** For each axis that has grown over the piece's own samples, what it became. */
  readonly grown: readonly (PlainAxis | undefined)[];
} & ({ readonly fields: readonly Float64Array[] } | SampleCells);

/** Fills a piece. Counts cost in proportion to its samples, however large its histograms are. With a rider it is a profile. */
export function fillPart({ samples, dims, shape }: Inputs, given: readonly Axis[]): PlainPart {
  const axes = given.map((axis, k) => surveyNow(grownOver(axis, k), samples));
  const grid = { dims, shape, grown: axes.map((axis, k) => (axis === given[k] ? undefined : plainAxis(axis))) };
  const size = checkCells(sizeOf(shape) * sizeOf(axes.map(({ extent }) => extent)));
  if (samples.riders.length > 0) {
    const moments = emptyFields(PROFILES, size);
    if (size > 0) fillMoments(samples, axes, moments);
    return { ...grid, fields: moments };
  }
  if (samples.variables[0].size < size) return { ...grid, ...findCells(samples, axes) };
  const fields = emptyFields(samples.weights ? WEIGHTED_COUNTS : COUNTS, size);
  fill(samples, axes, { sums: fields[0], squares: fields[1], empty: true });
  return { ...grid, fields };
}

/** About how many bytes a part takes. */
export function bytesOfPart(part: PlainPart): number {
  const arrays = "fields" in part ? part.fields : [part.cells, part.weights];
  return arrays.reduce((sum, array) => sum + (array?.byteLength ?? 0), 0);
}

/** Adds a part that was filled with `binnings`. `kept` has the slots of its positions along the kept dims. */
export function addPart(total: Total, part: PlainPart, kept: Placement, binnings: readonly Binning[]): void {
  const own = binnings.map((binning, k) => {
    const grown = part.grown[k];
    return grown ? { ...binning, axis: axisFrom(grown) } : binning;
  });
  const placement = new Map([
    ...part.dims.map((dim) => [dim, kept.get(dim) ?? upTo(0)] as const),
    ...total.placeBins(own),
  ]);
  if (part.dims.some((dim, d) => placement.get(dim)?.length !== part.shape[d])) {
    throw new XhistError(
      "MISMATCH",
      "a piece has another shape than was planned; all machines must see the same files",
    );
  }
  if ("fields" in part) total.add(placement, part.fields);
  else total.addSamples(placement, part.cells, part.weights);
}
