import { chiSquareTail, measurement, printable, rounded } from "../src/base/index.js";
import { CONVERGED, type Fitted } from "./solution.js";

const SHOWN_STEPS = 24;

type Errors = readonly (Float64Array | undefined)[];

/** A value and its error, both to the error's second digit. */
function estimateOf({ solutions }: Fitted, errors: Errors, step: number, j: number): [string, string] {
  const { estimate, atLimit } = solutions[step];
  const error = errors[step]?.[j];
  if (estimate === undefined || error === undefined) return ["NaN", "NaN"];
  const value = estimate.x[j];
  if (!(error > 0)) return [String(rounded(value, 6)), atLimit?.[j] ? "at limit" : "fixed"];
  const [own, spread] = measurement(value, error, [error]);
  return [own, spread];
}

function quality({ solutions, ndf }: Fitted, step: number): [string, string][] {
  const { nll = Number.NaN, chi2 = Number.NaN } = solutions[step].estimate ?? {};
  if (Number.isNaN(ndf(step))) return [["nll", nll.toFixed(2)]];
  return [
    ["chi2/ndf", `${chi2.toFixed(1)}/${ndf(step)}`],
    ["p", String(rounded(chiSquareTail(chi2, ndf(step)), 2))],
  ];
}

function table(rows: readonly (readonly string[])[]): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths = cells[0].map((_, c) => cells.reduce((most, row) => Math.max(most, row[c].length), 0));
  return cells.map((row) =>
    row.map((cell, c) => (c === 0 ? cell.padEnd(widths[c]) : cell.padStart(widths[c]))).join("  "),
  );
}

/** A row for each parameter of a single fit, or a row for each step of many. */
export function printFit(fitted: Fitted, errors: Errors): string {
  const { names, steps, solutions } = fitted;
  if (steps.dims.length === 0) {
    const { estimate, status } = solutions[0];
    const summary = quality(fitted, 0).map((pair) => pair.join(" = "));
    const rows = names.map((name, j) => [name, ...estimateOf(fitted, errors, 0, j)]);
    const title = estimate === undefined ? `Fit failed: ${status}` : `Fit ${status}: ${summary.join(", ")}`;
    return [title, ...table([["parameter", "value", "error"], ...rows])].join("\n");
  }
  const converged = solutions.filter(({ estimate }) => estimate !== undefined).length;
  const title = `${converged} of ${steps.count} fits converged`;
  if (steps.count === 0) return title;
  const shown = solutions.slice(0, SHOWN_STEPS);
  const rows = shown.map((_, step) => [
    steps.describe(step),
    ...names.map((_, j) => {
      const [value, error] = estimateOf(fitted, errors, step, j);
      return value === "NaN" ? value : /^\d/.test(error) ? `${value} ± ${error}` : `${value} (${error})`;
    }),
    ...quality(fitted, step).map(([, text]) => text),
  ]);
  const notes = shown.flatMap(({ status }, step) => (status === CONVERGED ? [] : [`${rows[step][0]}: ${status}`]));
  return [
    title,
    ...table([["", ...names, ...quality(fitted, 0).map(([heading]) => heading)], ...rows]),
    ...(steps.count > SHOWN_STEPS ? [`… and ${steps.count - SHOWN_STEPS} more`] : []),
    ...notes.map(printable),
  ].join("\n");
}
