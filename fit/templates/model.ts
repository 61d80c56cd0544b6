import { XhistError } from "../../core.js";
import {
  checkOptions,
  entriesOf,
  isRecord,
  mustBe,
  oneOf,
  seededRandom,
  show,
  warn,
  wholeNumber,
} from "../../src/base/index.js";
import { combine, type Problem } from "../objective.js";
import { checkWithin, finite, freedomUsed, indexOfParameter, limitsOf, type ParameterValues } from "../parameters.js";
import type { Solution } from "../solution.js";
import { Blueprint } from "./blueprint.js";
import { informativeBins, review, stepFault } from "./checks.js";
import { designOf } from "./design.js";
import type { ObservedAndExpected } from "./hypotheses/scan.js";
import { type ClsOptions, type LimitOptions, Tester, type TestOptions } from "./hypotheses/tester.js";
import type { TemplateFitOptions, TemplateModelOptions } from "./inputs/options.js";
import { type Measurement, TemplateLikelihood } from "./likelihood.js";
import { asimovMeasurement, observedMeasurement, requireData, toyMeasurement } from "./measurements.js";
import { misjudgedAt } from "./misjudged.js";
import { TemplateFit } from "./results/result.js";
import { solveStep } from "./solve.js";

const MOST_WARNED = 10;

/** Histograms of processes with their uncertainties, ready to be fitted. Make one with {@link templateModel} or {@link openModel}. */
export class TemplateModel {
  /** The names of the parameters: the strengths, and then the systematics. */
  readonly parameters: readonly string[];
  /** The parameters that scale processes. */
  readonly strengths: readonly string[];
  /** What looks wrong in the inputs but need not stop a fit, such as a variation that does nothing. */
  readonly warnings: readonly string[];
  readonly #blueprint: Blueprint;
  readonly #tester: Tester;
  /** Whether the warnings already say that the templates' errors are misjudged. */
  readonly #misjudged: boolean;

  /** @internal */
  constructor(blueprint: Blueprint) {
    const { distortions, misjudged, remarks } = review(blueprint);
    const departures = [...(misjudged === undefined ? [] : [misjudged]), ...distortions];
    this.#blueprint = blueprint;
    this.#tester = new Tester(blueprint, (points) => this.#checkErrors(points.map((x) => [0, x])));
    this.parameters = blueprint.names;
    this.strengths = blueprint.design.strengths;
    this.warnings = [...departures, ...remarks];
    this.#misjudged = misjudged !== undefined;
    for (const message of departures.slice(0, MOST_WARNED)) warn("SUSPECT", message);
    if (departures.length > MOST_WARNED)
      warn("SUSPECT", `the model's warnings hold ${departures.length - MOST_WARNED} more of that kind`);
  }

  /** Warns if the templates' errors are misjudged at any of some steps and parameters, and returns what it said. */
  #checkErrors(points: readonly (readonly [step: number, x: Float64Array])[]): string[] {
    for (const [step, x] of this.#misjudged ? [] : points) {
      const message = misjudgedAt(this.#blueprint, step, x);
      if (message === undefined) continue;
      warn("SUSPECT", message);
      return [message];
    }
    return [];
  }

  /** The nominal values, with some replaced. */
  #valuesWith(argument: string, values: ParameterValues): Float64Array {
    const x = this.#blueprint.nominal.slice();
    for (const [name, value] of entriesOf(argument, values)) {
      const index = indexOfParameter(this.parameters, name);
      x[index] = checkWithin(this.#blueprint.parameters[index], finite(`${argument}: ${show(name)}`, value));
    }
    return x;
  }

