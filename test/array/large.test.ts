// Arrays large enough for panels, tiles and kernels, on both paths, against loops over every element.

import { afterAll, describe, expect, test } from "vitest";
import { axis, DataArray, digitize, fillPath, histogram, profile } from "xhist";
import { expectClose, forSeeds, randomView } from "../generate.js";

afterAll(() => fillPath("simd"));

const SHAPES = [
  { a: 70, b: 3, c: 41 },
  { a: 2, b: 2, c: 4500 },
  { a: 130, b: 1100, c: 1 },
  { a: 3, b: 190, c: 181 },
  { a: 23, b: 1, c: 8300 },
];

/** Packed, or else a view with odd strides. Some values are missing, and many are equal. */
function draw(random, sizes = random.pick(SHAPES)) {
  const Type = random.pick([Float32Array, Float64Array]);
  const value = () => (random.chance(0.2) ? Number.NaN : random.int(-40, 40) / 8);
  if (random.chance(0.3)) return randomView(random, sizes, Type, value);
  const shape = Object.values(sizes);
  return new DataArray(new Type(shape.reduce((a, b) => a * b, 1)).map(value), { dims: Object.keys(sizes), shape });
}

/** For each result, in C order, the places of its elements in C order. `keyOf` may regroup the first dim. */
function lanesOf({ dims, shape, size }, over, keyOf) {
  const lanes = new Map();
  for (let i = 0; i < size; i++) {
    const place = [Math.floor(i / shape[1] / shape[2]), Math.floor(i / shape[2]) % shape[1], i % shape[2]];
    const key = place.reduce(
      (sum, at, d) => sum * 1e4 + (keyOf && d === 0 ? keyOf(at) : over.includes(dims[d]) ? 0 : at),
      0,
    );
    if (!lanes.has(key)) lanes.set(key, []);
    lanes.get(key).push(i);
  }
  return [...lanes].sort(([a], [b]) => a - b).map(([, places]) => places);
}

const total = (values) => values.reduce((a, b) => a + b, 0);
const NAIVE = {
  sum: total,
  count: (values) => values.length,
  mean: (values) => total(values) / values.length,
  var(values) {
    const mean = total(values) / values.length;
    return total(values.map((value) => (value - mean) ** 2)) / values.length;
  },
  min: (values) => values.toSorted((a, b) => a - b)[0] ?? Number.NaN,
  max: (values) => values.toSorted((a, b) => b - a)[0] ?? Number.NaN,
  median(values) {
    const sorted = values.toSorted((a, b) => a - b);
    return (sorted[(values.length - 1) >> 1] + sorted[values.length >> 1]) / 2;
  },
};
const present = (values, places) => places.map((i) => values[i]).filter((value) => !Number.isNaN(value));

