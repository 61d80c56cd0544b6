import type { Parameter } from "../../parameters.js";
import type { Fitted } from "../../solution.js";
import type { Blueprint } from "../blueprint.js";
import type { Expectation } from "../expectation/expectation.js";
import { blend, type Measurement, TemplateLikelihood } from "../likelihood.js";

/** All that a template fit knows. */
export interface FitRecord {
  readonly blueprint: Blueprint;
  readonly fitted: Fitted;
  readonly measurements: readonly Measurement[];
  /** The parameters, as this fit fixed them. */
  readonly parameters: readonly Parameter[];
  readonly start: Float64Array;
}

/** One step at its minimum. */
export interface Postfit {
  readonly x: Float64Array;
  readonly covariance: Float64Array;
  readonly likelihood: TemplateLikelihood;
}

/** The yields of each channel's processes. */
export type Yields = readonly (readonly Float64Array[])[];

/** What one step expects, over the bins of all the channels. */
export interface Prediction {
  readonly yields: Yields;
  readonly total: Float64Array;
  /** The variance of the total. */
  readonly variances: Float64Array;
}

/** A step's minimum, if it has one. */
export function postfitOf({ blueprint, fitted, measurements }: FitRecord, step: number): Postfit | undefined {
  const { estimate } = fitted.solutions[step];
  if (estimate === undefined) return undefined;
  const likelihood = new TemplateLikelihood(blueprint.expectation(step), measurements[step]);
  return { x: estimate.x, covariance: estimate.covariance, likelihood };
}

/** The yields at the parameters of the last update, with these βs. */
export function yieldsOf({ variedTemplates, binShifts }: Expectation, betas: Float64Array): Yields {
  const yields = new Map(
    variedTemplates.flat().map((one) => {
      const { varied, factor, scaled, template } = one;
      return [one, varied.map((y, bin) => factor.value * y * (scaled[bin] ? betas[template.channel.offset + bin] : 1))];
    }),
  );
  for (const [bin, shifts] of binShifts) {
    for (const shift of shifts) {
      for (const member of shift.members) {
        const own = yields.get(member.one) ?? [];
        own[bin - member.one.template.channel.offset] += shift.share(member);
      }
    }
  }
  return variedTemplates.map((own) => own.flatMap((one) => yields.get(one) ?? []));
}

/** The expectation before the fit. Its variance comes from the constraints alone: free parameters add none. */
export function predictBefore({ blueprint, parameters, start }: FitRecord, step: number): Prediction {
  const expectation = blueprint.expectation(step);
  const { scaled, exact, effective } = expectation;
  const sigmas = parameters.map(({ fixed, constraint }) => (fixed ? 0 : (constraint?.[1] ?? 0)));
  expectation.update(start, true);
  const variances = effective.map((k, bin) => (k > 0 ? scaled[bin] ** 2 / k : 0));
  expectation.eachGradient(true, (bin, { indices }, a, b) => {
    for (let k = 0; k < indices.length; k++) variances[bin] += ((a[k] + b[k]) * sigmas[indices[k]]) ** 2;
  });
  return {
    yields: yieldsOf(
      expectation,
      scaled.map(() => 1),
    ),
    total: scaled.map((sum, bin) => sum + exact[bin]),
    variances,
  };
}

/** The expectation after the fit. Its variance comes from the covariance, with each β following, and from β itself. */
export function predictAfter({ x, covariance, likelihood }: Postfit): Prediction {
  const { expectation } = likelihood;
  const betas = likelihood.betas(x);
  const [total, variances] = [betas.slice(), betas.slice()];
  const gradient = new Float64Array(x.length);
  expectation.update(x, true);
  expectation.eachGradient(true, (bin, { indices }, a, b) => {
    const { expected, beta, betaByA, betaByB, betaVariance } = likelihood.term(bin);
    const sum = expectation.scaled[bin];
    blend(gradient, indices.length, beta + sum * betaByA, a, 1 + sum * betaByB, b);
    let variance = sum * sum * betaVariance;
    for (let i = 0; i < indices.length; i++) {
      const row = indices[i] * x.length;
      let across = 0;
      for (let j = 0; j < i; j++) across += covariance[row + indices[j]] * gradient[j];
      variance += gradient[i] * (2 * across + covariance[row + indices[i]] * gradient[i]);
    }
    total[bin] = expected;
    variances[bin] = Math.max(variance, 0);
  });
  return { yields: yieldsOf(expectation, betas), total, variances };
}
