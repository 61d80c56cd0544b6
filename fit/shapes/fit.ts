import { DataArray, XhistError } from "../../core.js";
import { checkOptions, mustBe, show, unknownName } from "../../src/base/index.js";
import { freedomUsed, freeParameter, type Parameter, type Params, resolveParameters } from "../parameters.js";
import { Mixture } from "../pdfs/mixture.js";
import { checkArgument, Pdf, type RangeInput } from "../pdfs/pdf.js";
import { checkResultSize, type Fitted } from "../solution.js";
import { Lanes, Steps } from "../steps.js";
import { FittedShape } from "./fitted-shape.js";
import { ShapeLikelihood } from "./likelihood.js";
import { ShapeFit } from "./result.js";
import { pose, solveStep } from "./solve.js";
import { type FitData, type Source, sourceOf } from "./source.js";
import { Workspace } from "./workspace.js";

/** What {@link fit} takes beside the data and the pdf. */
export interface FitOptions {
  /** Starts, limits and constraints. A value may be a DataArray over the kept dims. Missing starts are estimated. */
  readonly params?: Params<number | DataArray>;
  /** Where the pdf is normalized; data outside are left out. Default: the histogram's edges, or the whole support. */
  readonly range?: RangeInput;
  /** The dims that one fit runs over. Default: all of them for raw values, and the bins for a histogram. */
  readonly dims?: string | readonly string[];
  /** A weight for each raw value. */
  readonly weights?: FitData;
}

/** The same for several data sets: `range` and `dims` are one for all or one for each, and `weights` one for each. */
export interface SimultaneousFitOptions extends Pick<FitOptions, "params"> {
  readonly range?: RangeInput | readonly (RangeInput | undefined)[];
  readonly dims?: FitOptions["dims"] | readonly (readonly string[] | undefined)[];
  readonly weights?: readonly (FitData | undefined)[];
}

function sourcesOf(
  data: unknown,
  count: number,
  { range, dims, weights }: FitOptions | SimultaneousFitOptions,
): Source[] {
  const oneEach = (argument: string, given: unknown): unknown[] => {
    if (Array.isArray(given) && given.length === count) return given;
    throw mustBe(`with ${count} pdfs, ${argument}`, `an array of ${count}, one for each`, given);
  };
  const spread = (argument: string, given: unknown): unknown[] =>
    Array.isArray(given) && given.some(Array.isArray) ? oneEach(argument, given) : new Array(count).fill(given);
  const [ranges, dimLists] = [spread("range", range), spread("dims", dims)];
  const weightings = weights === undefined ? [] : oneEach("weights", weights);
  return oneEach("the data", data).map((each, k) =>
    sourceOf(each, { range: ranges[k], dims: dimLists[k], weights: weightings[k] }),
  );
}

/** The parameters of some pdfs. Fractions lie in [0, 1] unless the user says otherwise. */
function parametersOf(models: readonly Pdf[], params: Params<number | DataArray>): Parameter[] {
  const fractions = models.flatMap(({ formula: { terms, extended } }) =>
    terms.flatMap(({ factors }) => factors.slice(extended ? 1 : 0).flatMap(({ args }) => args)),
  );
  const names = [...new Set(models.flatMap((model) => model.parameters))];
  const defaults = names.map((name) => ({
    ...freeParameter(name),
    ...(fractions.includes(name) ? { min: 0, max: 1 } : {}),
  }));
  const parameters = resolveParameters(defaults, params);
  for (const { shape, args } of models.flatMap(({ formula }) => formula.terms)) {
    args.forEach((arg, k) => {
      const value = parameters.find(({ name }) => name === arg)?.value;
      if (typeof value === "number") checkArgument(shape, k, arg, value);
    });
  }
  return parameters;
}

function fitAll(sources: readonly Source[], models: readonly Pdf[], parameters: readonly Parameter[]): ShapeFit {
  const names = parameters.map(({ name }) => name);
  const inputs = sources.flatMap((source) => source.inputs);
  const starts = parameters.map(({ value }) =>
    value instanceof DataArray ? new Lanes(value, []) : (value ?? Number.NaN),
  );
  const kept = new Set(inputs.flatMap(({ frame }) => frame.dims));
  const stray = starts
    .flatMap((start) => (start instanceof Lanes ? start.frame.dims : []))
    .find((dim) => !kept.has(dim));
  if (stray !== undefined) throw unknownName("dim in params", stray, "the result", [...kept]);
  const steps = new Steps([...inputs, ...starts.filter((start) => start instanceof Lanes)]);
  checkResultSize(steps.count, names.length);

  const workspaces = models.map(({ formula }, k) => new Workspace(new Mixture(formula, sources[k].range), names));
  const likelihood = (k: number, step: number): ShapeLikelihood =>
    new ShapeLikelihood(workspaces[k], sources[k].sample(steps, step));
  const likelihoods = (step: number): ShapeLikelihood[] => sources.map((_, k) => likelihood(k, step));
  const given = (step: number): Float64Array =>
    Float64Array.from(starts, (start) => (start instanceof Lanes ? steps.read(start, step)[0] : start));
  const solutions = Array.from({ length: steps.count }, (_, step) =>
    solveStep(parameters, likelihoods(step), given(step)),
  );
  // A fault in some steps is theirs alone; one that leaves nothing to fit is the call's.
  const fault = solutions.find((solution) => solution.fault !== undefined)?.fault;
  if (fault !== undefined && solutions.every(({ atLimit }) => atLimit === undefined)) throw fault;

  const ndf = sources.reduce((sum, { bins }, k) => sum + bins - (models[k].extended ? 0 : 1), -freedomUsed(parameters));
  const fitted: Fitted = {
    names,
    steps,
    solutions,
    ndf: () => ndf,
    problem: (step) => pose(parameters, likelihoods(step), given(step)),
  };
  return new ShapeFit(
    fitted,
    sources.map((source, k) => new FittedShape(source, models[k], fitted, (step) => likelihood(k, step))),
  );
}

/**
 * Fits a pdf by maximum likelihood, once for each label of the kept dims: binned for a histogram, unbinned for raw values.
 *
 * @example
 * const result = fit(h, pdf.gauss("mu", "sigma"));
 * result.values.get("mu"); // over the kept dims of h
 */
export function fit(data: FitData, model: Pdf, options?: FitOptions): ShapeFit;
/** Fits several data sets at once, each with its own pdf. Parameters of the same name are shared. */
export function fit(data: readonly FitData[], models: readonly Pdf[], options?: SimultaneousFitOptions): ShapeFit;
export function fit(
  data: unknown,
  model: Pdf | readonly Pdf[],
  options: FitOptions | SimultaneousFitOptions = {},
): ShapeFit {
  checkOptions(options, ["params", "range", "dims", "weights"], "fit");
  const models = [model].flat();
  if (models.length === 0 || !models.every((each) => each instanceof Pdf)) {
    throw mustBe("the model", 'a pdf, such as pdf.gauss("mu", "sigma"), or an array of them', model);
  }
  if (model instanceof Pdf && Array.isArray(data) && data[0] instanceof DataArray) {
    throw new XhistError(
      "INVALID_ARGUMENT",
      `${show(data.length)} data sets need a pdf each: fit([a, b], [pdfA, pdfB])`,
    );
  }
  const sources = model instanceof Pdf ? [sourceOf(data, options)] : sourcesOf(data, models.length, options);
  return fitAll(sources, models, parametersOf(models, options.params ?? {}));
}
