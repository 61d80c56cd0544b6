// Random chains of methods, each beside the same chain in xarray.

import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { corr, cov, DataArray, slice } from "xhist";
import { dice } from "../generate.js";
import { describeWithPython, python, scratch } from "../io/fixtures.js";
import { trials } from "../needs.js";

const file = scratch();
const py = (value) =>
  JSON.stringify(value)
    .replace(/\btrue\b/g, "True")
    .replace(/\bfalse\b/g, "False");
const labelsOf = (a, dim) => Array.from(a.coords[dim].values);
const isSorted = (labels) =>
  [1, -1].some((sign) => labels.every((label, i) => i === 0 || sign * (label - labels[i - 1]) > 0));
const along = (a, dim, value) =>
  new DataArray(labelsOf(a, dim).map(value), { dims: [dim], coords: { [dim]: a.coords[dim] }, name: "key" });
const pyAlong = (array) =>
  `xr.DataArray(${py(array.toArray())}, {"${array.dims[0]}": a["${array.dims[0]}"].values}, ${py(array.dims)}, name="key")`;

/** Each step gets an array, a labelled dim of it and dice. It gives its result and xarray's expression, or nothing if it does not apply. */
const STEPS = {
  rounding(a, _, { pick }) {
    const name = pick(["floor", "ceil", "round", "sign"]);
    // Away from the whole numbers, so that a difference in the last digit cannot show.
    return [a.mul(Math.E).add(0.123)[name](), `np.${name}(a * np.e + 0.123)`];
  },
  angles(a, _, { pick }) {
    const [name, theirs] = pick([
      ["atan", "arctan"],
      ["tan", "tan"],
      ["asin", "arcsin"],
      ["acos", "arccos"],
      ["log2", "log2"],
      ["log10", "log10"],
    ]);
    return [a.sin().mul(0.4).add(0.5)[name](), `np.${theirs}(np.sin(a) * 0.4 + 0.5)`];
  },
  binary(a, dim, { pick, next }) {
    const [name, theirs] = pick([
      ["mod", "mod"],
      ["atan2", "arctan2"],
      ["hypot", "hypot"],
      ["minimum", "minimum"],
      ["maximum", "maximum"],
    ]);
    const other = along(a, dim, () => 4 * next() - 2);
    return [a.add(0.0123)[name](other), `np.${theirs}(a + 0.0123, ${pyAlong(other)})`];
  },
  dropna(a, dim, { pick }) {
    const how = pick(["any", "all"]);
    return [a.dropna(dim, { how }), `a.dropna("${dim}", how="${how}")`];
  },
  where: (a) => [a.where(a.gt(0.1234), null, { drop: true }), "a.where(a > 0.1234, drop=True)"],
  isin: (a) => [a.add(0.0123).floor().isin([0, 2]).add(0), "np.floor(a + 0.0123).isin([0, 2]) + 0.0"],
  fill(a, dim, { pick }) {
    const name = pick(["ffill", "bfill"]);
    return [a[name](dim), `lanes(a, "${dim}", lambda s: s.${name}())`];
  },
  interpolateNa: (a, dim) =>
    isSorted(labelsOf(a, dim)) && [
      a.interpolateNa(dim),
      `a.sortby("${dim}").interpolate_na("${dim}").sel(${dim}=a["${dim}"])`,
    ],
  interp(a, dim, { next }) {
    const points = [0, 1, 2].map((k) => 4 * k + 5 * next() - 1);
    return (
      a.sizes[dim] > 1 && isSorted(labelsOf(a, dim)) && [a.interp({ [dim]: points }), `a.interp(${dim}=${py(points)})`]
    );
  },
  reindex(a, dim, { shuffled, next }) {
    const labels = shuffled([...labelsOf(a, dim).slice(1), 20 + next()]);
    return [a.reindex({ [dim]: labels }), `a.reindex(${dim}=${py(labels)})`];
  },
  roll(a, dim, { int, chance }) {
    const [by, rollCoords] = [int(-7, 7), chance(0.5)];
    return [a.roll({ [dim]: by }, { rollCoords }), `a.roll(${dim}=${by}, roll_coords=${py(rollCoords)})`];
  },
  stack(a, dim, { pick }) {
    const dims = [dim, pick(a.dims)];
    if (dims[0] === dims[1]) return undefined;
    const again = a
      .stack({ p: dims })
      .isel({ p: slice(1, null) })
      .unstack("p")
      .sortBy(dims);
    return [again, `a.stack(p=${py(dims)}).isel(p=slice(1, None)).unstack("p").sortby(${py(dims)})`];
  },
  reduce(a, dim, { pick }) {
    const options = [
      [a.prod(dim), `a.prod("${dim}")`],
      [a.sum(dim, { minCount: 3 }), `a.sum("${dim}", min_count=3)`],
      [a.gt(0.1234).any(dim).add(0), `(a > 0.1234).any("${dim}") + 0.0`],
      [a.gt(0.1234).all(dim).add(0), `(a > 0.1234).all("${dim}") + 0.0`],
      [
        a.reduce((lane) => lane.at(-1) - lane[0], dim),
        `a.reduce(lambda x, axis: x.take(-1, axis) - x.take(0, axis), "${dim}")`,
      ],
      ...(a.sizes[dim] > 1 ? [[a.integrate(dim), `a.integrate("${dim}")`]] : []),
    ];
    return pick(options);
  },
  extreme(a, dim, { pick, next }) {
    const [name, tilt] = [pick(["idxmin", "idxmax"]), along(a, dim, () => next() * 1e-3)];
    return [a.add(tilt)[name](dim), `(a + ${pyAlong(tilt)}).${name}("${dim}")`];
  },
  polyfit(a, dim, { int }) {
    const degree = int(0, 2);
    if (a.dims.includes("degree") || a.count(dim).min().item() <= degree) return undefined;
    return [a.polyfit(dim, degree), `a.polyfit("${dim}", ${degree}).polyfit_coefficients`];
  },
  together(a, dim, { next, chance }) {
    const other = along(a, dim, next);
    if (a.count(dim).min().item() < 2) return undefined;
    const varies = a.std(dim).min().item() > 1e-6;
    return varies && chance(0.5)
      ? [corr(a, other, dim), `xr.corr(a, ${pyAlong(other)}, "${dim}")`]
      : [cov(a, other, dim), `xr.cov(a, ${pyAlong(other)}, "${dim}")`];
  },
  weighted(a, dim, { pick, next }) {
    // xarray's weighted quantile squeezes out every dim of size 1.
    if (a.shape.includes(1)) return undefined;
    const [weights, q] = [along(a, dim, () => Math.max(0, next() - 0.1)), next()];
    const [own, theirs] = [a.weighted(weights), `a.weighted(${pyAlong(weights)})`];
    return pick([
      [own.var(dim), `${theirs}.var("${dim}")`],
      [own.std(dim).pow(2), `${theirs}.std("${dim}") ** 2`],
      [own.quantile(q, dim).dropCoords("quantile"), `${theirs}.quantile(${q}, dim="${dim}").drop_vars("quantile")`],
    ]);
  },
  rolling(a, dim, { int, next, chance }) {
    const [size, q, center] = [int(1, 4), next(), chance(0.5)];
    const theirs = `lanes(a, "${dim}", lambda s: s.rolling(${size}, min_periods=1, center=${py(center)}).quantile(${q}))`;
    return [a.rolling({ [dim]: size }, { minPeriods: 1, center }).quantile(q), theirs];
  },
  coarsen(a, dim, { int, pick }) {
    const [size, boundary, name] = [int(1, 3), pick(["trim", "pad"]), pick(["mean", "sum", "max", "median", "var"])];
    return [
      a.coarsen({ [dim]: size }, { boundary })[name](),
      `a.coarsen(${dim}=${size}, boundary="${boundary}").${name}()`,
    ];
  },
  groups(a, dim, { int, pick }) {
    const key = along(a, dim, () => int(0, 2));
    const [own, theirs, name] = [
      a.groupby(key),
      `a.groupby(${pyAlong(key)}, squeeze=False)`,
      pick(["add", "sub", "mul"]),
    ];
    const sign = { add: "+", sub: "-", mul: "*" }[name];
    return pick([
      [own[name](own.max()).dropCoords("key"), `(${theirs} ${sign} ${theirs}.max("${dim}")).drop_vars("key")`],
      [own.map((group) => group.sub(group.min(dim))), `${theirs}.map(lambda g: g - g.min("${dim}"))`],
      [
        own.map((group) => group.sum(dim)).rename({ key: dim }),
        `${theirs}.map(lambda g: g.sum("${dim}")).rename(key="${dim}")`,
      ],
    ]);
  },
};

