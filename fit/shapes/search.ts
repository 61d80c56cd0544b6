import type { XhistError } from "../../core.js";
import { type Minimum, minimise, reachedBottom } from "../minimise.js";
import { type Problem, withinLimits } from "../objective.js";
import { firstFault, pdfFault } from "./faults.js";
import { ShapeLikelihood } from "./likelihood.js";
import { estimateStarts } from "./starts/estimate.js";
import { movesToExcess } from "./starts/excess.js";
import { clarity, minimaNearby } from "./starts/nearby.js";
import { completed, pose, type Task } from "./task.js";

/** How far the likelihood of condensed events may be from that of all, for a search on them to count. */
const FAITHFUL = 0.05;
/** A peak of fewer standard errors than these may be stepped over, or may have other minima beside it. */
const [WEAK, FAINT]: number[] = [8, 4];

function better(a: Minimum, b: Minimum): Minimum {
  if ((a.outcome === "minimum") !== (b.outcome === "minimum")) return a.outcome === "minimum" ? a : b;
  return b.value < a.value - 1e-6 || (a.outcome === "impossible" && b.outcome !== "impossible") ? b : a;
}

/**
 * The same, where `a` came from the user's start. A minimum above the place that it reached is no answer, unless it ran
 * away and `b` lies below the start. Down a spike, there may have been a faint minimum on the way, so `b` must be clear.
 */
function noWorse(task: Task, atStart: () => number, a: Minimum, b: Minimum): Minimum {
  const { likelihoods } = task;
  if (!(b.value > a.value + 1e-6)) return better(a, b);
  if (reachedBottom(a) || b.outcome !== "minimum" || !(b.value < atStart())) return a;
  const isNegative = (likelihood: ShapeLikelihood): boolean =>
    likelihood.bind(completed(task, a.x)) && likelihood.workspace.mixture.signed;
  return likelihoods.some(isNegative) || clarity(likelihoods, b.x, b) >= FAINT ? b : a;
}

function startsFrom(task: Task, problem: Problem, known: Float64Array): Float64Array[] {
  const projections = task.likelihoods.flatMap((likelihood) => likelihood.projections);
  return estimateStarts(known, task.parameters, projections, problem.objective);
}

/** The lowest minimum that some starts lead to, and the start that did. */
function descend(problem: Problem, starts: readonly Float64Array[]): { minimum: Minimum; start: Float64Array } {
  const minima = starts.map((start) => minimise(problem, start));
  const minimum = minima.reduce(better);
  return { minimum, start: starts[minima.indexOf(minimum)] };
}

/** The result of `descend`, or where its peaks are not clear, the best that a closer look finds. */
function lookHarder(
  { likelihoods }: Task,
  problem: Problem,
  starts: readonly Float64Array[],
  { minimum, start }: ReturnType<typeof descend>,
): Minimum {
  if (clarity(likelihoods, start, minimum) >= WEAK) return minimum;
  const crept = starts.map((each) => minimise(problem, each, "creeping")).reduce(better, minimum);
  if (clarity(likelihoods, start, crept) >= FAINT) return crept;
  return minimaNearby(likelihoods, problem, start).reduce(better, crept);
}

function explore(task: Task, problem: Problem, starts: readonly Float64Array[]): Minimum {
  const { parameters, given, likelihoods } = task;
  const started = parameters.some(({ fixed }, j) => !fixed && !Number.isNaN(given[j]));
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
  return minimum;
}

/**
 * The best minimum of a task, or why its pdf cannot start. With many events it searches among condensed ones, and needs
 * only the last steps on all; but where those cannot tell the pdf's features apart, it starts again on all.
 */
export function search(task: Task, problem: Problem): Minimum | XhistError {
  const { likelihoods } = task;
  const scouts = likelihoods.map(({ workspace, sample }) => new ShapeLikelihood(workspace, sample.condensed));
  const condensed = scouts.some(({ sample }, k) => sample !== likelihoods[k].sample);
  const scouted = condensed ? { ...task, likelihoods: scouts } : task;
  const scouting = condensed ? pose(scouted) : problem;
  const starts = startsFrom(scouted, scouting, task.given);
  const invalid = firstFault(likelihoods, completed(task, starts[0]), pdfFault);
  if (invalid !== undefined) return invalid;
  const rough = explore(scouted, scouting, starts);
  if (!condensed) return rough;

  const agree = (x: Float64Array, value: number = problem.objective.value(x)): boolean =>
    Math.abs(scouting.objective.value(x) - value) < FAITHFUL;
  const polished = minimise(problem, rough.x);
  const placed = task.parameters.some(({ fixed }, j) => !fixed && !Number.isNaN(task.given[j]));
  if (agree(polished.x, polished.value) && (!placed || agree(withinLimits(problem, starts[0])))) return polished;
  const again = descend(problem, placed ? starts : starts.slice(0, 1));
  return better(polished, placed ? lookHarder(task, problem, starts, again) : again.minimum);
}
