import type { Domain, PngOptions } from "../../plot/index.js";
import { itemsIn, optionalNumber, rangeIn } from "../values.js";
import type { PictureFlags, PlotFlags } from "./flags.js";

function domainIn(flag: string, text: string | undefined): Domain | undefined {
  if (text === undefined) return undefined;
  const [from, to] = rangeIn(text, flag);
  return [from, to];
}

/** The options of `plot` that the flags stand for. */
export function plotOptionsIn(flags: PictureFlags & Pick<PlotFlags, "x" | "y">): Omit<PngOptions, "format"> {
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
    pixelRatio: optionalNumber("--pixel-ratio", flags.pixelRatio),
  };
}
