import fc from "fast-check";
import { expect, test } from "vitest";
import { DataArray, Dataset } from "xhist";
import { evaluate } from "xhist/engine";
import { expectRefusal, table } from "./fixtures.js";

const data = table({
  x: [-7, 2, Number.NaN],
  f: Float32Array.of(0.1, 0.2, 0.3),
  id: BigInt64Array.of(2n ** 60n + 1n, 2n ** 60n + 2n, -3n),
  kind: ["pion", "it's", null],
  time: [new Date("2020-02-29T05:00Z"), new Date("2020-03-01"), new Date(Number.NaN)],
  ok: [true, false, true],
  "p (GeV)": [1, 2, 3],
  "mu.pt": [4, 5, 6],
  ["__proto__"]: [7, 8, 9],
});
const [T, F, nan] = [true, false, Number.NaN];

test.each([
  ["2 ** 3 ** 2", 512],
  ["-2 ** 2", -4],
  ["2 ** -1 * 3", 1.5],
  ["10 - 4 - 3 + 1e1 / .5 / 2", 13],
  ["round(2.5) + round(-3.5) + max(1, 5, 2)", 3],
  ["x % 3", [2, 2, nan]],
  ["x % -3", [-1, -1, nan]],
  ["x > 0 | x < -5 & ok", [T, T, F]],
  ["x > 0 or x < -5 and not ok", [F, T, F]],
  ["!x > 0 && ok || false", [T, F, T]],
  ["-8 < x <= 1", [T, F, F]],
  ["x != x", [F, F, T]],
  ["x & true", [T, T, F]],
  ["ok + (x > 0) * 2", [1, 2, 1]],
  ["where(isnan(x), 0, clip(x, -1, 1))", [-1, 1, 0]],
  ["f == 0.1 | f > 0.3", [T, F, F]],
  ["abs(f) <= 0.1", [T, F, F]],
  ["-0.2 == -abs(f)", [F, T, F]],
  ["id == 1152921504606846977", [T, F, F]],
  ["id % 2", [1, 0, 1]],
  ["id - 1152921504606846976 > 1", [F, T, F]],
  ["kind == 'pion'", [T, F, F]],
  ["kind != 'it''s'", [T, F, T]],
  ['kind < "j"', [F, T, F]],
  ["isnull(kind)", [F, F, T]],
  ['time >= "2020-03"', [F, T, F]],
  ['(time - "2020-02-29") / 3600000', [5, 24, nan]],
  ["month(time + 86400000)", [3, 3, nan]],
  ["`p (GeV)` * mu.pt + __proto__", [11, 18, 27]],
  ["p (GeV)", [1, 2, 3]],
])("%s", (source, want) => {
  expect(evaluate(source, data).toArray()).toEqual(want);
});

test.each([
  ["", "INVALID_ARGUMENT", /character 1: expected a name or a number/],
  ["x +* 2", "INVALID_ARGUMENT", /character 4/],
  ["(x", "INVALID_ARGUMENT", /expected "\)"/],
  ["x ^ 2", "INVALID_ARGUMENT", /write \*\*/],
  ["x = 2", "INVALID_ARGUMENT", /write ==/],
  ["'x", "INVALID_ARGUMENT", /never closed/],
  ["x[0]", "INVALID_ARGUMENT", /means nothing/],
  ["knd == 1", "UNKNOWN_NAME", /did you mean "kind"/],
  ["sqr(x)", "UNKNOWN_NAME", /did you mean "sqrt"/],
  ["x.constructor(1)", "UNKNOWN_NAME", /function/],
  ["constructor(x)", "UNKNOWN_NAME", /function/],
  ["globalThis.process", "UNKNOWN_NAME", /variable/],
  ["sqrt(x, x)", "INVALID_ARGUMENT", /arguments of sqrt must be 1/],
  ["kind + 1", "INVALID_ARGUMENT", /cannot take text \("kind"\)/],
  ["x == 'a'", "INVALID_ARGUMENT", /cannot take/],
  ["time > 2020", "INVALID_ARGUMENT", /cannot take a time/],
  ["time > 'soon'", "INVALID_ARGUMENT", /a date like/],
])("refuses %s", (source, code, message) => expectRefusal(() => evaluate(source, data), code, message));

test.each([
  ["characters", 20_000, (n) => "x".padEnd(n)],
  ["nesting", 100, (n) => `${"(".repeat(n)}x${")".repeat(n)}`],
  ["nesting", 100, (n) => `${"-".repeat(n)}x`],
  ["operations", 2000, (n) => `x${"*1".repeat(n)}`],
])("has a limit on %s", async (things, limit, source) => {
  expect(evaluate(source(limit), data).toArray()).toEqual([-7, 2, nan]);
  await expectRefusal(() => evaluate(source(limit + 1), data), "LIMIT", things);
});

test("chained comparisons cannot double the work at each level", () =>
  expectRefusal(() => evaluate(`${"(0 < ".repeat(60)}x${" < 1)".repeat(60)}`, data), "LIMIT", /operations/));

test("any formula equals a loop, over several blocks, layouts and dtypes", () => {
  const [rows, columns] = [3, 9000];
  const a = new DataArray(
    Float32Array.from({ length: rows * columns }, (_, i) => (i % 37) / 4 - 3),
    { dims: ["y", "x"], shape: [rows, columns] },
  );
  const b = new DataArray(
    Int16Array.from({ length: rows * columns }, (_, i) => (i % 11) - 5),
    { dims: ["x", "y"], shape: [columns, rows] },
  );
  const grid = new Dataset({ a: a.assignCoords({ y: [0.5, nan, -2] }), b });
  const [av, bv, yv] = [a.values, b.values, grid.get("y").values];
  const binary = Object.entries({
    "+": (p, q) => p + q,
    "-": (p, q) => p - q,
    "*": (p, q) => p * q,
    "/": (p, q) => p / q,
    "<": (p, q) => +(p < q),
    "==": (p, q) => +(p === q),
    "&": (p, q) => +Boolean(p && q),
    "|": (p, q) => +Boolean(p || q),
  });
  const { formula } = fc.letrec((tie) => ({
    formula: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(
        ["a", (y, x) => av[y * columns + x]],
        ["b", (y, x) => bv[x * rows + y]],
        ["y", (y) => yv[y]],
        ["2", () => 2],
      ),
      tie("formula").map(([text, f]) => [`cos(${text})`, (y, x) => Math.cos(f(y, x))]),
      fc
        .tuple(tie("formula"), fc.constantFrom(...binary), tie("formula"))
        .map(([[p, f], [sign, op], [q, g]]) => [`(${p} ${sign} ${q})`, (y, x) => op(f(y, x), g(y, x))]),
      fc
        .tuple(tie("formula"), tie("formula"), tie("formula"))
        .map(([[c, h], [p, f], [q, g]]) => [`where(${c}, ${p}, ${q})`, (y, x) => (h(y, x) ? f(y, x) : g(y, x))]),
    ),
  }));
  fc.assert(
    fc.property(formula, ([text, f]) => {
      const { values } = evaluate(`${text} + (a - a)`, grid).transpose("y", "x");
      return values.every((value, i) => Object.is(value, f(Math.floor(i / columns), i % columns) + 0));
    }),
    { seed: 1, numRuns: 150 },
  );
});
