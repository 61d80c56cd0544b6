import { rounded } from "../../src/base/index.js";
import { type Minimum, minimise } from "../minimise.js";
import { evenlySpaced } from "../numerics/grid.js";
import { isFree, type Problem } from "../objective.js";
import { describeValues } from "../parameters.js";
import type { ShapeLikelihood } from "./likelihood.js";
import { excessesIn } from "./starts/excess.js";
import { BESIDE, confined, errorOf, hasLeft, isUnconfined, type Peak, peaksOf, WEAK } from "./starts/peaks.js";
import { completed, type Task } from "./task.js";

/** Another minimum is a rival if its NLL is less than this higher: it lies within the likelihood's interval of 2σ. */
const MARGIN = 2;
/** It is another one if it lies more standard errors away than this. */
const APART = 3;
/** How many of the clearest excesses are followed, for each weak peak. */
const FOLLOWED = 5;
/** The window that shows a Gaussian peak best is this many of its widths. */
const WINDOW = 2.8;
const MOST_CELLS = 2 ** 17;

/** The minimum that a search has chosen, and those that its first starts led to. */
export interface Found {
  readonly minimum: Minimum;
  readonly minima: readonly Minimum[];
}

/** A minimum, and why its peaks may be other than they seem. */
export interface Judged {
  readonly minimum: Minimum;
  readonly doubt?: string;
}

/** A peak's significance, judged by how well its place is known. That also heeds constraints, and peaks that share it. */
function firmness(minimum: Minimum, { place, width }: Peak): number {
  return (Math.SQRT2 * width) / errorOf(minimum, place);
}

/**
 * Where the descents end that put a peak on the other excesses in the data, and whether each is a minimum. Its width
 * stays near the one that it has or was given, since a spike on any one event is infinitely likely.
 */
function elsewhere(
  { task, problem, minimum }: { task: Task; problem: Problem; minimum: Minimum },
  likelihood: ShapeLikelihood,
  peak: Peak,
  given: Peak,
): { end: Minimum; stands: boolean }[] {
  const { place, spread, amount, width } = peak;
  const widths = [width, given.width || width];
  const scope = isFree(problem, spread) ? BESIDE : 1;
  const narrowest = Math.max(Math.min(...widths) / scope, problem.lower[spread] || 0);
  const widest = Math.min(Math.max(...widths) * scope, problem.upper[spread] || Infinity);
  const [from, to] = likelihood.sample.span;
  const [low, high] = [Math.max(from, problem.lower[place] - widest), Math.min(to, problem.upper[place] + widest)];
  const cells = Math.min(Math.ceil((3 * (high - low)) / (WINDOW * narrowest)), MOST_CELLS);
  if (!(cells > 1)) return [];
  const excesses = excessesIn(likelihood, completed(task, minimum.x), {
    edges: evenlySpaced(low, high, cells + 1),
    windows: [WINDOW * narrowest, WINDOW * widest],
    // A window sees only a part of what a fitted peak gains.
    least: Math.max(firmness(minimum, peak) ** 2 / 2 - MARGIN, 1) / 2,
    count: FOLLOWED,
  });
  const near = confined(problem, [
    [spread, narrowest, widest],
    [amount, 0, Infinity],
  ]);
  const whole = likelihood.workspace.mixture.formula.extended ? likelihood.sample.total : 1;
  return excesses.map(({ mean, deviation, share }) => {
    const start = minimum.x.with(place, mean);
    if (spread >= 0) start[spread] = deviation;
    if (amount >= 0) start[amount] = share * whole;
    const end = minimise(near, start);
    return { end, stands: isUnconfined(end, problem, near) };
  });
}

function doubtOf(finding: string): string {
  return `the peak is weak, and ${finding}; fix or limit its position and width`;
}

/** How a rival compares, and the value that parameter `j` has there. */
function describeRival({ parameters }: Task, minimum: Minimum, rival: Minimum, j: number, value: number): string {
  const [rise, at] = [rival.value - minimum.value, describeValues([parameters[j].name], [value])];
  return `the NLL is ${rounded(Math.abs(rise), 2)} ${rise < 0 ? "lower" : "higher"} at ${at}`;
}

/** A peak may also shrink onto a few events where it is. Says so if another start gave only wider ones, and fits as well. */
function widerRival(task: Task, { minimum, minima }: Found): string | undefined {
  const narrowest = ({ x }: Minimum): Peak | undefined =>
    peaksOf(task.likelihoods, completed(task, x))
      .filter(({ spread }) => spread >= 0)
      .sort((a, b) => a.width - b.width)[0];
  for (const other of minima) {
    if (other === minimum || other.outcome !== "minimum" || other.value >= minimum.value + MARGIN) continue;
    const [own, theirs] = [minimum, other].map(narrowest);
    if (own && theirs && theirs.width > BESIDE * own.width)
      return doubtOf(describeRival(task, minimum, other, own.spread, theirs.width));
  }
  return undefined;
}

/**
 * A weak peak is one of many fluctuations, each with a minimum of its own. This looks at the others. A peak that is
 * beside the user's start stays there, and any other takes the best place; either way a rival is reported.
 */
export function weighRivals(task: Task, problem: Problem, { minimum: found, minima }: Found): Judged {
  if (found.outcome !== "minimum") return { minimum: found };
  let judged: Judged = { minimum: found };
  for (const likelihood of task.likelihoods.flatMap(({ projections }) => projections)) {
    for (const [k, given] of peaksOf([likelihood], task.given).entries()) {
      const peakAt = ({ x }: Minimum): Peak => peaksOf([likelihood], completed(task, x))[k];
      let { minimum } = judged;
      const { place, spread } = given;
      if (!isFree(problem, place) || firmness(minimum, peakAt(minimum)) >= WEAK) continue;
      const others = elsewhere({ task, problem, minimum }, likelihood, peakAt(minimum), given);
      const ends = [minimum, ...others.map(({ end }) => end)].sort((a, b) => a.value - b.value);
      if (Number.isNaN(given.centre) || hasLeft(given, peakAt(minimum))) {
        for (const { end, stands } of others) if (stands && end.value < minimum.value - 1e-6) minimum = end;
      }
      const isApart = ({ x }: Minimum): boolean =>
        [place, spread].some((j) => isFree(problem, j) && Math.abs(x[j] - minimum.x[j]) > APART * errorOf(minimum, j));
      const rival = ends.find((end) => end.value < minimum.value + MARGIN && isApart(end));
      const finding = hasLeft(given, peakAt(minimum))
        ? `has left its start at ${describeValues([task.parameters[place].name], [given.centre])}`
        : rival && describeRival(task, minimum, rival, place, rival.x[place]);
      judged = { minimum, doubt: judged.doubt ?? (finding && doubtOf(finding)) };
    }
  }
  return { ...judged, doubt: judged.doubt ?? widerRival(task, { minimum: judged.minimum, minima }) };
}
