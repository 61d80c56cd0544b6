import { cast } from "../../../src/array/convert/index.js";
import { type Attrs, sameValues, Variable } from "../../../src/array/index.js";
import { checkLimit, MAX_RANK, MAX_STRINGS, show, sizeOf, XhistError } from "../../../src/base/index.js";
import { type DType, isInteger, type Storage } from "../../../src/buffer/index.js";
import { scaleOf } from "../../../src/time/index.js";
import { decodeTexts, giveBack, type Numbers, widthOf } from "../../codecs/index.js";
import { corrupt } from "../../sources/index.js";
import type { VariableInfo } from "../format-reader.js";
import { DEFAULT_FILLS, holdsValue, warningOfUnwritten } from "./default-fill.js";
import { NOTES, notesOf } from "./notes.js";
import type { RawAttrs, RawVariable } from "./raw.js";
import { areDates, mendDates, timeScale } from "./time.js";
import { type Step, unpacking } from "./unpack.js";
import { type ValidRangeRule, withValidRange } from "./valid-range.js";

/** A variable as users get it. */
export interface Decoded extends VariableInfo {
  readonly shape: readonly number[];
  readonly chunks: readonly number[] | undefined;
  read(start: readonly number[], count: readonly number[]): Promise<Variable>;
}

/** What decoding one variable needs to know of the rest of its file. */
export interface Context {
  readonly decode: boolean;
  readonly defaultFill: boolean;
  readonly validRange: ValidRangeRule;
  /** The dims that are more than the length of a text. */
  readonly realDims: ReadonlySet<string>;
  /** For the bounds of a coordinate, that coordinate's attributes: CF lets bounds leave out their units. */
  readonly parent: RawAttrs | undefined;
}

function plain(value: unknown): unknown {
  if (!ArrayBuffer.isView(value)) return value;
  const values = [...(value as Numbers)];
  const numbers = values.every((item) => typeof item === "number" || Number.isSafeInteger(Number(item)));
  const items = numbers ? values.map(Number) : values;
  return items.length === 1 ? items[0] : items;
}

/** Attributes as users get them, without those that decoding has used up. */
export function plainAttrs(attrs: RawAttrs, consumed: readonly string[]): Attrs {
  const notes = notesOf(attrs);
  const kept = [...attrs].filter(([name]) => !consumed.includes(name) && !(notes && name === NOTES));
  return { ...Object.fromEntries(kept.map(([name, value]) => [name, plain(value)])), ...notes?.attrs };
}

/** Characters as texts along their last dim, unless that dim has a meaning of its own. */
function joinCharacters(raw: RawVariable, realDims: ReadonlySet<string>): RawVariable {
  const rank = raw.dims.length - (raw.dims.length > 0 && !realDims.has(raw.dims[raw.dims.length - 1]) ? 1 : 0);
  const width = raw.shape.slice(rank);
  return {
    dims: raw.dims.slice(0, rank),
    shape: raw.shape.slice(0, rank),
    chunks: raw.chunks?.slice(0, rank),
    type: "string",
    // Their fill is one character, which pads texts and marks none as missing.
    attrs: new Map([...raw.attrs].filter(([name]) => name !== "_FillValue")),
    async read(start: readonly number[], count: readonly number[]): Promise<Storage> {
      const bytes = (await raw.read([...start, ...width.map(() => 0)], [...count, ...width])) as Uint8Array;
      checkLimit(sizeOf(count), bytes.length > 0 ? MAX_STRINGS : 2 ** 20, "texts in one array", "select a part");
      return decodeTexts(bytes, sizeOf(count));
    },
  };
}

/** The step to times, if the first and the last value are times that a Date can hold. */
async function timing(
  name: string,
  raw: RawVariable,
  before: Step,
  unwritten: number | bigint | undefined,
  { parent }: Context,
): Promise<Step | undefined> {
  const attribute = (key: string): unknown => raw.attrs.get(key) ?? parent?.get(key);
  const scale = timeScale(attribute("units"), attribute("calendar"));
  if (scale === undefined || ["string", "bool", "datetime"].includes(before.dtype)) return undefined;
  const instants = (values: Storage): Float64Array => {
    const times = scale.instants(values as Numbers);
    if (unwritten === undefined || !isInteger(before.dtype) || !holdsValue(values, unwritten)) return times;
    return times.map((time, i) => (values[i] === unwritten ? Number.NaN : time));
  };
  const ones = raw.shape.map(() => 1);
  const corners = sizeOf(raw.shape) > 0 ? [raw.shape.map(() => 0), raw.shape.map((size) => size - 1)] : [];
  for (const corner of corners) {
    // Damage is reported to whoever reads this variable, and spoils no other.
    const values = await raw.read(corner, ones).catch((error) => {
      if (!(error instanceof XhistError && error.code === "INVALID_FILE")) throw error;
    });
    if (values && !areDates(instants(before.apply(values)), scale)) return undefined;
  }
  const apply = (values: Storage): Storage => mendDates(name, instants(values), scale);
  return { dtype: "datetime", consumed: ["units", "calendar"], apply };
}

