import { type DataArray, Dataset } from "../../core.js";
import { coordsWithin, Labelled, unwrap, wrap } from "../../src/array/index.js";
import { match } from "../../src/array/select/index.js";
import { mustBe } from "../../src/base/index.js";
import { bind } from "./bind.js";
import { compute } from "./compute.js";
import { namesIn } from "./term.js";

/**
 * Computes an expression of a Dataset's variables and coordinates, which broadcast by dim name. A condition gives
 * booleans, arithmetic gives float64, and a name alone gives that variable.
 *
 * @example
 * const speed = evaluate("sqrt(u**2 + v**2)", winds);
 */
export function evaluate<D extends string = string, T = number>(expression: string, dataset: Dataset): DataArray<D, T> {
  if (!(dataset instanceof Dataset)) throw mustBe("the data of an expression", "a Dataset", dataset);
  const names = new Map(Object.entries({ ...dataset.coords, ...dataset.dataVars }));
  const term = bind(expression, { owner: "the dataset", names }, true);
  if (term.kind === "name") return dataset.get(term.name);
  const used = [...namesIn(term)];
  const { arrays, coords } = match(used.map((name) => unwrap(dataset.get(name))));
  const result = compute(term, new Map(used.map((name, k) => [name, arrays[k].variable])));
  return wrap(new Labelled(result, coordsWithin(coords, result.dims)));
}
