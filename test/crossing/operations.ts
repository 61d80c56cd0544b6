// For each operation, what it must give. A check gets a scene, and either holds or meets a refusal or a warning.

import { expect } from "vitest";
import { axis, axisOf, concat, DataArray, Dataset, merge, slice, tag } from "xhist";
import { openDataArray, openDataset, toBytes } from "xhist/io";
import { expectClose } from "../generate.js";
import { CONTENTS, mapSamples } from "./kinds.js";

/** The same values and, unless `got` says that it has lost them, the same errors. */
export function expectSame(got, want) {
  if (want instanceof Dataset) {
    for (const [name, array] of Object.entries(want.dataVars)) expectSame(got.get(name), array);
    return;
  }
  const own = got.transpose(...want.dims);
  expect(own.shape).toEqual(want.shape);
  expectClose(own.values, want.values, 1e-9);
  if (want.variances && got.attrs.bin_errors !== "unknown")
    expectClose(own.variances ?? own.values, want.variances, 1e-9);
}

const first = (result) => (result instanceof Dataset ? Object.values(result.dataVars)[0] : result);
const hasFlow = (array) => array.sizes.x_bins > axisOf(array, "x").size;
const edgesOf = (h) => Array.from(axisOf(first(h), "x").edges ?? [0, 1, 2, 3, 4]);

/** The result is what its own axis gives when it is filled from the raw samples. */
function expectRefilled({ fill, samples }, result, own = samples) {
  expectSame(result, fill(own, { bins: axisOf(first(result), "x"), flow: hasFlow(first(result)) }));
}

/** The result has some of the bins, as they were, and their edges say which. A part of a circle wraps nothing. */
function expectCut({ h, fill, samples, adds, kind }, result, start, stop) {
  const real = (array) => array.hist.removeFlow();
  expectSame(real(result), real(h).isel({ x_bins: slice(start, stop) }));
  if (adds) expectRefilled({ fill }, result, kind.bins.circular ? withX(samples, (x) => (x + 720) % 360) : samples);
}

/** A refill in which k tells nothing apart. */
function withoutK({ fill, samples, kind }) {
  const beside = axis.regular(1, 0, 1, { underflow: false, overflow: false });
  return fill({ ...samples, k: samples.k.mul(0).rename("k") }, { ...kind, beside }).isel({ k_bins: 0 });
}

const withX = (samples, change) => ({ ...samples, x: samples.x.map(change).rename("x") });
const halves = ({ samples, fill, kind }) =>
  [slice(0, 50), slice(50, null)].map((event) =>
    fill(
      mapSamples(samples, (own) => own.isel({ event })),
      kind,
    ),
  );

/** A statistic of amounts, which depends on their shares alone, so a density has that of its counts. */
function statistic(take) {
  return ({ h, amounts }) => expectSame(take(h.hist), take(amounts.hist));
}

/** What tells of the bins alone, and so is the same for every content. */
function aboutBins(take) {
  return ({ h, samples, kind }) => expect(take(h.hist)).toEqual(take(CONTENTS.counts.fill(samples, kind).hist));
}

/** The sums over each bin of x, for one run and one bin of k, straight from the samples. */
function naive({ samples, kind, h, weighted }, power = 1) {
  const [bins, sums] = [axisOf(h, "x"), [0, 0, 0, 0]];
  const { x, k, w } = mapSamples(samples, (own) => own.isel({ run: 0 }).values);
  for (let i = 0; i < x.length; i++) {
    const bin = bins.index(x[i]);
    if (k[i] < 1 && bin >= 0 && bin < kind.bins.size) sums[bin] += weighted ? w[i] ** power : 1;
  }
  return sums;
}

const sum = (values) => values.reduce((a, b) => a + b, 0);
const corner = (array) => array.isel({ run: 0, k_bins: 0 });

