import { cast } from "../../../src/array/convert/index.js";
import type { Variable } from "../../../src/array/index.js";
import { show, sizeOf } from "../../../src/base/index.js";
import { blockShape, cutBox, wholeBox } from "../../../src/buffer/index.js";
import { widthOf } from "../../codecs/index.js";
import type { FormatReader, Piece, VariableInfo } from "../format-reader.js";
import { unpackVariables } from "../packed-variables.js";
import { boxOf, pieceOf } from "../pieces.js";
import { type Decoded, decodeVariable, plainAttrs } from "./decode.js";
import { coordinatesIn, lastName } from "./groups.js";
import { ARRAY_NAME, ARRAY_VARIABLE, notesOf } from "./notes.js";
import type { RawAttrs, RawFile, RawVariable } from "./raw.js";
import { rememberUnlimited } from "./unlimited.js";
import type { ValidRangeRule } from "./valid-range.js";

/** How NetCDF, HDF5 and Zarr are decoded. */
export interface CfOptions {
  /** Whether to apply the CF conventions: fill values, packing, times and `coordinates`. Default: true. */
  readonly decode?: boolean;
  /** Whether values outside `valid_range`, `valid_min` or `valid_max` are missing. Default: no, with a warning. */
  readonly validRange?: boolean;
}

/** Joins each variable with the one that holds its variances. */
function attachVariances(decoded: Map<string, Decoded>, raws: ReadonlyMap<string, RawVariable>): void {
  for (const [name, raw] of raws) {
    const [own, source] = [decoded.get(name), notesOf(raw.attrs)?.variances];
    if (!own || source === undefined || source === name || own.dtype === "string" || own.dtype === "bool") continue;
    const other = source === true ? undefined : decoded.get(source);
    if (source !== true) {
      if (other?.dtype !== "float64" || String(other.dims) !== String(own.dims)) continue;
      decoded.delete(source);
    }
    const read = async (start: readonly number[], count: readonly number[]): Promise<Variable> => {
      const values = await own.read(start, count);
      return values.withVariances(other ? await other.read(start, count) : cast(values, "float64"));
    };
    decoded.set(name, { ...own, read });
  }
}

async function decodeAll(
  file: RawFile,
  decode: boolean,
  validRange: ValidRangeRule,
): Promise<[Map<string, Decoded>, Map<string, string>]> {
  const raws = new Map<string, RawVariable>();
  const unreadable = new Map<string, string>();
  const parents = new Map<unknown, RawAttrs>();
  const realDims = new Set<string>();
  for (const [name, raw] of file.variables) {
    if (typeof raw === "string") unreadable.set(name, raw);
    else {
      raws.set(name, raw);
      for (const key of ["bounds", "climatology"]) parents.set(raw.attrs.get(key), raw.attrs);
      for (const dim of raw.type === "char" ? raw.dims.slice(0, -1) : raw.dims) realDims.add(dim);
    }
  }
  const decoded = new Map<string, Decoded>();
  for (const [name, raw] of raws) {
    const context = { decode, validRange, defaultFill: file.defaultFill, realDims, parent: parents.get(name) };
    const variable = await decodeVariable(name, raw, context);
    if (typeof variable === "string") unreadable.set(name, variable);
    else decoded.set(name, variable);
  }
  attachVariances(decoded, raws);
  return [decoded, unreadable];
}

/** The size of each dim. A variable that disagrees with those that are wanted, or with those before it, is set aside. */
function sizesOf(
  decoded: Map<string, Decoded>,
  unreadable: Map<string, string>,
  wanted: readonly string[],
): Map<string, number> {
  const [sizes, chosen] = [new Map<string, number>(), new Map<string, number>()];
  for (const { dims, shape } of wanted.toReversed().flatMap((name) => decoded.get(name) ?? []))
    for (const [d, dim] of dims.entries()) chosen.set(dim, shape[d]);
  const sizeAlong = (dim: string): number | undefined => chosen.get(dim) ?? sizes.get(dim);
  for (const [name, { dims, shape }] of decoded) {
    const d = dims.findIndex((dim, i) => (sizeAlong(dim) ?? shape[i]) !== shape[i]);
    if (d < 0) for (const [i, dim] of dims.entries()) sizes.set(dim, shape[i]);
    else {
      unreadable.set(
        name,
        `has ${shape[d]} values along ${show(dims[d])}, where others have ${sizeAlong(dims[d])}; open it alone, by its name`,
      );
      decoded.delete(name);
    }
  }
  return sizes;
}

