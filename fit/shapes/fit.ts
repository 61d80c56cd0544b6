import { DataArray, type Dataset, XhistError } from "../../core.js";
import { checkOptions, isRecord, mustBe, show, unknownName } from "../../src/base/index.js";
import { Derivation, type Derived } from "../derivation.js";
import { freedomUsed, freeParameter, type Parameter, type Params, resolveParameters } from "../parameters.js";
import { along, shapesOf } from "../pdfs/formula.js";
import { Mixture } from "../pdfs/mixture.js";
import { checkArgument, Pdf } from "../pdfs/pdf.js";
import type { ByVariable, RangeInput } from "../pdfs/ranges.js";
import { checkResultSize, type Fitted } from "../solution.js";
import { Lanes, Steps } from "../steps.js";
import { binnedSource } from "./data/binned.js";
import { rawSource } from "./data/raw.js";
import { columnsOf, type FitData, type Source, type SourceOptions } from "./data/source.js";
import { FittedShape } from "./fitted-shape.js";
import { ShapeLikelihood } from "./likelihood.js";
import { ShapeFit } from "./result.js";
import { solveStep } from "./solve.js";
import { pose, type Task } from "./task.js";
import { Workspace } from "./workspace.js";

const OPTIONS: readonly string[] = ["params", "range", "exclude", "dims", "weights", "derived"];

/** What {@link fit} takes beside the data and the pdf. */
export interface FitOptions {
  /** Starts, limits and constraints. A value may be a DataArray over the kept dims. Missing starts are estimated. */
  readonly params?: Params<number | DataArray>;
  /** Where the pdf is normalized; data outside are left out. Default: the histogram's edges, or the whole support. */
  readonly range?: ByVariable<RangeInput>;
  /** Windows to leave out of the likelihood. Yields and fractions still refer to the whole range. */
  readonly exclude?: ByVariable<readonly RangeInput[]>;
  /** Parameters as functions of others, which may be new: `{ wide: ({ sigma, k }) => sigma * k }`. */
  readonly derived?: Derived;
  /** The dims that one fit runs over. Default: all of them for raw values, and the bins for a histogram. */
  readonly dims?: string | readonly string[];
  /** A weight for each raw value. */
  readonly weights?: FitData;
}

/** The same for several data sets: `range`, `exclude` and `dims` are one for all or one for each, and `weights` one for each. */
export interface SimultaneousFitOptions extends Pick<FitOptions, "params" | "derived"> {
  readonly range?: FitOptions["range"] | readonly FitOptions["range"][];
  readonly exclude?: FitOptions["exclude"] | readonly FitOptions["exclude"][];
  readonly dims?: FitOptions["dims"] | readonly (readonly string[] | undefined)[];
  readonly weights?: readonly (FitData | undefined)[];
}

function sourceOf(data: unknown, { variables }: Pdf, options: SourceOptions): Source {
  const columns = columnsOf(data, variables);
  return Array.isArray(columns) ? rawSource(columns, options) : binnedSource(columns, options, variables);
}

function sourcesOf(data: unknown, models: readonly Pdf[], { range, exclude, dims, weights }: SourceOptions): Source[] {
  const count = models.length;
  const oneEach = (argument: string, given: unknown): unknown[] => {
    if (Array.isArray(given) && given.length === count) return given;
    throw mustBe(`with ${count} pdfs, ${argument}`, `an array of ${count}, one for each`, given);
  };
  // An option is one for each if it is nested deeper than a single one is.
  const isNested = (given: unknown, depth: number): boolean =>
    Array.isArray(given) && (depth === 0 || given.some((item) => isRecord(item) || isNested(item, depth - 1)));
  const spread = (argument: string, given: unknown, depth: number = 1): unknown[] =>
    isNested(given, depth) ? oneEach(argument, given) : new Array(count).fill(given);
  const [ranges, windows, dimLists] = [spread("range", range), spread("exclude", exclude, 2), spread("dims", dims)];
  const weightings = weights === undefined ? [] : oneEach("weights", weights);
  return oneEach("the data", data).map((each, k) =>
    sourceOf(each, models[k], { range: ranges[k], exclude: windows[k], dims: dimLists[k], weights: weightings[k] }),
  );
}

