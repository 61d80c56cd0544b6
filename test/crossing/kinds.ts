// The kinds of axis and of content that every operation is crossed with, each made from raw samples.

import { axis, DataArray, efficiency, histogram2d, profile } from "xhist";

const DAY = 864e5;
const NOLEAP = { units: "days since 2001-01-01", calendar: "noleap" };
/** Eighths, so that values fall on edges too. */
const eighths = (low, high) => (random) => random.int(8 * low, 8 * high) / 8;

/** Each has four bins. `flow` says whether it is filled with flow bins, and `edges` whether it has any. */
export const AXES = {
  closed: { bins: axis.regular(4, 0, 4, { includeLast: true }), draw: eighths(-1, 5) },
  open: { bins: axis.variable([0, 1, 1.5, 3, 4]), draw: eighths(-1, 5) },
  "with flow": { bins: axis.regular(4, 0, 4), draw: eighths(-1, 5), flow: true },
  "closed, with flow": { bins: axis.regular(4, 0, 4, { includeLast: true }), draw: eighths(-1, 5), flow: true },
  integer: { bins: axis.integer(0, 4), draw: (random) => random.int(-1, 5), flow: true },
  circular: { bins: axis.regular(4, 0, 360, { circular: true }), draw: (random) => 15 * random.int(-30, 50) },
  "infinite edge": { bins: axis.variable([-Infinity, 0, 1, 2, Infinity]), draw: eighths(-1, 5) },
  time: {
    bins: axis.time("1971-01", "1971-05", "month"),
    draw: (random) => DAY * random.int(350, 500),
    options: { dtype: "datetime" },
    flow: true,
  },
  "model time": {
    bins: axis.time("2004-01", "2004-05", "month"),
    draw: (random) => random.int(1085, 1230),
    options: { attrs: NOLEAP },
    flow: true,
  },
  category: { bins: axis.category(["a", "b", "c", "d"]), draw: (random) => random.pick([..."abcde"]), flow: true },
};

/** Samples along (run, event): `x` to bin, `k` to bin beside it, a value `y`, a weight `w` and a condition `cut`. */
export function samplesOn({ draw, options }, random) {
  const column = (name, value, own) => {
    const rows = [0, 1].map(() => Array.from({ length: 120 }, value));
    return new DataArray(rows, { dims: ["run", "event"], coords: { run: [10, 20] }, name, ...own });
  };
  return {
    x: column("x", () => draw(random), options),
    k: column("k", () => random.int(0, 1) + 0.5),
    y: column("y", () => random.int(1, 80) / 4),
    w: column("w", () => random.int(1, 12) / 4),
    cut: column("cut", () => random.chance(0.6)),
  };
}

export function mapSamples(samples, change) {
  return Object.fromEntries(Object.entries(samples).map(([name, array]) => [name, change(array)]));
}

export const BESIDE = axis.regular(2, 0, 2, { underflow: false, overflow: false });

function counts({ x, k }, { bins, flow = false, beside = BESIDE }, further = {}) {
  return histogram2d(x, k, { bins: [bins, beside], dims: ["event"], flow, ...further });
}

function means({ x, k, y }, { bins, flow = false, beside = BESIDE }) {
  return profile([x, k], y, { bins: [bins, beside], dims: ["event"], flow });
}

/** Each fills an array with the dims (run, x_bins, k_bins). `adds` says whether its bins add up. */
export const CONTENTS = {
  counts: { adds: true, fill: counts },
  weights: { adds: true, fill: (samples, binning) => counts(samples, binning, { weights: samples.w }) },
  density: { dense: true, fill: (samples, binning) => counts(samples, binning, { density: true }) },
  mean: { fill: (samples, binning) => means(samples, binning).get("mean") },
  ratio: { fill: (samples, binning) => counts(samples, binning, { where: samples.cut }).div(counts(samples, binning)) },
  "running sum": { fill: (samples, binning) => counts(samples, binning).hist.cumulative("x") },
};

/** The same for Datasets, which always pool. */
export const DATASETS = {
  profile: means,
  efficiency: (samples, binning) =>
    efficiency(counts(samples, binning, { where: samples.cut }), counts(samples, binning), { method: "wilson" }),
};
