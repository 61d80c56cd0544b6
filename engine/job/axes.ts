// The bins of a job, from its options and what its files hold.

import type { Axis } from "../../core.js";
import { commonType } from "../../src/array/convert/index.js";
import { EdgeAxis, LabelAxis, settled } from "../../src/axis/index.js";
import { type BinRequest, grownOver, type Survey, startingAxis, together } from "../../src/histogram/filling/index.js";
import { type Binning, newBinning } from "../../src/histogram/index.js";
import { scaleOf } from "../../src/time/index.js";
import { isDatePart } from "../expression/bind.js";
import type { Described } from "./agreement.js";
import { type Step, steppedAxis } from "./steps.js";

/** How one variable is to be binned. `step` stands in the place of `bins`. */
export interface Request extends Pick<BinRequest, "name" | "bins" | "range" | "shared"> {
  readonly step: Step | undefined;
}

/** About how many bins there will be, before any data is seen. */
export function likelyBins({ bins }: Pick<BinRequest, "bins">): number {
  if (typeof bins !== "object" || bins === null) return Number(bins) || 10;
  return ("size" in bins ? bins.size : bins.length) || 10;
}

/** Edges are settled before the fill. Categories need no pass of their own, since the total takes them by label. */
function* axisToFill({ step, ...request }: BinRequest & Pick<Request, "step">): Survey<Axis> {
  const stepped = step && !(request.shared && request.dtype === "string");
  const axis = yield* startingAxis(
    stepped ? { ...request, bins: yield* steppedAxis(step, request), range: undefined } : request,
  );
  return axis instanceof EdgeAxis ? yield* grownOver(axis, request.variable) : axis;
}

/** The axes of all the variables, whose expressions are `sources`. */
export function surveyAxes(
  requests: readonly Request[],
  sources: readonly string[],
  files: readonly Described[],
  flow: boolean,
): Survey<Axis[]> {
  const surveys = requests.map((request, k) => {
    // Files with a header alone have no types, so the bins say what the values would be.
    const untyped = files.every(({ names }) => names.length === 0);
    if (untyped && request.bins instanceof LabelAxis && request.bins.binType === "StrCategory")
      return axisToFill({ ...request, variable: k, flow, dtype: "string", scale: undefined });
    const infos = files.map(({ variables }) => variables[k]);
    const scale = scaleOf(infos[0]);
    const dtypes = infos.map(({ dtype }) =>
      scale?.dates ? "datetime" : dtype === "datetime" && scale ? "float64" : dtype,
    );
    const source = sources[k];
    const open = request.bins === undefined && (request.range ?? undefined) === undefined && !untyped;
    const part = open && !files[0].names.some(([name]) => name === source) && isDatePart(source);
    // Ten equal bins would put two months in one.
    const step = request.step ?? (part ? "integer" : undefined);
    return axisToFill({ ...request, step, variable: k, flow, dtype: commonType(dtypes, "bin"), scale });
  });
  return together(surveys);
}

/** The axes under their variables' names, with the units that any file states. */
export function binningsFor(
  requests: readonly Request[],
  axes: readonly Axis[],
  files: readonly Described[],
): Binning[] {
  return requests.map(({ name }, k) => {
    const measured = files.find(({ variables }) => variables[k].attrs.units !== undefined || scaleOf(variables[k]));
    const axis = axes[k] instanceof EdgeAxis ? settled(axes[k]) : axes[k];
    return newBinning(name, axis, { ...measured?.variables[k].attrs, ...files[0].variables[k].attrs });
  });
}
