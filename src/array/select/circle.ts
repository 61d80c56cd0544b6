// Labels that run around a circle, such as longitudes.

import { firstAbove, mustBe, printable, show, warn, XhistError } from "../../base/index.js";
import { comparable, showLabels } from "../labels.js";
import { Variable } from "../variable.js";
import type { SelOptions } from "./finder.js";
import { LabelIndex } from "./label-index.js";
import { orderOfPresent, sortedOrder } from "./order.js";

/** Finds labels modulo a whole turn. */
export class CircleFinder {
  readonly #dim: string;
  readonly #labels: Variable;
  readonly #turn: number;
  readonly #options: SelOptions;
  /** Adding a turn rounds, so labels this near are equal. */
  readonly #slack: number;

  constructor(dim: string, labels: Variable, turn: number, options: SelOptions) {
    if (!comparable(labels.dtype, "float64"))
      throw mustBe(`the labels of ${show(dim)}, to wrap,`, "numbers", labels.dtype);
    [this.#dim, this.#labels, this.#turn, this.#options] = [dim, labels, turn, options];
    this.#slack = turn * (labels.dtype === "float32" ? 2 ** -23 : 2 ** -46);
  }

  /** How far one goes upwards from `from` to reach `to`. */
  #upwards(from: number, to: number): number {
    const rest = (to - from) % this.#turn;
    const way = rest < 0 ? rest + this.#turn : rest;
    return way <= this.#slack || way >= this.#turn - this.#slack ? 0 : way;
  }

  #number(label: unknown): number {
    if (typeof label === "bigint" || Number.isFinite(label)) return Number(label);
    throw mustBe(`a label of ${show(this.#dim)}, which wraps,`, "a finite number", label);
  }

  /** The one position of each label. Of two labels a whole turn apart, the one that was asked for is taken. */
  findEach(given: Variable): Int32Array {
    const labels = this.#labels.floats();
    const angles = labels.map((label) => this.#upwards(0, label));
    const order = orderOfPresent(Variable.along(this.#dim, angles));
    const sorted = Float64Array.from(order, (i) => angles[i]);
    const { method, tolerance = Infinity } = this.#options;
    return new Int32Array(given.size).map((_, i) => {
      const label = this.#number(given.at(i));
      const distance = (position: number): number => {
        const [up, down] = [this.#upwards(label, labels[position]), this.#upwards(labels[position], label)];
        return method === "ffill" ? down : method === "bfill" ? up : Math.min(up, down);
      };
      const rank = firstAbove(sorted, this.#upwards(0, label));
      const [best] = [-2, -1, 0, 1]
        .map((step) => order[(rank + step + 2 * order.length) % order.length])
        .sort((a, b) => distance(a) - distance(b) || Math.abs(labels[a] - label) - Math.abs(labels[b] - label));
      if (distance(best) <= (method ? tolerance : 0)) return best;
      const remedy = method ? `the tolerance is ${tolerance}` : 'try { method: "nearest" }';
      throw new XhistError(
        "NOT_FOUND",
        `${show(this.#dim)} has no label ${label}, modulo ${this.#turn}, among ${showLabels(this.#labels)}; ${remedy}`,
      );
    });
  }

  /** The labels that one meets on the way up from the start to the stop, in that order. */
  between(ends: readonly (Variable | undefined)[], step: number): Int32Array {
    const labels = this.#labels.floats();
    const { keys } = LabelIndex.of(this.#labels);
    const [start, stop] = [keys[0], keys.at(-1)].map((open, k) => this.#number(ends[k]?.at(0) ?? open ?? 0));
    const whole = Math.abs(stop - start) >= this.#turn - this.#slack;
    const ways = labels.map((label) => this.#upwards(start, label));
    // With both 0 and 360 among the labels, a whole turn from 0 ends on the second.
    for (let i = 0; whole && i < ways.length; i++)
      if (ways[i] === 0 && labels[i] > start && labels.includes(start)) ways[i] = this.#turn;
    const reach = whole ? Infinity : this.#upwards(start, stop) + this.#slack;
    const met = sortedOrder(Variable.along(this.#dim, ways)).filter((i) => ways[i] <= reach);
    return (step < 0 ? met.reverse() : met).filter((_, i) => i % step === 0);
  }
}

/** A slice takes its ends in either order, but one from 330 to 40 degrees east was hardly meant as the rest of the globe. */
export function warnOfLongitudes(
  dim: string,
  labels: Variable,
  [start, stop]: readonly (Variable | undefined)[],
): void {
  const isLongitude = /^lon(gitude)?$/i.test(dim) || /^degrees?_?e(ast)?$/i.test(String(labels.attrs.units));
  const [from, to] = [start?.at(0) ?? Number.NaN, stop?.at(0) ?? Number.NaN].map(Number);
  if (!isLongitude || !(from > to) || LabelIndex.of(labels).direction !== 1) return;
  warn(
    "ASSUMED",
    `the slice of ${show(dim)} from ${from} to ${to} takes the labels from ${to} to ${from}; to go east from ${from}, add { wrap: { ${printable(dim)}: 360 } }`,
  );
}
