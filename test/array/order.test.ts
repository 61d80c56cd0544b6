// Labels in no order, few and many, against a comparison sort and a Map.

import { describe, expect, test } from "vitest";
import { align, DataArray, histogram } from "xhist";
import { expectRefusal, forSeeds } from "../generate.js";

const ODD = [Number.NaN, 0, -0, Infinity, -Infinity, 5e-324, -5e-324, 1, 1 + 2 ** -52, -1, -1 - 2 ** -52];
const number = (random) => (random.chance(0.1) ? random.pick(ODD) : (random.next() - 0.5) * 10 ** random.int(-30, 30));
const KINDS = {
  float64: [Float64Array, number],
  float32: [Float32Array, (random) => Math.fround(number(random))],
  int32: [Int32Array, (random) => random.int(-40_000, 40_000)],
  int64: [BigInt64Array, (random) => BigInt(random.int(-9000, 9000)) + random.pick([0n, 2n ** 60n])],
  string: [Array, (random) => (random.chance(0.01) ? null : `n${random.int(0, 90_000)}`)],
};

const missing = (label) => label === null || Number.isNaN(label);
const compare = (a, b) => missing(a) - missing(b) || (a > b) - (a < b);
const plain = (labels) => Array.from(labels, (label) => (label === 0 ? 0 : label));

describe.each(Object.entries(KINDS))("%s labels", (_, [Type, draw]) => {
  const drawn = (random) => Array.from({ length: random.pick([3, 40, 2600]) }, () => draw(random));
  /** Each element is its own position. */
  const line = (labels) =>
    new DataArray(Float64Array.from(labels.keys()), { dims: ["x"], coords: { x: Type.from(labels) } });

  test("sort stably, and make groups", () =>
    forSeeds(8, (random) => {
      const labels = drawn(random);
      const order = [...labels.keys()].sort((i, j) => compare(labels[i], labels[j]));
      expect(line(labels).sortBy("x").toArray()).toEqual(order);

      const sums = new Map();
      for (const i of order) if (!missing(labels[i])) sums.set(labels[i], (sums.get(labels[i]) ?? 0) + i);
      const grouped = line(labels).groupby("x").sum();
      expect(plain(grouped.coords.x.values)).toEqual([...sums.keys()]);
      expect(grouped.toArray()).toEqual([...sums.values()]);
    }));

  test("are found, each as often as it occurs", () =>
    forSeeds(8, (random) => {
      const labels = drawn(random);
      const wanted = random.shuffled(labels.filter((label) => !missing(label))).slice(0, 200);
      const found = wanted.flatMap((label) => [...labels.keys()].filter((i) => labels[i] === label));
      const selected = line(labels).sel({ x: Type.from(wanted) });
      expect(selected.toArray()).toEqual(found);
    }));

  test("are matched in any order, unless one occurs twice", () =>
    forSeeds(8, (random) => {
      const labels = [...new Set(drawn(random))];
      const other = random.shuffled(labels);
      const places = new Map(other.map((label, i) => [label, i]));
      const sum = line(labels).add(line(other));
      expect(sum.toArray()).toEqual(labels.map((label, i) => i + places.get(label)));
      expectRefusal(() => line([labels[0], ...labels]).add(line([...labels, labels[0]])), /labels along "x" differ/);
    }));

  test("are joined, unless one occurs twice", () =>
    forSeeds(8, (random) => {
      const falling = random.chance(0.3);
      const first = drawn(random);
      const parts = [first, [...first.slice(0, first.length / 2), ...drawn(random)], drawn(random)]
        .map((part) => [...new Set(part)])
        .map((part) => (falling ? part.filter((label) => !missing(label)).sort((a, b) => compare(b, a)) : part));
      const all = [...new Set(parts.flat())].sort((a, b) => (falling ? compare(b, a) : compare(a, b)));
      align(parts.map(line), { join: "outer" }).forEach((array, k) => {
        const places = new Map(parts[k].map((label, i) => [label, i]));
        expect(plain(array.coords.x.values)).toEqual(all);
        expect(array.toArray()).toEqual(all.map((label) => places.get(label) ?? Number.NaN));
      });
      expectRefusal(() => align([line([...parts[0], parts[0][0]]), line(parts[1])]), /occurs twice/);
    }));
});

test("align refuses histograms whose bins overlap", () => {
  const [fine, coarse] = [4, 2].map((bins) => histogram([0.5, 1.5, 2.5], { bins, range: [0, 4] }));
  for (const join of ["inner", "outer"]) expectRefusal(() => align([fine, coarse], { join }), /cannot combine/);
});

test("sortBy refuses more numbers than its limit", () => {
  const many = new DataArray(1).expandDims({ x: 1e8 + 1 });
  expectRefusal(() => many.sortBy(many), /labels to search or sort/);
});
