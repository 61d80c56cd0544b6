import { XhistError } from "../../../core.js";
import {
  checkLimit,
  checkOptions,
  list,
  mustBe,
  oneOf,
  seededRandom,
  show,
  wholeNumber,
} from "../../../src/base/index.js";
import { finite, indexOfParameter } from "../../parameters.js";
import type { Blueprint } from "../blueprint.js";
import { stepFault } from "../checks.js";
import { observedMeasurement, requireData } from "../measurements.js";
import { discovery, Exclusion } from "./asymptotic.js";
import { type ObservedAndExpected, Scan } from "./scan.js";
import { toyCls } from "./toys.js";

const MAX_TOYS = 10_000_000;

/** Which strength a test is about. */
export interface TestOptions {
  /** The parameter of interest. Default: the only strength. */
  readonly poi?: string;
}

/** What {@link TemplateModel.upperLimit} takes. */
export interface LimitOptions extends TestOptions {
  /** `"qtilde"` (default) takes a negative best strength as 0; `"q"` lets it fall as far as its `min`. */
  readonly statistic?: "qtilde" | "q";
  /** Default: 0.95. */
  readonly confidence?: number;
}

/** What {@link TemplateModel.cls} takes. */
export interface ClsOptions extends Omit<LimitOptions, "confidence"> {
  /** The number of toys for each hypothesis, in place of the asymptotic formulae. */
  readonly toys?: number;
  /** The same seed gives the same toys. */
  readonly seed?: number;
}

/** Checks the options of a model's tests, and runs them. */
export class Tester {
  readonly #blueprint: Blueprint;
  readonly #visit: (points: readonly Float64Array[]) => void;
  readonly #exclusions: Map<string, Exclusion> = new Map();

  /** `visit` gets the parameters that each test's result rests on. */
  constructor(blueprint: Blueprint, visit: (points: readonly Float64Array[]) => void) {
    this.#blueprint = blueprint;
    this.#visit = visit;
  }

  /** The data's likelihood along the strength to test. */
  #scan({ poi, statistic = "qtilde" }: LimitOptions): Scan {
    const blueprint = this.#blueprint;
    const { steps, parameters, nominal } = blueprint;
    if (poi === undefined && blueprint.design.strengths.length !== 1) {
      throw new XhistError(
        "AMBIGUOUS",
        `a test is about one signal strength, and the model has ${list(blueprint.design.strengths)}; name one with { poi }`,
      );
    }
    const index = indexOfParameter(blueprint.names, poi ?? blueprint.design.strengths[0]);
    const least = oneOf("statistic", statistic, ["qtilde", "q"]) === "q" ? Math.min(parameters[index].min, 0) : 0;
    requireData(blueprint);
    if (steps.count !== 1) {
      throw new XhistError(
        "UNSUPPORTED",
        `a test is for one step at a time, and this model has ${steps.count}; select one along ${show(steps.dims)}`,
      );
    }
    const data = observedMeasurement(blueprint, 0, false);
    const fault = stepFault(blueprint, 0, data);
    if (fault !== undefined) throw fault;
    return new Scan(blueprint, data, index, least, nominal);
  }

  #exclusion(scan: Scan, { statistic = "qtilde" }: LimitOptions): Exclusion {
    const key = `${scan.poi} ${statistic}`;
    const exclusion = this.#exclusions.get(key) ?? new Exclusion(scan, statistic === "qtilde");
    this.#exclusions.set(key, exclusion);
    return exclusion;
  }

  #visitAlong({ poi }: Scan, ...strengths: number[]): void {
    this.#visit(strengths.filter(Number.isFinite).map((strength) => this.#blueprint.nominal.with(poi, strength)));
  }

  cls(strength: number, options: ClsOptions): ObservedAndExpected {
    checkOptions(options, ["poi", "statistic", "toys", "seed"], "cls");
    const { toys, seed } = options;
    if (finite("the strength", strength) < 0) throw mustBe("the strength", "0 or more", strength);
    if (toys !== undefined) checkLimit(wholeNumber("toys", toys, 1), MAX_TOYS, "toys", "use the asymptotic formulae");
    else if (seed !== undefined) throw new XhistError("INVALID_ARGUMENT", "seed is for toys; give their number too");
    const scan = this.#scan(options);
    this.#visitAlong(scan, 0, strength);
    return toys === undefined
      ? this.#exclusion(scan, options).cls(strength)
      : toyCls(scan, strength, toys, seededRandom(seed));
  }

  upperLimit(options: LimitOptions): ObservedAndExpected {
    checkOptions(options, ["poi", "statistic", "confidence"], "upperLimit");
    const { confidence = 0.95 } = options;
    if (!(finite("confidence", confidence) > 0 && confidence < 1))
      throw mustBe("confidence", "between 0 and 1", confidence);
    const scan = this.#scan(options);
    const limits = this.#exclusion(scan, options).upperLimit(1 - confidence);
    this.#visitAlong(scan, 0, limits.observed);
    return limits;
  }

  discovery(options: TestOptions): ObservedAndExpected {
    checkOptions(options, ["poi"], "discovery");
    const scan = this.#scan(options);
    this.#visitAlong(scan, 0);
    return discovery(scan);
  }
}
