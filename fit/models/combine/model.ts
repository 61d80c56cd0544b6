import { mustBe, oneOf, show, warn } from "../../../src/base/index.js";
import type { Parameter } from "../../parameters.js";
import { checkParameterCount } from "../../templates/blueprint.js";
import { exponential, proportional } from "../../templates/expectation/responses.js";
import type { Rate } from "../../templates/inputs/effects.js";
import { BIN_BY_BIN } from "../../templates/inputs/systematics.js";
import type { DescribedChannel, Description } from "../description.js";
import type { OpenModelOptions } from "../options.js";
import { type CardSample, withBinStats } from "./bin-stats.js";
import type { Card, Uncertainty } from "./card.js";
import { faultIn } from "./lines.js";
import { moves, parametersOf } from "./parameters.js";
import type { ShapeFiles } from "./shape-files.js";
import { ChannelShapes, morphed, type Varied } from "./shapes.js";

const DATA = "data_obs";

/** The `gmN` line of a column. Its number replaces the column's rate, which must agree with it. */
function sidebandOf(
  acting: readonly Uncertainty[],
  column: number,
  rate: number,
): { parameter: string; each: number } | undefined {
  const [first, second] = acting.filter(({ kind }) => kind === "gmN");
  if (second)
    throw faultIn(second.line, `a column may have one gmN, and line ${first.line.number} has another`, "AMBIGUOUS");
  const each = first?.entries.get(column)?.[0];
  if (each === undefined) return undefined;
  if (Math.abs(each * first.count - rate) <= Math.max(0.05 * Math.max(rate, 1), each))
    return { parameter: first.name, each };
  throw faultIn(
    first.line,
    `${first.count} × ${each} is not the column's rate of ${rate}; correct one of them`,
    "MISMATCH",
  );
}

/** The sample of one column, unless it expects nothing. */
async function sampleOf(
  card: Card,
  k: number,
  shapes: ChannelShapes,
  strength: string,
): Promise<CardSample | undefined> {
  const { channel, process, signal, rate: stated } = card.columns[k];
  const acting = card.uncertainties.filter((uncertainty) => moves(uncertainty, k));
  const owner = `process ${show(process)} in ${show(channel)}`;
  if (stated === 0 && !acting.some(({ kind }) => kind === "gmN")) return undefined;
  const line = shapes.lineFor(process);
  const shape = line && (await shapes.read(line, process));
  const integral = shape?.integral ?? stated;
  if (shape?.values.every((value) => value === 0) && Math.abs(stated === -1 ? 0 : stated) <= 0.01) {
    warn("LEFT_OUT", `${owner} is left out, since its histogram is empty`);
    return undefined;
  }
  if (
    shape ? !(integral > 0) || (stated !== -1 && Math.abs(integral - stated) > 0.01 * Math.max(stated, 1)) : stated < 0
  ) {
    const found = shape
      ? `its histogram holds ${integral}; both must be positive and alike, or the rate -1`
      : "it has no histogram";
    throw faultIn(card.rateLine, `the rate of ${owner} is ${stated}, but ${found}`, "MISMATCH");
  }
  // With autoMCStats a histogram keeps its own integral.
  const rate = stated === -1 || card.binStats.has(channel) ? integral : stated;
  const sideband = sidebandOf(acting, k, stated === -1 ? integral : stated);
  const rateParams = card.rateParams.filter(({ columns }) => columns.has(k));
  const factors = [...(signal ? [strength] : []), ...new Set(rateParams.map(({ name }) => name))];
  const rates: Rate[] = factors.map((parameter) => ({ parameter, response: proportional() }));
  const total = rate === 0 && sideband ? sideband.each : rate;
  if (sideband) rates.push({ parameter: sideband.parameter, response: proportional(sideband.each / total) });
  const varied: Varied[] = [];
  for (const uncertainty of acting) {
    const { kind, name, entries } = uncertainty;
    const [up = 1, down = 1 / up] = entries.get(k) ?? [];
    if (kind === "lnN" || kind === "lnU") rates.push({ parameter: name, response: exponential(up, down, 0.5) });
    if (kind !== "shape" && kind !== "shapeN") continue;
    if (line === undefined)
      throw faultIn(uncertainty.line, `${show(name)} is a ${kind}, but no shapes line gives ${owner} a histogram`);
    const read = (side: string): ReturnType<ChannelShapes["read"]> =>
      shapes.read(line, process, name + side, uncertainty.line);
    varied.push({ uncertainty, scale: up, up: await read("Up"), down: await read("Down") });
  }
  const own = {
    name: process,
    signal,
    binFactors: [],
    start: rateParams.reduce((product, { value }) => product * value, 1),
  };
  if (!shape)
    return {
      ...own,
      nominal: Float64Array.of(total),
      morphs: [],
      morphing: { logarithmic: true, literal: true, width: 1 },
      rates,
    };
  const morphs = morphed(shape, total, varied);
  const variances = Float64Array.from(shape.histogram.variances ?? shape.values, Math.abs);
  return { ...own, ...morphs, variances, rates: [...rates, ...morphs.rates] };
}

