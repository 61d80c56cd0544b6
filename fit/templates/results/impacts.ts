import { type Dataset, XhistError } from "../../../core.js";
import { checkOptions, flag, oneOf, show, warn } from "../../../src/base/index.js";
import { inverseFormOf } from "../../numerics/cholesky.js";
import { dot } from "../../numerics/rows.js";
import { combine, differentiate } from "../../objective.js";
import { indexOfParameter } from "../../parameters.js";
import { BIN_BY_BIN } from "../inputs/systematics.js";
import { TemplateLikelihood } from "../likelihood.js";
import { type FitRecord, type Postfit, postfitOf } from "./postfit.js";

/** What {@link TemplateFit.impacts} takes. */
export interface ImpactOptions {
  /** `"traditional"` (default) shifts each parameter by its fitted error; `"global"` shifts its constraint by 1σ. */
  readonly kind?: "traditional" | "global";
  /** Gives one impact for each `group`. A systematic without one is a group of its own. */
  readonly grouped?: boolean;
}

/** A quantity that depends on the parameters and on each β, to first order. */
export interface Target {
  /** Its gradient while each β follows the parameters, and while they stand still. */
  readonly following: Float64Array;
  readonly frozen: Float64Array;
  /** Its derivative by each β. */
  readonly byBeta?: Float64Array;
}

const STATISTICAL: readonly string[] = ["stat", BIN_BY_BIN];

/** What the error of a parameter, or of any other quantity, is split into. */
export class Impacts {
  readonly labels: readonly string[];
  readonly #record: FitRecord;
  readonly #global: boolean;
  readonly #grouped: boolean;
  readonly #poi: number | undefined;
  /** The parameters of each source. */
  readonly #sources: readonly (readonly number[])[];
  /** The parameters that stand for the templates' statistics. */
  readonly #binByBin: ReadonlySet<number>;

  constructor(record: FitRecord, options: ImpactOptions, poi?: number) {
    checkOptions(options, ["kind", "grouped"], "impacts");
    const global = oneOf("kind", options.kind ?? "traditional", ["traditional", "global"]) === "global";
    const grouped = flag("grouped", options.grouped ?? false);
    const groupsOf = new Map(record.blueprint.design.nuisances.map(({ name, groups }) => [name, groups]));
    const [sources, binByBin] = [new Map<string, number[]>(), new Set<number>()];
    record.parameters.forEach(({ name, constraint }, j) => {
      const groups = groupsOf.get(name);
      const statistical =
        groups?.[0] === BIN_BY_BIN && groups.length === 1 && record.blueprint.design.beta === undefined;
      if (statistical) binByBin.add(j);
      if ((statistical && (global || grouped)) || (global ? constraint === undefined && !groups : j === poi)) return;
      for (const label of (grouped ? groups : undefined) ?? [name]) {
        if (STATISTICAL.includes(label)) {
          throw new XhistError(
            "INVALID_ARGUMENT",
            `impacts report statistics under the name ${show(label)}; rename that parameter or group`,
          );
        }
        sources.set(label, [...(sources.get(label) ?? []), j]);
      }
    });
    this.labels = [...sources.keys(), ...STATISTICAL];
    this.#record = record;
    this.#global = global;
    this.#grouped = grouped;
    this.#poi = poi;
    this.#sources = [...sources.values()];
    this.#binByBin = binByBin;
  }

  /** The error that is left with every constrained parameter and β held, and what freeing the bins' own adds to it. */
  #traditionalStatistics({ x, covariance, likelihood }: Postfit): (target: Target) => number[] {
    const size = x.length;
    const { expectation, measurement } = likelihood;
    const formOf = (own: TemplateLikelihood, isFreed: (j: number) => boolean): ((vector: Float64Array) => number) => {
      const hessian = new Float64Array(size * size);
      differentiate(combine([own], measurement.constraints), x, new Float64Array(size), hessian, true);
      const isFree = (j: number): boolean =>
        j === this.#poi || this.#record.parameters[j].constraint === undefined || isFreed(j);
      return inverseFormOf(
        hessian,
        size,
        [...x.keys()].filter((j) => covariance[j * size + j] > 0 && isFree(j)),
      );
    };
    const centres = likelihood.betas(x);
    const spreads = centres.map((_, bin) => likelihood.term(bin).betaVariance);
    const held = formOf(
      new TemplateLikelihood(expectation, { ...measurement, centres }, likelihood.rounding, true),
      () => false,
    );
    const freed = formOf(likelihood, (j) => this.#binByBin.has(j));
    return ({ following, frozen, byBeta }) => {
      const direct = byBeta?.reduce((sum, slope, bin) => sum + slope * slope * spreads[bin], 0) ?? 0;
      return [Math.sqrt(held(frozen)), Math.sqrt(Math.max(freed(following) + direct - held(frozen), 0))];
    };
  }

