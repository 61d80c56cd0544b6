import { warn } from "../../src/base/index.js";
import { DATA, destinationOf, PICTURES } from "../destination.js";
import { fill, fillProfile, settingsFiles } from "../filling/fill.js";
import type { FillFlags } from "../flags.js";
import { expand } from "../input.js";
import { deliver, drawn } from "../output.js";

export interface HistFlags extends FillFlags {
  readonly density?: boolean;
  readonly mean?: string;
}

export async function hist(patterns: readonly string[], flags: HistFlags): Promise<void> {
  const files = await expand(patterns);
  const destination = await destinationOf(flags, [...files, ...settingsFiles(flags)], [...DATA, ...PICTURES]);
  const round = ["text", ...PICTURES].includes(destination.form);
  const means = flags.mean === undefined ? undefined : await fillProfile(files, flags, flags.mean, round);
  const h = means?.get("count") ?? (await fill(files, flags, { density: flags.density, round }));
  if (!h.values.some(Boolean)) warn("SUSPECT", "the histogram is empty: no value fell into its bins");
  await deliver(drawn(means ?? h), destination);
}
