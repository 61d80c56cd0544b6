import { type EfficiencyOptions, efficiency as mapOf, slice } from "../../core.js";
import { mustBe, show, XhistError } from "../../src/base/index.js";
import { DATA, destinationOf, PICTURES } from "../destination.js";
import { fill, settingsFiles } from "../filling/fill.js";
import type { FillFlags } from "../flags.js";
import { expand } from "../input.js";
import { checkedMap } from "../maps.js";
import { deliver } from "../output.js";
import { optionalNumber } from "../values.js";

export interface EfficiencyFlags extends FillFlags {
  readonly cut: readonly string[];
  readonly method?: EfficiencyOptions["method"];
  readonly confidence?: string;
}

/** A cut that every sample passes, so that the totals come from the same pass. */
const EVERYTHING = "1";

export async function efficiency(patterns: readonly string[], flags: EfficiencyFlags): Promise<void> {
  const { cut: cuts, method } = flags;
  const confidence = optionalNumber("--confidence", flags.confidence);
  if (confidence !== undefined && !(confidence > 0 && confidence < 1)) {
    throw mustBe("--confidence", "a number between 0 and 1", confidence);
  }
  const twice = cuts.find((cut, k) => cuts.indexOf(cut) < k);
  if (twice !== undefined)
    throw new XhistError("INVALID_ARGUMENT", `the cut ${show(twice)} occurs twice; give it once`);
  const files = await expand(patterns);
  const destination = await destinationOf(flags, [...files, ...settingsFiles(flags)], [...DATA, ...PICTURES]);
  const counts = await fill(files, flags, { cuts: [EVERYTHING, ...cuts] });
  const [total, passed] = [counts.isel({ cut: 0 }).dropCoords("cut"), counts.isel({ cut: slice(1, cuts.length + 1) })];
  await deliver(checkedMap(mapOf(passed, total, { method, confidence })), destination);
}
