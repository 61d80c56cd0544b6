import { compare as compareHistograms } from "../../core.js";
import { destinationOf } from "../destination.js";
import type { OutputFlags, PickFlags } from "../flags.js";
import { openHistogram } from "../histograms.js";
import { deliver } from "../output.js";

export async function compare(a: string, b: string, flags: PickFlags & OutputFlags): Promise<void> {
  const destination = await destinationOf(flags, [a, b]);
  await deliver({ data: compareHistograms(await openHistogram(a, flags), await openHistogram(b, flags)) }, destination);
}
