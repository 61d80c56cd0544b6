import { cast } from "../../../src/array/convert/index.js";
import { Variable } from "../../../src/array/index.js";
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

/** A step that unpacks as `unpack` does, and heeds the variable's valid range if it has one. */
export function withValidRange(name: string, unpack: Step, stored: DType, attrs: RawAttrs, rule: ValidRangeRule): Step {
  const given = NAMES.filter((key) => numbersOf(attrs.get(key)).length === (key === "valid_range" ? 2 : 1));
  if (rule === "ignore" || given.length === 0 || stored === "string" || stored === "bool" || stored === "datetime")
    return unpack;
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
  return { dtype, consumed: rule === "apply" ? [...unpack.consumed, ...given] : unpack.consumed, apply };
}
