// Hive's partitions: a folder called `key=value` gives its files a column.

import { textsAsDates } from "../../../src/array/convert/index.js";
import { Variable } from "../../../src/array/index.js";

/** The value of each key; null where it is missing. */
export type Keys = ReadonlyMap<string, string | null>;

const NULLS: readonly string[] = ["", "__HIVE_DEFAULT_PARTITION__", "NULL"];
/** As in a CSV, five digits or more with a leading zero are a code. */
const NUMBER = /^(?!-?0\d{4})-?\d+(\.\d+)?$/;

export function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** The keys among the names of folders, of which the innermost counts. */
export function keysIn(folders: readonly string[]): Keys {
  const keys = new Map<string, string | null>();
  for (const folder of folders) {
    const [, key, value] = /^([^=]+)=([^=]*)$/.exec(folder) ?? [];
    if (key !== undefined) keys.set(unescaped(key), NULLS.includes(value) ? null : unescaped(value));
  }
  return keys;
}

/** The values of a key as numbers or dates, if all are. */
export function typed(values: readonly (string | null)[]): Variable {
  const given = values.filter((value) => value !== null);
  const isNumber = (text: string): boolean => NUMBER.test(text) && Math.abs(Number(text)) <= Number.MAX_SAFE_INTEGER;
  if (given.length > 0 && given.every(isNumber))
    return Variable.along(
      "part",
      Float64Array.from(values, (value) => Number(value ?? Number.NaN)),
    );
  const texts = Variable.along("part", [...values], "string");
  return textsAsDates(texts) ?? texts;
}