/** The step to a dtype that the file has no type for, and marks with an attribute. */
function marked(attrs: RawAttrs, dtype: DType): Step | undefined {
  if (attrs.get("dtype") === "bool" && dtype === "int8") {
    const apply = (values: Storage): Storage => cast(Variable.along("", values, dtype), "bool").values;
    return { dtype: "bool", consumed: ["dtype"], apply };
  }
  const { datetime, dtype: narrow } = notesOf(attrs) ?? {};
  if (datetime && dtype === "float64") return { dtype: "datetime", consumed: [], apply: (values) => values };
  // Another program may have saved other values under the same note.
  const apply = (values: Storage): Storage => {
    const wide = Variable.along("", values, dtype);
    const narrowed = cast(wide, narrow ?? dtype);
    if (sameValues(cast(narrowed, dtype), wide)) return narrowed.values;
    throw corrupt(`values that were saved as ${narrow} no longer fit that; open it with { decode: false }`);
  };
  return narrow && dtype !== "string" ? { dtype: narrow, consumed: [], apply } : undefined;
}

/** The value that marks what was never written, where no attribute names one. NetCDF's guide exempts bytes. */
function unwrittenIn(
  { attrs, plain }: RawVariable,
  stored: DType,
  { defaultFill }: Context,
): number | bigint | undefined {
  const exempt = isInteger(stored) && (plain || widthOf(stored) === 1 || attrs.has("_Unsigned"));
  return defaultFill && !exempt && !attrs.has("_FillValue") ? DEFAULT_FILLS[stored] : undefined;
}

async function stepsFor(name: string, raw: RawVariable, stored: DType, context: Context): Promise<Step[] | string> {
  if (!context.decode) return [];
  const isTime = timeScale(raw.attrs.get("units") ?? context.parent?.get("units")) !== undefined;
  const unwritten = unwrittenIn(raw, stored, context);
  const unpack = unpacking(stored, raw.attrs, unwritten, isTime);
  if (typeof unpack === "string") return unpack;
  // A coordinate has no missing values, and its limits are those of its kind, such as ±90°, whatever its convention.
  const rule = String(raw.dims) === name ? "ignore" : context.validRange;
  const ranged = withValidRange(name, unpack, stored, raw.attrs, rule);
  const own = marked(raw.attrs, unpack.dtype);
  const dates =
    own?.dtype === "datetime" ? own : await timing(name, raw, rule === "apply" ? ranged : unpack, unwritten, context);
  const last = dates ?? (ranged.dtype === unpack.dtype ? own : undefined);
  if (last) return [ranged, last];
  // A scalar that only holds attributes, such as a grid mapping, is never written.
  const doubtful = unwritten !== undefined && isInteger(ranged.dtype) && raw.dims.length > 0;
  return doubtful ? [ranged, warningOfUnwritten(name, ranged.dtype, unwritten)] : [ranged];
}

/** Applies the CF conventions to one variable, or says why it cannot be read. */
export async function decodeVariable(name: string, given: RawVariable, context: Context): Promise<Decoded | string> {
  const raw = given.type === "char" ? joinCharacters(given, context.realDims) : given;
  const { dims, shape, chunks } = raw;
  if (dims.length > MAX_RANK) return `has ${dims.length} dims, more than the limit of ${MAX_RANK}`;
  if (new Set(dims).size < dims.length) return `uses a dim twice (${show(dims)}), which labelled arrays cannot`;
  const stored = raw.type === "char" ? "string" : raw.type;
  const steps = await stepsFor(name, raw, stored, context);
  if (typeof steps === "string") return steps;
  const dtype = steps.at(-1)?.dtype ?? stored;
  const consumed = steps.flatMap((step) => step.consumed);
  const own = { ...plainAttrs(raw.attrs, context.decode ? ["coordinates", ...consumed] : []), ...steps[0]?.attrs };
  // Bounds that stay numbers count as their time does.
  const time =
    context.decode && context.parent && dtype !== "datetime"
      ? scaleOf({ dtype, attrs: plainAttrs(context.parent, []) })
      : undefined;
  const attrs = time ? { ...time.attrs, ...own } : own;
  return {
    dims,
    shape,
    chunks,
    dtype,
    attrs,
    async read(start: readonly number[], count: readonly number[]): Promise<Variable> {
      const given = await raw.read(start, count);
      const values = steps.reduce((done, step) => step.apply(done), given);
      if (!Array.isArray(given) && (Array.isArray(values) || given.buffer !== values.buffer)) giveBack(given);
      return Variable.packed(dims, count, values, dtype, attrs);
    },
  };
}
