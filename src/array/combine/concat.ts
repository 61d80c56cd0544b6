import { show, sizeOf, XhistError } from "../../base/index.js";
import { allocate, allocateFloats, copyInto } from "../../buffer/index.js";
import { scaleOf } from "../../time/index.js";
import { cast, commonType } from "../convert/cast.js";
import { onScale, sameLabels } from "../convert/times.js";
import { kindOf } from "../coordinate-kind.js";
import { Labelled } from "../labelled.js";
import { match } from "../select/match.js";
import { Variable } from "../variable.js";

/** Joins Variables along `dim`, where part `k` takes `lengths[k]` places. A part repeats along dims that it lacks. */
export function joinVariables(
  given: readonly Variable[],
  dim: string,
  lengths: readonly number[],
  subject: string = "what is joined",
): Variable {
  const parts = given.map((part) => onScale(scaleOf(given[0]), part, subject));
  const sizes = new Map(parts.flatMap((part) => part.dims.map((name, d) => [name, part.shape[d]] as const)));
  const dims = sizes.has(dim) ? [...sizes.keys()] : [dim, ...sizes.keys()];
  const shape = dims.map((name) => (name === dim ? lengths.reduce((sum, n) => sum + n, 0) : (sizes.get(name) ?? 1)));
  const filled = parts.filter((part) => part.size > 0);
  const dtype = commonType(
    (filled.length > 0 ? filled : parts).map((part) => part.dtype),
    "concatenate",
  );
  const data = allocate(dtype, sizeOf(shape));
  const counts = parts.every((part) => part.varianceView === part.view);
  const variances = counts ? data : parts.every((part) => part.varianceView) ? allocateFloats(data.length) : undefined;
  const joined = Variable.packed(dims, shape, data, dtype, parts[0].attrs, variances);
  let start = 0;
  parts.forEach((part, k) => {
    const place = joined.range(dim, start, lengths[k]);
    const { view, varianceView } = cast(part, dtype).broadcast(dims, place.shape);
    copyInto(place.view, view);
    if (!counts && place.varianceView && varianceView) copyInto(place.varianceView, varianceView);
    start += lengths[k];
  });
  return joined;
}

/** Joins arrays along a dim of theirs or a new one. Coordinates that differ between them gain that dim. */
export function concat(given: readonly Labelled[], dim: string): Labelled {
  const { arrays } = match(given, dim);
  const lengths = arrays.map(({ variable }) => variable.sizeAlong(dim) ?? 1);
  const variable = joinVariables(
    arrays.map((array) => array.variable),
    dim,
    lengths,
  );
  const coords = new Map<string, Variable>();
  for (const name of new Set(arrays.flatMap((array) => [...array.coords.keys()]))) {
    const parts = arrays.flatMap((array) => array.coords.get(name) ?? []);
    const along = name === dim || parts.some((part) => part.dims.includes(dim));
    if (!along && (variable.dims.includes(name) || parts.every((part) => sameLabels(parts[0], part)))) {
      const kept = parts.find((part) => !variable.dims.includes(name) || part.dims.includes(name));
      if (kept) coords.set(name, kept);
    } else if (parts.length < arrays.length) {
      throw new XhistError(
        "MISMATCH",
        `only some of the arrays have the coordinate ${show(name)}; assign it to all, or use dropCoords`,
      );
    } else {
      const joined = joinVariables(parts, dim, lengths, show(name));
      coords.set(name, name === dim ? joined.withAttrs(kindOf(dim)?.join(parts, joined) ?? joined.attrs) : joined);
    }
  }
  return new Labelled(variable, coords, arrays[0].name);
}
