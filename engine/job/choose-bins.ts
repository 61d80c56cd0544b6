import { type Axis, type BinRule, type Bins, DataArray, type DType, type Range } from "../../core.js";
import { EdgeAxis, toPosition } from "../../src/axis/index.js";
import { sortedQuantile } from "../../src/buffer/index.js";
import { chooseAxis, readInputs, ruleLattice } from "../../src/histogram/index.js";
import type { Extent, Finding, Findings, Moments, Probe } from "../task/probes.js";

/** Work that stops whenever it needs a pass over the data, and goes on with what that found. */
export type Survey<T> = Generator<Probe[], T, Finding[]>;

/** How one variable is to be binned. */
export interface Request {
  readonly name: string;
  readonly dtype: DType;
  readonly bins: Bins | undefined;
  readonly range: Range | null | undefined;
}

/** About how many bins there will be, before any data is seen. */
export function likelyBins({ bins }: Pick<Request, "bins">): number {
  if (typeof bins !== "object") return Number(bins) || 10;
  return ("size" in bins ? bins.size : bins.length) || 10;
}

/** Runs several surveys in step, so that they share their passes. */
export function* together<T>(surveys: readonly Survey<T>[]): Survey<T[]> {
  let steps = surveys.map((survey) => survey.next());
  while (!steps.every(({ done }) => done)) {
    const found = [...(yield steps.flatMap((step) => (step.done ? [] : step.value)))];
    steps = steps.map((step, k) => (step.done ? step : surveys[k].next(found.splice(0, step.value.length))));
  }
  return steps.flatMap((step) => (step.done ? [step.value] : []));
}

/** The axis that `histogram` chooses for data of which these values tell all that matters. */
function axisFor({ name, dtype, bins, range }: Request, values: Findings["labels"]): Axis {
  const exact = values.some((value) => typeof value === "bigint");
  const own: DType = ["string", "datetime", "bool"].includes(dtype)
    ? dtype
    : exact
      ? dtype === "uint64"
        ? dtype
        : "int64"
      : "float64";
  const { samples } = readInputs([new DataArray(values, { dims: ["value"], dtype: own })], {});
  return chooseAxis(bins, range, samples, 0, name, true);
}

/** The value of a given rank, exactly and in bounded memory: each pass narrows it down to the values in one cell. */
function* valueAt(rank: number, variable: number, extent: Extent): Survey<number> {
  let [low, high, below] = [extent.least, extent.most, 0];
  while (low < high) {
    const [cells] = (yield [{ kind: "cells", variable, low, high }]) as Findings["cells"][];
    let at = 0;
    for (; below + cells[at] <= rank; at += 3) below += cells[at];
    [low, high] = [cells[at + 1], cells[at + 2]];
  }
  return low;
}

function* interquartileRange(variable: number, moments: Moments): Survey<number> {
  const places = [0.25, 0.75].map((q) => q * (moments.count - 1));
  const ranks = places.flatMap((place) => [Math.floor(place), Math.ceil(place)]);
  const values = yield* together(ranks.map((rank) => valueAt(rank, variable, moments)));
  const [lower, upper] = places.map((place, k) => sortedQuantile(Float64Array.from(values.slice(2 * k)), 2, place % 1));
  return upper - lower;
}

function ends({ least, most }: Extent): number[] {
  return least <= most ? [least, most] : [];
}

function* byRule(rule: BinRule, request: Request, probe: Probe): Survey<Axis> {
  const [low, high] = [-Number.MAX_VALUE, Number.MAX_VALUE].map((open, k) =>
    toPosition(request.range?.[k] ?? open, "each end of a range"),
  );
  const [extent, moments] = (yield [probe, { ...probe, kind: "moments", low, high }]) as [Extent, Moments];
  const { edges } = axisFor({ ...request, bins: 1 }, ends(extent)) as EdgeAxis;
  const quartiles = rule === "fd" || rule === "auto" ? yield* interquartileRange(probe.variable, moments) : 0;
  const spread = {
    count: moments.count,
    span: moments.most - moments.least,
    centralMoment: (order: 2 | 3): number => (order === 2 ? moments.second : moments.third) / moments.count,
    interquartileRange: (): number => quartiles,
  };
  const { n, start, stop } = ruleLattice(rule, spread, edges[0], edges[1], request.dtype);
  return axisFor({ ...request, bins: n, range: [start, stop] }, []);
}

/** The axis of one variable. Whatever is wrong with the request is refused before the first pass. */
export function* chooseBins(request: Request, variable: number): Survey<Axis> {
  const { bins, range } = request;
  const blind = axisFor(request, []);
  const probe: Probe = { kind: "extent", variable, low: 0, high: 0 };
  if (typeof bins === "string") return yield* byRule(bins as BinRule, request, probe);
  if (!(blind instanceof EdgeAxis)) {
    if (!blind.growth) return blind;
    const [labels] = (yield [{ ...probe, kind: "labels" }]) as Findings["labels"][];
    return axisFor(request, labels);
  }
  const fixed = typeof bins === "object" ? !blind.growth : [0, 1].every((k) => (range?.[k] ?? null) !== null);
  if (fixed) return blind;
  const [extent] = (yield [probe]) as Extent[];
  return axisFor(request, ends(extent));
}