describe.each(["simd", "scalar"])("on the %s path", (path) => {
  const check = (runs, property) => () => {
    fillPath(path);
    forSeeds(runs, property);
  };

  test(
    "reductions, grouped or not, equal a loop",
    check(24, (random) => {
      const array = draw(random);
      const keys = Array.from({ length: array.shape[0] }, random.pick([() => random.int(0, 2), (_, i) => i >> 4]));
      const grouped = random.chance(0.5);
      const over = array.dims.filter((dim) => (grouped && dim === "a") || random.chance(0.5));
      const source = grouped ? array.groupby(new DataArray(keys, { dims: ["a"], name: "key" })) : array;
      const [lanes, { values }] = [lanesOf(array, over, grouped ? (at) => keys[at] : undefined), array];
      for (const [name, naive] of Object.entries(NAIVE))
        expectClose(
          source[name](over).values,
          lanes.map((places) => naive(present(values, places))),
        );
    }),
    60_000,
  );

  test(
    "weighted means equal a loop",
    check(16, (random) => {
      const array = draw(random);
      const over = array.dims.filter(() => random.chance(0.6));
      const own = Object.fromEntries(Object.entries(array.sizes).filter(() => random.chance(0.5)));
      const weights = randomView(random, own, Float64Array, () => random.int(random.chance(0.05) ? 0 : 1, 9));
      const [{ values }, factors] = [array, array.isnull().mul(0).add(weights).values];
      const want = lanesOf(array, over).map((all) => {
        const places = all.filter((i) => !Number.isNaN(values[i]));
        return total(places.map((i) => values[i] * factors[i])) / total(places.map((i) => factors[i]));
      });
      expectClose(array.weighted(weights).mean(over).values, want);
    }),
    60_000,
  );

  test(
    "rolling and running sums equal a loop",
    check(6, (random) => {
      const array = draw(
        random,
        random.pick([
          { a: 9000, b: 2, c: 1 },
          { a: 40, b: 2, c: 1700 },
        ]),
      );
      const [size, center, name] = [random.int(1, 9), random.chance(0.5), random.pick(Object.keys(NAIVE))];
      const [{ values }, ahead] = [array, center ? (size - 1) >> 1 : 0];
      const [rolled, running] = [new Float64Array(array.size), new Float64Array(array.size)];
      for (const places of lanesOf(array, ["a"])) {
        places.forEach((i, k) => {
          const window = present(values, places.slice(Math.max(0, k + ahead + 1 - size), k + ahead + 1));
          rolled[i] = window.length > 0 ? NAIVE[name](window) : Number.NaN;
          running[i] = (running[places[k - 1]] ?? 0) + (values[i] || 0);
        });
      }
      expectClose(array.rolling({ a: size }, { center, minPeriods: 1 })[name]().values, rolled);
      expectClose(array.cumsum("a").values, running);
    }),
    60_000,
  );

  test(
    "windows and running sums along any dim of lanes side by side keep infinities and gaps to themselves",
    check(24, (random) => {
      const sizes = random.pick([
        { a: 7, b: 1, c: 9001 },
        { a: 3, b: 14_000, c: 5 },
        { a: 150, b: 9, c: 131 },
      ]);
      const Type = random.pick([Float32Array, Float64Array, Int16Array]);
      const value = () => (random.chance(0.002) ? random.pick([Infinity, Number.NaN]) : random.int(-40, 40));
      const view = randomView(random, sizes, Type, value);
      const array = random.chance(0.5) ? view : new DataArray(view.values, { dims: view.dims, shape: view.shape });
      const [dim, size, center] = [random.pick(["a", "b"]), random.pick([1, 2, 5, 60]), random.chance(0.5)];
      const [{ values }, ahead, minPeriods] = [array, center ? (size - 1) >> 1 : 0, random.int(1, Math.min(size, 5))];
      const [name, skipna] = [random.pick(Object.keys(NAIVE).slice(0, -1)), random.chance(0.5)];
      const [rolled, running] = [new Float64Array(array.size), new Float64Array(array.size)];
      for (const places of lanesOf(array, [dim])) {
        places.forEach((i, k) => {
          const window = present(values, places.slice(Math.max(0, k + ahead + 1 - size), k + ahead + 1));
          rolled[i] = window.length >= minPeriods ? NAIVE[name](window) : Number.NaN;
          running[i] = (running[places[k - 1]] ?? 0) + (skipna ? values[i] || 0 : values[i]);
        });
      }
      expectClose(array.rolling({ [dim]: size }, { center, minPeriods })[name]().values, rolled);
      expectClose(array.cumsum(dim, { skipna }).values, running);
    }),
    60_000,
  );

  test(
    "elementwise work equals that on numbers",
    check(10, (random) => {
      const a = draw(random);
      const b = draw(random, a.sizes);
      const [x, y] = [a.values, b.values];
      const round = a.dtype === "float32" && b.dtype === "float32" ? Math.fround : Number;
      const cases = [
        [a.div(b), (i) => round(x[i] / y[i])],
        [a.sub(b).abs().neg().mul(1).add(0), (i) => -Math.abs(round(x[i] - y[i]))],
        [a.abs().sqrt(), (i) => (a.dtype === "float32" ? Math.fround : Number)(Math.sqrt(Math.abs(x[i])))],
        [a.where(b.gt(0), b), (i) => (y[i] > 0 ? x[i] : y[i])],
        ...Object.entries({ gt: (p, q) => p > q, ge: (p, q) => p >= q, lt: (p, q) => p < q, le: (p, q) => p <= q }).map(
          ([name, holds]) => [a[name](b), (i) => Number(holds(x[i], y[i]))],
        ),
      ];
      for (const [{ values }, want] of cases)
        expectClose(
          values,
          Array.from(x, (_, i) => want(i)),
          0,
        );
    }),
    60_000,
  );

  test(
    "the exponential of a float32 is that of its number, rounded",
    check(4, (random) => {
      const edges = [0, -0, Infinity, -Infinity, Number.NaN, 3e38, -3e38, 1e-45, 88.72283, 88.72284, -103.97, -103.98];
      const x = new Float32Array(5001).map((_, i) => edges[i] ?? (random.next() - 0.5) * 2 ** random.int(-8, 8));
      expect(new DataArray(x).exp().values).toEqual(x.map(Math.exp));
    }),
  );

  test(
    "circular bins and codes are found where the axis finds them",
    check(40, (random) => {
      const [start, period] = [random.pick([0, -180, -Math.PI, 0.1, 1000]), random.pick([360, 2 * Math.PI, 0.7, 24])];
      const round = axis.regular(random.int(1, 40), start, start + period, { circular: true });
      const near = () =>
        random.pick(round.edges) + period * random.int(-9, 9) + random.pick([0, 1e-15, -1e-15, -1e-30]);
      const odd = [Infinity, -Infinity, Number.NaN, 1e300, 0, -0];
      const angles = new Float64Array(4000).map(() =>
        random.chance(0.01)
          ? random.pick(odd)
          : random.chance(0.5)
            ? near()
            : (random.next() - 0.5) * 10 ** random.int(0, 10),
      );
      const kinds = axis.category(random.shuffled([-3, 0, 4, 5, 90]));
      const codes = new Int32Array(4000).map(() => random.pick([-(2 ** 31), 2 ** 31 - 1, -4, -3, 0, 1, 5, 90, 91]));
      for (const [values, bins] of [
        [angles, round],
        [codes, kinds],
      ]) {
        const want = Array.from(values, (value) => bins.index(value));
        expect(digitize(values, bins).toArray()).toEqual(want);
        expect(histogram(values, { bins }).values[0]).toBe(want.filter((bin) => bin === 0).length);
      }
    }),
  );

  test("a profile keeps its digits far from zero, after an odd first value", () => {
    fillPath(path);
    const y = new Float64Array(200_001).map((_, i) => (i === 0 ? 0 : 1e9 + (i % 2)));
    const weights = y.map((value) => (value === 0 ? 1e-30 : 1));
    const { mean, variance } = profile(new Float64Array(y.length), y, { bins: 1, weights }).dataVars;
    expect(mean.item()).toBeCloseTo(1e9 + 0.5, 6);
    expect(variance.item()).toBeCloseTo(0.25, 5);
  });
});

