import { XhistError } from "../../core.js";
import {
  checkOptions,
  entriesOf,
  isRecord,
  list,
  mustBe,
  oneOf,
  seededRandom,
  show,
  wholeNumber,
} from "../../src/base/index.js";
import { minimise } from "../minimise.js";
import { combine, type Problem } from "../objective.js";
import { checkWithin, finite, freedomUsed, indexOfParameter, limitsOf, type ParameterValues } from "../parameters.js";
import { CONVERGED, conclude, type Solution } from "../solution.js";
import { Blueprint } from "./blueprint.js";
import { informativeBins, pressedBins, review, stepFault } from "./checks.js";
import { type Measurement, TemplateLikelihood } from "./likelihood.js";
import { HypothesisTest, type ObservedAndExpected } from "./limits.js";
import { asimovMeasurement, observedMeasurement, requireData, toyMeasurement } from "./measurements.js";
import type { TemplateFitOptions, TemplateModelOptions } from "./options.js";
import { TemplateFit } from "./result.js";

/** Which strength a test is about. */
export interface TestOptions {
  /** The parameter of interest. Default: the only strength. */
  readonly poi?: string;
}

/** Histograms of processes with their uncertainties, ready to be fitted. Make one with {@link templateModel}. */
export class TemplateModel {
  /** The names of the parameters: the strengths, and then the systematics. */
  readonly parameters: readonly string[];
  /** The parameters that scale processes. */
  readonly strengths: readonly string[];
  /** What looks wrong in the inputs but need not stop a fit, such as a variation that does nothing. */
  readonly warnings: readonly string[];
  readonly #blueprint: Blueprint;
  readonly #tests: Map<number, HypothesisTest> = new Map();

  /** @internal */
  constructor(blueprint: Blueprint) {
    this.#blueprint = blueprint;
    this.parameters = blueprint.names;
    this.strengths = blueprint.scaling.parameters.filter(
      (name) => !blueprint.nuisances.some((each) => each.name === name),
    );
    this.warnings = review(blueprint);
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
    const { names, steps, nominal, gamma } = blueprint;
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
      new TemplateLikelihood(blueprint.expectation(step), measurements[step], gamma);
    const problem = (step: number): Problem => ({
      objective: combine([likelihood(step)], measurements[step].constraints),
      ...limitsOf(parameters, start),
    });
    const solutions = Array.from({ length: steps.count }, (_, step): Solution => {
      measurements.push(measure(step));
      const fault = stepFault(blueprint, step, measurements[step]);
      if (fault !== undefined) return { status: fault.message, fault };
      const posed = problem(step);
      const minimum = minimise(posed, start);
      const solution = conclude(posed, minimum, names, (covariance) => ({
        covariance,
        nll: minimum.value,
        chi2: 2 * minimum.value,
      }));
      const pressed = solution.estimate && pressedBins(blueprint, likelihood(step), minimum.x);
      return pressed ? { ...solution, status: `${CONVERGED}, but ${pressed}` } : solution;
    });
    const { fault } = solutions[0] ?? {};
    if (fault !== undefined && solutions.every((solution) => solution.fault !== undefined)) throw fault;
    const ndf = solutions.map((_, step) => informativeBins(blueprint, step) - freedomUsed(parameters));
    const fitted = { names, steps, solutions, problem, ndf: (step: number): number => ndf[step] };
    return new TemplateFit({ blueprint, fitted, measurements, parameters, start }, this);
  }

  #test({ poi }: TestOptions): HypothesisTest {
    if (poi === undefined && this.strengths.length !== 1) {
      throw new XhistError(
        "AMBIGUOUS",
        `CLs tests one signal strength, and the model has ${list(this.strengths)}; name one with { poi }`,
      );
    }
    const index = indexOfParameter(this.parameters, poi ?? this.strengths[0]);
    const test = this.#tests.get(index) ?? new HypothesisTest(this.#blueprint, index);
    this.#tests.set(index, test);
    return test;
  }

  /** The CLs of a signal strength, from the asymptotic formulae for q̃. Below 0.05, it is excluded at 95%. */
  cls(strength: number, options: TestOptions = {}): ObservedAndExpected {
    checkOptions(options, ["poi"], "cls");
    if (finite("the strength", strength) < 0) throw mustBe("the strength", "0 or more", strength);
    return this.#test(options).cls(strength);
  }

  /** The strength above which CLs excludes a signal, at a `confidence` of 0.95 by default. */
  upperLimit(options: TestOptions & { readonly confidence?: number } = {}): ObservedAndExpected {
    checkOptions(options, ["poi", "confidence"], "upperLimit");
    const { confidence = 0.95 } = options;
    if (!(finite("confidence", confidence) > 0 && confidence < 1))
      throw mustBe("confidence", "between 0 and 1", confidence);
    return this.#test(options).upperLimit(1 - confidence);
  }
}

/**
 * Builds a binned profile likelihood from histograms, and checks them.
 *
 * @example
 * const model = templateModel({
 *   channels: { sr: { data, processes: { signal, background } } },
 *   signals: ["signal"],
 *   systematics: [{ name: "lumi", process: "background", norm: 1.05 }],
 * });
 * model.fit().values.get("signal").item();
 */
export function templateModel(options: TemplateModelOptions): TemplateModel {
  return new TemplateModel(new Blueprint(options));
}