/** The observed counts of a channel, if the card has any. */
async function dataOf(card: Card, c: number, shapes: ChannelShapes): Promise<Float64Array | undefined> {
  const [observation, stated] = [card.lines.get("observation"), card.observed?.[c]];
  if (observation === undefined || stated === undefined) return undefined;
  const line = shapes.lineFor(DATA);
  const shape = line && (await shapes.read(line, DATA));
  if (!shape && stated >= 0) return Float64Array.of(stated);
  if (shape && (stated === -1 || Math.abs(shape.integral - stated) <= (stated === 0 ? 0.01 : 0.005 * stated)))
    return shape.values;
  const found = shape ? `${DATA} holds ${shape.integral}; correct it, or write -1` : "it has no histogram";
  throw faultIn(observation, `the observation in ${show(card.channels[c])} is ${stated}, but ${found}`, "MISMATCH");
}

/** The model of a Combine datacard. */
export async function describeCard(
  card: Card,
  files: ShapeFiles,
  { mass, signals = "common" }: OpenModelOptions,
): Promise<Description> {
  const each = oneOf("signals", signals, ["common", "each"]) === "each";
  if (mass !== undefined && typeof mass !== "string" && !Number.isFinite(mass)) throw mustBe("mass", "a number", mass);
  const [channels, binParameters, used]: [DescribedChannel[], Parameter[], number[]] = [[], [], []];
  for (const [c, name] of card.channels.entries()) {
    const shapes = new ChannelShapes(card, name, files, mass?.toString());
    const data = await dataOf(card, c, shapes);
    const plain: CardSample[] = [];
    for (const [k, { channel, process }] of card.columns.entries()) {
      const sample = channel === name ? await sampleOf(card, k, shapes, each ? process : "r") : undefined;
      if (sample === undefined) continue;
      plain.push(sample);
      used.push(k);
    }
    if (plain.length === 0) throw faultIn(card.rateLine, `channel ${show(name)} expects nothing`);
    if (plain.some(({ nominal }) => nominal.length !== (data ?? plain[0].nominal).length))
      throw faultIn(
        card.rateLine,
        `channel ${show(name)} has histograms for only some of its processes and ${DATA}`,
        "MISMATCH",
      );
    const { parameters, ...rest } = withBinStats(
      name,
      plain,
      card.binStats.get(name) ?? { threshold: -1, withSignal: false },
    );
    checkParameterCount(binParameters.length + parameters.length);
    binParameters.push(...parameters);
    channels.push({ name, like: shapes.first?.histogram, data, ...rest });
  }
  const strengths = [
    ...new Set(
      used.map((k) => card.columns[k]).flatMap(({ signal, process }) => (signal ? [each ? process : "r"] : [])),
    ),
  ];
  const groups = new Map<string, readonly string[]>();
  for (const [group, members] of card.groups)
    for (const name of members) groups.set(name, [...(groups.get(name) ?? []), group]);
  for (const { name } of binParameters) groups.set(name, [BIN_BY_BIN]);
  return {
    channels,
    parameters: [...parametersOf(card, strengths, used), ...binParameters],
    strengths,
    groups,
    clipped: true,
  };
}
