import type { DataArray } from "../../core.js";
import { evaluate, variablesUsed } from "../../engine/index.js";
import { fit } from "../../fit/index.js";
import { XhistError } from "../../src/base/index.js";
import { DATES } from "../../src/time/index.js";
import { conditionIn, variableIn } from "../filling/fill.js";
import { openHistogram, splitPart } from "../histograms.js";
import { inspect, load, readerOptions } from "../input.js";
import { selectionIn } from "../selection.js";
import { itemsIn, rangeIn } from "../values.js";
import { parseFormula, templatesIn } from "./formula.js";
import { openNamed } from "./model-file.js";
import { fixedIn, paramsIn } from "./parameters.js";
import { type FitFlags, type Prepared, refuse } from "./request.js";

interface Data {
  readonly values: DataArray;
  readonly weights?: DataArray;
}

/** The values of an expression, read from only the columns that it needs. */
async function rawData(file: string, text: string, flags: FitFlags): Promise<Data> {
  const [options, where] = [readerOptions(flags), conditionIn(flags.where)];
  const { name, expression, variables, sel } = await inspect(file, options, (reader) => {
    const [name, expression] = variableIn(text, new Set(Object.keys({ ...reader.variables, ...reader.coords })));
    const names = variablesUsed(reader, { variables: [expression], weights: flags.weights, where });
    return { name, expression, variables: names, sel: selectionIn(flags.sel, reader.coords) };
  });
  const table = await load(file, { ...options, variables, sel });
  const all = evaluate(expression, table);
  const values = where === undefined ? all : all.where(evaluate(where, table));
  return {
    values: values.rename(name),
    weights: flags.weights === undefined ? undefined : evaluate(flags.weights, table),
  };
}

/** A fit of one pdf to each file, with the parameters shared by name. */
export async function prepareShapes(
  files: readonly string[],
  formulas: readonly string[],
  flags: FitFlags,
): Promise<Prepared> {
  refuse(
    flags,
    [
      "asimov",
      "toy",
      "likelihood",
      "view",
      "impacts",
      "limit",
      "discovery",
      "poi",
      "measurement",
      "mass",
      "signals",
      "masked",
    ],
    "is for a template model, not for --pdf",
  );
  if (flags.var === undefined) refuse(flags, ["weights", "where"], "is for raw values; name them with --var");
  else refuse(flags, ["histogram"], "is for a binned fit; leave out --var");
  if (formulas.length !== files.length) {
    const found = `there are ${formulas.length} --pdf for ${files.length} files`;
    throw new XhistError("INVALID_ARGUMENT", `${found}; give one for each, to fit them at once`);
  }
  const named = formulas.flatMap(templatesIn);
  const templates = await openNamed(named, { decode: true });
  const models = formulas.map((formula) => parseFormula(formula, templates));
  const fixed = Object.entries(fixedIn(flags)).map(([name, value]) => [name, { value, fixed: true }]);
  const endsIn = (flag: string, text: string): (number | null)[] =>
    rangeIn(text, flag).map((end) => (typeof end === "string" ? DATES.parse(end, `each end of ${flag}`).start : end));
  const options = {
    params: { ...paramsIn(flags), ...Object.fromEntries(fixed) },
    range: flags.range === undefined ? undefined : endsIn("--range", flags.range),
    exclude: flags.exclude?.map((window) => endsIn("--exclude", window)),
    dims: flags.dims && itemsIn(flags.dims),
  };
  const data: Data[] = [];
  for (const file of files) {
    data.push(
      flags.var === undefined ? { values: await openHistogram(file, flags) } : await rawData(file, flags.var, flags),
    );
  }
  const [values, weights] = [data.map((each) => each.values), data.map((each) => each.weights)];
  return {
    files: named.map((text) => splitPart(text)[0]),
    run: () => ({ result: fit(values, models, { ...options, weights }), tables: [] }),
  };
}