  #measurer({ data, truth, likelihood = "poisson" }: TemplateFitOptions): (step: number) => Measurement {
    const blueprint = this.#blueprint;
    const chi2 = oneOf("likelihood", likelihood, ["poisson", "chi2"]) === "chi2";
    if (data === undefined) {
      if (truth !== undefined)
        throw new XhistError(
          "INVALID_ARGUMENT",
          'truth says how to make data; give data: "asimov" or { toy: seed } too',
        );
      requireData(blueprint);
      return (step) => observedMeasurement(blueprint, step, chi2);
    }
    const x = this.#valuesWith("truth", truth ?? {});
    if (data === "asimov") return (step) => asimovMeasurement(blueprint, step, x, chi2);
    if (!isRecord(data)) throw mustBe("data", '"asimov" or { toy: seed }', data);
    checkOptions(data, ["toy"], "data");
    const random = seededRandom(wholeNumber("the seed of a toy", data.toy));
    return (step) => toyMeasurement(blueprint, step, asimovMeasurement(blueprint, step, x, chi2), random);
  }

  /** Finds the parameters that describe the data best, once for each label of the kept dims. */
  fit(options: TemplateFitOptions = {}): TemplateFit {
    checkOptions(options, ["data", "truth", "fixed", "likelihood"], "fit");
    const blueprint = this.#blueprint;
    const { names, steps, nominal } = blueprint;
    const { fixed = {} } = options;
    const held: ParameterValues = isRecord(fixed)
      ? fixed
      : Object.fromEntries([fixed].flat().map((name) => [name, nominal[indexOfParameter(names, name)]]));
    const start = this.#valuesWith("fixed", held);
    const parameters = blueprint.parameters.map((each) =>
      Object.hasOwn(held, each.name) ? { ...each, fixed: true } : each,
    );
    const measure = this.#measurer(options);
    const measurements: Measurement[] = [];
    const likelihood = (step: number): TemplateLikelihood =>
      new TemplateLikelihood(blueprint.expectation(step), measurements[step]);
    const problem = (step: number): Problem => ({
      objective: combine([likelihood(step)], measurements[step].constraints),
      ...limitsOf(parameters, start),
    });
    const solutions = Array.from({ length: steps.count }, (_, step): Solution => {
      measurements.push(measure(step));
      const fault = stepFault(blueprint, step, measurements[step]);
      if (fault !== undefined) return { status: fault.message, fault };
      return solveStep(blueprint, likelihood(step), problem(step), start);
    });
    const { fault } = solutions[0] ?? {};
    if (fault !== undefined && solutions.every((solution) => solution.fault !== undefined)) throw fault;
    const ndf = solutions.map((_, step) => informativeBins(blueprint, step) - freedomUsed(parameters));
    const fitted = { names, steps, solutions, problem, ndf: (step: number): number => ndf[step] };
    const points = solutions.flatMap(({ estimate }, step) => (estimate ? [[step, estimate.x] as const] : []));
    const warnings = [...this.#checkErrors(points), ...this.warnings];
    return new TemplateFit(
      { blueprint, fitted, measurements, parameters, start },
      { strengths: this.strengths, warnings },
    );
  }

  /** The CLs of a signal strength, from the asymptotic formulae or from toys. Below 0.05, it is excluded at 95%. */
  cls(strength: number, options: ClsOptions = {}): ObservedAndExpected {
    return this.#tester.cls(strength, options);
  }

  /** The strength above which CLs excludes a signal, at a `confidence` of 0.95 by default. */
  upperLimit(options: LimitOptions = {}): ObservedAndExpected {
    return this.#tester.upperLimit(options);
  }

  /** The p-value of the background alone, from the asymptotic formulae for q₀, and those that a strength of 1 expects. */
  discovery(options: TestOptions = {}): ObservedAndExpected {
    return this.#tester.discovery(options);
  }
}

/**
 * Builds a binned profile likelihood from histograms, and checks them.
 *
 * @example
 * const [data, signal, background] = [[52, 61], [2, 10], [50, 50]].map((counts) => fromCounts(counts, { x: [0, 1, 2] }));
 * const model = templateModel({
 *   channels: { sr: { data, processes: { signal, background } } },
 *   signals: ["signal"],
 *   systematics: [{ name: "lumi", process: "background", norm: 1.05 }],
 * });
 * model.fit().values.get("signal").item();
 */
export function templateModel(options: TemplateModelOptions): TemplateModel {
  return new TemplateModel(new Blueprint(designOf(options)));
}
