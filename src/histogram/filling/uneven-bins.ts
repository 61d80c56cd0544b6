import type { Lattice } from "../../axis/index.js";
import { show, warn } from "../../base/index.js";
import { DATE_PARTS } from "../../time/index.js";

/** For a part of a date: the default bins put two months in some and one in the others, which looks like a season. */
export function warnIfUneven(name: string, { n, start, stop }: Lattice): void {
  if (!DATE_PARTS.some((part) => part === name)) return;
  if (!Number.isInteger(start) || !Number.isInteger(stop) || (stop - start + 1) % n === 0) return;
  const remedy = `for one each, give bins: axis.integer(${start}, ${stop + 1})`;
  warn("SUSPECT", `the default bins hold unequal numbers of the values of ${show(name)}; ${remedy}`);
}