test("windows of lanes side by side are the same on both paths, to the last bit", () => {
  forSeeds(6, (random) => {
    const value = () => (random.chance(0.1) ? random.pick([Number.NaN, Number.NaN, Infinity]) : 1e6 + random.next());
    const array = randomView(random, { a: 90, b: 21 }, Float64Array, value);
    const rolling = array.rolling({ a: random.int(2, 100) }, { center: random.chance(0.5), minPeriods: 2 });
    const options = { ddof: random.int(0, 2) };
    for (const name of ["sum", "mean", "count", "var", "std", "min", "max"]) {
      const [simd, scalar] = ["simd", "scalar"].map((path) => fillPath(path) && rolling[name](options).values);
      expect(simd).toEqual(scalar);
    }
  });
});

test("groups that repeat over many blocks count as a loop does", () => {
  fillPath("simd");
  forSeeds(12, (random) => {
    const sizes = random.pick([
      { a: 9, b: 150, c: 131 },
      { a: 700, b: 5, c: 40 },
    ]);
    const array = draw(random, sizes);
    const keyAlong = (name, dims) => {
      const own = Object.fromEntries(dims.map((dim) => [dim, sizes[dim]]));
      return randomView(random, own, Int32Array, () => random.int(0, 2), name);
    };
    const keys = random.pick([[["b", "c"]], [["a"]], [["a"], ["b", "c"]], [["c"], ["b"]], [["a", "b", "c"]]]);
    const by = keys.map((dims, k) => keyAlong(`key${k}`, dims));
    const weights = random.chance(0.3) ? keyAlong("w", ["b"]) : undefined;
    const kept = !keys.flat().includes("a") && random.chance(0.7);
    const got = histogram(array, { bins: axis.integer(-5, 6), dims: kept ? ["b", "c"] : array.dims, by, weights });
    const [factors, ...codes] = [weights ?? 1, ...by].map((own) => array.isnull().mul(0).add(own).values);
    const [want, labels] = [new Float64Array(got.size), by.map(({ values }) => [...new Set(values)].sort())];
    array.values.forEach((value, i) => {
      const step = kept ? Math.floor(i / sizes.b / sizes.c) : 0;
      const group = codes.reduce((cell, own, k) => labels[k].length * cell + labels[k].indexOf(own[i]), step);
      if (!Number.isNaN(value)) want[11 * group + Math.floor(value) + 5] += factors[i];
    });
    expectClose(got.values, want, 0);
  });
}, 60_000);
