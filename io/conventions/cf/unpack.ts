import type { Attrs } from "../../../src/array/index.js";
import {
  BLOCK,
  type DType,
  fitsFloat32,
  isBigInt,
  isInteger,
  type NumberArray,
  SLACK,
  type Slots,
  type Storage,
  specialise,
  withWorkspace,
} from "../../../src/buffer/index.js";
import { allocateUnset, bytesOf, type Numbers, numbersIn, widthOf } from "../../codecs/index.js";
import { KERNELS } from "./kernels.js";
import type { RawAttrs } from "./raw.js";

/** How xarray writes a duration that is missing. */
const NO_DURATION = -(2n ** 63n);

type NumberType = Exclude<DType, "string">;

/** One step of decoding. */
export interface Step {
  readonly dtype: DType;
  /** The attributes that it uses up. */
  readonly consumed: readonly string[];
  /** Those that it restates for the decoded values. */
  readonly attrs?: Attrs;
  /** It may overwrite what it is given. */
  apply(values: Storage): Storage;
}

/** An attribute's one value or several, as a list. */
function valuesOf(attribute: unknown): unknown[] {
  if (Array.isArray(attribute)) return attribute;
  if (ArrayBuffer.isView(attribute)) return [...(attribute as Numbers)];
  return attribute === undefined ? [] : [attribute];
}

/** Some writers put a number into a text. */
export function numbersOf(attribute: unknown): (number | bigint)[] {
  return valuesOf(attribute)
    .map((value) => (typeof value === "string" && value.trim() !== "" ? Number(value) : value))
    .filter((value) => typeof value === "bigint" || (typeof value === "number" && !Number.isNaN(value))) as number[];
}

const maskLoop = specialise((values: Float32Array | Float64Array, fill: number): void => {
  // Most floats hold no fill at all, which the engine's own search finds out several times faster than a loop.
  const first = values.indexOf(fill);
  if (first >= 0) for (let i = first; i < values.length; i++) if (values[i] === fill) values[i] = Number.NaN;
});

const unpackLoop = specialise(
  (target: Slots<number>, source: Slots<number>, fill: number, scale: number, offset: number): void => {
    for (let i = 0; i < source.length; i++) {
      const value = source[i];
      // Storing the product rounds it to the target's width, as the arithmetic of that width does.
      target[i] = value === fill ? Number.NaN : value * scale;
      target[i] += offset;
    }
  },
);

/** The kernels take the integers that an int32 holds. */
function unpackInto(
  target: Float32Array | Float64Array,
  source: NumberArray,
  fill: number,
  scale: number,
  offset: number,
): void {
  withWorkspace((space) => {
    const kernels = source.BYTES_PER_ELEMENT < 4 || source instanceof Int32Array ? KERNELS.in(space) : undefined;
    if (kernels === undefined) return unpackLoop(source, target)(target, source, fill, scale, offset);
    const [narrow, to] = [target instanceof Float32Array, 4 * BLOCK + SLACK];
    const [packed, floats] = [
      new Int32Array(space.buffer),
      new (narrow ? Float32Array : Float64Array)(space.buffer, to),
    ];
    for (let at = 0; at < source.length; at += BLOCK) {
      const block = source.subarray(at, at + BLOCK);
      packed.set(block);
      (narrow ? kernels.unpackFloat32 : kernels.unpackFloat64)(block.length, to, fill, scale, offset);
      target.set(floats.subarray(0, block.length), at);
    }
  });
}

const alsoMaskLoop = specialise((target: Slots<number>, source: Slots, fill: number | bigint): void => {
  for (let i = 0; i < source.length; i++) if (source[i] === fill) target[i] = Number.NaN;
});

function maskTexts(attrs: RawAttrs): Step {
  const names = ["_FillValue", "missing_value"];
  const fills = new Set(names.flatMap((name) => valuesOf(attrs.get(name))).filter((fill) => typeof fill === "string"));
  const mask = (text: unknown): string | null => (typeof text === "string" && !fills.has(text) ? text : null);
  return {
    dtype: "string",
    consumed: [...names, "_Encoding"],
    apply: (values) => (fills.size > 0 && Array.isArray(values) ? values.map(mask) : values),
  };
}

