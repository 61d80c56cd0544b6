import { oneOf, show, XhistError } from "../../base/index.js";
import {
  allocate,
  copyInto,
  DTYPES,
  type DType,
  fitsFloat32,
  integerRange,
  isBigInt,
  isInteger,
  isMissing,
  isNullable,
  packedView,
  present,
  type Slots,
  type Stored,
} from "../../buffer/index.js";
import { type Clock, formatDate, parseDate, scaleOf, UTC } from "../../time/index.js";
import { Variable } from "../variable.js";

function refuse(value: Stored, dtype: DType, remedy: string): never {
  throw new XhistError("OUT_OF_RANGE", `${dtype} cannot hold ${show(value)}; ${remedy}`);
}

function parseText(text: string, dtype: DType, clock: Clock): number | bigint {
  if (dtype === "datetime")
    return parseDate(text, clock)?.start ?? refuse(text, dtype, 'write dates as "2020-03-31T12:00"');
  if (isBigInt(dtype) && /^\s*[+-]?\d+\s*$/.test(text)) return BigInt(text);
  if (dtype === "bool" && /^(true|false)$/i.test(text)) return Number(text.length === 4);
  const value = Number(text);
  const isNumber = text.trim() !== "" && (text === "NaN" || !Number.isNaN(value));
  return isNumber ? value : refuse(text, dtype, "it is not a number");
}

/** The conversion of one element, which refuses what a typed array would wrap or turn into zero. */
function converter({ dtype: from, attrs }: Variable, to: DType): (value: Stored) => Stored {
  const clock = (from === "datetime" || to === "datetime" ? scaleOf({ dtype: "datetime", attrs }) : undefined) ?? UTC;
  if (to === "string") {
    return (value) => {
      if (isMissing(value)) return null;
      return from === "datetime" ? formatDate(Number(value), clock) : String(present(value, from));
    };
  }
  const [least, above] = isInteger(to) ? integerRange(to) : [];
  const big = isBigInt(to);
  return (stored) => {
    const value = typeof stored === "string" ? parseText(stored, to, clock) : (stored ?? Number.NaN);
    if (to === "bool") return Number.isNaN(value) ? refuse(value, to, "use fillna first") : Number(Number(value) !== 0);
    if (least === undefined || above === undefined) return Number(value);
    const whole = typeof value === "bigint" ? value : Math.trunc(value);
    if (!(whole >= least && whole < above)) {
      refuse(value, to, Number.isNaN(value) ? "use fillna first" : "use clip first, or a wider dtype");
    }
    return big ? BigInt(whole) : Number(whole);
  };
}

/** Refuses a finite value that float32 would make infinite. */
function checkOverflow({ values }: Variable): void {
  for (const value of values) {
    if (Number.isFinite(Number(value)) && !Number.isFinite(Math.fround(Number(value)))) {
      refuse(value, "float32", "use clip first, or float64");
    }
  }
}

/** The same values in another dtype. Floats are truncated towards zero on their way to an integer. */
export function cast(variable: Variable, dtype: DType): Variable {
  if (dtype === variable.dtype) return variable;
  const data = allocate(oneOf("dtype", dtype, DTYPES), variable.size);
  const view = packedView(data, variable.shape);
  if (isNullable(dtype) && dtype !== "string" && variable.dtype !== "string") copyInto(view, variable.view);
  else {
    const [convert, values] = [converter(variable, dtype), variable.values];
    const slots: Slots = data;
    for (let i = 0; i < values.length; i++) slots[i] = convert(values[i]);
  }
  if (data instanceof Float32Array && (data.includes(Infinity) || data.includes(-Infinity))) checkOverflow(variable);
  const variances = dtype === "string" || dtype === "bool" ? undefined : variable.varianceView;
  return new Variable(variable.dims, view, dtype, variable.attrs, variances);
}

/** The same values in a dtype that can hold a missing one. */
export function nullable(variable: Variable): Variable {
  return isNullable(variable.dtype) ? variable : cast(variable, "float64");
}

/** A dtype that holds the values of all of `dtypes`. */
export function commonType(dtypes: readonly DType[], action: string): DType {
  const kinds = [...new Set(dtypes)];
  if (kinds.length === 1) return kinds[0];
  if (kinds.includes("string") || kinds.includes("datetime")) {
    throw new XhistError("MISMATCH", `cannot ${action} ${kinds.join(" and ")} values; convert them with astype first`);
  }
  const whole = kinds.filter((dtype) => dtype !== "bool");
  if (!whole.every(isInteger)) return kinds.every(fitsFloat32) ? "float32" : "float64";
  const ranges = whole.map(integerRange);
  const holdsAll = (dtype: DType): boolean => {
    const [least, above] = integerRange(dtype);
    return ranges.every((range) => range[0] >= least && range[1] <= above);
  };
  return [...whole, "int16" as const, "int32" as const, "int64" as const].find(holdsAll) ?? "float64";
}

/** Texts as dates, if all are ISO 8601 dates. A year alone is as likely a code, and stays a text. */
export function textsAsDates(texts: Variable): Variable | undefined {
  const given = Array.from<Stored>(texts.values).filter((text) => text !== null);
  const isIso = (text: Stored): boolean =>
    /^\d{4}-\d\d(-\d\d\b|-\d\dT|$)/.test(String(text)) && parseDate(String(text)) !== undefined;
  return given.length > 0 && given.every(isIso) ? cast(texts, "datetime") : undefined;
}
