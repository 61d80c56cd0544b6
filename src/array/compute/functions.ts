// The elementwise methods that come from the table of formulas.

import { mustBe } from "../../base/index.js";
import { fitsFloat32, isBigInt, isInteger, isMissing, type Stored } from "../../buffer/index.js";
import { scaleOf } from "../../time/index.js";
import { isList, toVariable } from "../convert/input.js";
import { besideTime, checkNoYears } from "../convert/times.js";
import { Labelled } from "../labelled.js";
import { anyFloat32, comparable, keyOf } from "../labels.js";
import { Variable } from "../variable.js";
import { exactly } from "./arithmetic.js";
import { operands } from "./elementwise.js";
import { applyFormula } from "./formulas/apply.js";
import { OF_ONE, OF_TWO, OF_TWO_EXACTLY } from "./formulas/table.js";
import { asTimeIf, inUnitsOf } from "./time-arithmetic.js";

export function applyToOne(name: keyof typeof OF_ONE, array: Labelled): Labelled {
  const variable = array.checkNumeric(name);
  const { dims, view, dtype } = variable;
  const rounds = name === "floor" || name === "ceil" || name === "round";
  const result =
    rounds && isInteger(dtype)
      ? new Variable(dims, view, dtype)
      : applyFormula(OF_ONE[name], dtype === "float32" ? dtype : "float64", variable);
  return array.with(rounds ? asTimeIf(variable, result) : result);
}

export function applyToTwo(name: keyof typeof OF_TWO, left: Labelled, right: unknown): Labelled {
  const { arrays, variables, label } = operands(left, right);
  const chooses = name === "minimum" || name === "maximum";
  for (const array of arrays) array.checkNumeric(name, chooses && variables.every((own) => scaleOf(own)));
  const [a, b] = [variables[0], inUnitsOf(variables[0], variables[1])];
  const dtypes = [a.dtype, b.dtype];
  // A remainder by 0 is NaN, which no integer holds.
  const whole =
    dtypes.every(isInteger) && dtypes.some(isBigInt) && (chooses || !arrays[1].variable.floats().includes(0));
  const exact = whole && OF_TWO_EXACTLY[name];
  const dtype = dtypes.includes("float32") && dtypes.every(fitsFloat32) ? "float32" : "float64";
  const result = exact ? exactly(exact, a, b) : applyFormula(OF_TWO[name], dtype, a, b);
  return label(chooses || (name !== "atan2" && !scaleOf(a)) ? asTimeIf(a, result) : result);
}

/** Whether each element is among some values. A missing one is not. */
export function isin(array: Labelled, values: unknown): Labelled {
  const { variable } = array;
  const listed = values instanceof Set ? [...values] : values;
  if (!(listed instanceof Labelled || isList(listed)))
    throw mustBe("the values of isin", "a list or a DataArray", values);
  const given = listed instanceof Labelled ? listed.variable : toVariable(listed);
  const timed = besideTime(scaleOf(variable), given, "each value of isin");
  if (timed.size > 0 && !comparable(variable.dtype, timed.dtype)) {
    checkNoYears(variable, timed);
    throw mustBe("the values of isin", `comparable with ${array.title}, which is ${variable.dtype}`, timed.dtype);
  }
  // Times in units may be a rounding away from the instants that they stand for.
  const scale = scaleOf(timed) && scaleOf(variable);
  const float32 = anyFloat32([variable, timed]);
  const key = (value: Stored): Stored => scale?.instant(Number(value), float32) ?? keyOf(value, float32);
  const wanted = new Set(Array.from<Stored, Stored>(timed.values, key));
  const own = variable.values;
  const found = new Uint8Array(own.length);
  for (let i = 0; i < own.length; i++) found[i] = Number(!isMissing(own[i]) && wanted.has(key(own[i])));
  return array.with(Variable.packed(variable.dims, variable.shape, found, "bool"));
}
