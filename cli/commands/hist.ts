import { warn, XhistError } from "../../src/base/index.js";
import { DATA, destinationOf, PICTURES } from "../destination.js";
import { fill, fillProfile, settingsFiles } from "../filling/fill.js";
import type { FillFlags } from "../flags.js";
import { expand } from "../input.js";
import { deliver, drawn } from "../output.js";
import { type PictureFlags, pictureFlagIn } from "../plotting/flags.js";
import { plotOptionsIn } from "../plotting/options.js";

export interface HistFlags extends FillFlags, PictureFlags {
  readonly density?: boolean;
  readonly mean?: string;
}

export async function hist(patterns: readonly string[], flags: HistFlags): Promise<void> {
  const files = await expand(patterns);
  const destination = await destinationOf(flags, [...files, ...settingsFiles(flags)], [...DATA, ...PICTURES]);
  const round = ["text", ...PICTURES].includes(destination.form);
  const look = pictureFlagIn(flags);
  if (look && !round) {
    const remedy = "save it as .svg, .png or .html, or add --to text";
    throw new XhistError("INVALID_ARGUMENT", `${look} is for a picture, not for ${destination.form}; ${remedy}`);
  }
  const options = look === undefined ? undefined : plotOptionsIn(flags);
  const means = flags.mean === undefined ? undefined : await fillProfile(files, flags, flags.mean, round);
  const h = means?.get("count") ?? (await fill(files, flags, { density: flags.density, round }));
  if (!h.values.some(Boolean)) warn("SUSPECT", "the histogram is empty: no value fell into its bins");
  const summed = flags.weights !== undefined && !flags.density;
  const subject = means ?? (summed ? h.assignAttrs({ long_name: `Sum of ${flags.weights}` }) : h);
  await deliver(drawn(means ?? h, subject, options), destination);
}
