// What the options `x`, `y` and `color` do to a ruler.

import { isDate, mustBe, show, XhistError } from "../../src/base/index.js";
import { checkNoYear } from "../../src/time/index.js";
import type { AxisOptions, Domain } from "../options.js";
import type { Ruler } from "./figure.js";

/** The option `x`, `y` or `color`, which knows which it is. */
export interface Control extends AxisOptions {
  readonly name: string;
}

export function controlOf(name: string, options: AxisOptions | undefined): Control {
  return { ...options, name };
}

function positionOf(end: Domain[number], { time, domain }: Ruler, argument: string): number | undefined {
  if (end === null) return undefined;
  if (time?.dates) checkNoYear(end, ...domain);
  if (typeof end === "number" && Number.isFinite(end)) return end;
  if (time && typeof end === "string") return time.value(time.parse(end, argument).start);
  if (time && isDate(end) && !Number.isNaN(end.getTime())) return time.value(time.fromDate(end.getTime()));
  throw mustBe(argument, time ? "a date or null" : "a finite number or null", end);
}

/** The type of scale that is asked for, or the usual one. */
export function typeOf({ name, scale }: Control, usual: Ruler["type"], { time, names }: Partial<Ruler>): Ruler["type"] {
  if (scale === "log" && (time || names))
    throw new XhistError(
      "INVALID_ARGUMENT",
      `${name} shows ${time ? "dates" : "categories"}, which have no log scale; leave that out`,
    );
  return scale ?? usual;
}

/** A ruler with the label and the ends that are asked for. */
export function controlled(ruler: Ruler, { name, label = ruler.label, domain }: Control): Ruler {
  if (domain === undefined) return { ...ruler, label };
  if (ruler.names)
    throw new XhistError(
      "INVALID_ARGUMENT",
      `${name} shows categories, which have no domain; select or order them in the array`,
    );
  const [from, to] = domain.map((end, k) => positionOf(end, ruler, `each end of ${name}.domain`) ?? ruler.domain[k]);
  if (from === to || (from > to && domain.includes(null)))
    throw new XhistError("INVALID_ARGUMENT", `${name}.domain ${show(domain)} leaves nothing between its ends`);
  if (ruler.type === "log" && !(from > 0 && to > 0))
    throw mustBe(`${name}.domain`, "positive on a log scale", [...domain]);
  return { ...ruler, label, domain: [from, to], inner: undefined };
}
