import { show } from "../../src/base/index.js";
import type { Blueprint } from "./blueprint.js";
import { binsWhere } from "./inputs/channels.js";

/** The share of a bin's whole variance by which its β may be off. */
const TOLERATED = 0.2;

/**
 * β takes its relative error from the nominal templates. Says so if that is far from the truth at `x`, where the
 * strengths have changed what the bins are made of.
 */
export function misjudgedAt(blueprint: Blueprint, step: number, x: Float64Array): string | undefined {
  const expectation = blueprint.expectation(step);
  const { effective, scaled, exact, variedTemplates } = expectation;
  if (blueprint.design.beta === undefined) return undefined;
  expectation.update(x, false);
  for (const [c, { name, offset, binning }] of blueprint.channels.entries()) {
    const [sums, variances] = [new Float64Array(binning.size), new Float64Array(binning.size)];
    for (const { template, factor, nominal } of variedTemplates[c]) {
      (template.variances && blueprint.steps.read(template.variances, step))?.forEach((variance, bin) => {
        if (variance > 0) sums[bin] += factor.value * nominal[bin];
        variances[bin] += factor.value ** 2 * variance;
      });
    }
    const bins = binsWhere(variances, (actual, bin) => {
      const k = effective[offset + bin];
      const assumed = k > 0 ? sums[bin] ** 2 / k : 0;
      const counting = Math.max(scaled[offset + bin] + exact[offset + bin], 1);
      return Math.abs(assumed - actual) > TOLERATED * (counting + Math.min(assumed, actual));
    });
    if (bins.length > 0)
      return `binByBin misjudges the templates' errors in channel ${show(name)}, ${binning.describe(bins)}, since it takes every strength as 1; use binByBin: "propagated"`;
  }
  return undefined;
}

/** The same before any fit, at the common strength that the data suggest, and two errors above it, where a limit lies. */
export function misjudgedByData(blueprint: Blueprint, step: number, counts: Float64Array): string | undefined {
  const { design, names, nominal } = blueprint;
  const signals = design.strengths.filter((name) => design.processes.includes(name)).map((name) => names.indexOf(name));
  if (design.beta === undefined || signals.length === 0) return undefined;
  const expectation = blueprint.expectation(step);
  const at = (strength: number): Float64Array => nominal.map((value, j) => (signals.includes(j) ? strength : value));
  const [without, within] = [0, 1].map((strength) => {
    expectation.update(at(strength), false);
    return expectation.scaled.map((sum, bin) => sum + expectation.exact[bin]);
  });
  let [excess, information] = [0, 0];
  for (const { offset, binning } of blueprint.channels.filter(({ masked, data }) => !masked && data)) {
    for (let bin = offset; bin < offset + binning.size; bin++) {
      const k = expectation.effective[bin];
      const variance = Math.max(counts[bin], without[bin], 1) + (k > 0 ? without[bin] ** 2 / k : 0);
      const weight = (within[bin] - without[bin]) / variance;
      excess += weight * (counts[bin] - without[bin]);
      information += weight * (within[bin] - without[bin]);
    }
  }
  if (!(information > 0)) return undefined;
  const best = Math.max(excess / information, 0);
  return misjudgedAt(blueprint, step, at(best)) ?? misjudgedAt(blueprint, step, at(best + 2 / Math.sqrt(information)));
}
