import { expect, test } from "vitest";
import { axis, digitize, histogram } from "xhist";
import { expectRefusal, forSeeds } from "../generate.js";

test("regular edges between short decimals are what one would type", () => {
  forSeeds(200, (random) => {
    const [n, first, step, exponent] = [
      random.int(1, 60),
      random.int(-999, 999),
      random.int(1, 99),
      random.pick([0, -1, -2, -7, -30, 3, 25]),
    ];
    const typed = Array.from({ length: n + 1 }, (_, k) => Number(`${first + k * step}e${exponent}`));
    expect([...axis.regular(n, typed[0], typed[n]).edges]).toEqual(typed);
  });
});

test("transformed edges that should be round are", () => {
  expect([...axis.regular(6, 1e-3, 1e3, { transform: "log" }).edges]).toEqual([0.001, 0.01, 0.1, 1, 10, 100, 1000]);
  expect([...axis.regular(4, 1, 16, { transform: "log" }).edges]).toEqual([1, 2, 4, 8, 16]);
  expect([...axis.regular(3, 1e-300, 1e300, { transform: "log" }).edges]).toEqual([1e-300, 1e-100, 1e100, 1e300]);
  expect([...axis.regular(3, 0, 0.09, { transform: "sqrt" }).edges]).toEqual([0, 0.01, 0.04, 0.09]);
  expect([...axis.regular(2, 1, 100, { transform: { forward: Math.log, inverse: Math.exp } }).edges]).toEqual([
    1, 10, 100,
  ]);
});

test("an axis tells its geometry and each value's bin", () => {
  const bins = axis.variable([0, 1, 3]);
  expect([bins.size, [...bins.centers], [...bins.widths], bins.value(1.5)]).toEqual([2, [0.5, 2], [1, 2], 2]);
  expect([-1, 0, 1, 3, null].map((value) => bins.index(value))).toEqual([-1, 0, 1, 2, Number.NaN]);
  expect(axis.regular(2, 0, 2, { overflow: false }).index(2)).toBe(1);
  expect(axis.integer(0, 2, { overflow: false }).index(2)).toBe(2);
  expect([5n, 7, 6].map((value) => axis.category([7, 5]).index(value))).toEqual([1, 0, 2]);
  expect(digitize([-1, 0, 2, 3, null], [0, 1, 2]).toArray()).toEqual([-1, 0, 1, 2, Number.NaN]);
});

test("a circular axis wraps whole turns exactly", () => {
  const bins = axis.regular(4, -180, 180, { circular: true });
  expect([180, 270, -181, 360e9, -1e-20, 179.9, Infinity].map((value) => bins.index(value))).toEqual([
    0, 1, 3, 2, 1, 3, 4,
  ]);
  expect(axis.regular(4, 0, 360, { circular: true }).index(-1e-20)).toBe(3);
  expect(
    histogram([25, -1], { bins: axis.integer(0, 24, { circular: true }) })
      .sel({ x_bins: [1, 23] })
      .toArray(),
  ).toEqual([1, 1]);
});

test("growth adds just the bins that are needed, on the same exact edges", () => {
  forSeeds(100, (random) => {
    const values = Array.from({ length: 3 }, () => random.int(-50, 50) / 10);
    const [first, last] = [Math.min(0, ...values) * 10, Math.max(0.1, ...values) * 10].map(Math.round);
    const h = histogram([...values, Infinity], { bins: axis.regular(2, 0, 0.2, { growth: true }) });
    expect(h.hist.edges().toArray()).toEqual(Array.from({ length: last - first + 2 }, (_, k) => (first + k) / 10));
    expect(h.sum().item()).toBe(3);
  });
  expect(
    histogram(Int32Array.of(9, 4, 9), { bins: axis.category([], { growth: true }) })
      .hist.bins()
      .toArray(),
  ).toEqual([9, 4]);
});

test("a time axis has calendar periods, shown as dates", () => {
  const h = histogram([new Date("2024-02-29T12:00Z"), new Date("2019-01-01")], {
    bins: axis.time("2024-01-15", "2024-03-02", "month"),
    flow: true,
  });
  expect(h.hist.bins().toArray()).toEqual([
    -Infinity,
    ...["2024-01-01", "2024-02-01", "2024-03-01"].map((day) => new Date(day)),
    Infinity,
  ]);
  expect([h.toArray(), h.hist.median().item()]).toEqual([[1, 0, 1, 0, 0], new Date("2024-02-15T12:00Z")]);
});

test("regex and custom axes sort values by a rule", () => {
  const words = histogram(["ab", "ab", "b", "zz", null], { bins: axis.regex([/^a/g, "b"]), flow: true });
  expect([words.hist.bins().toArray(), words.toArray()]).toEqual([
    ["^a", "b", "_flow_bin"],
    [2, 1, 1],
  ]);
  const bins = axis.custom({ labels: ["weekend"], index: (date) => (date.getUTCDay() % 6 === 0 ? 0 : -1) });
  expect(histogram([new Date("2024-01-06"), new Date("2024-01-08")], { bins, flow: true }).toArray()).toEqual([1, 1]);
});

test.each([
  [() => axis.regular(0, 0, 1), /at least 1/],
  [() => axis.regular(2.5, 0, 1), /whole number/],
  [() => axis.regular(1e12, 0, 1), /limit of 50,000,000/],
  [() => axis.regular(2, 1, 1), /must rise/],
  [() => axis.regular(100, 1e16, 1e16 + 4), /fewer bins/],
  [() => axis.regular(2, 0, 1, { transform: "log" }), /above 0/],
  [() => axis.regular(2, 0, 1, { circular: true, growth: true }), /both circular and growth/],
  [() => axis.regular(2, 0, 1, { overfow: false }), /did you mean "overflow"/],
  [() => axis.variable([0, 2, 1]), /must increase.*edge 2 is 1/],
  [() => axis.variable([0, Number.NaN]), /NaN/],
  [() => axis.category(["a", "a"]), /twice/],
  [() => axis.category(["a", 1]), /all strings or all integers/],
  [() => axis.regex(["("]), /no regular expression/],
  [() => axis.time("2020", "2021", "fortnight"), /"month"/],
  [() => histogram([0.5], { bins: axis.custom({ labels: ["a"], index: (value) => value }) }), /whole number/],
  [() => axis.regular(2, 0, 1).value("1"), /must be a number/],
  [() => axis.category(["a"]).value("length"), /a whole number/],
])("bad axis %# is refused", (make, message) => expectRefusal(make, message));
