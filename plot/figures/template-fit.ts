import type { DataArray } from "../../core.js";
import type { ChannelExpectation, TemplateFit } from "../../fit/index.js";
import { checkOptions, list, oneOf, unknownName, XhistError } from "../../src/base/index.js";
import { pileUp } from "../model/compare.js";
import { type Control, controlled, controlOf } from "../model/controls.js";
import { type Chart, type Figure, type Layer, type Ranking, type Trace, traceOf } from "../model/figure.js";
import { categories, gather, type Placed, placeBins } from "../model/ruler.js";
import { joinTitles } from "../model/series.js";
import type { FigureOptions } from "../options.js";
import { estimates, type Step, stepsOf, verdict } from "./steps.js";

const STAGES = { prefit: "before the fit", postfit: "after the fit" } as const;
const MOST_PULLS = 200;
const MOST_IMPACTS = 30;

/** The ruler of a channel. Several variables are unrolled into one row of bins. */
function placeChannel(total: DataArray, control: Control): Placed {
  if (total.dims.length === 1) return placeBins([[total, total.dims[0]]], true, control);
  const source = new Int32Array(total.size).map((_, i) => i);
  const label = `Bin of ${total.hist.variables.join(" × ")}, the last running fastest`;
  const { ruler, cells } = categories(label, Array.from(source, String));
  return {
    ruler: controlled({ ...ruler, names: undefined, whole: true }, control),
    placements: [{ ...cells, source }],
  };
}

/** The data over the stacked expectation and, beneath, both over the total: each keeps its own errors. */
function stageChart(
  expectation: ChannelExpectation,
  counts: DataArray | undefined,
  { pick }: Step,
  order: readonly string[],
  control: Control,
): Omit<Chart, "title"> {
  const { ruler: x, placements } = placeChannel(pick(expectation.total), control);
  const [cells] = placements;
  const read = (array: DataArray): Trace => {
    const { values, variances } = pick(array);
    return traceOf(cells, gather(values, cells), variances && gather(variances, cells));
  };
  const processes = order.flatMap((label, colour): Layer[] => {
    if (!Object.hasOwn(expectation.processes, label)) return [];
    return [{ ...read(expectation.processes[label]), label, colour, style: x.names ? "bars" : "filled" }];
  });
  const total = read(expectation.total);
  const layers: Layer[] = [{ ...total, style: "band", label: "uncertainty" }];
  if (counts !== undefined) layers.push({ ...read(counts), style: "points", label: "data" });
  const relative = layers.map(({ values, variances, style }): Layer => {
    const over = (own: Float64Array, power: number): Float64Array => own.map((v, i) => v / total.values[i] ** power);
    return { ...traceOf(cells, over(values, 1), variances && over(variances, 2)), style };
  });
  const lower = { label: "Data / model", reference: 1, layers: relative };
  return { kind: "chart", x, label: "Events", layers: [...pileUp(processes).pile, ...layers], lower };
}

function channelFigure(result: TemplateFit, stages: readonly (keyof typeof STAGES)[], options: FigureOptions): Figure {
  const { channels, strengths } = result;
  const { channel } = options;
  const known = Object.keys(channels);
  if (channel !== undefined && !known.includes(channel)) throw unknownName("channel", channel, "the fit", known);
  const names = channel === undefined ? known : [channel];
  const steps = stepsOf(result, options, names.length * stages.length);
  const processes = new Set(Object.values(channels).flatMap(({ prefit }) => Object.keys(prefit.processes)));
  const order = [...processes].sort((a, b) => Number(strengths.includes(a)) - Number(strengths.includes(b)));
  const panels = steps.flatMap((step) =>
    names.flatMap((name) =>
      stages.map((stage): Chart => {
        const { masked, data, [stage]: expectation } = channels[name];
        const when = stage === "postfit" && !step.converged ? "the fit failed" : STAGES[stage];
        const title = joinTitles(step.title, masked ? `${name} (masked)` : name, when);
        return { ...stageChart(expectation, data, step, order, controlOf("x", options.x)), title };
      }),
    ),
  );
  const told = steps.length === 1 && stages.includes("postfit");
  return {
    panels,
    notes: told ? [...estimates(result, steps[0], strengths), verdict(result, steps[0]) ?? []].flat() : [],
    columns: stages.length === 2 ? 2 : undefined,
    scaleGroups: panels.map((_, k) => Math.floor(k / stages.length) % names.length),
  };
}

/** The `most` entries of the largest magnitude, from the largest down. */
function largest(entries: [string, DataArray][], most: number): [string, DataArray][] {
  return entries.toSorted(([, a], [, b]) => Math.abs(b.item()) - Math.abs(a.item()) || 0).slice(0, most);
}

function rankingFigure(result: TemplateFit, view: "pulls" | "impacts", options: FigureOptions): Figure {
  checkOptions(options.impacts ?? {}, ["poi", "kind", "grouped"], "impacts");
  const { poi = result.strengths[0], ...how } = options.impacts ?? {};
  const pulls = view === "pulls";
  if (!pulls && poi === undefined) {
    const choices = list(result.parameters);
    throw new XhistError("AMBIGUOUS", `the fit has no strength; give impacts: { poi } one of ${choices}`);
  }
  const all = Object.entries((pulls ? result.pulls : result.impacts(poi, how)).dataVars);
  if (all.length === 0)
    throw new XhistError("INVALID_ARGUMENT", "the fit has no constrained parameter, and so no pulls");
  const most = pulls ? MOST_PULLS : MOST_IMPACTS;
  const steps = stepsOf(result, options, 1);
  const panels = steps.map(({ title, pick, converged }): Ranking => {
    const held = !pulls && pick(result.atLimit.get(poi).astype("uint8")).item() === 1;
    const remark = held ? `no impacts, since ${poi} is at its limit` : undefined;
    const own = all.map(([name, array]): [string, DataArray] => [name, pick(array)]);
    const shown = pulls && own.length <= most ? own : largest(own, most);
    return {
      kind: "ranking",
      title: joinTitles(title, converged ? remark : "the fit failed"),
      label: pulls ? "Pull, (θ − θ₀) / σ" : `Impact on ${poi}`,
      names: shown.map(([name]) => name),
      values: Float64Array.from(shown, ([, array]) => array.item()),
      errors: pulls ? Float64Array.from(shown, ([, { variances }]) => Math.sqrt(variances?.[0] ?? 0)) : undefined,
    };
  });
  const notes = steps.length === 1 ? estimates(result, steps[0], pulls ? result.strengths : [poi]) : [];
  return { panels, notes: all.length > most ? [...notes, `The largest ${most} of ${all.length}`] : notes };
}

export function templateFigure(result: TemplateFit, options: FigureOptions): Figure {
  const asked = options.view ?? (options.impacts === undefined ? "fit" : "impacts");
  const view = oneOf("view", asked, ["fit", "prefit", "postfit", "pulls", "impacts"] as const);
  if (view === "pulls" || view === "impacts") return rankingFigure(result, view, options);
  return channelFigure(result, view === "fit" ? ["prefit", "postfit"] : [view], options);
}
