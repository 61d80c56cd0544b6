// The total of a job on files, from its empty frame to the arrays of its result.

import type { Axis } from "../../core.js";
import { Labelled, Variable } from "../../src/array/index.js";
import { selectAlong } from "../../src/array/select/index.js";
import { EdgeAxis } from "../../src/axis/index.js";
import {
  type Binning,
  COUNTS,
  type Frame,
  framed,
  type Pooling,
  PROFILES,
  partFrame,
  relabel,
  Total,
  WEIGHTED_COUNTS,
} from "../../src/histogram/index.js";
import { CUT } from "../task/query.js";
import type { Query } from "../task/task.js";
import type { Described } from "./agreement.js";
import { reviver } from "./joining/sources.js";

export function poolingOf({ sample, weights }: Query): Pooling {
  if (sample !== undefined) return PROFILES;
  return weights === undefined ? COUNTS : WEIGHTED_COUNTS;
}

/** The kept dims of each file, after that of the cuts. Files that share a coordinate share its Variable. */
export function framesOf(files: readonly Described[], cutLabels: readonly string[] | undefined): Frame[] {
  const cuts = cutLabels ? [[CUT, Variable.along(CUT, [...cutLabels], "string")] as const] : [];
  const revive = reviver();
  return files.map(({ dims, shape, coords }) => ({
    dims: cutLabels ? [CUT, ...dims] : dims,
    shape: cutLabels ? [cutLabels.length, ...shape] : shape,
    coords: new Map([...revive(coords), ...cuts]),
  }));
}

/** An empty total with the labels of all these files, in order. */
export function emptyTotal(frames: readonly Frame[], binnings: readonly Binning[], pooling: Pooling): Total {
  const total = new Total(partFrame(frames[0], binnings), pooling, "files");
  for (const frame of frames.slice(1)) total.place(partFrame(frame, binnings));
  total.settle();
  return total;
}

/** Each field of a total under its labels. `axes` are the last of its bins. Given the frames that are `left`, it has only their labels. */
export function fieldsOfTotal(total: Total, axes: readonly Axis[], left: readonly Frame[] | undefined): Labelled[] {
  total.settle();
  const grown = total.binnings.map((own, k, all) => {
    const axis = axes[k - all.length + axes.length];
    return axis instanceof EdgeAxis ? { ...own, axis } : own;
  });
  const frame = total.frame();
  const wholes = total.fields.map((field) => framed(frame, "", field)).map((own) => relabel(own, own.variable, grown));
  if (left === undefined) return wholes;
  const { dims, coords } = emptyTotal(left, grown, total.pooling).frame();
  const kept = dims.slice(0, -grown.length);
  const slots = total.findKept({ dims: kept, shape: kept.map((dim) => wholes[0].variable.sizeAlong(dim)), coords });
  return wholes.map((whole) => {
    const { variable } = [...slots].reduce((array, [dim, picks]) => selectAlong(array, dim, picks), whole);
    return new Labelled(variable.broadcast(dims), coords);
  });
}
