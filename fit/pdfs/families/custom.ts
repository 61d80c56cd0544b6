import { mustBe, unknownName } from "../../../src/base/index.js";
import { Stencil } from "../../numerics/differences.js";
import { evenlySpaced } from "../../numerics/grid.js";
import { jetLength } from "../../numerics/jet.js";
import { refineMarks, visitNodes } from "../../numerics/quadrature.js";
import type { ParameterValues } from "../../parameters.js";
import {
  type Block,
  binByBin,
  type Curve,
  type Places,
  type Range,
  type Setting,
  type Shape,
  store,
} from "../shape.js";

/** A density at `x`, given the parameters by name. It need not be normalized. */
export type Density = (x: number, params: ParameterValues) => number;

/** Where to look for a density when neither data nor a finite range says where it is. */
const OCTAVES: readonly number[] = Array.from({ length: 241 }, (_, k) => Math.sinh((k - 120) / 6) / 1024);

/** How much a change of height counts beside one of shape: enough to keep a step small where only the height moves. */
const HEIGHT_WEIGHT = 0.03;

/** At how many places a density is searched for narrow features, once for each fit. */
const SCANNED = 2 ** 15;

function marksOf({ range: [low, high], places }: Setting): number[] {
  const nearData = [...new Set(places?.marks)];
  const origin = [low, high].find(Number.isFinite) ?? 0;
  const bounded = Number.isFinite(high - low);
  const spread = bounded
    ? evenlySpaced(low, high, 33)
    : nearData.length > 1
      ? []
      : OCTAVES.map((mark) => origin + mark);
  return [...new Set([...spread, ...nearData])].sort((a, b) => a - b);
}

/** Many places, evenly spread within each gap between the marks. */
function scanOf(marks: readonly number[]): Float64Array {
  const each = Math.ceil(SCANNED / (marks.length - 1));
  const places = new Float64Array(each * (marks.length - 1));
  for (let gap = 0, at = 0; gap < marks.length - 1; gap++) {
    const step = (marks[gap + 1] - marks[gap]) / each;
    for (let k = 0; k < each; k++) places[at++] = marks[gap] + (k + 0.5) * step;
  }
  return places;
}

/**
 * A stencil, with a factor for each point that keeps the density at one height. The height cancels in the end, and if
 * it changes far faster than the shape, as that of exp(−x/τ) does far from 0, it would drown the shape in rounding.
 */
function levelledStencil(
  args: readonly number[],
  probe: (point: readonly number[]) => number[],
): { stencil: Stencil; factors: number[] } {
  const heightOf = (values: readonly number[]): number => values.reduce((sum, value) => sum + Math.abs(value), 0) || 1;
  const height = heightOf(probe(args));
  const stencil = new Stencil(args, (point) => {
    const values = probe(point);
    const own = heightOf(values);
    return [...values.map((value) => value / own), (HEIGHT_WEIGHT * own) / height];
  });
  return { stencil, factors: stencil.points.map((point) => height / heightOf(probe(point)) || 1) };
}

/** A shape from the user's function, integrated and differentiated numerically. */
export function customShape(names: readonly string[], density: Density): Shape {
  const named = (args: readonly number[]): ParameterValues =>
    Object.fromEntries(names.map((name, k) => [name, args[k]]));
  // A misspelt name is the usual cause of a NaN.
  const strict: ProxyHandler<ParameterValues> = {
    get(params: ParameterValues, name: string | symbol): unknown {
      if (typeof name === "symbol" || name in params) return Reflect.get(params, name);
      throw unknownName("parameter", name, "the custom pdf", names);
    },
  };
  const call = (x: number, params: ParameterValues): number => {
    const value = density(x, params);
    if (typeof value !== "number") throw mustBe("the result of a custom pdf", "a number", value);
    if (Number.isNaN(value)) density(x, new Proxy(params, strict));
    return value;
  };

  /** What the scan found, for each use of the shape in a pdf, and for the last arguments and range. */
  const scanned = new WeakMap<Range, readonly number[]>();
  let last: { readonly key: string; readonly marks: readonly number[] } | undefined;

  /** Marks that let quadrature see every feature that the data, the scan or a parameter's own value lies on. */
  function featuresOf(args: readonly number[], setting: Setting): number[] {
    const { range, places } = setting;
    const here = named(args);
    // A fraction of 0 or 1 hides a feature from the density, but not from its derivatives.
    const nudged = named(args.map((value) => (value === 0 ? 1e-3 : value === 1 ? 1 - 1e-3 : value)));
    const hidden = args.some((value) => value === 0 || value === 1);
    const integrand = hidden
      ? (x: number): number => call(x, here) + (call(x, nudged) || 0)
      : (x: number): number => call(x, here);
    const marks = marksOf(setting);
    if (!scanned.has(range)) {
      const key = String([args, range]);
      const grid = Number.isFinite(range[1] - range[0]) ? marksOf({ ...setting, places: undefined }) : marks;
      const scan = (): number[] => refineMarks(integrand, range, grid, [scanOf(grid)]).filter((x) => !grid.includes(x));
      if (last?.key !== key) last = { key, marks: scan() };
      scanned.set(range, last.marks);
    }
    const known = [...new Set([...marks, ...(scanned.get(range) ?? [])])].sort((a, b) => a - b);
    return refineMarks(integrand, range, known, [Float64Array.from(args).sort(), ...(places ? [places.events] : [])]);
  }

  /** The last marks for each data set, since a fit often comes back to the same arguments. */
  const recent = new WeakMap<Places, { readonly key: string; readonly marks: readonly number[] }>();

  function curve(args: readonly number[], setting: Setting): Curve {
    const { places, range } = setting;
    const key = String([args, range]);
    const known = places && recent.get(places);
    const marks = known?.key === key ? known.marks : featuresOf(args, setting);
    if (places) recent.set(places, { key, marks });
    const probes = marks
      .slice(1)
      .map((mark, k) => (mark + marks[k]) / 2)
      .filter((x) => x > setting.range[0] && x < setting.range[1]);
    const probe = (point: readonly number[]): number[] => {
      const params = named(point);
      return probes.map((x) => call(x, params));
    };
    const { stencil, factors } = setting.derive ? levelledStencil(args, probe) : { stencil: undefined, factors: [1] };
    const points = (stencil?.points ?? [args]).map(named);
    const values = new Float64Array(points.length);
    const terms = new Float64Array(jetLength(names.length));
    const write = (block: Block, i: number): void => {
      stencil?.differentiate(values, terms);
      store(stencil === undefined ? values : terms, 0, block, i);
    };
    const integrand = (x: number): number => call(x, points[0]);
    const accumulate = (x: number, weight: number): void => {
      for (let k = 0; k < points.length; k++) values[k] += weight * factors[k] * call(x, points[k]);
    };
    return {
      density(x: Float64Array, count: number, block: Block): void {
        for (let i = 0; i < count; i++) {
          for (let k = 0; k < points.length; k++) values[k] = factors[k] * call(x[i], points[k]);
          write(block, i);
        }
      },
      integrals: binByBin((low: number, high: number, block: Block, i: number): void => {
        values.fill(0);
        if (!visitNodes(integrand, low, high, marks, accumulate)) values.fill(Number.NaN);
        write(block, i);
      }),
    };
  }

  return { kind: "custom", argumentNames: names, positive: [], form: "flat", signed: true, curve };
}
