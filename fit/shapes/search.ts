import type { XhistError } from "../../core.js";
import { type Minimum, minimise, reachedBottom } from "../minimise.js";
import { type Problem, withinLimits } from "../objective.js";
import { firstFault, pdfFault } from "./faults.js";
import { ShapeLikelihood } from "./likelihood.js";
import { type Found, type Judged, weighRivals } from "./rivals.js";
import { scoutOf } from "./scout.js";
import { estimateStarts } from "./starts/estimate.js";
import { movesToExcess } from "./starts/excess.js";
import { minimaNearby } from "./starts/nearby.js";
import { clarity, FAINT, hasLeft, peaksOf, WEAK } from "./starts/peaks.js";
import { completed, isStarted, pose, type Task } from "./task.js";

/** How far the likelihood of condensed events may be from that of all, for a search on them to count. */
const FAITHFUL = 0.05;
/** The iterations on all the events that a search gets which has failed on the condensed ones. */
const SECOND_OPINION = 8;

function better(a: Minimum, b: Minimum): Minimum {
  if ((a.outcome === "minimum") !== (b.outcome === "minimum")) return a.outcome === "minimum" ? a : b;
  return b.value < a.value - 1e-6 || (a.outcome === "impossible" && b.outcome !== "impossible") ? b : a;
}

/**
 * The same, where `a` came from the user's start. A minimum above the place that it reached is no answer, unless it ran
 * away and `b` lies below the start. A faint `b` will not do if it has left the start, or if `a` went down a spike, on
 * the way to which there may have been a faint minimum.
 */
function noWorse(task: Task, atStart: () => number, a: Minimum, b: Minimum): Minimum {
  const { likelihoods, given } = task;
  if (!(b.value > a.value + 1e-6)) return better(a, b);
  if (reachedBottom(a) || b.outcome !== "minimum" || !(b.value < atStart())) return a;
  if (clarity(likelihoods, b.x, b) >= FAINT) return b;
  const isNegative = (likelihood: ShapeLikelihood): boolean =>
    likelihood.bind(completed(task, a.x)) && likelihood.workspace.mixture.signed;
  const peaks = peaksOf(likelihoods, completed(task, b.x));
  const left = peaksOf(likelihoods, given).some((peak, k) => hasLeft(peak, peaks[k]));
  return likelihoods.some(isNegative) && !left ? b : a;
}

function startsFrom(task: Task, problem: Problem, known: Float64Array): Float64Array[] {
  const projections = task.likelihoods.flatMap((likelihood) => likelihood.projections);
  return estimateStarts(known, task.parameters, projections, problem.objective);
}

/** The minima that some starts lead to, the lowest of them, and the start that led to that. */
function descend(problem: Problem, starts: readonly Float64Array[]): Found & { start: Float64Array } {
  const minima = starts.map((start) => minimise(problem, start));
  const minimum = minima.reduce(better);
  return { minimum, minima, start: starts[minima.indexOf(minimum)] };
}

/** The result of `descend`, or where its peaks are not clear, the best that a closer look finds. */
function lookHarder(
  { likelihoods }: Task,
  problem: Problem,
  starts: readonly Float64Array[],
  { minimum, start }: ReturnType<typeof descend>,
): Minimum {
  // Nothing shows whether a custom peak has left its start, so it must be clearer to be trusted.
  const isCustom = likelihoods.some(({ workspace }) => workspace.numerical.length > 0);
  if (clarity(likelihoods, start, minimum) >= (isCustom ? WEAK : FAINT)) return minimum;
  const crept = starts.map((each) => minimise(problem, each, "creeping")).reduce(better, minimum);
  if (clarity(likelihoods, start, crept) >= FAINT) return crept;
  return minimaNearby(likelihoods, problem, start).reduce(better, crept);
}

function explore(task: Task, problem: Problem, starts: readonly Float64Array[]): Found {
  const { parameters, given, likelihoods } = task;
  const started = isStarted(task);
  const atStart = (): number => problem.objective.value(withinLimits(problem, starts[0]));
  const choose = (a: Minimum, b: Minimum): Minimum => (started ? noWorse(task, atStart, a, b) : better(a, b));
  const projections = likelihoods.flatMap((likelihood) => likelihood.projections);
  const first = descend(problem, starts);
  let minimum = started ? lookHarder(task, problem, starts, first) : first.minimum;
  if (started && first.minimum.outcome !== "minimum") {
    const fixed = given.map((value, j) => (parameters[j].fixed ? value : Number.NaN));
    minimum = choose(minimum, descend(problem, startsFrom(task, problem, fixed)).minimum);
  }
  for (const likelihood of projections) {
    const moves = movesToExcess(likelihood, given, completed(task, minimum.x));
    const moved = moves.map((known) => startsFrom(task, problem, known)[0]);
    if (moved.length > 0) minimum = choose(minimum, descend(problem, moved).minimum);
  }
  return { minimum, minima: first.minima };
}

/**
 * The best minimum of a task, or why its pdf cannot start. With many events it searches among condensed ones, and needs
 * only the last steps on all; but where those cannot tell the pdf's features apart, it starts again on all.
 */
export function search(task: Task, problem: Problem): Judged | XhistError {
  const { likelihoods } = task;
  const few = likelihoods.map(({ workspace, sample }) => new ShapeLikelihood(workspace, sample.condensed));
  const condensed = few.some(({ sample }, k) => sample !== likelihoods[k].sample);
  const scouted = condensed ? { ...task, likelihoods: few } : task;
  const scouting = condensed ? pose(task, undefined, likelihoods.map(scoutOf)) : problem;
  const starts = startsFrom(scouted, scouting, task.given);
  const invalid = firstFault(likelihoods, completed(task, starts[0]), pdfFault);
  if (invalid !== undefined) return invalid;
  const { minimum: rough, doubt } = weighRivals(task, scouting, explore(scouted, scouting, starts));
  if (!condensed) return { minimum: rough, doubt };

  const agree = (x: Float64Array, value: number = problem.objective.value(x)): boolean =>
    Math.abs(scouting.objective.value(x) - value) < FAITHFUL + 1e-9 * Math.abs(value);
  const failed = !reachedBottom(rough) && agree(rough.x);
  const polished = minimise(problem, rough.x, "bold", failed ? SECOND_OPINION : undefined);
  const ended = failed && !reachedBottom(polished) ? rough : polished;
  const started = isStarted(task);
  if (agree(ended.x, ended.value) && (!started || agree(withinLimits(problem, starts[0]))))
    return { minimum: ended, doubt };
  const again = descend(problem, started ? starts : starts.slice(0, 1));
  const best = better(ended, started ? lookHarder(task, problem, starts, again) : again.minimum);
  return weighRivals(task, problem, { minimum: best, minima: again.minima });
}
