import { afterAll, describe, expect, test } from "vitest";
import { axis, DataArray, fillPath, histogram, histogramdd } from "xhist";
import { at, expectClose, forEachPlace, forSeeds, randomView } from "../generate.js";
import { trials } from "../needs.js";

afterAll(() => fillPath("simd"));

const FLOATS = [Float32Array, Float64Array];
const TYPES = [
  ...FLOATS,
  ...FLOATS,
  Int8Array,
  Uint8Array,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  BigInt64Array,
];

/** The float of this type that lies `steps` representable values from `value`. */
function beside(value, steps, Type) {
  const float = (Type === Float32Array ? Float32Array : Float64Array).of(value);
  if (float[0] === 0) return steps * (Type === Float32Array ? 2 ** -149 : 2 ** -1074);
  if (!Number.isFinite(float[0])) return value;
  if (Type === Float32Array) new Int32Array(float.buffer)[0] += steps;
  else new BigInt64Array(float.buffer)[0] += BigInt(steps);
  return float[0];
}

function randomAxis(random, most) {
  const n = random.pick([1, 2, 7, random.int(1, most), most]);
  const options = { underflow: random.chance(0.8), overflow: random.chance(0.8) };
  const closable = { ...options, includeLast: random.chance(0.4) };
  const sorted = (draw) => [...new Set(Array.from({ length: n + 1 }, draw).concat(-1, 1))].sort((a, b) => a - b);
  const ranges = [
    [-3, 3],
    [0, 1],
    [0.1, 0.7],
    [-100, 155],
    [1000, 1001],
    [1e9, 1e9 + 50],
    [-1e-40, 1e-40],
    [-1e300, 1e300],
    [0, 3e7],
    [-Math.PI, Math.E],
  ];
  return random.pick([
    () => axis.regular(n, ...random.pick(ranges), closable),
    () => axis.regular(n, ...random.pick(ranges), closable),
    () => axis.regular(n, random.pick([1e-44, 1e-3, 1]), random.pick([100, 1e30]), { ...closable, transform: "log" }),
    () => axis.regular(n, 0, 90, { ...closable, transform: "sqrt" }),
    () =>
      axis.variable(
        sorted(() => random.next() * 200 - 100),
        closable,
      ),
    () =>
      axis.variable(
        sorted(() => random.pick([0, 5]) + random.next() ** 30),
        closable,
      ),
    () => axis.variable([-Infinity, ...sorted(() => random.int(-50, 50)), Infinity], closable),
    () => axis.integer(-5, n - 5, options),
  ])();
}

/** Values on edges, a step beside them, between them and far outside; with few or many of the first kinds. */
function valuesFor(random, { edges }, Type) {
  const hard = random.pick([0.002, 0.6]);
  return () => {
    const i = random.int(0, edges.length - 2);
    const between = edges[i] + random.next() * (edges[i + 1] - edges[i]);
    const special = () => random.pick([Number.NaN, Infinity, -Infinity, 0, -0, 1e38, -1e38, 2 ** 24 + 1]);
    const value = !random.chance(hard)
      ? between
      : random.chance(0.15)
        ? special()
        : beside(random.pick(edges), random.int(-1, 1), Type);
    if (FLOATS.includes(Type)) return value;
    const whole = Number.isFinite(value) ? Math.round(value) + random.int(-1, 1) : 0;
    return Type === BigInt64Array ? BigInt.asIntN(64, BigInt(whole)) : whole;
  };
}

/** The one rule, by a plain search of the edges that the result reports. */
function naiveBin(edges, closed, value) {
  if (closed && value === edges.at(-1)) return edges.length - 2;
  return edges.findLastIndex((edge) => edge <= value);
}

function naiveHistogram(result, variables, axes, sizes, { weights, where, flow, nan }) {
  const edges = variables.map(({ name }) => Array.from(result.hist.edges({ variable: name, flow: false }).values));
  const [sums, squares] = [new Float64Array(result.size), new Float64Array(result.size)];
  const [kept, extents] = [result.dims.slice(0, -axes.length), result.shape.slice(-axes.length)];
  forEachPlace(sizes, (place) => {
    const weight = weights ? Number(at(weights, place)) : 1;
    if (Number.isNaN(weight) || (where && !at(where, place))) return;
    let index = 0;
    for (const dim of kept) index = index * sizes[dim] + place[dim];
    for (const [k, variable] of variables.entries()) {
      const value = Number(at(variable, place));
      if (Number.isNaN(value) && nan === "skip") return;
      const bin = Number.isNaN(value) ? axes[k].size : naiveBin(edges[k], axes[k].includeLast, value);
      if (bin < 0 ? !(flow && axes[k].underflow) : bin === axes[k].size && !(flow && axes[k].overflow)) return;
      index = index * extents[k] + bin + Number(flow && axes[k].underflow);
    }
    sums[index] += weight;
    squares[index] += weight * weight;
  });
  return { sums, squares };
}

function subset(random, sizes) {
  return Object.fromEntries(Object.entries(sizes).filter(() => random.chance(0.6)));
}

const SHAPES = [
  { a: 0 },
  { a: 5 },
  { a: 8191 },
  { a: 8192 },
  { a: 8193 },
  { a: 17001 },
  { a: 3, b: 4099 },
  { a: 4100, b: 3 },
  { a: 130, b: 131 },
  { a: 9, b: 31, c: 43 },
  { a: 2, b: 3, c: 1, d: 700 },
];

