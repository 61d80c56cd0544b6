import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { onWarning } from "xhist";
import { openModel } from "xhist/fit";
import { save } from "xhist/io";
import { COUNTING_CARD, SHAPE_CARD, SHAPES, WORKSPACE } from "../fit/published.js";
import { scratch } from "../io/fixtures.js";
import { fuzz, RUNS, TIMEOUT } from "./mutate.js";

const path = scratch();
const TOKENS = [
  ..."*/-#[]$ \n",
  "__proto__",
  "constructor",
  "lnN",
  "gmN",
  "shapeN",
  "FAKE",
  "rate",
  "shapesys",
  "1e300",
  "1e-300",
];

test.each([
  ["a workspace", JSON.stringify(WORKSPACE), {}],
  ["a counting card", COUNTING_CARD, {}],
  ["a card with shapes", SHAPE_CARD, { mass: 125 }],
])(
  "%s gives a model that can be fitted, or an XhistError",
  async (_, seed, options) => {
    await save(SHAPES, path("shapes.arrow"));
    const restore = onWarning(() => {});
    const run = async (text) => {
      writeFileSync(path("model"), text);
      expect((await openModel(path("model"), options)).fit().status.item()).toBeTypeOf("string");
    };
    const { accepted, refused } = await fuzz([seed], run, { runs: 2 * RUNS, tokens: TOKENS, strict: true }).finally(
      restore,
    );
    expect(Math.min(accepted, refused)).toBeGreaterThan(RUNS / 30);
  },
  TIMEOUT,
);