/** The methods of `.hist`. */
export const METHODS = {
  variables: aboutBins((hist) => hist.variables),
  bins: aboutBins((hist) => hist.bins("x").toArray()),
  edges: aboutBins((hist) => hist.edges("x").toArray()),
  centers: aboutBins((hist) => hist.centers("x").toArray()),
  widths: aboutBins((hist) => hist.widths("x").toArray()),
  areas: aboutBins((hist) => hist.areas().toArray()),
  rebinFactors: aboutBins((hist) => hist.rebinFactors("x")),
  isNormalized: ({ h, dense = false }) => expect(h.hist.isNormalized()).toBe(dense),

  rebin: [
    (scene) => expectRefilled(scene, scene.h.hist.rebin(2, "x")),
    (scene) => expectRefilled(scene, scene.h.hist.rebin({ groups: [1, 3] }, "x")),
    (scene) => expectRefilled(scene, scene.h.hist.rebin(edgesOf(scene.h).toSpliced(1, 1), "x")),
  ],
  project: (scene) => expectSame(scene.h.hist.project("x"), withoutK(scene)),
  restrict: (scene) => expectCut(scene, scene.h.hist.restrict(...edgesOf(scene.h).filter((_, i) => i % 2), "x"), 1, 3),
  removeFlow: (scene) => expectCut(scene, scene.h.hist.removeFlow(), 0, 4),
  foldFlow: (scene) => {
    const result = scene.h.hist.foldFlow();
    const edges = edgesOf(scene.h);
    const inside = (x) => (hasFlow(first(scene.h)) ? Math.min(Math.max(x, edges[0]), edges[3]) : x);
    const x = new DataArray(scene.samples.x.values.map(inside), {
      ...scene.kind.options,
      dims: ["run", "event"],
      shape: [2, 120],
      name: "x",
    });
    // A density keeps the total that it was divided by.
    const gain = scene.dense ? result.hist.integral({ width: true }) : undefined;
    if (gain)
      expectClose(result.div(gain).values, scene.fill({ ...scene.samples, x }, { bins: scene.kind.bins }).values, 1e-9);
    else expectRefilled(scene, result, { ...scene.samples, x });
  },
  select: [
    (scene) => expectCut(scene, scene.h.hist.select({ x: slice(1, 3) }), 1, 3),
    (scene) => expectCut(scene, scene.h.hist.select({ x: slice(2, null) }), 2, 4),
    (scene) => expectRefilled(scene, scene.h.hist.select({ x: slice(null, null, tag.rebin(2)) })),
    (scene) => expectSame(scene.h.hist.select({ k: slice(null, null, tag.sum) }), withoutK(scene)),
  ],
  assign: ({ h }) => {
    const result = h.hist.assign({ x: 1 }, 0);
    expectSame(result.hist.select({ x: 2 }), h.hist.select({ x: 2 }));
    expect(result.hist.select({ x: 1 }).values.every((value) => value === 0)).toBe(true);
    expect(result.attrs.bin_content).toBe(h.attrs.bin_content);
  },
  scale: (scene) =>
    expectRefilled(
      scene,
      scene.h.hist.scale(4, "x"),
      withX(scene.samples, (x) => 4 * x),
    ),
  applyFunc: (scene) =>
    expectRefilled(
      scene,
      scene.h.hist.applyFunc((x) => Number(x) + 8, "x"),
      withX(scene.samples, (x) => Number(x) + 8),
    ),
  normalize: (scene) => {
    const [areas, masses] = [scene.h.hist.areas({ flow: false }), scene.amounts.hist.removeFlow()];
    const want = masses.div(areas).values.map((value, i) => value / masses.sum(["x_bins", "k_bins"]).values[i >> 3]);
    expectClose(scene.h.hist.normalize().hist.removeFlow().values, want, 1e-9);
  },
  cumulative: (scene) => {
    const [got, sums] = [corner(scene.h.hist.removeFlow().hist.cumulative("x")).values, naive(scene)];
    const scale = scene.dense ? got[3] / sum(sums) : 1;
    expectClose(
      got,
      sums.map((_, i) => scale * sum(sums.slice(0, i + 1))),
      1e-9,
    );
  },

  mean: (scene) => {
    const [sums, centers] = [naive(scene), scene.h.hist.centers({ variable: "x", flow: false }).values];
    const average = (value) => sum(sums.map((own, i) => own * value(centers[i]))) / sum(sums);
    const [sine, cosine] = [Math.sin, Math.cos].map((wave) => average((x) => wave((x * Math.PI) / 180)));
    const { circular, binType } = scene.kind.bins;
    const want = circular ? ((Math.atan2(sine, cosine) * 180) / Math.PI + 360) % 360 : average((x) => x);
    const exact = binType === "Integer" ? sum(sums.map((own, i) => own * i)) / sum(sums) : want;
    expectClose(corner(scene.h.hist.mean("x")).values, [exact], 1e-9);
  },
  var: statistic((hist) => hist.var("x")),
  std: statistic((hist) => hist.std("x")),
  skew: statistic((hist) => hist.skew("x")),
  kurtosis: statistic((hist) => hist.kurtosis("x")),
  entropy: statistic((hist) => hist.entropy("x")),
  correlation: statistic((hist) => hist.correlation()),
  mutualInformation: statistic((hist) => hist.mutualInformation()),
  moment: statistic((hist) => hist.moment(2, "x")),
  median: statistic((hist) => hist.median("x")),
  quantile: statistic((hist) => hist.quantile([0.13, 0.77], "x")),
  interval: statistic((hist) => hist.interval(0.57, "x")),
  cdf: statistic((hist) => hist.cdf(hist.edges({ variable: "x", flow: false }).values[2], "x")),
  pdf: statistic((hist) => hist.pdf(hist.edges({ variable: "x", flow: false }).values[2], "x")),
  mode: ({ h }) => {
    const own = corner(h).hist.removeFlow();
    const heights =
      own.hist.isNormalized() || h.attrs.bin_content || !axisOf(h, "x").edges ? own : own.div(own.hist.widths());
    const bin = axisOf(h, "x").index(own.hist.mode().values[0]);
    expect(heights.values[Math.min(bin, 3)]).toBe(heights.max().item());
  },
  profile: ({ h, amounts }) => {
    const inner = (array) => array.hist.removeFlow().isel({ x_bins: slice(1, 3) });
    const sums = inner(h.attrs.bin_content === "cumulative" ? h : amounts);
    const want = sums.mul(sums.hist.centers("k")).sum("k_bins").div(sums.sum("k_bins"));
    expectClose(inner(h.hist.profile("x")).values, want.values, 1e-9);
  },
  sample: statistic((hist) => hist.sample(5, { variable: "x", seed: 1 })),
  bayesianEdges: (scene) => {
    const edges = corner(scene.h).hist.bayesianEdges();
    expectSame(edges, corner(scene.amounts).hist.bayesianEdges());
  },
  integral: (scene) => {
    const got = corner(scene.h.hist.integral({ variables: ["x"], width: scene.dense ?? false })).item();
    const total = scene.dense ? scene.amounts.hist.integral().values[0] : 1;
    expectClose([got], [sum(naive(scene)) / total], 1e-9);
  },
  effectiveEntries: (scene) => {
    const want = sum(naive(scene)) ** 2 / sum(naive(scene, 2));
    expectClose(corner(scene.h.hist.effectiveEntries("x")).values, [want], 1e-9);
  },
  variances: ({ h }) => expectClose(h.hist.variances().values, h.variances ?? h.values),
  errors: ({ h }) => expectClose(h.hist.errors().values, (h.variances ?? h.values).map(Math.sqrt)),
  lookup: ({ h, kind }) => {
    const x = kind.bins.edges ? edgesOf(h)[2] : "c";
    expectSame(h.hist.lookup({ x, k: 0.5 }), h.hist.select({ x: 2, k: 0 }));
  },
  toRecords: ({ h }) =>
    expectClose(
      h.hist.toRecords().map(({ value }) => value),
      h.values,
    ),
};

