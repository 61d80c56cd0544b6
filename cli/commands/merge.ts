import { DatasetSum } from "../../accessor/merge.js";
import { Dataset } from "../../core.js";
import { about, list, XhistError } from "../../src/base/index.js";
import { isProfileDataset } from "../../src/histogram/index.js";
import { DATA, destinationOf, PICTURES } from "../destination.js";
import type { OutputFlags, PickFlags } from "../flags.js";
import { openHistograms } from "../histograms.js";
import { expand, nameOf } from "../input.js";
import { checkedMap } from "../maps.js";
import { deliver, drawn } from "../output.js";

export interface MergeFlags extends PickFlags, OutputFlags {}

function isMap({ dataVars }: Dataset): boolean {
  return Object.hasOwn(dataVars, "efficiency");
}

/** The name of a lone histogram says nothing that its dims do not. */
function namedLike(first: Dataset, part: Dataset): Dataset {
  const [names, own] = [first, part].map((each) => each.names);
  return names.length === 1 && own.length === 1 && !isMap(part) ? new Dataset({ [names[0]]: part.get(own[0]) }) : part;
}

export async function merge(patterns: readonly string[], flags: MergeFlags): Promise<void> {
  const files = await expand(patterns);
  const destination = await destinationOf(flags, files, [...DATA, ...PICTURES]);
  const first = await openHistograms(files[0], flags);
  const total = about(`cannot add ${nameOf(files[0])}`, () => new DatasetSum(first, "outer"));
  for (const [k, file] of files.entries()) {
    const next = k === 0 ? first : await openHistograms(file, flags);
    about(`cannot add ${nameOf(file)}`, () => {
      if (isMap(next) && isMap(first) && cutsOf(next) !== cutsOf(first))
        throw new XhistError("MISMATCH", `its cuts are ${cutsOf(next)}, not ${cutsOf(first)}`);
      total.add(namedLike(first, next));
    });
  }
  const sum = total.result();
  const histograms = Object.values(sum.dataVars);
  if (isMap(sum)) return deliver(checkedMap(sum), destination);
  if (histograms.length === 1) return deliver(drawn(histograms[0]), destination);
  if (isProfileDataset(sum)) return deliver(drawn(sum), destination);
  if (PICTURES.includes(destination.form)) {
    throw new XhistError("AMBIGUOUS", `a picture shows one of ${list(sum.names)}; set --histogram`);
  }
  return deliver({ data: sum }, destination);
}

function cutsOf({ coords }: Dataset): string {
  return Array.from(coords.cut?.values ?? [], String)
    .sort()
    .join(", ");
}