function derivationOf(
  names: readonly string[],
  { derived, params = {} }: Pick<FitOptions, "params" | "derived">,
): Derivation | undefined {
  if (derived === undefined) return undefined;
  const derivation = new Derivation(derived, names, (name) => {
    const given = isRecord(params) && Object.hasOwn(params, name) ? params[name] : undefined;
    const start = isRecord(given) ? given.value : given;
    return typeof start === "number" ? start : 1;
  });
  const both = Object.keys(derived).find((name) => isRecord(params) && Object.hasOwn(params, name));
  if (both === undefined) return derivation;
  throw new XhistError(
    "INVALID_ARGUMENT",
    `parameter ${show(both)} is derived, so it cannot be in params; set those that it is derived from`,
  );
}

/** The parameters of some pdfs. Fractions lie in [0, 1], and a width that may be zero stops there, unless the user says otherwise. */
function parametersOf(
  models: readonly Pdf[],
  names: readonly string[],
  params: Params<number | DataArray>,
): Parameter[] {
  const fractions = models.flatMap(({ formula: { terms, extended } }) =>
    terms.flatMap(({ factors }) => factors.slice(extended ? 1 : 0).flatMap(({ args }) => args)),
  );
  const shapes = models.flatMap(({ formula }) => shapesOf(formula));
  const widths = shapes.flatMap(({ shape, args }) => shape.nonNegative?.map((k) => args[k]) ?? []);
  const defaults = names.map((name) => ({
    ...freeParameter(name),
    ...(widths.includes(name) ? { min: 0 } : {}),
    ...(fractions.includes(name) ? { min: 0, max: 1 } : {}),
  }));
  const parameters = resolveParameters(defaults, params);
  for (const { shape, args } of shapes) {
    args.forEach((arg, k) => {
      const value = parameters.find(({ name }) => name === arg)?.value;
      if (typeof value === "number") checkArgument(shape, k, arg, value);
    });
  }
  return parameters;
}

function fitAll(
  sources: readonly Source[],
  models: readonly Pdf[],
  options: Pick<FitOptions, "params" | "derived">,
): ShapeFit {
  const own = [...new Set(models.flatMap((model) => model.parameters))];
  const derivation = derivationOf(own, options);
  const names = derivation?.names ?? own;
  // The minimiser leaves a derived parameter alone, and only one in a pdf needs an estimate.
  const parameters = parametersOf(models, names, options.params ?? {}).map((each, j) =>
    derivation?.indices.includes(j) ? { ...each, fixed: true, value: j < own.length ? undefined : 0 } : each,
  );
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

  const workspaces = models.map(
    ({ formula }, k) => new Workspace(new Mixture(along(formula, sources[k].variables), sources[k].ranges), names),
  );
  const likelihood = (k: number, step: number): ShapeLikelihood =>
    new ShapeLikelihood(workspaces[k], sources[k].sample(steps, step));
  const task = (step: number): Task => ({
    parameters,
    derivation,
    likelihoods: sources.map((_, k) => likelihood(k, step)),
    given: Float64Array.from(starts, (start) => (start instanceof Lanes ? steps.read(start, step)[0] : start)),
  });
  const solutions = Array.from({ length: steps.count }, (_, step) => solveStep(task(step)));
  // A fault in some steps is theirs alone; one that leaves nothing to fit is the call's.
  const fault = solutions.find((solution) => solution.fault !== undefined)?.fault;
  if (fault !== undefined && solutions.every(({ atLimit }) => atLimit === undefined)) throw fault;

  const ndf = sources.reduce((sum, { bins }, k) => sum + bins - (models[k].extended ? 0 : 1), -freedomUsed(parameters));
  const fitted: Fitted = {
    names,
    steps,
    solutions,
    ndf: () => ndf,
    problem: (step) => pose(task(step), solutions[step].constraints),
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
 * fit([1, 2, 6], pdf.gauss("mu", "sigma")).values.get("mu").item().toFixed(2); // → "3.00"
 */
export function fit(data: FitData | Dataset, model: Pdf, options?: FitOptions): ShapeFit;
/** Fits several data sets at once, each with its own pdf. Parameters of the same name are shared. */
export function fit(
  data: readonly (FitData | Dataset)[],
  models: readonly Pdf[],
  options?: SimultaneousFitOptions,
): ShapeFit;
export function fit(
  data: unknown,
  model: Pdf | readonly Pdf[],
  options: FitOptions | SimultaneousFitOptions = {},
): ShapeFit {
  checkOptions(options, OPTIONS, "fit");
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
  const sources = model instanceof Pdf ? [sourceOf(data, model, options)] : sourcesOf(data, models, options);
  return fitAll(sources, models, options);
}
