const ORDER = 8;
const TOLERANCE = 1e-11;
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
    if (!Number.isFinite(error) || splits++ > MAX_SPLITS) return false;
    scale = Math.max(scale, magnitude(halves));
    if (error > TOLERANCE * scale && whole.high - whole.low > 1e-13 * Math.abs(middle)) {
      pending.push(...halves);
      continue;
    }
    for (const { low: from, high: to } of halves) {
      for (const { node, weight } of GAUSS) visit(from + node * (to - from), weight * (to - from));
    }
  }
  return true;
}
