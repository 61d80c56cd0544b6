import { XhistError } from "../../core.js";
import { show } from "../../src/base/index.js";
import { evenlySpaced } from "../numerics/grid.js";
import { Jet } from "../numerics/jet.js";
import { describeValues } from "../parameters.js";
import type { Argument, Formula } from "./formula.js";
import { type Cells, countOf, type Part, type Region, ShapePart } from "./part.js";
import { ProductPart } from "./product.js";
import { BLOCK, type Places, type Range } from "./shape.js";

/** About how many points a scan for a negative density takes, with several variables. */
const SCANNED = 4096;

/** A grid of points over some ranges. */
function gridOver(spans: readonly Range[]): Cells {
  const side = spans.length === 1 ? BLOCK : Math.max(Math.floor(SCANNED ** (1 / spans.length)), 2);
  const variables = spans.map(([low, high], v) => {
    const places = evenlySpaced(low, high, side);
    const x = new Float64Array(Math.min(side ** spans.length, SCANNED));
    return { x: x.map((_, i) => places[Math.floor(i / side ** v) % side]), binned: false };
  });
  return { ...variables[0], variables };
}

/** A pdf over a range of each variable, with room to evaluate it. */
export class Mixture {
  readonly formula: Formula;
  readonly ranges: readonly Range[];
  /** One for each term. */
  readonly parts: readonly Part[];
  /** The integral over the range: the sum of the yields, or 1. */
  total: Jet = Jet.of(0, Number.NaN);

  constructor(formula: Formula, ranges: readonly Range[]) {
    this.formula = formula;
    this.ranges = ranges;
    this.parts = formula.terms.map((term) => {
      const shapes = term.shapes.map((shape, v) => new ShapePart(shape, formula.parameters, ranges[v]));
      return shapes.length === 1 ? shapes[0] : new ProductPart(shapes);
    });
  }

  /** Takes a value for each parameter. Returns false if the pdf cannot be normalized with those. */
  bind(values: readonly number[], derive: boolean, places: readonly Places[] = []): boolean {
    const { parameters, terms } = this.formula;
    const size = derive ? parameters.length : 0;
    const jetOf = (arg: Argument): Jet => {
      const index = typeof arg === "string" ? parameters.indexOf(arg) : -1;
      return Jet.of(size, typeof arg === "string" ? values[index] : arg, index);
    };
    this.total = Jet.of(size, 0);
    return this.parts.every((part, k) => {
      let weight: Jet | undefined;
      for (const { args, rest } of terms[k].factors) {
        const factor = rest
          ? args.reduce((left: Jet, arg) => left.add(jetOf(arg), -1), Jet.of(size, 1))
          : jetOf(args[0]);
        weight = weight?.mul(factor) ?? factor;
      }
      weight ??= Jet.of(size, 1);
      this.total = this.total.add(weight);
      return part.bind(values, weight, places);
    });
  }

  /** Makes `total` the integral over a part of the range. A pdf without yields is normalized to 1 there instead. */
  narrowTo(region: Region): void {
    const { size } = this.total;
    const within = this.parts.reduce(
      (sum, { shapes, coefficient }) =>
        sum.add(shapes.reduce((product, shape, v) => product.mul(shape.within(region[v], size)), coefficient)),
      Jet.of(size, 0),
    );
    if (this.formula.extended) this.total = within;
    else for (const part of this.parts) part.coefficient = part.coefficient.div(within);
  }

  /**
   * The density at each point or the integral over each bin, of the whole pdf or of one component. With the position
   * of a `variable`, the cells are its alone, and the others are summed over.
   */
  amounts(cells: Cells, component?: string, variable?: number): Float64Array {
    const amounts = new Float64Array(countOf(cells));
    for (const [k, whole] of this.parts.entries()) {
      if (component !== undefined && this.formula.terms[k].component !== component) continue;
      const part = variable === undefined ? whole : whole.shapes[variable];
      const coefficient = whole.shapes.reduce(
        (rest, shape) => (part.shapes.includes(shape) ? rest : rest / shape.coefficient.value),
        whole.coefficient.value,
      );
      const { logScale, rows } = part.block;
      for (let start = 0; start < amounts.length; start += BLOCK) {
        const count = Math.min(BLOCK, amounts.length - start);
        part.fill(cells, start, count);
        for (let i = 0; i < count; i++)
          amounts[start + i] += coefficient * rows[0][i] * Math.exp(logScale[i] - part.logNorm);
      }
    }
    return amounts;
  }

  /** Whether some arguments make one of its shapes negative. */
  get hasSignedShape(): boolean {
    return this.parts.some(({ shapes }) => shapes.some(({ shape }) => shape.signed));
  }

  /** Whether the density could be negative anywhere. */
  get signed(): boolean {
    return this.hasSignedShape || this.parts.some(({ coefficient }) => coefficient.value < 0);
  }

  /** A place within `spans` where the density is negative, if a scan finds one. */
  negativeAt(spans: readonly Range[]): number[] | undefined {
    if (!this.signed) return undefined;
    const grid = gridOver(spans);
    const densities = this.amounts(grid);
    const noise = 1e-12 * densities.reduce((most, value) => (value > most && value < Infinity ? value : most), 0);
    const at = densities.findIndex((density) => density < -noise);
    return at < 0 ? undefined : grid.variables?.map(({ x }) => x[at]);
  }
}

/** The error for a pdf that cannot serve: it is negative at `place`, or without one, it cannot be normalized. */
export function invalidPdf(
  { formula, ranges }: Mixture,
  values: readonly number[],
  place?: readonly number[],
): XhistError {
  const given = describeValues(formula.parameters, values);
  const fault =
    place === undefined
      ? `has no positive, finite integral over ${ranges.map(show).join(" × ")} with ${given}: it is negative, undefined or unbounded`
      : `is negative at ${place.map((x) => Number(x.toPrecision(6))).join(", ")} with ${given}`;
  return new XhistError("INVALID_ARGUMENT", `the pdf ${fault}; change its parameters or the range`);
}