test("both paths count what a search of the reported edges counts, and agree to the bit", () => {
  forSeeds(trials(150), (random) => {
    const shape = random.pick(SHAPES);
    const rank = random.pick([1, 1, 1, 2, 3]);
    const axes = Array.from({ length: rank }, () => randomAxis(random, [120, 12, 5][rank - 1]));
    const variables = axes.map((bins, k) => {
      const Type = random.pick(TYPES);
      return randomView(random, k === 0 ? shape : subset(random, shape), Type, valuesFor(random, bins, Type), "xyz"[k]);
    });
    const extra = (name) => (random.chance(0.25) ? { [name]: 2 } : {});
    const weight = () => (random.chance(0.02) ? Number.NaN : random.next() * 5 - 1);
    const weights = random.chance(0.4)
      ? randomView(random, { ...subset(random, shape), ...extra("v") }, random.pick([...FLOATS, Int16Array]), weight)
      : undefined;
    const mask = random.chance(0.3)
      ? randomView(random, { ...extra("cut"), ...subset(random, shape) }, Float32Array, () =>
          random.pick([0, 0.5, 1, Number.NaN]),
        )
      : undefined;
    const options = {
      bins: axes,
      dims: Object.keys(subset(random, shape)),
      weights,
      where: random.chance(0.7) ? mask?.gt(0) : mask,
      flow: random.chance(0.6),
      nan: random.pick(["skip", "skip", "overflow"]),
    };
    const [simd, scalar] = ["simd", "scalar"].map((path) => {
      expect(fillPath(path)).toBe(path);
      return histogramdd(variables, options);
    });
    const { sums, squares } = naiveHistogram(
      simd,
      variables,
      axes,
      { ...shape, ...weights?.sizes, ...mask?.sizes },
      options,
    );
    expectClose(simd.values, sums, weights ? 1e-10 : 0);
    expectClose(simd.variances, squares, weights ? 1e-10 : 0);
    expectClose(scalar.values, simd.values, 0);
    expectClose(scalar.variances, simd.variances, 0);
  });
}, 600_000);

describe.each(["simd", "scalar"])("on the %s path", (path) => {
  test("long arrays of every dtype, on few bins and on very many, are counted as axis.index says", () => {
    fillPath(path);
    forSeeds(24, (random) => {
      const [bins, Type] = [randomAxis(random, random.pick([100, 3000, 70_000])), random.pick(TYPES)];
      const pool = Type.from({ length: 20_011 }, valuesFor(random, bins, Type));
      const data = new Type(30 * pool.length);
      for (let i = 0; i < 30; i++) data.set(pool, i * pool.length);
      const expected = new Float64Array(bins.size);
      const misplaced = [];
      for (const value of pool) {
        const bin = bins.index(value);
        if (bin < 0 || !(bin < bins.size)) continue;
        if (!(bins.edges[bin] <= value && (value < bins.edges[bin + 1] || bins.includeLast))) misplaced.push(value);
        expected[bin] += 30;
      }
      expect(misplaced).toEqual([]);
      expectClose(histogram(data, { bins }).values, expected, 0);
    });
  }, 600_000);

  test("an automatic range spans the finite values that count", () => {
    fillPath(path);
    forSeeds(40, (random) => {
      const shape = random.pick(SHAPES.slice(2));
      const x = randomView(
        random,
        shape,
        random.pick(FLOATS),
        () => (random.chance(0.1) ? random.pick([Number.NaN, Infinity, -Infinity]) : random.next()),
        "x",
      );
      const weights = random.chance(0.5)
        ? randomView(random, shape, Float64Array, () => random.pick([1, Number.NaN]))
        : undefined;
      const where = random.chance(0.5) ? randomView(random, shape, Uint8Array, () => random.int(0, 1)) : undefined;
      let [least, most] = [Infinity, -Infinity];
      forEachPlace(shape, (place) => {
        const value = at(x, place);
        if (!Number.isFinite(value) || (where && !at(where, place)) || (weights && !at(weights, place))) return;
        [least, most] = [Math.min(least, value), Math.max(most, value)];
      });
      expect(histogram(x, { bins: 1, weights, where }).hist.edges().toArray()).toEqual([least, most]);
    });
  }, 600_000);

  test("a custom axis may make histograms of its own, or throw, without harm to later fills", () => {
    fillPath(path);
    const data = Float64Array.from({ length: 9000 }, (_, i) => i % 3);
    const nested = axis.custom({
      labels: ["a", "b", "c"],
      index: (value) => histogram(new Float32Array(value), { bins: 1 }).values[0],
    });
    expect(histogram(data, { bins: nested }).toArray()).toEqual([3000, 3000, 3000]);
    let calls = 0;
    const failing = axis.custom({ labels: ["a"], index: () => (++calls > 8500 ? JSON.parse("{") : 0) });
    expect(() => histogram(data, { bins: failing })).toThrow(SyntaxError);
    expect(histogram(data, { bins: 3 }).toArray()).toEqual([3000, 3000, 3000]);
  });
});

test("counts pass 2^32 without wrapping", () => {
  fillPath("simd");
  const x = new DataArray(new Uint8Array(70_000), { dims: ["a"] }).expandDims({ b: 62_000 });
  expect(histogram(x, { bins: axis.integer(0, 3000) }).values[0]).toBe(70_000 * 62_000);
}, 120_000);