function chainOf(seed) {
  const random = dice(seed);
  const dims = random.shuffled(["x", "y", "z"]);
  const coords = Object.fromEntries(
    dims.map((dim) => {
      const labels = Array.from({ length: random.int(3, 6) }, (_, i) => 2 * i + random.next());
      return [dim, random.chance(0.3) ? labels.reverse() : labels];
    }),
  );
  const shape = dims.map((dim) => coords[dim].length);
  const values = new Float64Array(shape[0] * shape[1] * shape[2]).map(() =>
    random.chance(0.08) ? Number.NaN : 6 * random.next() - 2,
  );
  const start = new DataArray(values, { dims, shape, coords });
  const steps = [];
  for (let array = start, tries = 0; steps.length < 4 && tries < 12 && array.dims.length > 0; tries++) {
    const name = random.pick(Object.keys(STEPS));
    const [result, source] = STEPS[name](array, random.pick(array.dims), random) || [];
    if (!result?.count().item()) continue;
    steps.push({ name, source, result });
    array = result;
  }
  return { start, steps };
}

const RUN = `
import pandas as pd
def lanes(a, dim, change):
    return a.copy(data=np.apply_along_axis(lambda lane: change(pd.Series(lane)).values, a.get_axis_num(dim), a.values))
plain = lambda values: [None if np.isnan(value) else value for value in np.ravel(values).astype(float).tolist()]
answers = []
for chain in json.load(open("chains.json")):
    a = xr.DataArray.from_dict(chain["start"]).astype(float)
    answers.append([])
    for source, dims in chain["steps"]:
        try: a = eval(source).transpose(*dims).astype(float).reset_coords(drop=True)
        except Exception as error: raise RuntimeError(f"{source} of {a.sizes}") from error
        answers[-1].append({"values": plain(a.values), "labels": [plain(a[dim].values) for dim in dims]})
print(json.dumps(answers))`;

