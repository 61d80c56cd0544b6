// Fits beside Minuit with NumPy (python3-iminuit). Minuit's times leave out starting Python and reading the data.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { binned, templates, unbinned } from "../fits/jobs.js";
import { python } from "../fits/python.js";
import { median, race, report } from "../measure.js";

const script = fileURLToPath(new URL("../fits/minuit.py", import.meta.url));

const rows = [];
for (const make of [binned, unbinned, templates]) {
  const { title, parameter, run, peer } = make();
  const input = JSON.stringify(peer);
  let [ours, theirs] = [];
  const contenders = { xhist: () => (ours = run()) };
  if (python !== undefined) contenders.minuit = () => (theirs = JSON.parse(execFileSync(python, [script], { input })));
  for (let warmup = 0; warmup < 3; warmup++) run();
  const times = await race(contenders, { rounds: 3, warmups: 0 });
  if (ours.converged.values.includes(0)) throw new Error(`${title}: a fit failed\n${ours}`);
  const row = { fit: title, "xhist (ms)": times.xhist };
  if (theirs !== undefined) {
    const [values, errors] = [ours.values, ours.errors].map((dataset) => dataset.get(parameter).values);
    const typical = (difference) =>
      median(theirs.answers.map((answer, k) => Math.abs(difference(answer, k)) / errors[k]));
    row["Minuit (ms)"] = times.minuit;
    row["times faster"] = times.minuit / times.xhist;
    row["median difference in value (σ)"] = typical(({ value }, k) => value - values[k]);
    row["in error (σ)"] = typical(({ error }, k) => error - errors[k]);
  }
  rows.push(row);
}
report("Fits", rows);
