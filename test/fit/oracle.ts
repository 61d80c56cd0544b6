// Likelihoods written straight from their definitions, and numerical calculus to check fits against them.
import { expect } from "vitest";
import { DataArray, type Dataset } from "xhist";
import type { FitResult } from "xhist/fit";

export type Values = Record<string, number>;

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** The scalar variables of a Dataset. */
export function read(dataset: Dataset): Values {
  return Object.fromEntries(Object.entries(dataset.dataVars).map(([name, array]) => [name, array.item()]));
}

/** A histogram of x with bins of width 1 from 0. */
export function bins(counts: readonly number[], variances?: readonly number[]): DataArray {
  const attrs = { bin_type: "Variable", right_edge: counts.length, underflow: 0, overflow: 0 };
  const x_bins = new DataArray([...counts.keys()], { dims: ["x_bins"], attrs });
  return new DataArray(counts, { dims: ["x_bins"], coords: { x_bins }, name: "x_histogram", variances });
}

export function simpson(f: (x: number) => number, low: number, high: number, panels = 2000): number {
  const h = (high - low) / panels;
  let total = 0;
  for (let k = 0; k < panels; k++) total += f(low + k * h) + 4 * f(low + (k + 0.5) * h) + f(low + (k + 1) * h);
  return (total * h) / 6;
}

export function invert(matrix: readonly (readonly number[])[]): number[][] {
  const rows = matrix.map((row, i) => [...row, ...row.map((_, j) => Number(i === j))]);
  for (const i of rows.keys()) {
    const pivot = rows[i].map((value) => value / rows[i][i]);
    for (const k of rows.keys()) rows[k] = k === i ? pivot : rows[k].map((value, j) => value - rows[k][i] * pivot[j]);
  }
  return rows.map((row) => row.slice(matrix.length));
}

/** The Newton step and the inverse Hessian of `nll` at `at`, by differences of a hundredth of each `scales`. */
export function curvature(nll: (p: Values) => number, at: Values, scales: Values) {
  const names = Object.keys(scales);
  const moved = (...steps: [string, number][]): number => {
    const p = { ...at };
    for (const [name, sign] of steps) p[name] += sign * 0.003 * scales[name];
    return nll(p);
  };
  const gradient = names.map((a) => (moved([a, 1]) - moved([a, -1])) / (0.006 * scales[a]));
  const hessian = names.map((a) =>
    names.map((b) => {
      const corners = [1, -1].flatMap((i) => [1, -1].map((j) => i * j * moved([a, i], [b, j])));
      return sum(corners) / (0.006 ** 2 * scales[a] * scales[b]);
    }),
  );
  const covariance = invert(hessian);
  return { covariance, step: covariance.map((row) => sum(row.map((value, j) => value * gradient[j]))) };
}

/** Checks that a fit sits at the minimum of `nll`, with its value and its inverse Hessian. `extra` are further parameters. */
export function expectMinimumOf(
  result: FitResult,
  nll: (p: Values) => number,
  extra: Values = {},
  tolerance = 2e-3,
): void {
  expect(result.status.item()).toBe("converged");
  const errors = Object.fromEntries(Object.entries(read(result.errors)).filter(([, error]) => error > 0));
  const at = { ...read(result.values), ...extra };
  const scales = { ...errors, ...Object.fromEntries(Object.keys(extra).map((name) => [name, 0.05])) };
  const { covariance, step } = curvature(nll, at, scales);
  expect(result.nll.item()).toBeCloseTo(nll(at), 4);
  for (const [i, scale] of Object.values(scales).entries()) expect(Math.abs(step[i] / scale)).toBeLessThan(tolerance);
  const names = Object.keys(errors);
  for (const [i, parameter] of names.entries()) {
    for (const [j, parameter_2] of names.entries()) {
      const found = result.covariance.sel({ parameter, parameter_2 }).item();
      expect(Math.abs(found - covariance[i][j]) / (errors[parameter] * errors[parameter_2])).toBeLessThan(tolerance);
    }
  }
}

export function poisson(n: number, nu: number): number {
  return nu - n - (n > 0 ? n * Math.log(nu / n) : 0);
}
