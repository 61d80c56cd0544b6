import { cast, instantsOf, onScale } from "../../../src/array/convert/index.js";
import {
  type AnyArray,
  type Attrs,
  Dataset,
  NO_ATTRS,
  sameValues,
  unwrap,
  Variable,
} from "../../../src/array/index.js";
import { show, XhistError } from "../../../src/base/index.js";
import { isInteger, type Region, type Storage } from "../../../src/buffer/index.js";
import { DATES } from "../../../src/time/index.js";
import { packVariables } from "../packed-variables.js";
import { checkText } from "../table/tidy.js";
import { type Coding, type Container, codingOf, cut } from "./coding.js";
import { ARRAY_NAME, ARRAY_VARIABLE, formatNotes, NOTES, type Notes } from "./notes.js";
import { areDates, timeScale } from "./time.js";
import { unlimitedDims } from "./unlimited.js";

/** A variable as the CF conventions have it written. */
export interface Encoded {
  readonly dims: readonly string[];
  readonly shape: readonly number[];
  readonly type: Coding["type"];
  readonly attrs: ReadonlyMap<string, unknown>;
  /** The elements of a box, in C order; not to be written to. No string is missing. */
  values(box: Region): Storage;
}

export interface EncodedFile {
  readonly sizes: ReadonlyMap<string, number>;
  readonly unlimited: readonly string[];
  readonly attrs: ReadonlyMap<string, unknown>;
  readonly variables: ReadonlyMap<string, Encoded>;
}

/** Whether a format gives this attribute back as it is. */
export type HoldsAttribute = (name: string, value: unknown) => boolean;

/** What a format asks of the layout. */
export interface Target {
  readonly container: Container;
  readonly holds: HoldsAttribute;
  /** The dims to make unlimited. Default: those that were in the file that the data came from. */
  readonly unlimited?: readonly string[];
}

/** They count in the units that the times had in their old file. */
const RANGES: readonly string[] = ["valid_range", "valid_min", "valid_max", "actual_range"];

/** The user's attrs beside the conventions' own. Those that the format would change or refuse go into the notes. */
function encodeAttrs(given: Attrs, own: Attrs, notes: Notes, holds: HoldsAttribute): Map<string, unknown> {
  const reserved = [NOTES, "coordinates", "dtype", ...Object.keys(own)];
  const fits = ([name, value]: [string, unknown]): boolean => !reserved.includes(name) && holds(name, value);
  const others = Object.entries(given).filter((entry) => !fits(entry));
  const all = others.length > 0 ? { ...notes, attrs: Object.fromEntries(others) } : notes;
  const attrs = new Map([...Object.entries(given).filter(fits), ...Object.entries(own)]);
  return Object.values(all).some((note) => note !== undefined) ? attrs.set(NOTES, formatNotes(all)) : attrs;
}

/** The `_FillValue` that the user's attrs ask for, in the variable's own type, as NetCDF demands. */
function fillOf({ attrs, dtype }: Variable): Attrs {
  const fill = attrs._FillValue;
  if (!(typeof fill === "number" || typeof fill === "bigint") || !(isInteger(dtype) || dtype.startsWith("float")))
    return {};
  if (isInteger(dtype) && !Number.isInteger(Number(fill))) return {};
  return { _FillValue: cast(Variable.along("", [String(fill)], "string"), dtype).values };
}

/** Bins of times that a reader would decode are written as dates, since it would leave their right edge behind. */
function withDatedBins(variable: Variable): Variable {
  const { units, calendar, right_edge: end } = variable.attrs;
  const scale = variable.dtype === "datetime" || typeof end !== "number" ? undefined : timeScale(units, calendar);
  if (scale === undefined || !areDates(instantsOf(variable, scale), scale)) return variable;
  const dates = onScale(DATES, variable, "the bins");
  return dates.withAttrs({ ...dates.attrs, right_edge: scale.instant(Number(end)) });
}

/** For each time that has bounds, and for those bounds, the other. */
function kinOf(variables: ReadonlyMap<string, Variable>): Map<string, Variable[]> {
  const kin = new Map<string, Variable[]>();
  for (const [name, variable] of variables) {
    for (const other of [variable.attrs.bounds, variable.attrs.climatology]) {
      const bounds = typeof other === "string" ? variables.get(other) : undefined;
      if (bounds === undefined) continue;
      // Several times may share their bounds.
      const family = kin.get(String(other)) ?? kin.get(name) ?? [];
      family.push(withDatedBins(variable), bounds);
      kin.set(name, family).set(String(other), family);
    }
  }
  return kin;
}

