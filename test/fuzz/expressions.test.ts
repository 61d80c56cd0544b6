import { expect, test } from "vitest";
import { DataArray, Dataset } from "xhist";
import { evaluate } from "xhist/engine";
import { fuzz, RUNS, TIMEOUT } from "./mutate.js";

const along = (values) => new DataArray(values, { dims: ["row"] });
const data = new Dataset({
  u: along([1.5, -2, Number.NaN]),
  id: along(BigInt64Array.of(2n ** 62n, 0n, -1n)),
  kind: along(["a", "b", null]),
  time: along([new Date(0), new Date(1e12), new Date(Number.NaN)]),
  "p (GeV)": new DataArray(Float32Array.of(1, 2), { dims: ["track"] }),
});

const SEEDS = [
  "sqrt(u**2 + `p (GeV)`**2) / -max(u, 1, pi)",
  "kind == 'a' & !(0 < u <= 2) or not isnull(kind)",
  'where(time >= "2001-09", month(time), time - time)',
  "id % 7 - id + 4611686018427387904 != clip(u, -1, 1e3)",
];
const TOKENS = [
  ..."()`',!-%<&",
  "**",
  "==",
  "min(",
  "toString",
  "valueOf",
  "this",
  "u",
  "id",
  "kind",
  "time",
  "true",
  "99999999999999999999",
];

test(
  "an expression gives an array or an XhistError",
  async () => {
    const run = (source) => expect(evaluate(source, data)).toBeInstanceOf(DataArray);
    const { accepted, refused } = await fuzz(SEEDS, run, { runs: 5 * RUNS, tokens: TOKENS, strict: true });
    expect(Math.min(accepted, refused)).toBeGreaterThan(RUNS / 2);
  },
  TIMEOUT,
);