/** Other names for methods. */
export const SYNONYMS = {
  remove_flow: "removeFlow",
  apply_func: "applyFunc",
  is_normalized: "isNormalized",
  ppf: "quantile",
};

/** Whatever `again` gives still knows what it holds: it rebins as `h` does, or is refused as `h` is. */
function expectKept(scene, again, cut = false) {
  expectSame(again, scene.h);
  const traits = (h) => {
    const { edges, labels, underflow, overflow, includeLast, circular, time } = axisOf(first(h), "x");
    return JSON.stringify([
      edges ? [...edges] : labels,
      underflow,
      overflow,
      includeLast,
      cut || circular,
      time?.attrs,
    ]);
  };
  expect(traits(again)).toBe(traits(scene.h));
  const rebinned = (h) => {
    try {
      return Array.from(first(h.hist.select({ k: slice(null, null, tag.sum) })).values, (value) =>
        value.toPrecision(9),
      );
    } catch ({ code }) {
      return code;
    }
  };
  expect(rebinned(again)).toEqual(rebinned(scene.h));
}

const saved = (format) => async (scene) => {
  const bytes = await toBytes(scene.h, { format });
  expectKept(scene, await (scene.h instanceof Dataset ? openDataset : openDataArray)(bytes));
};

/** What takes arrays and Datasets alike. */
export const JOINS = {
  merge: (scene) => expectSame(merge(halves(scene)), scene.h),
  "merge along a kept dim": (scene) =>
    expectSame(
      merge(
        [[1], [0]].map((run) => scene.h.isel({ run })),
        { join: "outer" },
      ),
      scene.h,
    ),
  ...Object.fromEntries(["arrow", "netcdf", "parquet", "zarr"].map((format) => [`a save as ${format}`, saved(format)])),
};

export const ARITHMETIC = {
  concat: (scene) =>
    expectKept(
      scene,
      concat(
        [[0], [1]].map((run) => scene.h.isel({ run })),
        "run",
      ),
    ),
  "concat along the bins": (scene) =>
    expectKept(
      scene,
      concat(
        [slice(0, 2), slice(2, null)].map((x_bins) => scene.h.isel({ x_bins })),
        "x_bins",
      ),
      true,
    ),
  isel: (scene) => expectCut(scene, scene.h.hist.removeFlow().isel({ x_bins: slice(1, 3) }), 1, 3),
  "mul and div": (scene) => expectKept(scene, scene.h.mul(3).div(3)),
  "neg and transpose": (scene) => expectKept(scene, scene.h.neg().transpose().neg().transpose()),
  "add and sub": (scene) => {
    const [a, b] = halves(scene);
    const variances = (h) => h.hist.variances().values;
    expectClose(
      a.sub(b).hist.variances().values,
      variances(a).map((own, i) => own + variances(b)[i]),
      1e-9,
    );
    if (scene.adds) expectSame(a.add(b), scene.h);
    else expect(a.add(b).attrs.bin_content).toBe(scene.h.attrs.bin_content);
  },
  "what loses errors": ({ h }) => {
    for (const lost of [h.clip(0, null), h.map((value) => value)])
      expect(() => lost.hist.errors()).toThrow(/lost its variances.*give it `variances`/);
  },
};
