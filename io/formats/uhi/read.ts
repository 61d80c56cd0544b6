import { cast } from "../../../src/array/convert/index.js";
import {
  type Attrs,
  type Coords,
  type DataArray,
  Dataset,
  Labelled,
  NO_ATTRS,
  Variable,
  wrap,
} from "../../../src/array/index.js";
import { binnedVariable, binsDim, writeBins } from "../../../src/axis/index.js";
import { checkLimit, isRecord, list, MAX_RANK, show, sizeOf, XhistError } from "../../../src/base/index.js";
import { DTYPES } from "../../../src/buffer/index.js";
import { contentAttrs, histogramName } from "../../../src/histogram/index.js";
import type { Json } from "../../codecs/index.js";
import { unpackVariables } from "../../conventions/index.js";
import { uniqueNames } from "../../conventions/table/index.js";
import { annotationsOf, invalid, objectAt, unpackNote } from "./annotations.js";
import { axisFrom, extentOf, listIn } from "./axes.js";
import type { UHIHistogram, UHIProfile } from "./schema.js";
import { isDense, readStorage } from "./storage.js";

/** An empty or sparse storage takes a few bytes to claim any size. */
const MAX_UNSTORED_CELLS = 2 ** 24;
const MAX_UNSTORED_BINS = 2 ** 20;

/** One histogram: one array, or for a mean storage several. */
export interface Parsed {
  readonly variables: ReadonlyMap<string, Variable>;
  readonly coords: Coords;
  /** The name of the one array; null if it was saved without. Undefined for a mean storage. */
  readonly name: string | null | undefined;
  /** Those of the Dataset that it is, or was saved from. */
  readonly attrs: Attrs;
}

/** What the histograms of one file have claimed so far without storing it. */
export interface Claims {
  cells: number;
  bins: number;
}

/** The histograms in a file's JSON, by name. One that is the whole file has the empty name. */
export function histogramsIn(json: unknown): [string, Json][] {
  const top = objectAt(json, "the top level");
  if (Array.isArray(top.axes) || typeof top.uhi_schema === "number" || (isRecord(top.storage) && "type" in top.storage))
    return [["", top]];
  const entries = Object.entries(top).map(([name, one]): [string, Json] => [
    name,
    objectAt(one, `the entry ${show(name)}`),
  ]);
  if (entries.length === 0) throw invalid("it is empty");
  return entries;
}

function readAxes(axes: readonly Json[]): [string[], Map<string, Variable>] {
  const annotations = axes.map(annotationsOf);
  const unique = uniqueNames();
  const names = annotations.map(({ name }) => name && unique(name));
  const coords = new Map<string, Variable>();
  const dims = annotations.map(({ attrs, notes }, k) => {
    const name = names[k] ?? unique("xyz"[k] ?? `x${k}`);
    if (notes.kept === true && binnedVariable(name) === undefined) return name;
    const bins = writeBins(binsDim(name), axisFrom(axes[k], notes), attrs);
    coords.set(binsDim(name), bins.withAttrs({ ...bins.attrs, ...attrs }));
    return binsDim(name);
  });
  return [dims, coords];
}

/** A bin without entries has no mean, and one with a single entry no variance, whatever its writer left there. */
function profileOf(
  fields: readonly Float64Array[],
  packed: (values: Float64Array, variances?: Float64Array) => Variable,
): [string, Variable][] {
  const [counts, squares, means, variances] = fields.length === 3 ? [fields[0], ...fields] : fields;
  const isUndefined = (spread: number, i: number): boolean =>
    counts[i] === 0 || spread === -Infinity || (spread === 0 && counts[i] ** 2 <= squares[i]);
  const spreads = variances.map((spread, i) => (isUndefined(spread, i) ? Number.NaN : spread));
  const errors = spreads.map((spread, i) => (spread * squares[i]) / counts[i] ** 2);
  const centres = means.map((mean, i) => (counts[i] === 0 ? Number.NaN : mean));
  return [
    ["count", packed(counts, squares)],
    ["mean", packed(centres, errors)],
    ["variance", packed(spreads)],
  ];
}

