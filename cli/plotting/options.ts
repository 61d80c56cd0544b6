import type { Domain, PictureOptions } from "../../plot/index.js";
import { mustBe } from "../../src/base/index.js";
import { itemsIn, optionalNumber, positionIn } from "../values.js";
import type { PlotFlags } from "./flags.js";

function domainIn(flag: string, text: string | undefined): Domain | undefined {
  if (text === undefined) return undefined;
  const ends = itemsIn(text).map((end) => (end === "" ? null : positionIn(`each end of ${flag}`, end)));
  if (ends.length !== 2) throw mustBe(flag, "FROM,TO, such as -3,33", text);
  return [ends[0], ends[1]];
}

/** The options of `plot` that the flags stand for. */
export function plotOptionsIn(flags: PlotFlags): PictureOptions {
  const { title, log, stack, ratio, errors, theme } = flags;
  const [x, y] = (["x", "y"] as const).map((axis) => ({
    coord: flags[axis],
    domain: domainIn(`--${axis}-domain`, flags[`${axis}Domain`]),
    label: flags[`${axis}Label`],
    scale: flags[`${axis}Scale`],
  }));
  const color = {
    scheme: flags.colorScheme,
    domain: domainIn("--color-domain", flags.colorDomain),
    label: flags.colorLabel,
  };
  return {
    ...{ title, log, stack, ratio, errors, theme, x, y },
    color: Object.values(color).some((value) => value !== undefined) ? color : undefined,
    // The commas of `rgb(0, 114, 178)` part no colours.
    colors: flags.colors?.flatMap((text) => text.split(/,(?![^(]*\))/)).map((colour) => colour.trim()),
    band: optionalNumber("--band", flags.band),
    facet: flags.facet && itemsIn(flags.facet),
    width: optionalNumber("--width", flags.width),
    height: optionalNumber("--height", flags.height),
  };
}
