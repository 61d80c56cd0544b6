import { XhistError } from "../../core.js";
import { show } from "../../src/base/index.js";
import type { Blueprint } from "./blueprint.js";
import { binsWhere, nameOf } from "./inputs/channels.js";
import type { Variation } from "./inputs/systematics.js";
import type { Measurement, TemplateLikelihood } from "./likelihood.js";
import { observedMeasurement } from "./measurements.js";
import { misjudgedByData } from "./misjudged.js";

/** What makes a step impossible to fit, if anything. Without a measurement, what would in any fit of the data. */
export function stepFault(blueprint: Blueprint, step: number, measurement?: Measurement): XhistError | undefined {
  const { clipped } = blueprint.design;
  const { variedTemplates, effective } = blueprint.expectation(step);
  const { counts, variances } = measurement ?? observedMeasurement(blueprint, step, false);
  for (const [c, { name, masked, offset, binning, data }] of blueprint.channels.entries()) {
    const fault = (subject: string, bins: readonly number[], remedy: string): XhistError | undefined =>
      bins.length === 0
        ? undefined
        : new XhistError("INVALID_ARGUMENT", `${subject} in ${binning.describe(bins)}; ${remedy}`);
    for (const { template, nominal } of variedTemplates[c]) {
      const bins = binsWhere(nominal, (y, bin) => Number.isNaN(y + effective[offset + bin]));
      if (bins.length > 0) return fault(`${nameOf(template)} is NaN, or has a NaN variance,`, bins, "give a number");
    }
    const totals = variedTemplates[c].reduce(
      (sum, { nominal }) => sum.map((y, bin) => y + nominal[bin]),
      new Float64Array(binning.size),
    );
    const negative = masked || clipped ? [] : binsWhere(totals, (total) => total < 0);
    if (negative.length > 0) {
      const blamed = variedTemplates[c]
        .filter(({ nominal }) => nominal[negative[0]] < 0)
        .map(({ template }) => nameOf(template));
      return fault(`${blamed[0]} is negative and outweighs the rest`, negative, "merge bins, or set them to 0");
    }
    if (masked || (measurement === undefined && data === undefined)) continue;
    const own = counts.subarray(offset, offset + binning.size);
    const isEmpty = (bin: number): boolean => variedTemplates[c].every(({ active }) => !active[bin]);
    const channel = `channel ${show(name)}`;
    const found =
      fault(
        `${channel} has data that are not finite`,
        binsWhere(own, (n) => !Number.isFinite(n)),
        "give a number",
      ) ??
      fault(
        `${channel} has data but expects nothing`,
        binsWhere(own, (n, bin) => n !== 0 && isEmpty(bin) && !clipped),
        "merge the empty bins, or add a process that fills them",
      ) ??
      (variances === undefined
        ? measurement &&
          fault(
            `${channel} has negative data`,
            binsWhere(own, (n) => n < 0),
            'merge bins, or use likelihood: "chi2"',
          )
        : fault(
            `${channel} has data without a positive variance`,
            binsWhere(own, (_, bin) => !(variances[offset + bin] > 0) && !isEmpty(bin)),
            'merge bins, or use likelihood: "poisson"',
          ));
    if (found !== undefined) return found;
  }
  return undefined;
}

/** Says so if the fit at `x` has pressed the expectation of some empty bins to zero, where it can go no lower. */
export function pressedBins(blueprint: Blueprint, likelihood: TemplateLikelihood, x: Float64Array): string | undefined {
  const { expectation, measurement } = likelihood;
  if (blueprint.design.clipped) return undefined;
  expectation.update(x, false);
  for (const { name, masked, offset, binning } of blueprint.channels) {
    const bins = binsWhere(
      measurement.counts.subarray(offset, offset + binning.size),
      (n, bin) =>
        !masked &&
        n === 0 &&
        (expectation.scaled[offset + bin] > 0 ||
          expectation.scaled[offset + bin] + expectation.exact[offset + bin] < 0) &&
        likelihood.term(offset + bin).expected === 0,
    );
    if (bins.length > 0)
      return `the expectation of channel ${show(name)} is held at zero in ${binning.describe(bins)}, so the errors may be too small; use profileErrors, or limit the strengths`;
  }
  return undefined;
}

/** The number of bins of a step that the fit can learn from. */
export function informativeBins(blueprint: Blueprint, step: number): number {
  return blueprint.channels.reduce((sum, { masked, templates }) => {
    const nominals = templates.map(({ nominal }) => blueprint.steps.read(nominal, step));
    return masked ? sum : sum + binsWhere(nominals[0], (_, bin) => nominals.some((nominal) => nominal[bin] > 0)).length;
  }, 0);
}

/** What looks wrong in a model. */
export interface Review {
  /** Where the likelihood departs from the inputs: in variations, and in the errors of the templates. */
  readonly distortions: readonly string[];
  readonly misjudged: string | undefined;
  readonly remarks: readonly string[];
}

/** Checks every step. Throws if none can be fitted, and otherwise returns what the user should know. */
export function review(blueprint: Blueprint): Review {
  const { steps, channels } = blueprint;
  const { variations } = blueprint.design;
  const distortions = new Map<Variation, string>();
  let misjudged: string | undefined;
  const faults: XhistError[] = [];
  let idle = steps.count > 0 ? variations : [];
  for (let step = 0; step < steps.count; step++) {
    const fault = stepFault(blueprint, step);
    if (fault !== undefined) faults.push(new XhistError(fault.code, blueprint.at(step, fault.message)));
    else misjudged ??= misjudgedByData(blueprint, step, observedMeasurement(blueprint, step, false).counts);
    const { idle: own, distorted } = blueprint.expectation(step).remarks;
    for (const [variation, message] of distorted)
      if (!distortions.has(variation)) distortions.set(variation, blueprint.at(step, message));
    idle = idle.filter((variation) => own.has(variation));
  }
  if (faults.length > 0 && faults.length === steps.count) throw faults[0];
  const weighted = channels.filter(({ masked, data, dataVariances }) => {
    const differs = (lane: number): boolean =>
      dataVariances?.at(lane).some((variance, bin) => variance > 0 && variance !== data?.at(lane)[bin]) ?? false;
    return !masked && data?.frame.values.some(differs);
  });
  const remarks = [
    ...idle
      .filter((variation) => !distortions.has(variation))
      .map(({ name, template }) => `systematic ${show(name)} does nothing to ${nameOf(template)}`),
    ...weighted.map(
      ({ name }) => `the data of channel ${show(name)} are weighted, and only likelihood: "chi2" uses their variances`,
    ),
    ...faults.map(({ message }) => message),
  ];
  return { distortions: [...distortions.values()], misjudged, remarks };
}
