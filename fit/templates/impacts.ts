import { type Dataset, XhistError } from "../../core.js";
import { checkOptions, flag, oneOf, show } from "../../src/base/index.js";
import { inverseForm } from "../numerics/cholesky.js";
import { differentiate } from "../objective.js";
import { indexOfParameter } from "../parameters.js";
import { TemplateLikelihood } from "./likelihood.js";
import { type FitRecord, type Postfit, postfitOf } from "./postfit.js";

/** What {@link TemplateFit.impacts} takes. */
export interface ImpactOptions {
  /** `"traditional"` (default) shifts each parameter by its fitted error; `"global"` shifts its constraint by 1σ. */
  readonly kind?: "traditional" | "global";
  /** Gives one impact for each `group`. A systematic without one is a group of its own. */
  readonly grouped?: boolean;
}

const STATISTICAL: readonly string[] = ["stat", "binByBinStat"];

/** The error that is left with every constrained parameter and β held, and what freeing the βs adds to it. */
function traditionalStatistics(
  { blueprint, parameters }: FitRecord,
  { x, covariance, likelihood }: Postfit,
  poi: number,
): number[] {
  const size = x.length;
  const free = [...x.keys()].filter(
    (j) => covariance[j * size + j] > 0 && (j === poi || parameters[j].constraint === undefined),
  );
  const own = parameters[poi].constraint?.[1] ?? Infinity;
  const variance = (objective: TemplateLikelihood): number => {
    const hessian = new Float64Array(size * size);
    differentiate(objective, x, new Float64Array(size), hessian, true);
    hessian[poi * size + poi] += 1 / own ** 2;
    return inverseForm(
      hessian,
      x.map((_, j) => (j === poi ? 1 : 0)),
      free,
    );
  };
  const measurement = { ...likelihood.measurement, centres: likelihood.betas(x) };
  const frozen = variance(new TemplateLikelihood(likelihood.expectation, measurement, blueprint.gamma, true));
  return [Math.sqrt(frozen), Math.sqrt(Math.max(variance(likelihood) - frozen, 0))];
}

/** How far the estimate moves when each count, or the centre of each β, moves by its own error; in quadrature. */
function globalStatistics({ x, covariance, likelihood }: Postfit, poi: number): number[] {
  const { expectation } = likelihood;
  const row = covariance.subarray(poi * x.length, (poi + 1) * x.length);
  let [data, templates] = [0, 0];
  expectation.update(x, true);
  expectation.eachGradient(false, (bin, { indices }, a, b) => {
    const { beta, betaByA, betaByB, dataCurvature, betaCurvature } = likelihood.term(bin);
    let [alongA, alongB] = [0, 0];
    for (let k = 0; k < indices.length; k++) {
      alongA += row[indices[k]] * a[k];
      alongB += row[indices[k]] * b[k];
    }
    const alongBeta = betaByA * alongA + betaByB * alongB;
    data += dataCurvature * (beta * alongA + alongB + expectation.scaled[bin] * alongBeta) ** 2;
    templates += betaCurvature * alongBeta ** 2;
  });
  return [Math.sqrt(data), Math.sqrt(templates)];
}

/** The impacts on one parameter of the others, and of the statistics of the data and the templates. */
export function impactsOn(record: FitRecord, name: string, options: ImpactOptions): Dataset {
  checkOptions(options, ["kind", "grouped"], "impacts");
  const { blueprint, parameters } = record;
  const global = oneOf("kind", options.kind ?? "traditional", ["traditional", "global"]) === "global";
  const grouped = flag("grouped", options.grouped ?? false);
  const poi = indexOfParameter(blueprint.names, name);
  const groupOf = new Map(blueprint.nuisances.map((nuisance) => [nuisance.name, nuisance.group]));
  const sources = new Map<string, number[]>();
  parameters.forEach((parameter, j) => {
    if (global ? parameter.constraint === undefined && !groupOf.has(parameter.name) : j === poi) return;
    const label = (grouped ? groupOf.get(parameter.name) : undefined) ?? parameter.name;
    if (STATISTICAL.includes(label)) {
      throw new XhistError(
        "INVALID_ARGUMENT",
        `impacts report statistics under the name ${show(label)}; rename that parameter or group`,
      );
    }
    sources.set(label, [...(sources.get(label) ?? []), j]);
  });

  const rows = record.fitted.solutions.map(({ atLimit }, step) => {
    const postfit = postfitOf(record, step);
    if (postfit === undefined || atLimit?.[poi]) return undefined;
    const { covariance, x } = postfit;
    const row = covariance.subarray(poi * x.length, (poi + 1) * x.length);
    const variance = (j: number): number => covariance[j * x.length + j];
    const single = (j: number): number =>
      row[j] / (global ? (parameters[j].constraint?.[1] ?? Infinity) : Math.sqrt(variance(j)));
    const impacts = [...sources.values()].map((members) => {
      const free = members.filter((j) => variance(j) > 0);
      if (!grouped) return free.length === 0 ? 0 : single(free[0]);
      return global ? Math.hypot(...free.map(single)) : Math.sqrt(inverseForm(covariance, row, free));
    });
    return [...impacts, ...(global ? globalStatistics(postfit, poi) : traditionalStatistics(record, postfit, poi))];
  });
  return blueprint.steps.dataset([...sources.keys(), ...STATISTICAL], rows);
}