function encodeVariable(
  own: Variable,
  kin: readonly Variable[],
  labels: readonly string[],
  notes: Notes,
  { container, holds }: Target,
): Encoded {
  const variable = withDatedBins(own);
  const coding = codingOf(variable, kin, container);
  const fill = fillOf(variable);
  const added = { ...coding.attrs, ...fill, ...(labels.length > 0 && { coordinates: labels.join(" ") }) };
  const given = Object.entries(variable.attrs).filter(([name]) => !Object.hasOwn(fill, name));
  const fits: HoldsAttribute = (name, value) =>
    name !== "_FillValue" && !(variable.dtype === "datetime" && RANGES.includes(name)) && holds(name, value);
  return {
    dims: variable.dims,
    shape: variable.shape,
    type: coding.type,
    attrs: encodeAttrs(Object.fromEntries(given), added, { ...notes, ...coding.notes }, fits),
    values: (box) => coding.convert(cut(variable, box)),
  };
}

/** Names become paths in HDF5 and in Zarr. */
function checkName(name: string): void {
  if (/^[^./\\\p{Cc}][^/\\\p{Cc}]*$/u.test(name) && name !== "zarr.json" && new TextEncoder().encode(name).length < 240)
    return;
  throw new XhistError(
    "INVALID_ARGUMENT",
    `${show(name)} cannot name a variable or a dim here: a name has 1 to 239 bytes, no slash and no leading dot; rename it`,
  );
}

function contentsOf(data: AnyArray | Dataset): [Map<string, Variable>, Map<string, Variable>, Attrs] {
  const coords = new Map(Object.entries(data.coords).map(([name, array]) => [name, unwrap(array).variable]));
  if (data instanceof Dataset)
    return [new Map(data.names.map((name) => [name, unwrap(data.get(name)).variable])), coords, NO_ATTRS];
  const { name, variable } = unwrap(data);
  if (name && !coords.has(name) && !variable.dims.includes(name) && !name.includes("/")) {
    return [new Map([[name, variable]]), coords, NO_ATTRS];
  }
  return [new Map([[ARRAY_VARIABLE, variable]]), coords, name === undefined ? NO_ATTRS : { [ARRAY_NAME]: name }];
}

/** Lays out an array or a dataset by the CF conventions, as xarray would. */
export function encodeFile(data: AnyArray | Dataset, target: Target): EncodedFile {
  const [dataVars, coords, naming] = contentsOf(data);
  const all = new Map([...coords, ...dataVars]);
  const sizes = new Map(Object.entries(data.sizes));
  for (const name of [...sizes.keys(), ...all.keys()]) checkName(name);
  const variables = new Map<string, Encoded>();
  const kin = kinOf(all);
  const listable = (name: string): boolean => !/\s/.test(name);
  const further = [...coords].filter(([name]) => !sizes.has(name) && listable(name));
  for (const [name, variable] of all) {
    const within = further.filter(([, { dims }]) => dims.every((dim) => variable.dims.includes(dim)));
    const labels = coords.has(name) ? [] : within.map(([label]) => label);
    const { variances } = variable;
    if (variable.dtype === "string") checkText(name, variable);
    let holder: string | undefined;
    if (variances && variances.view !== variable.view && !sameValues(variances, variable)) {
      holder = `${name.replace(/\s/g, "_")}_variance`;
      while (all.has(holder) || sizes.has(holder) || variables.has(holder)) holder += "_";
      // As a coordinate, it leaves xarray's open_dataarray one variable to open.
      labels.push(holder);
    }
    const coordinate = coords.has(name) && !listable(name) ? true : undefined;
    const own = data instanceof Dataset && dataVars.has(name) ? [...unwrap(data.get(name)).coords] : [];
    const scalars = packVariables(own.filter(([label]) => !coords.has(label)));
    const notes: Notes = { variances: holder ?? (variances && true), coordinate, scalars };
    variables.set(name, encodeVariable(variable, kin.get(name) ?? [], labels, notes, target));
    if (holder && variances) variables.set(holder, encodeVariable(variances, [], [], {}, target));
  }
  const attrs = encodeAttrs(data instanceof Dataset ? data.attrs : NO_ATTRS, naming, {}, target.holds);
  return { sizes, variables, attrs, unlimited: unlimitedDims(all.values(), [...sizes.keys()], target.unlimited) };
}