/** The type that `_Unsigned` makes of a stored one. */
export function signedness(stored: NumberType, attrs: RawAttrs): NumberType {
  const unsigned = String(attrs.get("_Unsigned")).toLowerCase();
  if (!isInteger(stored) || (unsigned !== "true" && unsigned !== "false")) return stored;
  return `${unsigned === "true" ? "u" : ""}int${8 * widthOf(stored)}` as NumberType;
}

/** The same bits as an integer of this type. */
export function inType(type: DType, value: bigint): bigint {
  return (type.startsWith("u") ? BigInt.asUintN : BigInt.asIntN)(8 * widthOf(type), value);
}

/** The fill values that an element can equal, in the element's own type. */
function fillsOf(
  stored: DType,
  type: DType,
  attrs: RawAttrs,
  unwritten: number | bigint | undefined,
): (number | bigint)[] {
  const fills = [...numbersOf(attrs.get("_FillValue")), ...numbersOf(attrs.get("missing_value"))];
  if (type === "int64" && String(attrs.get("dtype")).startsWith("timedelta64")) fills.push(NO_DURATION);
  const becomesFloat = !isInteger(type) || fills.length > 0 || attrs.has("scale_factor") || attrs.has("add_offset");
  if (unwritten !== undefined && becomesFloat) fills.push(unwritten);
  if (!isInteger(type)) return fills.map((fill) => (type === "float32" ? Math.fround(Number(fill)) : Number(fill)));
  return fills
    .filter((fill) => typeof fill === "bigint" || Number.isInteger(fill))
    .map((fill) => (type === stored ? BigInt(fill) : inType(type, BigInt(fill))))
    .map((fill) => (isBigInt(type) ? fill : Number(fill)));
}

/** Applies `_Unsigned`, fill values and packing; a reason in their place if they make no sense. */
export function unpacking(
  stored: DType,
  attrs: RawAttrs,
  unwritten: number | bigint | undefined,
  exact: boolean,
): Step | string {
  if (stored === "string") return maskTexts(attrs);
  if (stored === "bool" || stored === "datetime") return { dtype: stored, consumed: [], apply: (values) => values };
  const type = signedness(stored, attrs);
  const fills = [...new Set(fillsOf(stored, type, attrs, unwritten))];
  if (fills.length > 64) return "has more than 64 missing values; open it with { decode: false }";
  const packing = ["scale_factor", "add_offset"].filter((name) => attrs.has(name));
  const faulty = packing.find((name) => {
    const numbers = numbersOf(attrs.get(name));
    return numbers.length !== 1 || !Number.isFinite(Number(numbers[0]));
  });
  if (faulty) return `has a ${faulty} that is not one number; open it with { decode: false }`;
  const scale = Number(numbersOf(attrs.get("scale_factor"))[0] ?? 1);
  const offset = Number(numbersOf(attrs.get("add_offset"))[0] ?? -0);
  const consumed = ["_Unsigned", "_FillValue", "missing_value", ...packing];
  const retyped = (values: Storage): Numbers => numbersIn(bytesOf(values as Numbers), type);
  if (packing.length === 0 && (fills.length === 0 || !isInteger(type))) {
    const apply = (values: Storage): Storage => {
      for (const fill of fills) maskLoop(values)(values as Float64Array, Number(fill));
      return retyped(values);
    };
    return { dtype: type, consumed, apply };
  }
  // CF: packed values unpack to the type of the attributes.
  const narrow = !exact && fitsFloat32(type) && packing.every((name) => attrs.get(name) instanceof Float32Array);
  const dtype = narrow ? "float32" : "float64";
  const apply = (values: Storage): Storage => {
    const source = retyped(values);
    const big = source instanceof BigInt64Array || source instanceof BigUint64Array;
    const target = allocateUnset(dtype, source.length) as Float32Array | Float64Array;
    if (big) for (let i = 0; i < source.length; i++) target[i] = Number(source[i]) * scale + offset;
    else unpackInto(target, source, Number(fills[0]), scale, offset);
    for (const fill of big ? fills : fills.slice(1)) alsoMaskLoop(source, target)(target, source, fill);
    return target;
  };
  return { dtype, consumed, apply };
}
