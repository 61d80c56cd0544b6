import { entriesOf, list, show, XhistError } from "../../base/index.js";
import { toVariable } from "../convert/input.js";
import { Labelled } from "../labelled.js";
import { match } from "../select/match.js";
import { Variable } from "../variable.js";

/** Plain values label the dim of their name or, failing that, the only dim. */
function fromValues(array: Labelled, name: string, values: unknown): Variable {
  const { view, dtype, shape } = toVariable(values);
  const { dims } = array.variable;
  if (shape.length === 0) return new Variable([], view, dtype);
  if (shape.length === 1 && (dims.includes(name) || dims.length === 1)) {
    return new Variable([dims.includes(name) ? name : dims[0]], view, dtype);
  }
  throw new XhistError(
    "INVALID_ARGUMENT",
    `coordinate ${show(name)} must be 1-D values named after a dim (${list(dims)}), or a DataArray that names its own dims`,
  );
}

function check(array: Labelled, name: string, coordinate: Variable): Variable {
  const { variable } = array;
  coordinate.dims.forEach((dim, d) => {
    const size = variable.sizeAlong(array.checkDim(dim));
    if (size === coordinate.shape[d]) return;
    throw new XhistError(
      "MISMATCH",
      `coordinate ${show(name)} has ${coordinate.shape[d]} values, but dim ${show(dim)} has size ${size}`,
    );
  });
  if (variable.dims.includes(name) && String(coordinate.dims) !== name) {
    throw new XhistError(
      "MISMATCH",
      `coordinate ${show(name)} is named after a dim, so it must run along that dim alone`,
    );
  }
  return coordinate;
}

/** Adds or replaces coordinates. One that comes with labels of its own is matched to the array's. */
export function assignCoords(array: Labelled, given: Readonly<Record<string, unknown>>): Labelled {
  const entries = entriesOf("coords", given);
  const coords = new Map(array.coords);
  for (const [name, value] of entries) {
    coords.set(name, check(array, name, value instanceof Labelled ? value.variable : fromValues(array, name, value)));
  }
  for (const [name, value] of entries) {
    if (!(value instanceof Labelled) || array.variable.dims.includes(name)) continue;
    const replaced = new Map([...value.coords].filter(([own]) => !Object.hasOwn(given, own)));
    coords.set(name, match([array, new Labelled(value.variable, replaced, name)]).arrays[1].variable);
  }
  return new Labelled(array.variable, coords, array.name);
}

export function dropCoords(array: Labelled, names: readonly string[]): Labelled {
  for (const name of names) array.coordinate(name);
  return new Labelled(array.variable, new Map([...array.coords].filter(([name]) => !names.includes(name))), array.name);
}
