import { expect, test } from "vitest";
import { axis, Histogram, histogram, profile } from "xhist";
import { expectRefusal } from "../generate.js";

test("equal samples have a variance of exactly 0", () => {
  for (let n = 2; n < 60; n++) {
    const weights = Array.from({ length: n }, (_, i) => 0.1 + (i % 7) / 3);
    expect(profile(Array(n).fill(1), Array(n).fill(0.7), { bins: 1, weights }).get("variance").item()).toBe(0);
  }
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

test("four digits are a year only among dates", () => {
  const counts = histogram([1500], { bins: 2, range: [1000, 2000] });
  expectRefusal(() => new Histogram({ x: axis.regular(2, 1000, 2000) }).push("1500"), /must be a number/);
  expectRefusal(() => histogram([1500], { range: ["1000", "2000"] }), /must be a number/);
  expectRefusal(() => counts.hist.cdf("1500"), /must be a number/);
  expectRefusal(() => counts.hist.restrict("1000", null), /must be a number/);
  expect(histogram([new Date("2020-03-01")], { bins: 2, range: ["2020", "2021"] }).toArray()).toEqual([1, 0]);
});

test.each([
  [() => new Histogram({ x: axis.boolean() }).push("false"), /true or false/],
  [() => new Histogram({ x: axis.category([1]) }).push({ x: 1 }), /one label/],
  [() => axis.regular(2, 0, 1).value("1"), /must be a number/],
  [() => axis.category(["a"]).value("length"), /a whole number/],
  [() => histogram(["a"], { range: [0, 1] }), /range of string values/],
])("refuses bad input %#", (run, message) => expectRefusal(run, message));
