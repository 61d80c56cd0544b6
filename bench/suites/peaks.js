// Seeded toys with a narrow or weak peak on a flat background, fitted by xhist and by Minuit (python3-iminuit) from the
// truth. This compares the minima that they reach, not their speed.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { fit, pdf } from "xhist/fit";
import { python } from "../fits/python.js";
import { report } from "../measure.js";

const script = fileURLToPath(new URL("../fits/peaks.py", import.meta.url));
const SEEDS = Number(process.env.XHIST_TOYS ?? 1);
const SIZES = (process.env.XHIST_TOY_EVENTS ?? "1e3,3e4,2e5").split(",").map(Number);
const range = [100, 160];
const model = pdf.sum({ s: pdf.gauss("mu", "sigma"), b: pdf.uniform() });

/** Minuit prints its complaints first. */
const lastLine = (output) => String(output).trim().split("\n").at(-1);

function compare(events, sigma, significance, fixed, seed) {
  const s = Math.ceil(significance * Math.sqrt((events / 60) * 2 * Math.sqrt(Math.PI) * sigma) + significance);
  const start = { mu: 125, sigma, s, b: events };
  const x = model.sample(events + s, { params: start, range, seed }).values;
  const ours = fit(x, model, { range, params: { ...start, sigma: { value: sigma, fixed } } });
  const toy = Buffer.from(`${JSON.stringify({ range, start, fixed })}\n`);
  const theirs = JSON.parse(
    lastLine(execFileSync(python, [script], { input: Buffer.concat([toy, Buffer.from(x.toSorted().buffer)]) })),
  );
  if (!ours.converged.item()) return theirs.valid ? "only Minuit converges" : "neither converges";
  if (!theirs.valid) return "only xhist converges";
  const above = ours.nll.item() - theirs.nll;
  return above > 1e-3 ? "xhist is higher" : above < -0.05 ? "xhist is lower" : "same minimum";
}

const OUTCOMES = [
  "same minimum",
  "xhist is lower",
  "xhist is higher",
  "only xhist converges",
  "only Minuit converges",
  "neither converges",
];
const rows = [];
let seed = 0;
for (const events of python === undefined ? [] : SIZES) {
  const row = { events, ...Object.fromEntries(OUTCOMES.map((outcome) => [outcome, 0])) };
  for (const sigma of [1, 0.1, 0.002])
    for (const significance of [2, 3.5, 7])
      for (const fixed of [true, false])
        for (let k = 0; k < SEEDS; k++) row[compare(events, sigma, significance, fixed, ++seed)]++;
  rows.push(row);
}
if (rows.length > 0) report("Narrow and weak peaks", rows);
