import { cast } from "../../../src/array/convert/index.js";
import { type Attrs, Variable } from "../../../src/array/index.js";
import { show, warn } from "../../../src/base/index.js";
import {
  type DType,
  dtypeOf,
  isInteger,
  isNullable,
  type Slots,
  type Storage,
  specialise,
} from "../../../src/buffer/index.js";
import { bytesOf, type Numbers, numbersIn } from "../../codecs/index.js";
import type { RawAttrs } from "./raw.js";
import { inType, numbersOf, type Step, signedness } from "./unpack.js";

/** What is done with values outside `valid_range`, `valid_min` or `valid_max`. */
export type ValidRangeRule = "warn" | "apply" | "ignore";

const NAMES: readonly string[] = ["valid_range", "valid_min", "valid_max"];

/** Whether any value that is not missing already lies outside. With `mark`, all such become missing. */
const markOutside = specialise(
  (tested: Slots<number>, result: Slots<number>, low: number, high: number, mark: boolean): boolean => {
    let found = false;
    for (let i = 0; i < tested.length; i++) {
      if (!(tested[i] < low || tested[i] > high) || Number.isNaN(result[i])) continue;
      if (!mark) return true;
      result[i] = Number.NaN;
      found = true;
    }
    return found;
  },
);

/** Packed limits, rounded just as the values are. A negative scale turns them around. */
function decodedLimits(given: readonly string[], limits: readonly number[], dtype: DType, attrs: RawAttrs): Attrs {
  const round = dtype === "float32" ? Math.fround : Number;
  const [scale = 1, offset = 0] = ["scale_factor", "add_offset"].map((key) =>
    numbersOf(attrs.get(key)).map(Number).at(0),
  );
  const [low, high] = limits.map((limit) => round(round(limit * scale) + offset)).sort((a, b) => a - b);
  if (given.includes("valid_range")) return { valid_range: [low, high] };
  return { ...(Number.isFinite(low) && { valid_min: low }), ...(Number.isFinite(high) && { valid_max: high }) };
}

/** A step that unpacks as `unpack` does, and heeds the variable's valid range if it has one. */
export function withValidRange(name: string, unpack: Step, stored: DType, attrs: RawAttrs, rule: ValidRangeRule): Step {
  const given = NAMES.filter((key) => numbersOf(attrs.get(key)).length === (key === "valid_range" ? 2 : 1));
  if (given.length === 0 || stored === "string" || stored === "bool" || stored === "datetime") return unpack;
  const type = signedness(stored, attrs);
  // The limits are packed values. Many writers give unpacked ones instead, which their being floats betrays.
  const isPacked = unpack.consumed.some((key) => key === "scale_factor" || key === "add_offset");
  const unpacked = isPacked && isInteger(stored) && given.some((key) => dtypeOf(attrs.get(key))?.startsWith("float"));
  const limit = (key: string, k: number): number | undefined => {
    const value = given.includes(key) ? Number(numbersOf(attrs.get(key))[k]) : undefined;
    if (value === undefined || unpacked) return value;
    if (type === "float32") return Math.fround(value);
    return type !== stored && Number.isInteger(value) ? Number(inType(type, BigInt(value))) : value;
  };
  const low = limit("valid_range", 0) ?? limit("valid_min", 0) ?? -Infinity;
  const high = limit("valid_range", 1) ?? limit("valid_max", 0) ?? Infinity;
  // Limits that stay among the attrs must suit the decoded values, or other programs would mask good ones of a saved file.
  const restated = rule !== "apply" && !unpacked && (isPacked || type !== stored);
  const own = restated ? decodedLimits(given, [low, high], unpack.dtype, attrs) : undefined;
  const consumed = rule === "apply" || restated ? [...unpack.consumed, ...given] : unpack.consumed;
  if (rule === "ignore") return { ...unpack, consumed, attrs: own };
  const dtype = rule === "apply" && !isNullable(unpack.dtype) ? "float64" : unpack.dtype;
  const apply = (values: Storage): Storage => {
    // Unpacking writes over what it is given only to mark missing values, which are not outside.
    const result = cast(Variable.along("", unpack.apply(values), unpack.dtype), dtype).values as Slots<number>;
    const tested = unpacked ? result : (numbersIn(bytesOf(values as Numbers), type) as Slots<number>);
    if (markOutside(tested, result)(tested, result, low, high, rule === "apply") && rule === "warn") {
      const range = `has values outside its valid range, [${low}, ${high}], which are read as they are`;
      warn("SUSPECT", `${show(name)} ${range}; set validRange: true to make them missing, or false to keep them`);
    }
    return result as Storage;
  };
  return { dtype, consumed, attrs: own, apply };
}
