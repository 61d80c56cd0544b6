import { intervalOf } from "./grid.js";

const ORDER = 8;
const TOLERANCE = 1e-11;
/** The share of the integral that a feature between the nodes may hold, and still be passed over. */
const OVERLOOKED = 1e-8;
const MAX_SPLITS = 20_000;
const MAX_DOUBLINGS = 200;

/** The Gauss-Legendre nodes and weights on [0, 1], by Newton's method on the Legendre polynomial. */
const GAUSS: readonly { readonly node: number; readonly weight: number }[] = Array.from({ length: ORDER }, (_, i) => {
  let x = Math.cos((Math.PI * (i + 0.75)) / (ORDER + 0.5));
  let slope = 1;
  for (let round = 0; round < 8; round++) {
    let [before, value] = [1, x];
    for (let n = 2; n <= ORDER; n++) [before, value] = [value, ((2 * n - 1) * x * value - (n - 1) * before) / n];
    slope = (ORDER * (x * value - before)) / (x * x - 1);
    x -= value / slope;
  }
  return { node: (1 - x) / 2, weight: 1 / ((1 - x * x) * slope * slope) };
});

const NODES: Float64Array = Float64Array.from(GAUSS, ({ node }) => node);

type Integrand = (x: number) => number;

interface Panel {
  readonly low: number;
  readonly high: number;
  readonly area: number;
}

function panel(integrand: Integrand, low: number, high: number): Panel {
  let sum = 0;
  for (const { node, weight } of GAUSS) sum += weight * integrand(low + node * (high - low));
  return { low, high, area: sum * (high - low) };
}

function magnitude(panels: readonly Panel[]): number {
  return panels.reduce((sum, { area }) => sum + Math.abs(area), 0);
}

/** Adds ever wider panels from `start` outwards, until they hold nothing. Returns whether they came to that. */
function addTail(integrand: Integrand, panels: Panel[], start: number, firstStep: number): boolean {
  for (let k = 0, from = start, step = firstStep; k < MAX_DOUBLINGS; k++, from += step, step *= 2) {
    const next = panel(integrand, Math.min(from, from + step), Math.max(from, from + step));
    panels.push(next);
    if (Math.abs(next.area) <= 1e-17 * magnitude(panels)) return true;
  }
  return false;
}

/**
 * Splits the range into panels until the integral settles and `suits` each, and hands those over. `marks` are two or
 * more rising places around which the function may change fast. Returns false if the integral does not settle.
 */
function settle(
  integrand: Integrand,
  [low, high]: readonly number[],
  marks: readonly number[],
  take: (halves: readonly Panel[]) => void,
  suits?: (half: Panel, scale: number) => boolean,
): boolean {
  const breaks = [low, ...marks.filter((mark) => mark > low && mark < high), high].filter(Number.isFinite);
  const pending = breaks.slice(1).map((end, k) => panel(integrand, breaks[k], end));
  const step = (marks[marks.length - 1] - marks[0]) / marks.length;
  if (low === -Infinity && !addTail(integrand, pending, breaks[0], -step)) return false;
  if (high === Infinity && !addTail(integrand, pending, breaks[breaks.length - 1], step)) return false;
  let scale = magnitude(pending);
  for (let splits = 0, whole = pending.pop(); whole !== undefined; whole = pending.pop()) {
    const middle = (whole.low + whole.high) / 2;
    const halves = [panel(integrand, whole.low, middle), panel(integrand, middle, whole.high)];
    const error = Math.abs(halves[0].area + halves[1].area - whole.area);
    if (!Number.isFinite(error) || splits++ > MAX_SPLITS + marks.length) return false;
    scale = Math.max(scale, magnitude(halves));
    const narrow = whole.high - whole.low <= 1e-13 * Math.abs(middle);
    if (narrow || (error <= TOLERANCE * scale && (!suits || halves.every((half) => suits(half, scale))))) take(halves);
    else pending.push(...halves);
  }
  return true;
}

/**
 * Finds nodes and weights that integrate a function, and visits each, so that its derivatives can share them.
 * `marks` are two or more rising places around which it may change fast. Returns false if the integral does not settle.
 */
export function visitNodes(
  integrand: Integrand,
  low: number,
  high: number,
  marks: readonly number[],
  visit: (x: number, weight: number) => void,
): boolean {
  return settle(integrand, [low, high], marks, (halves) => {
    for (const { low: from, high: to } of halves) {
      for (const { node, weight } of GAUSS) visit(from + node * (to - from), weight * (to - from));
    }
  });
}

/** The divided differences of a function at the nodes of a panel. */
function differencesOn(integrand: Integrand, { low, high }: Panel): Float64Array {
  const differences = NODES.map((node) => integrand(low + node * (high - low)));
  for (let order = 1; order < ORDER; order++) {
    for (let k = ORDER - 1; k >= order; k--)
      differences[k] = (differences[k] - differences[k - 1]) / (NODES[k] - NODES[k - order]);
  }
  return differences;
}

/** Whether the polynomial with these differences comes within `allowed` of the function at a place in its panel. */
function predicts(
  integrand: Integrand,
  { low, high }: Panel,
  differences: Float64Array,
  x: number,
  allowed: number,
): boolean {
  const t = (x - low) / (high - low);
  let value = differences[ORDER - 1];
  for (let k = ORDER - 2; k >= 0; k--) value = value * (t - NODES[k]) + differences[k];
  const miss = Math.abs(integrand(x) - value);
  return !(miss > allowed && miss < Infinity);
}

/**
 * The marks, with as many more as it takes for the nodes to see all that the function does at `witnesses`, which are
 * rising lists of places. A narrow line between the nodes would otherwise pass unseen.
 */
export function refineMarks(
  integrand: Integrand,
  range: readonly number[],
  marks: readonly number[],
  witnesses: readonly Float64Array[],
): number[] {
  const suits = (half: Panel, scale: number): boolean => {
    const { low, high } = half;
    const differences = differencesOn(integrand, half);
    const allowed = (OVERLOOKED * scale) / (high - low);
    // The tail of a line in the next panel shows only at their common end.
    for (const end of [low, high])
      if (end > range[0] && end < range[1] && !predicts(integrand, half, differences, end, allowed)) return false;
    for (const places of witnesses) {
      for (let i = intervalOf(places, low); i < places.length && places[i] < high; i++)
        if (places[i] > low && !predicts(integrand, half, differences, places[i], allowed)) return false;
    }
    return true;
  };
  const refined = new Set(marks);
  const outermost = [
    marks[0],
    marks[marks.length - 1],
    ...witnesses.flatMap((own) => [...own.slice(0, 1), ...own.slice(-1)]),
  ];
  const within = [Math.max(range[0], Math.min(...outermost)), Math.min(range[1], Math.max(...outermost))];
  if (within[0] < within[1]) settle(integrand, within, marks, ([lower]) => refined.add(lower.low), suits);
  return [...refined].sort((a, b) => a - b);
}
