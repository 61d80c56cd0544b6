import { expect, test } from "vitest";
import { axis, Histogram, histogramdd, merge } from "xhist";
import { expectClose, expectRefusal, forSeeds } from "../generate.js";
import { trials } from "../needs.js";

const number = (random) => (random.chance(0.1) ? random.pick([Number.NaN, Infinity]) : random.int(-40, 40) / 10);
const KINDS = [
  [axis.regular(5, -1, 1), number],
  [axis.regular(2, 0, 1, { growth: true, underflow: false }), number],
  [axis.integer(0, 2, { growth: true }), number],
  [axis.regular(4, 0, 2, { circular: true }), number],
  [axis.variable([-2, 0, 3], { overflow: false }), number],
  [axis.category([], { growth: true }), (random) => random.pick(["a", "b", "c", "d"])],
  [axis.category([3, 1]), (random) => random.int(0, 4)],
  [axis.boolean(), (random) => random.chance(0.5)],
];

test("pushing, filling in pieces and merging all equal filling at once", () => {
  forSeeds(trials(250), (random) => {
    const kinds = Array.from({ length: random.int(1, 3) }, () => random.pick(KINDS));
    const names = ["x", "y", "z"].slice(0, kinds.length);
    const byName = (values) => Object.fromEntries(names.map((name, k) => [name, values[k]]));
    const bins = kinds.map(([own]) => own);
    const columns = kinds.map(([, draw]) => Array.from({ length: 40 }, () => draw(random)));
    const weights = Array.from({ length: 40 }, () => 1);
    const pieces = [0, 10, 20, 30].map((start) => {
      const weighted = random.chance(0.4);
      if (weighted) for (let i = start; i < start + 10; i++) weights[i] = random.pick([2, -0.5, 1, Number.NaN]);
      return {
        values: columns.map((column) => column.slice(start, start + 10)),
        weights: weighted ? weights.slice(start, start + 10) : undefined,
      };
    });
    const stream = new Histogram(byName(bins));
    for (const piece of pieces) {
      const target = random.chance(0.5) ? stream : new Histogram(byName(bins));
      if (random.chance(0.5)) target.fill(byName(piece.values), { weights: piece.weights });
      else
        for (let i = 0; i < 10; i++)
          target.push(...piece.values.map((column) => column[i]), ...(piece.weights ? [piece.weights[i]] : []));
      if (target !== stream) stream.merge(target);
    }
    const flow = random.chance(0.5);
    const whole = histogramdd(columns, { bins, weights, flow });
    const merged = merge(pieces.map((piece) => histogramdd(piece.values, { bins, weights: piece.weights, flow })));
    for (const result of [stream.toDataArray({ flow }), merged]) {
      expect(result.equals(whole)).toBe(true);
      expectClose(result.variances, whole.variances);
    }
    expect(stream.entries).toBe(
      weights.filter((weight, i) => ![weight, ...columns.map((column) => column[i])].some(Number.isNaN)).length,
    );
  });
});

test("a fill or push that throws leaves the histogram as it was", () => {
  const picky = axis.custom({ labels: ["one"], index: (value) => (value === 1 ? 0 : 0.5) });
  const h = new Histogram({ x: axis.regular(2, 0, 1, { growth: true }), y: picky }).fill({ x: [0.2], y: [1] });
  const before = h.toDataArray({ flow: true });
  const ones = new Array(9000).fill(1);
  expectRefusal(() => h.fill({ x: [...ones, 7], y: [...ones, 2] }, { weights: 2 }), /whole number/);
  expectRefusal(() => h.fill({ x: [5, 1e15], y: [1, 1] }), /limit/);
  expectRefusal(() => h.push(1e15, 1), /limit/);
  expectRefusal(() => h.fill({ x: [1] }), /missing: y/);
  expectRefusal(() => h.fill({ x: [1, 2], y: [1] }), /shape/);
  expectRefusal(() => h.push(1), /x, y and optionally a weight/);
  expectRefusal(() => h.merge(new Histogram({ x: axis.regular(3, 0, 1), y: picky })), /cannot merge the bins of "x"/);
  expect([h.toDataArray({ flow: true }).equals(before), h.entries]).toEqual([true, 1]);
});

test("results are copies, and reset empties the bins", () => {
  const h = new Histogram({ x: axis.integer(0, 2) });
  h.push(1, 3);
  const before = h.toDataArray();
  h.merge(h);
  expect([before.toArray(), h.toDataArray().toArray(), h.entries]).toEqual([[0, 3], [0, 6], 2]);
  expect([h.reset().toDataArray().toArray(), h.entries]).toEqual([[0, 0], 0]);
});

test("a stream may add a bin with every sample", () => {
  const [numbers, words] = [
    new Histogram({ x: axis.integer(0, 1, { growth: true }) }),
    new Histogram({ x: axis.category([], { growth: true }) }),
  ];
  for (let i = 0; i < 100_000; i++) {
    numbers.push(i);
    words.push(`word ${i}`);
  }
  expect([numbers.axes.x.size, numbers.toDataArray().min().item(), words.axes.x.size, words.entries]).toEqual([
    100_000, 1, 100_000, 100_000,
  ]);
});

test("a push past the limit loses none of the samples before it", () => {
  const growing = axis.integer(0, 2, { growth: true });
  const stream = new Histogram({ x: growing, y: growing });
  stream.push(3, 3);
  expectRefusal(() => stream.push(1e5, 1e5), /cells in one histogram array/);
  stream.push(4, 4);
  expect(stream.entries).toBe(2);
  expect(stream.toDataArray().shape).toEqual([5, 5]);
});

test("histograms that grow from one axis do not see each other's categories", () => {
  const start = axis.category(["a"], { growth: true });
  const first = new Histogram({ x: start }).fill({ x: ["b", "c", "c"] });
  const second = new Histogram({ x: start }).fill({ x: ["c", "a", "d"] });
  expect(start.index("c")).toBe(1);
  expect(second.axes.x.labels).toEqual(["a", "c", "d"]);
  expect(first.merge(second).toDataArray().toArray()).toEqual([1, 1, 3, 1]);
  expect(second.toDataArray().toArray()).toEqual([1, 1, 1]);
});

test.each([
  [() => new Histogram({ x: axis.boolean() }).push("false"), /true or false/],
  [() => new Histogram({ x: axis.category([1]) }).push({ x: 1 }), /one label/],
])("refuses bad input %#", (run, message) => expectRefusal(run, message));
