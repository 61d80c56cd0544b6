// Seeded toys with a narrow or weak peak on a flat background, fitted by xhist and by Minuit (python3-iminuit) from the
// truth. This compares the minima that they reach, not their speed.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { fit, pdf } from "xhist/fit";
import { python } from "../fits/python.js";
import { report } from "../measure.js";

const script = fileURLToPath(new URL("../fits/peaks.py", import.meta.url));
const SEEDS = Number(process.env.XHIST_TOYS ?? 1);
const FIRST_SEED = Number(process.env.XHIST_TOY_SEED ?? 1);
const SIZES = (process.env.XHIST_TOY_EVENTS ?? "1e3,3e4,2e5").split(",").map(Number);
const range = [100, 160];
const model = pdf.sum({ s: pdf.gauss("mu", "sigma"), b: pdf.uniform() });

/** Minuit prints its complaints first. */
const lastLine = (output) => String(output).trim().split("\n").at(-1);

function toy(events, sigma, significance, fixed, seed) {
  const s = Math.ceil(significance * Math.sqrt((events / 60) * 2 * Math.sqrt(Math.PI) * sigma) + significance);
  const start = { mu: 125, sigma, s, b: events };
  return { start, fixed, x: model.sample(events + s, { params: start, range, seed }).values };
}

function minuit(toys) {
  const parts = toys.flatMap(({ start, fixed, x }) => [
    Buffer.from(`${JSON.stringify({ range, start, fixed, count: x.length })}\n`),
    Buffer.from(x.toSorted().buffer),
  ]);
  return JSON.parse(lastLine(execFileSync(python, [script], { input: Buffer.concat(parts) })));
}

function compare({ start, fixed, x }, theirs) {
  const ours = fit(x, model, { range, params: { ...start, sigma: { value: start.sigma, fixed } } });
  if (!ours.converged.item()) return theirs.valid ? "only Minuit converges" : "neither converges";
  if (!theirs.valid) return "only xhist converges";
  const above = ours.nll.item() - theirs.nll;
  if (above > 1e-3) return ours.status.item() === "converged" ? "higher, in silence" : "higher, and says so";
  return above < -0.05 ? "xhist is lower" : "same minimum";
}

const OUTCOMES = [
  "same minimum",
  "xhist is lower",
  "higher, and says so",
  "higher, in silence",
  "only xhist converges",
  "only Minuit converges",
  "neither converges",
];
const rows = [];
let seed = FIRST_SEED;
for (const events of python === undefined ? [] : SIZES) {
  const row = { events, ...Object.fromEntries(OUTCOMES.map((outcome) => [outcome, 0])) };
  for (const sigma of [1, 0.1, 0.002]) {
    for (const significance of [2, 3.5, 7]) {
      for (const fixed of [true, false]) {
        const toys = Array.from({ length: SEEDS }, () => toy(events, sigma, significance, fixed, seed++));
        for (const [k, theirs] of minuit(toys).entries()) row[compare(toys[k], theirs)]++;
      }
    }
  }
  rows.push(row);
}
if (rows.length > 0) report("Narrow and weak peaks", rows);
