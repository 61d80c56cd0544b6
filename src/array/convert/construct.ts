import { checkOptions, isRecord, mustBe, XhistError } from "../../base/index.js";
import { Labelled } from "../labelled.js";
import type { DataArrayOptions } from "../types.js";
import { type Attrs, NO_ATTRS, type Variable } from "../variable.js";
import { toVariable } from "./input.js";

const OPTIONS: readonly string[] = ["dims", "shape", "coords", "name", "attrs", "variances", "dtype"];

/** A copy of the user's attrs, so that a later change to theirs reaches no array. */
export function checkAttrs(attrs: unknown): Attrs {
  if (attrs === undefined) return NO_ATTRS;
  if (!isRecord(attrs)) throw mustBe("attrs", "an object", attrs);
  return { ...attrs };
}

function withVariances(variable: Variable, data: unknown, given: unknown): Variable {
  const { dims, shape, dtype } = variable;
  if (dtype === "string" || dtype === "bool")
    throw new XhistError("INVALID_ARGUMENT", `${dtype} values cannot have variances`);
  if (given === data && dtype === "float64") return variable.withVariances(variable);
  try {
    return variable.withVariances(toVariable(given, { dims, shape, dtype: "float64" }));
  } catch (cause) {
    if (!(cause instanceof XhistError)) throw cause;
    throw new XhistError(cause.code, `variances: ${cause.message}`, { cause });
  }
}

/** Checks the arguments of `new DataArray`, all but the coordinates. */
export function construct(data: unknown, options: DataArrayOptions): Labelled {
  checkOptions(options, OPTIONS, "DataArray");
  const { name, variances } = options;
  if (name !== undefined && typeof name !== "string") throw mustBe("name", "a string", name);
  const variable = toVariable(data, options).withAttrs(checkAttrs(options.attrs));
  return new Labelled(variances === undefined ? variable : withVariances(variable, data, variances), undefined, name);
}
