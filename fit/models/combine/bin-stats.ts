import { counted, freeParameter, type Parameter } from "../../parameters.js";
import { unitParameter } from "../../templates/design.js";
import type { BinFactor } from "../../templates/inputs/effects.js";
import type { Sample, SampleError } from "../description.js";
import type { BinStats } from "./card.js";

/** A sample of a card, before the statistics of its bins are added. */
export interface CardSample extends Sample {
  readonly signal: boolean;
  /** What its rateParams multiply it by at the start. */
  readonly start: number;
}

/**
 * What `autoMCStats` adds to a channel. A bin with enough effective events gets one Gaussian parameter for its total.
 * In any other, each process gets its own: a Poisson count if it has few events too, and otherwise a Gaussian one.
 */
export function withBinStats(
  channel: string,
  given: readonly CardSample[],
  { threshold, withSignal }: BinStats,
): { samples: Sample[]; errors: SampleError[]; parameters: Parameter[] } {
  const [errors, parameters]: [SampleError[], Parameter[]] = [[], []];
  const factors = given.map((): BinFactor[] => []);
  const addGaussian = (parameter: string, bin: number, samples: readonly Sample[]): void => {
    parameters.push(unitParameter(parameter, 7));
    errors.push({ parameter, bin, samples: samples.map(({ name }) => name) });
  };
  for (const bin of threshold < 0 ? [] : given[0].nominal.keys()) {
    const stem = `prop_bin${channel}_bin${bin}`;
    const deciding = given.filter(({ signal }) => withSignal || !signal);
    const sum = deciding.reduce((all, { nominal, start }) => all + start * Math.max(nominal[bin], 0), 0);
    const variance = deciding.reduce((all, { variances, start }) => all + start ** 2 * (variances?.[bin] ?? 0), 0);
    if (!(variance > 0)) continue;
    if (Math.round(sum ** 2 / variance) > threshold) {
      addGaussian(stem, bin, given);
      continue;
    }
    for (const [s, sample] of given.entries()) {
      const [name, content, error] = [
        `${stem}_${sample.name}`,
        sample.nominal[bin],
        Math.sqrt(sample.variances?.[bin] ?? 0),
      ];
      const events = Math.round((content / error) ** 2);
      if (!(error > 0)) continue;
      if (content < 0.999 * error || events > threshold) addGaussian(name, bin, [sample]);
      else {
        parameters.push({ ...freeParameter(name), value: events, min: 0, ...counted(events, 1) });
        factors[s].push({ parameter: name, bin, scale: 1 / events });
      }
    }
  }
  return { samples: given.map((sample, s) => ({ ...sample, binFactors: factors[s] })), errors, parameters };
}
