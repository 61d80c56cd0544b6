import { RunningSum } from "../../accessor/merge.js";
import { Dataset, type EfficiencyOptions } from "../../core.js";
import { unwrap, wrapDataset } from "../../src/array/index.js";
import { list, XhistError } from "../../src/base/index.js";
import { DATA, destinationOf, PICTURES } from "../destination.js";
import type { OutputFlags, PickFlags } from "../flags.js";
import { openHistograms } from "../histograms.js";
import { expand, nameOf } from "../input.js";
import { efficiencyMap } from "../maps.js";
import { deliver, drawn } from "../output.js";

export interface MergeFlags extends PickFlags, OutputFlags {}

function isMap({ dataVars }: Dataset): boolean {
  return Object.hasOwn(dataVars, "efficiency");
}

/** What adds up in a file. Efficiencies do not, but the counts behind them do. */
function summands(held: Dataset, file: string): Dataset {
  if (!isMap(held)) return held;
  const { passed, total } = held.dataVars;
  if (passed && total) return new Dataset({ passed, total }, { attrs: held.attrs });
  const remedy = "merge whole maps from xhist efficiency, which keep passed and total";
  throw new XhistError("INVALID_ARGUMENT", `${nameOf(file)} gives an efficiency, and those do not add; ${remedy}`);
}

function addTo(sums: ReadonlyMap<string, RunningSum>, part: Dataset, file: string): void {
  const [names, own] = [[...sums.keys()].sort(), Object.keys(part.dataVars).sort()];
  try {
    // The name of a lone histogram says nothing that its dims do not.
    if (names.length + own.length > 2 && list(names) !== list(own)) {
      throw new XhistError("MISMATCH", `it has ${list(own)}, and those before it ${list(names)}; set --histogram`);
    }
    for (const [name, sum] of sums) sum.add(unwrap(part.get(own.length === 1 ? own[0] : name)));
  } catch (cause) {
    if (!(cause instanceof XhistError)) throw cause;
    throw new XhistError(cause.code, `cannot add ${nameOf(file)}: ${cause.message}`, { cause });
  }
}

/** Maps are pooled with the kind of interval that the first has, unless the pooled counts choose another. */
function intervalOf({ attrs: { method, confidence } }: Dataset): EfficiencyOptions {
  return {
    method: method === "wilson" || method === "normal" ? method : undefined,
    confidence: typeof confidence === "number" ? confidence : undefined,
  };
}

export async function merge(patterns: readonly string[], flags: MergeFlags): Promise<void> {
  const files = await expand(patterns);
  const destination = await destinationOf(flags, files, [...DATA, ...PICTURES]);
  const first = await openHistograms(files[0], flags);
  const like = summands(first, files[0]);
  const sums = new Map(Object.entries(like.dataVars).map(([name, h]) => [name, new RunningSum(unwrap(h), "outer")]));
  for (const [k, file] of files.entries()) {
    const next = k === 0 ? first : await openHistograms(file, flags);
    if (isMap(next) && isMap(first) && cutsOf(next) !== cutsOf(first)) {
      throw new XhistError(
        "MISMATCH",
        `cannot add ${nameOf(file)}: its cuts are ${cutsOf(next)}, not ${cutsOf(first)}`,
      );
    }
    addTo(sums, summands(next, file), file);
  }
  const sum = wrapDataset(
    [...sums].map(([name, own]) => [name, own.result()]),
    like.attrs,
  );
  const histograms = Object.values(sum.dataVars);
  if (isMap(first)) return deliver(efficiencyMap(sum.get("passed"), sum.get("total"), intervalOf(first)), destination);
  if (histograms.length === 1) return deliver(drawn(histograms[0]), destination);
  if (PICTURES.includes(destination.form)) {
    throw new XhistError("AMBIGUOUS", `a picture shows one of ${list(Object.keys(sum.dataVars))}; set --histogram`);
  }
  return deliver({ data: sum }, destination);
}

function cutsOf({ coords }: Dataset): string {
  return Array.from(coords.cut?.values ?? [], String)
    .sort()
    .join(", ");
}