/** The names that some `coordinates` attribute lists. */
function listedCoords(file: RawFile): Set<string> {
  const listed = new Set<string>();
  for (const [name, owner] of [["", file] as const, ...file.variables]) {
    if (typeof owner === "string") continue;
    for (const coordinate of coordinatesIn(owner.attrs).map(lastName)) {
      if (coordinate !== name) listed.add(coordinate);
    }
    if (notesOf(owner.attrs)?.coordinate) listed.add(name);
  }
  return listed;
}

/** The variables that only describe others: the bounds of cells, and a map's projection. */
function describing({ variables }: RawFile): Set<string> {
  const names = [...variables.values()].flatMap((raw) =>
    typeof raw === "string" ? [] : ["bounds", "climatology", "grid_mapping"].map((key) => raw.attrs.get(key)),
  );
  return new Set(names.filter((name) => typeof name === "string"));
}

function scalarsOf(raw: RawVariable | string): Map<string, Variable> {
  return new Map(typeof raw === "string" ? [] : unpackVariables(notesOf(raw.attrs)?.scalars ?? {}, new Map()));
}

function cutPieces(variables: readonly Decoded[], bytes: number): Piece[] {
  if (variables.length === 0) return [{}];
  const { dims, shape, chunks } = variables.reduce((a, b) => (sizeOf(b.shape) > sizeOf(a.shape) ? b : a));
  if (sizeOf(shape) === 0) return [{}];
  const total = variables.reduce((sum, variable) => sum + sizeOf(variable.shape) * widthOf(variable.dtype), 0);
  const block = blockShape(shape, (bytes * sizeOf(shape)) / total, chunks);
  const whole = wholeBox(dims, shape);
  return Array.from(cutBox(whole, block), (box) => pieceOf(whole, box));
}

/** The reader of a file that follows the CF conventions, whichever format holds it. */
export async function cfReader(
  file: RawFile,
  { decode = true, validRange, wanted = [] }: CfOptions & { readonly wanted?: readonly string[] },
): Promise<FormatReader> {
  const [decoded, unreadable] = await decodeAll(
    file,
    decode,
    validRange === undefined ? "warn" : validRange ? "apply" : "ignore",
  );
  const sizes = sizesOf(decoded, unreadable, wanted);
  const listed = decode ? listedCoords(file) : new Set();
  const [variables, coords] = [new Map<string, VariableInfo>(), new Map<string, VariableInfo>()];
  for (const [name, { dims, dtype, attrs }] of decoded) {
    const isCoordinate = sizes.has(name) ? dims.length === 1 && dims[0] === name : listed.has(name);
    rememberUnlimited(attrs, file.unlimited?.filter((dim) => dims.includes(dim)) ?? []);
    (isCoordinate ? coords : variables).set(name, { dims, dtype, attrs });
  }
  const savedName = file.attrs.get(ARRAY_NAME);
  const isArray = variables.size === 1 && variables.has(ARRAY_VARIABLE);
  const named = (names: readonly string[]): Decoded[] => names.flatMap((name) => decoded.get(name) ?? []);
  return {
    attrs: plainAttrs(file.attrs, decode ? ["coordinates", ARRAY_NAME] : []),
    sizes,
    variables,
    coords,
    unreadable,
    incidental: describing(file),
    groups: file.groups,
    scalars: new Map([...file.variables].map(([name, raw]) => [name, scalarsOf(raw)])),
    arrayName: isArray ? (typeof savedName === "string" ? savedName : null) : undefined,
    pieces: async (names, bytes) => cutPieces(named(names), bytes),
    async read(names: readonly string[], piece: Piece): Promise<Map<string, Variable>> {
      const read = new Map<string, Variable>();
      for (const name of names) {
        const variable = decoded.get(name);
        if (variable === undefined) continue;
        const { start, shape } = boxOf(wholeBox(variable.dims, variable.shape), piece);
        read.set(name, await variable.read(start, shape));
      }
      return read;
    },
    close: async () => file.close?.(),
  };
}
