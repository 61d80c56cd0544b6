// From what a user gave to the series that are drawn.

import { type AnyArray, DataArray, Dataset } from "../../core.js";
import { checkLimit, isMap, isRecord, mustBe, namedEntries, show, XhistError } from "../../src/base/index.js";
import { scaleOf } from "../../src/time/index.js";
import type { ValueKind } from "../model/figure.js";
import { numbersOf } from "../model/labels.js";
import { hasBins, joinTitles, type Series, seriesOf } from "../model/series.js";
import { caption, contentsLabel, formatNumber, unitsOf } from "../model/wording.js";

const MAX_CELLS = 2 ** 24;

/** An array as it was given, and what is drawn with it. */
interface Entry extends Partial<Omit<Series, "array" | "interval">> {
  readonly array: AnyArray;
  readonly interval?: readonly AnyArray[];
}

function profileEntry(dataset: Dataset, label: string | undefined): Entry {
  const array = dataset.get("mean");
  const { sample } = dataset.attrs;
  const what = caption(typeof sample === "string" ? sample : "", array.attrs, scaleOf(array) !== undefined);
  return { array, label, contents: what === "" || what.startsWith(" ") ? `Mean${what}` : `Mean of ${what}` };
}

function intervalEntry(dataset: Dataset, label: string | undefined): Entry {
  const interval = ["confidence_low", "confidence_high"].map((name) => dataset.get(name));
  const { confidence } = dataset.attrs;
  const share = typeof confidence === "number" ? `${formatNumber(100 * confidence)}% ` : "";
  const [array] = interval;
  const contents = caption("Value", array.attrs, scaleOf(array) !== undefined);
  return { array, interval, band: true, amounts: false, label: label ?? `${share}interval`, contents };
}

function fromDataset(dataset: Dataset, label?: string): Entry[] {
  const has = (...names: string[]): boolean => names.every((name) => Object.hasOwn(dataset.dataVars, name));
  const entries = dataset.names.map((name) => [name, dataset.get(name)] as const);
  if (has("efficiency", "low", "high"))
    return [{ array: dataset.get("efficiency"), label, interval: [dataset.get("low"), dataset.get("high")] }];
  if (has("count", "mean", "variance") && hasBins(dataset.get("mean"))) return [profileEntry(dataset, label)];
  if (entries.length === 1) return [{ array: entries[0][1], label }];
  const banded = has("confidence_low", "confidence_high");
  const others = entries.filter(([name]) => !(banded && /^confidence_(low|high)$/.test(name)));
  const own = others.map(([name, array]): Entry => {
    const common = { array, label: joinTitles(label, name) };
    if (hasBins(array)) return { ...common, contents: contentsLabel(array.rename(undefined)) };
    // The variables of a Dataset need have nothing in common, so one without units does not share a scale.
    return { ...common, units: scaleOf(array) ? "dates" : (unitsOf(array.attrs) ?? "") };
  });
  return banded ? [...own, intervalEntry(dataset, others.length > 0 && label ? `${label}, interval` : label)] : own;
}

/** Dates count alike, and texts and flags are numbered alike, in all the arrays that hold such. */
function numbered(entries: readonly Entry[]): Series[] {
  const time = entries.map(({ array }) => scaleOf(array)).find((scale) => scale !== undefined);
  const isNamed = ({ dtype }: AnyArray): boolean => dtype === "string" || dtype === "bool";
  const textsOf = ({ values, dtype }: AnyArray): (string | null)[] =>
    Array.from<unknown, string | null>(values, (value) =>
      value === null ? null : String(dtype === "bool" ? Boolean(value) : value),
    );
  const texts = entries.map(({ array }) => (isNamed(array) ? textsOf(array) : []));
  const names = [...new Set(texts.flat())].filter((text) => text !== null).sort();
  const codes = new Map<string | null, number>(names.map((name, code) => [name, code]));
  return entries.map(({ array, interval, ...given }, k) => {
    const kind: ValueKind = isNamed(array) ? { names } : scaleOf(array) ? { time } : {};
    const plain = (own: AnyArray): DataArray => {
      const { dims, shape, coords, name, attrs, variances } = own;
      const values = kind.names
        ? Float64Array.from(texts[k], (text) => codes.get(text) ?? Number.NaN)
        : numbersOf(own, time);
      const { units: _, calendar: __, ...timeless } = attrs;
      const factor = ((scaleOf(own)?.step ?? 1) / (kind.time?.step ?? 1)) ** 2;
      return new DataArray(values, {
        ...{ dims, shape, coords, name, attrs: kind.time ? timeless : attrs },
        variances: factor === 1 ? variances : variances?.map((variance) => variance * factor),
      });
    };
    const series = seriesOf(plain(array), kind);
    return { ...series, ...given, interval: interval?.map(plain) };
  });
}

/** The arrays in what a user gave. */
export function readSeries(subject: unknown): Series[] {
  const read = (value: unknown, label?: string): Entry[] => {
    if (value instanceof Dataset) return fromDataset(value, label);
    if (value instanceof DataArray) return [{ array: value, label }];
    if (label !== undefined) throw mustBe(show(label), "a histogram or another DataArray", value);
    throw mustBe("what is plotted", "a histogram or another DataArray, a Dataset, an object of those, or a fit", value);
  };
  const entries =
    isRecord(subject) || isMap(subject)
      ? namedEntries("the arrays", subject).flatMap(([label, value]) => read(value, label))
      : read(subject);
  if (entries.length === 0) throw new XhistError("INVALID_ARGUMENT", "there is nothing to plot; give an array");
  for (const { array } of entries)
    checkLimit(array.size, MAX_CELLS, "cells in one plot", "rebin, project or select first");
  return numbered(entries);
}
