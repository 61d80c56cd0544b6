import type { VariableInfo } from "../../io/index.js";
import { displayName } from "../../io/sources/index.js";
import { sameLabels, variableFrom } from "../../src/array/convert/index.js";
import { comparable } from "../../src/array/index.js";
import { list, sameUnits, show, XhistError } from "../../src/base/index.js";
import { DATES, scaleOf } from "../../src/time/index.js";
import type { FileDescription } from "../task/task.js";
import type { Planned } from "./pass.js";

/** A file and what it holds. */
export interface Described extends FileDescription, Planned {}

/** What the values mean. Times mean the same whatever they are counted from. */
function meaning(info: VariableInfo, ownZones: boolean): [string, unknown][] {
  const scale = scaleOf(info);
  if (scale === undefined) return Object.entries({ units: info.attrs.units, calendar: info.attrs.calendar });
  const calendar = scale.sharesCalendar(DATES) ? "standard" : scale.calendar.name;
  return Object.entries({
    "the calendar": calendar,
    "the timezone": ownZones ? undefined : (scale.zone?.name ?? "UTC"),
  });
}

function kindOf(info: VariableInfo): string {
  return scaleOf(info) ? "times" : comparable(info.dtype, "float64") ? "numbers" : info.dtype;
}

/** The times that must be converted to the first file's units, each as that file has it. */
export function timesToConvert(files: readonly Described[]): [string, VariableInfo][] {
  const [first, differing] = [new Map(files[0]?.names), new Map<string, VariableInfo>()];
  for (const { names } of files) {
    for (const [name, info] of names) {
      const reference = first.get(name) ?? info;
      const [scale, own] = [scaleOf(reference), scaleOf(info)];
      if (scale === undefined || own === undefined || (own.countsLike(scale) && own.dates === scale.dates)) continue;
      differing.set(name, { ...reference, dtype: scale.dates ? "datetime" : "float64" });
    }
  }
  return [...differing];
}

/** Positions without labels add as they come, which is wrong where a time says that they are other steps. */
function checkSteps(first: Described, { file, coords, dims }: Described): void {
  const [own, known] = [new Map(coords), new Map(first.coords)];
  for (const [name, time] of coords) {
    const other = known.get(name);
    if (other === undefined || other === time || !scaleOf(time) || time.dims.length === 0) continue;
    if (
      time.dims.some((dim) => own.has(dim) || !dims.includes(dim)) ||
      sameLabels(variableFrom(other), variableFrom(time))
    )
      continue;
    throw new XhistError(
      "MISMATCH",
      `${list(time.dims)} has no labels, and ${show(name)} gives it other times in ${displayName(file.path)} than in ${displayName(first.file.path)}; sum over it, or bin the files apart and concat the results`,
    );
  }
}

/** Refuses files whose numbers would not add up to anything. An attr that a file lacks disagrees with none. */
export function checkAgreement(files: readonly Described[], variables: readonly string[], ownZones: boolean): void {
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
      if (other.value === value || (trait === "units" && sameUnits(other.value.slice(1, -1), value.slice(1, -1))))
        return;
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
        kindOf(info),
        'convert one file, or give the type of a CSV column in `reader.types`, or for words among its numbers set words: "missing"',
      );
      for (const [key, value] of meaning(info, ownZones))
        if (value !== undefined)
          agree(name, key, show(value), key === "the timezone" ? "read them all with one timezone" : undefined);
    }
    binned.forEach((info, k) => {
      const own = info.dims;
      agree(variables[k], "the dims", `(${list(own.toSorted())})`);
      agree(variables[k], "the type", info.dtype === "bool" ? "bool" : kindOf(info));
    });
    agree("the result", "the kept dims", `(${list(dims.toSorted())})`);
    dims.forEach((dim, d) => {
      agree(dim, "the labels", indexes.some(([name]) => name === dim) ? "of a coordinate" : `none (size ${shape[d]})`);
    });
  }
  for (const described of files) checkSteps(files[0], described);
}
