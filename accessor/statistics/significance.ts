import { operands } from "../../src/array/compute/index.js";
import { type DataArray, Labelled, Variable, wrap } from "../../src/array/index.js";
import { match } from "../../src/array/select/index.js";
import { binningsOf, countsOf, withoutFlow } from "../../src/histogram/index.js";
import { integral } from "./totals.js";

/** (1 + r) ln(1 + r) − r, by its series where the terms would cancel. */
function deviance(r: number): number {
  return Math.abs(r) < 1e-4 ? r * r * (1 / 2 - r / 6 + (r * r) / 12) : (1 + r) * Math.log1p(r) - r;
}

/**
 * The expected significance √(2((S + B) ln(1 + S/B) − S)) of the integrals S and B without flow, and its propagated
 * error, for each histogram. It is NaN without background.
 *
 * @example
 * const [signal, background] = [10, 100].map((count) => fromCounts([count], { mass: [120, 130] }));
 * significance(signal, background).value.item().toFixed(2); // → "0.98"
 */
export function significance(signal: DataArray, background: DataArray): { value: DataArray; error: DataArray } {
  const inRange = [countsOf(signal, "signal", "significance"), countsOf(background, "background", "significance")].map(
    (array) => withoutFlow(array, binningsOf(array)),
  );
  const [totalSignal, totalBackground] = match(inRange).arrays.map((array) =>
    integral(array, binningsOf(array), false, false),
  );
  const { variables, label } = operands(totalSignal, totalBackground);
  const [s, b] = variables.map((variable) => variable.floats());
  const [sVariance, bVariance] = variables.map((variable) => (variable.variances ?? variable).floats());
  const value = s.map((_, i) => Math.sqrt(2 * b[i] * deviance(s[i] / b[i])));
  const error = value.map((z, i) => {
    const ratio = s[i] / b[i];
    if (z === 0) return Math.sqrt(sVariance[i] / b[i]);
    return Math.sqrt(sVariance[i] * Math.log1p(ratio) ** 2 + bVariance[i] * (Math.log1p(ratio) - ratio) ** 2) / z;
  });
  const result = (values: Float64Array, name: string): DataArray => {
    const { variable, coords } = label(Variable.packed(variables[0].dims, variables[0].shape, values));
    return wrap(new Labelled(variable, coords, name));
  };
  return { value: result(value, "significance"), error: result(error, "significance_error") };
}