export function parseHistogram(json: Json, claims: Claims): Parsed {
  if ((json.uhi_schema ?? 1) !== 1) {
    throw new XhistError("UNSUPPORTED", `xhist reads version 1 of the UHI schema, not ${show(json.uhi_schema)}`);
  }
  if (json.axes === undefined) throw invalid("it lacks axes");
  const axes = listIn(json.axes, "axes").map((axis) => objectAt(axis, "an axis"));
  const storage = objectAt(json.storage, "a storage");
  checkLimit(axes.length, MAX_RANK, "axes", "project the histogram first");
  const shape = axes.map(extentOf);
  if (!isDense(storage) || sizeOf(shape) === 0) {
    claims.cells += sizeOf(shape);
    claims.bins += shape.reduce((sum, size) => sum + size, 0);
    checkLimit(claims.cells, MAX_UNSTORED_CELLS, "cells in empty or sparse storages", "use fewer bins");
    checkLimit(claims.bins, MAX_UNSTORED_BINS, "bins on the axes of empty or sparse storages", "use fewer bins");
  }
  const fields = readStorage(storage, shape);
  const [dims, bins] = readAxes(axes);
  const { attrs, notes, name } = annotationsOf(json);
  const sizes = new Map(dims.map((dim, d) => [dim, shape[d]]));
  const coords = new Map([...unpackVariables(unpackNote(notes.coords), sizes), ...bins]);
  const packed = (values: Float64Array, variances?: Float64Array): Variable =>
    Variable.packed(dims, shape, values, "float64", NO_ATTRS, variances);
  if (fields.length > 2) {
    const own = unpackNote(notes.variable_attrs);
    const described = profileOf(fields, packed).map(
      ([key, variable]) =>
        [
          key,
          variable.withAttrs({ ...(key !== "count" && contentAttrs(key)), ...objectAt(own[key] ?? {}, "attrs") }),
        ] as const,
    );
    return {
      variables: new Map([...described, ...unpackVariables(unpackNote(notes.variables), sizes)]),
      coords,
      name: undefined,
      attrs,
    };
  }
  const [values, variances] = fields;
  if (storage.type === "int" && !values.every(Number.isInteger))
    throw invalid("its int storage has a value that is no integer");
  // boost-histogram fills its plain storages with weights too, and then says so.
  const isWeighted = attrs._variance_known === false && variances === undefined;
  const counts = storage.type === "int" && !isWeighted && values.every((count) => count >= 0);
  const dtype = DTYPES.find((known) => known === notes.dtype) ?? "float64";
  const variable = cast(
    packed(values, counts ? values : variances).withAttrs(isWeighted ? { ...attrs, bin_errors: "unknown" } : attrs),
    dtype,
  );
  const usual =
    dims.length > 0
      ? histogramName(
          dims.flatMap((dim) => binnedVariable(dim) ?? []),
          false,
        )
      : "histogram";
  return {
    variables: new Map([[name ?? usual, variable]]),
    coords,
    name: notes.unnamed === true ? null : (name ?? usual),
    attrs: unpackNote(notes.dataset_attrs),
  };
}

/**
 * Reads one histogram in UHI's JSON schema, with its flow bins. Axes without a name are `x`, `y` and `z`. A mean storage
 * gives a Dataset of `count`, `mean` and `variance`, as `profile` does.
 *
 * @example
 * const text = JSON.stringify(toUHI(histogram([1, 2, 2], { bins: 2 })));
 * fromUHI(JSON.parse(text)).sizes; // → { x_bins: 2 }
 */
export function fromUHI(histogram: UHIHistogram): DataArray;
export function fromUHI(histogram: UHIProfile): Dataset;
export function fromUHI(histogram: unknown): DataArray | Dataset;
export function fromUHI(histogram: unknown): DataArray | Dataset {
  const all = histogramsIn(histogram);
  if (all.length > 1) {
    throw new XhistError(
      "AMBIGUOUS",
      `fromUHI takes one histogram, but got ${list(all.map(([key]) => key))}; pass one of them`,
    );
  }
  const { variables, coords, name, attrs } = parseHistogram(all[0][1], { cells: 0, bins: 0 });
  const arrays = [...variables].map(
    ([key, variable]) => [key, wrap(new Labelled(variable, coords, name ?? undefined))] as const,
  );
  return name === undefined ? new Dataset(Object.fromEntries(arrays), { attrs }) : arrays[0][1];
}