  /** How far a quantity moves when each count, or the centre of each β, moves by its own error; in quadrature. */
  #globalStatistics({ x, likelihood }: Postfit, { byBeta }: Target, row: Float64Array): number[] {
    const { expectation } = likelihood;
    let data = 0;
    let templates = [...this.#binByBin].reduce((sum, j) => sum + (row[j] / this.#sigmaOf(j)) ** 2, 0);
    expectation.update(x, true);
    expectation.eachGradient(false, (bin, { indices }, a, b) => {
      const { beta, betaByA, betaByB, betaVariance, dataCurvature, betaCurvature } = likelihood.term(bin);
      let [alongA, alongB] = [0, 0];
      for (let k = 0; k < indices.length; k++) {
        alongA += row[indices[k]] * a[k];
        alongB += row[indices[k]] * b[k];
      }
      const alongBeta = betaByA * alongA + betaByB * alongB + (byBeta?.[bin] ?? 0) * betaVariance;
      data += dataCurvature * (beta * alongA + alongB + expectation.scaled[bin] * alongBeta) ** 2;
      templates += betaCurvature * alongBeta ** 2;
    });
    return [Math.sqrt(data), Math.sqrt(templates)];
  }

  #sigmaOf(j: number): number {
    return this.#record.parameters[j].constraint?.[1] ?? Infinity;
  }

  /** For each quantity, a number for each of `labels`. */
  of(postfit: Postfit, targets: readonly Target[]): number[][] {
    const { covariance, x } = postfit;
    const size = x.length;
    const variance = (j: number): number => covariance[j * size + j];
    const impacts = this.#sources.map((members): ((row: Float64Array) => number) => {
      const free = members.filter((j) => variance(j) > 0);
      const single = (row: Float64Array, j: number): number =>
        row[j] / (this.#global ? this.#sigmaOf(j) : Math.sqrt(variance(j)));
      if (!this.#grouped) return (row) => (free.length === 0 ? 0 : single(row, free[0]));
      if (this.#global) return (row) => Math.hypot(...free.map((j) => single(row, j)));
      const form = inverseFormOf(covariance, size, free);
      return (row) => Math.sqrt(form(row));
    });
    const traditional = this.#global ? undefined : this.#traditionalStatistics(postfit);
    return targets.map((target) => {
      const row = x.map((_, j) => dot(covariance, target.following, size, j * size));
      return [
        ...impacts.map((impact) => impact(row)),
        ...(traditional?.(target) ?? this.#globalStatistics(postfit, target, row)),
      ];
    });
  }
}

/** The impacts on one parameter of the others, and of the statistics of the data and the templates. */
export function impactsOn(record: FitRecord, name: string, options: ImpactOptions): Dataset {
  const { blueprint, fitted } = record;
  const poi = indexOfParameter(blueprint.names, name);
  const impacts = new Impacts(record, options, poi);
  const unit = blueprint.nominal.map((_, j) => (j === poi ? 1 : 0));
  if (fitted.solutions.some(({ atLimit, estimate }) => estimate && atLimit?.[poi]))
    warn("SUSPECT", `${show(name)} is at its limit, so its impacts are NaN; widen the limit, or fit Asimov data`);
  const rows = fitted.solutions.map(({ atLimit }, step) => {
    const postfit = postfitOf(record, step);
    return postfit === undefined || atLimit?.[poi]
      ? undefined
      : impacts.of(postfit, [{ following: unit, frozen: unit }])[0];
  });
  return blueprint.steps.dataset(impacts.labels, rows);
}
