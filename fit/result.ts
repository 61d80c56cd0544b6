import { type DataArray, Dataset } from "../core.js";
import { checkOptions, chiSquareTail, mustBe } from "../src/base/index.js";

import { finite, indexOfParameter } from "./parameters.js";
import { printFit } from "./printout.js";
import { profileDistance } from "./profile.js";
import type { Fitted, Solution } from "./solution.js";
import type { Inner } from "./steps.js";

/** Signed distances from each parameter's value. */
export interface ProfileErrors {
  readonly low: Dataset;
  readonly high: Dataset;
}

/** What {@link FitResult.profileErrors} takes. */
export interface ProfileOptions {
  /** The level of the interval, in standard deviations. Default: 1. */
  readonly sigma?: number;
}

/**
 * What a fit found. Every member runs over the kept dims, and is NaN where that step's fit failed.
 *
 * @example
 * const result = fit(histogram(sst.sub(air), { bins: 40, range: [-2, 4], dims: ["lat", "lon"] }), pdf.gauss("mu", "sigma"));
 * result.values.get("mu").sel({ month: 7 }).item();
 */
export class FitResult {
  /** The names of the parameters, in the order of `covariance`. */
  readonly parameters: readonly string[];
  /** The best value of each parameter. */
  readonly values: Dataset;
  /** Standard errors from the Hessian: 0 for a fixed parameter, and NaN for one at a limit. */
  readonly errors: Dataset;
  /** The covariance, along `parameter` and `parameter_2`. */
  readonly covariance: DataArray;
  /** The negative log-likelihood at the minimum. */
  readonly nll: DataArray;
  /** Whether a minimum with a positive definite covariance was found. */
  readonly converged: DataArray<string, boolean>;
  /** `"converged"`, or what went wrong or is in doubt, and what may help. */
  readonly status: DataArray<string, string>;
  /** Whether each parameter ended on one of its limits. */
  readonly atLimit: Dataset;
  /** The goodness of a binned fit, against the saturated model; NaN without bins. */
  readonly chi2: DataArray;
  /** The degrees of freedom of `chi2`. */
  readonly ndf: DataArray;
  /** The probability of a larger `chi2` if the model is right. */
  readonly p: DataArray;
  readonly #fitted: Fitted;
  readonly #errors: readonly (Float64Array | undefined)[];
  readonly #profiles: Map<string, number[][]> = new Map();

  /** @internal */
  constructor(fitted: Fitted) {
    const { names, steps, solutions } = fitted;
    const size = names.length;
    const each = (name: string, read: (solution: Solution, step: number) => number | undefined): DataArray =>
      steps.label<number>(
        Float64Array.from(solutions, (solution, step) => read(solution, step) ?? Number.NaN),
        { name },
      );
    const covariances = solutions.map(({ estimate, atLimit }) =>
      !atLimit?.includes(true)
        ? estimate?.covariance
        : estimate?.covariance.map((value, k) =>
            k % (size + 1) === 0 && atLimit?.[k / (size + 1)] ? Number.NaN : value,
          ),
    );
    const flags = (name: string, read: (solution: Solution) => boolean | undefined): DataArray<string, boolean> =>
      steps
        .label<number>(
          Uint8Array.from(solutions, (solution) => (read(solution) ? 1 : 0)),
          { name },
        )
        .astype("bool");
    this.#fitted = fitted;
    this.#errors = covariances.map(
      (matrix) => matrix && Float64Array.from(names, (_, j) => Math.sqrt(matrix[j * size + j])),
    );
    this.parameters = names;
    this.values = steps.dataset(
      names,
      solutions.map(({ estimate }) => estimate?.x),
    );
    this.errors = steps.dataset(names, this.#errors);
    this.covariance = steps.stack(covariances, { ...this.#along("parameter", "parameter_2"), name: "covariance" });
    this.nll = each("nll", ({ estimate }) => estimate?.nll);
    this.converged = flags("converged", ({ estimate }) => estimate !== undefined);
    this.status = steps.label(
      solutions.map(({ status }) => status),
      { name: "status", dtype: "string" },
    );
    this.atLimit = new Dataset(
      Object.fromEntries(names.map((name, j) => [name, flags(name, ({ atLimit }) => atLimit?.[j])])),
    );
    this.chi2 = each("chi2", ({ estimate }) => estimate?.chi2);
    this.ndf = each("ndf", (_, step) => fitted.ndf(step));
    this.p = each("p", ({ estimate }, step) => estimate && chiSquareTail(estimate.chi2, fitted.ndf(step)));
  }

  #along(...dims: string[]): Inner {
    const { names } = this.#fitted;
    return { dims, shape: dims.map(() => names.length), coords: Object.fromEntries(dims.map((dim) => [dim, names])) };
  }

  /**
   * The signed distances to where the profiled NLL has risen by `sigma`²/2, for the parameters named or all. A distance
   * stops at a limit, and is infinite if the NLL never rises so far.
   */
  profileErrors(parameters: string | readonly string[] = this.parameters, options: ProfileOptions = {}): ProfileErrors {
    checkOptions(options, ["sigma"], "profileErrors");
    const { sigma = 1 } = options;
    if (!(finite("sigma", sigma) > 0)) throw mustBe("sigma", "above 0", sigma);
    const { steps, solutions, problem } = this.#fitted;
    const names = [parameters].flat();
    const distances = names.map((name) => {
      const index = indexOfParameter(this.parameters, name);
      const found =
        this.#profiles.get(`${sigma} ${name}`) ??
        solutions.map(({ estimate }, step) => {
          if (estimate === undefined) return [Number.NaN, Number.NaN];
          const posed = problem(step);
          return [-sigma, sigma].map((level) => profileDistance(posed, estimate, index, level));
        });
      this.#profiles.set(`${sigma} ${name}`, found);
      return found;
    });
    const [low, high] = [0, 1].map((side) =>
      steps.dataset(
        names,
        solutions.map((_, step) => distances.map((found) => found[step][side])),
      ),
    );
    return { low, high };
  }

  /** The result as one Dataset, for `save`: `value`, `error` and `at_limit` along `parameter`, and the other members. */
  toDataset(): Dataset {
    const { steps, solutions, names } = this.#fitted;
    const { covariance, nll, converged, status, chi2, ndf, p } = this;
    const inner = this.#along("parameter");
    const limited = solutions.map(({ atLimit }) => names.map((_, j) => (atLimit?.[j] ? 1 : 0)));
    return new Dataset({
      value: steps.stack(
        solutions.map(({ estimate }) => estimate?.x),
        inner,
      ),
      error: steps.stack(this.#errors, inner),
      at_limit: steps.stack(limited, inner).astype("bool"),
      covariance,
      nll,
      converged,
      status,
      ...(ndf.count().item() > 0 ? { chi2, ndf, p } : {}),
    });
  }

  /** The table that `console.log` shows. */
  toString(): string {
    return printFit(this.#fitted, this.#errors);
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }

  /** @internal */
  [Symbol.for("Jupyter.display")](): Record<string, string> {
    return { "text/plain": this.toString() };
  }
}
