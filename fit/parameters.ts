import { DataArray, XhistError } from "../core.js";
import { checkOptions, entriesOf, flag, isRecord, list, mustBe, show, unknownName } from "../src/base/index.js";
import type { Constraint } from "./objective.js";

/** A parameter's start, limits and constraint. */
export interface ParameterOptions<Value = number> {
  /** Where the fit starts, or the value to keep if `fixed`. */
  readonly value?: Value;
  readonly min?: number;
  readonly max?: number;
  readonly fixed?: boolean;
  /** A Gaussian constraint, such as an earlier measurement. */
  readonly constraint?: readonly [mean: number, sigma: number];
}

/** A start value or {@link ParameterOptions} for some parameters, by name. */
export type Params<Value = number> = Readonly<Record<string, Value | ParameterOptions<Value>>>;

/** A value for some parameters, by name. */
export type ParameterValues = Readonly<Record<string, number>>;

/** A parameter with its defaults filled in. */
export interface Parameter extends ParameterOptions<number | DataArray> {
  readonly name: string;
  readonly min: number;
  readonly max: number;
  readonly fixed: boolean;
  /** Makes the constraint that of a count; see {@link Constraint.counts}. */
  readonly counts?: number;
}

/** A parameter that is free and unlimited. */
export function freeParameter(name: string): Parameter {
  return { name, min: -Infinity, max: Infinity, fixed: false };
}

/** Returns `value` if it is a finite number. */
export function finite(argument: string, value: unknown): number {
  if (typeof value === "number" && Number.isFinite(value)) return value;
  throw mustBe(argument, "a finite number", value);
}

/** The position of a parameter among `names`. */
export function indexOfParameter(names: readonly string[], name: string): number {
  const index = names.indexOf(name);
  if (index < 0) throw unknownName("parameter", name, "the model", names);
  return index;
}

/** Refuses a value that lies outside a parameter's limits. */
export function checkWithin({ name, min, max }: Parameter, value: number): number {
  if (!(value < min || value > max)) return value;
  throw new XhistError(
    "OUT_OF_RANGE",
    `parameter ${show(name)} cannot start at ${value}, outside its limits [${min}, ${max}]; change the value, or min and max`,
  );
}

function override(base: Parameter, given: Params<number | DataArray>[string]): Parameter {
  const owner = `parameter ${show(base.name)}`;
  const options = typeof given === "number" || given instanceof DataArray ? { value: given } : given;
  if (!isRecord(options)) throw mustBe(owner, "a start value or { value, min, max, fixed, constraint }", options);
  checkOptions(options, ["value", "min", "max", "fixed", "constraint"], owner);
  const {
    value,
    min = base.min,
    max = base.max,
    fixed = base.fixed,
    constraint = base.constraint,
  }: typeof base | ParameterOptions<number | DataArray> = options;
  if (typeof min !== "number" || typeof max !== "number" || !(min <= max) || min === Infinity || max === -Infinity) {
    throw mustBe(`the limits of ${owner}`, "numbers with min no more than max", [min, max]);
  }
  if (constraint !== undefined) {
    const valid = Array.isArray(constraint) && constraint.length === 2 && constraint.every(Number.isFinite);
    if (!valid || !(constraint[1] > 0)) {
      throw mustBe(`the constraint of ${owner}`, "[mean, sigma] with sigma above 0", constraint);
    }
  }
  const counts = constraint === base.constraint ? base.counts : undefined;
  const parameter = {
    name: base.name,
    min,
    max,
    constraint,
    counts,
    fixed: flag(`fixed of ${owner}`, fixed) || min === max,
  };
  if (value instanceof DataArray) {
    for (const each of value.astype("float64").values) checkWithin(parameter, each);
    return { ...parameter, value };
  }
  if (value !== undefined)
    return { ...parameter, value: checkWithin(parameter, finite(`the value of ${owner}`, value)) };
  const start = min === max ? min : constraint === base.constraint ? base.value : constraint?.[0];
  if (typeof start === "number") return { ...parameter, value: Math.min(Math.max(start, min), max) };
  if (fixed) throw new XhistError("INVALID_ARGUMENT", `${owner} is fixed, so it needs a value: { value, fixed: true }`);
  return parameter;
}

/** A model's parameters, with what the user says of them. */
export function resolveParameters(defaults: readonly Parameter[], params: Params<number | DataArray>): Parameter[] {
  const parameters = [...defaults];
  const names = defaults.map(({ name }) => name);
  for (const [name, given] of entriesOf("params", params)) {
    const index = indexOfParameter(names, name);
    parameters[index] = override(defaults[index], given);
  }
  return parameters;
}

/** The constraints among some parameters. */
export function constraintsOf(parameters: readonly Parameter[]): Constraint[] {
  return parameters.flatMap(({ constraint, counts }, index) =>
    constraint === undefined ? [] : [{ index, mean: constraint[0], sigma: constraint[1], counts }],
  );
}

/** The limits for the minimiser, which close on `values` where a parameter is fixed. */
export function limitsOf(
  parameters: readonly Parameter[],
  values: Float64Array,
): { lower: Float64Array; upper: Float64Array } {
  return {
    lower: values.map((value, j) => (parameters[j].fixed ? value : parameters[j].min)),
    upper: values.map((value, j) => (parameters[j].fixed ? value : parameters[j].max)),
  };
}

/** How many degrees of freedom the parameters use up. A constraint gives back what its parameter takes. */
export function freedomUsed(parameters: readonly Parameter[]): number {
  return parameters.filter(({ fixed, constraint }) => !fixed && constraint === undefined).length;
}

/** Some values of parameters, as messages quote them. */
export function describeValues(names: readonly string[], values: ArrayLike<number>): string {
  return names.length === 0
    ? "no parameters"
    : list(names.map((name, j) => `${show(name)} = ${Number(values[j].toPrecision(6))}`));
}

/** The constraint from a count of `observed`, of which `counts` are expected for each unit of the parameter. */
export function counted(observed: number, counts: number): Pick<Parameter, "constraint" | "counts"> {
  return { constraint: [observed / counts, Math.sqrt(observed || 1) / counts], counts };
}
