import { describe, expect, test } from "vitest";
import { DataArray, Dataset, XhistError } from "xhist";
import { dice, heard } from "../generate.js";
import { AXES, CONTENTS, DATASETS, samplesOn } from "./kinds.js";
import { ARITHMETIC, JOINS, METHODS, SYNONYMS } from "./operations.js";

const membersOf = (accessor) =>
  Object.getOwnPropertyNames(Object.getPrototypeOf(accessor)).filter((name) => name !== "constructor");
const ON_DATASETS = membersOf(new Dataset({}).hist);

const NEED_EDGES =
  /^(edges|centers|widths|rebin\w*|restrict|foldFlow|select|scale|applyFunc|mean|var|std|skew|kurtosis|correlation|moment|median|quantile|interval|cdf|pdf|bayesianEdges)$/;
/** What even counts may meet a refusal or a warning with. */
const NOT_FOR = {
  category: NEED_EDGES,
  circular: /^(skew|kurtosis|correlation|moment|median|quantile|interval)$/,
  "infinite edge": /^bayesianEdges$/,
};

test("every member of .hist is crossed", () => {
  const known = [...Object.keys(METHODS), ...Object.keys(SYNONYMS)];
  expect(membersOf(new DataArray([1]).hist).toSorted()).toEqual(known.toSorted());
  expect(known).toEqual(expect.arrayContaining(ON_DATASETS));
});

/** "right", or else the refusal or the warning that the check met. */
async function outcome(check, scene) {
  const [fault, warnings] = await heard(async () => {
    try {
      await check(scene);
    } catch (error) {
      return error;
    }
  });
  if (fault instanceof XhistError) return fault.message;
  // A refill gives this warning too, so it excuses nothing: the values must still be right.
  const own = warnings.find(({ message }) => !message.includes("efficiency comes out as 0"));
  if (own) return own.message;
  if (fault) throw fault;
  return "right";
}

async function cross(operations, scene, axisName, mustWork) {
  const faults = [];
  for (const [name, checks] of Object.entries(operations)) {
    for (const [k, check] of [checks].flat().entries()) {
      const result = await outcome(check, scene).catch(({ message }) => `wrong: ${message.replaceAll(";", ",")}`);
      // In a refusal, what works comes after a semicolon.
      const excused = /; \S/.test(result) && (!mustWork || NOT_FOR[axisName]?.test(name));
      if (result !== "right" && !excused) faults.push(`${name} ${k}: ${result}`);
    }
  }
  expect(faults).toEqual([]);
}

describe.each(Object.entries(AXES))("on an axis that is %s", (axisName, kind) => {
  const samples = samplesOn(kind, dice(axisName.length));

  test.each(Object.entries(CONTENTS))(
    "%s: each operation equals a refill, or says what works",
    async (name, content) => {
      const weighted = name === "weights";
      const amounts = CONTENTS[weighted ? name : "counts"].fill(samples, kind);
      const scene = { ...content, kind, samples, weighted, amounts, h: content.fill(samples, kind) };
      await cross({ ...METHODS, ...JOINS, ...ARITHMETIC }, scene, axisName, content.adds);
    },
  );

  test.each(Object.entries(DATASETS))("the Dataset of %s pools as a refill does", async (_, fill) => {
    const methods = Object.fromEntries(ON_DATASETS.map((name) => [name, METHODS[name]]));
    await cross({ ...methods, ...JOINS }, { fill, adds: true, kind, samples, h: fill(samples, kind) }, axisName, true);
  });
});
