import type { VariableInfo } from "../../io/index.js";
import { displayName } from "../../io/sources/index.js";
import { comparable } from "../../src/array/index.js";
import { list, show, XhistError } from "../../src/base/index.js";
import type { FileDescription, InputFile } from "../task/task.js";

/** A file and what it holds. */
export interface Described extends FileDescription {
  readonly file: InputFile;
}

const CALENDARS: ReadonlyMap<unknown, string> = new Map(
  Object.entries({ gregorian: "standard", "365_day": "noleap", "366_day": "all_leap" }),
);

/** What the values mean. Times that have been decoded mean the same whatever they were counted from. */
function meaning({ dtype, attrs }: VariableInfo): [string, unknown][] {
  if (dtype === "datetime") return [];
  return Object.entries({ units: attrs.units, calendar: CALENDARS.get(attrs.calendar) ?? attrs.calendar });
}

/** Refuses files whose numbers would not add up to anything. An attr that a file lacks disagrees with none. */
export function checkAgreement(files: readonly Described[], variables: readonly string[]): void {
  const first = new Map<string, { value: string; path: string }>();
  for (const { file, names, dims, shape, coords, variables: binned } of files) {
    const agree = (
      name: string,
      trait: string,
      value: string,
      remedy: string = "bin such files apart, or convert one",
    ): void => {
      const key = JSON.stringify([name, trait]);
      const other = first.get(key) ?? { value, path: file.path };
      first.set(key, other);
      if (other.value === value) return;
      throw new XhistError(
        "MISMATCH",
        `${show(name)} has ${trait} ${value} in ${displayName(file.path)}, but ${other.value} in ${displayName(other.path)}; ${remedy}`,
      );
    };
    const indexes = coords.filter(([name]) => dims.includes(name));
    for (const [name, info] of [...names, ...indexes]) {
      agree(name, "dims", `(${list(info.dims.toSorted())})`);
      agree(
        name,
        "values that are",
        comparable(info.dtype, "float64") ? "numbers" : info.dtype,
        "convert one file, or give the type of a CSV column in `reader.types`",
      );
      for (const [key, value] of meaning(info)) if (value !== undefined) agree(name, key, show(value));
    }
    binned.forEach(({ dtype, dims: own }, k) => {
      agree(variables[k], "the dims", `(${list(own.toSorted())})`);
      agree(variables[k], "the type", dtype === "bool" || !comparable(dtype, "float64") ? dtype : "number");
    });
    agree("the result", "the kept dims", `(${list(dims.toSorted())})`);
    dims.forEach((dim, d) => {
      agree(dim, "the labels", indexes.some(([name]) => name === dim) ? "of a coordinate" : `none (size ${shape[d]})`);
    });
  }
}
