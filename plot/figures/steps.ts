import type { DataArray } from "../../core.js";
import type { FitResult } from "../../fit/index.js";
import { XhistError } from "../../src/base/index.js";
import { checkPanels, joinTitles, partsAlong, selector } from "../model/series.js";
import { formatMeasurement, formatNumber } from "../model/wording.js";
import type { FigureOptions } from "../options.js";

/** One of the fits in a result. */
export interface Step {
  readonly title: string | undefined;
  readonly converged: boolean;
  /** This step's part of any of the result's arrays. */
  pick(array: DataArray): DataArray;
}

/** The steps that `sel` leaves, each of which will get so many panels. */
export function stepsOf(result: FitResult, { sel }: FigureOptions, panels: number): Step[] {
  const select = selector(sel, result.nll.dims);
  const chosen = select(result.nll);
  if (chosen.size === 0) throw new XhistError("INVALID_ARGUMENT", "there is nothing to plot: the fit has no steps");
  checkPanels(chosen.size * panels);
  let places: { title?: string; at: [string, number][] }[] = [{ at: [] }];
  for (const dim of chosen.dims) {
    const parts = partsAlong(chosen, dim, false);
    places = places.flatMap(({ title, at }) =>
      parts.map(([name, i]): (typeof places)[number] => ({ title: joinTitles(title, name), at: [...at, [dim, i]] })),
    );
  }
  return places.map(({ title, at }) => {
    const pick = (array: DataArray): DataArray =>
      select(array).isel(Object.fromEntries(at.filter(([dim]) => array.dims.includes(dim))));
    return { title, pick, converged: pick(result.converged.astype("uint8")).item() === 1 };
  });
}

/** How well a step fits, if that is known. */
export function verdict({ chi2, ndf, status }: FitResult, { pick, converged }: Step): string | undefined {
  if (!converged) return "the fit failed";
  const [value, freedom] = [chi2, ndf].map((array) => pick(array).item());
  const goodness = Number.isFinite(value) ? `χ²/ndf = ${value.toFixed(1)}/${formatNumber(freedom)}` : undefined;
  const doubted = pick(status.ne("converged").astype("uint8")).item() === 1;
  return joinTitles(goodness, doubted ? "in doubt: see the fit's status" : undefined);
}

/** The values of some parameters in one step, in words. */
export function estimates(result: FitResult, step: Step, names: readonly string[]): string[] {
  return (step.converged ? names : []).map((name) => {
    const [value, error] = [result.values, result.errors].map((all) => step.pick(all.get(name)).item());
    const remark = error === 0 ? " (fixed)" : Number.isNaN(error) ? " (at a limit)" : "";
    return `${name} = ${formatMeasurement(value, error)}${remark}`;
  });
}