const near = (got, want) =>
  got.length === want.length &&
  want.every((value, i) =>
    value === null ? Number.isNaN(got[i]) : Math.abs(got[i] - value) <= 1e-7 * (1 + Math.abs(value)),
  );

describeWithPython("beside xarray", () => {
  test("random chains of methods give its values and labels after every step", () => {
    const chains = Array.from({ length: trials(240) }, (_, seed) => chainOf(seed));
    const plain = chains.map(({ start, steps }) => ({
      start,
      steps: steps.map(({ source, result }) => [source, result.dims]),
    }));
    writeFileSync(file("chains.json"), JSON.stringify(plain));
    const answers = python(file(""), RUN);
    const faults = chains.flatMap(({ steps }, seed) => {
      const agrees = ({ result }, k) =>
        near(result.values, answers[seed][k].values) &&
        result.dims.every((dim, d) => near(labelsOf(result, dim), answers[seed][k].labels[d]));
      const first = steps.findIndex((step, k) => !agrees(step, k));
      return first < 0
        ? []
        : `seed ${seed}: ${steps
            .slice(0, first + 1)
            .map(({ source }) => source)
            .join("; ")}`;
    });
    expect(faults).toEqual([]);
    expect(new Set(chains.flatMap(({ steps }) => steps.map(({ name }) => name))).size).toBe(Object.keys(STEPS).length);
  }, 120_000);
});
