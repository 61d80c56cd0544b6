import { DataArray, Dataset } from "../../core.js";
import { type TemplateFit, type TemplateModel, templateModel } from "../../fit/index.js";
import { list, XhistError } from "../../src/base/index.js";
import { numberIn } from "../values.js";
import { readModel } from "./model-file.js";
import { fixedIn, paramsIn } from "./parameters.js";
import { along, type FitFlags, type Outcome, type Prepared, refuse } from "./request.js";

const LIMITS: readonly string[] = [
  "observed",
  "expected -2σ",
  "expected -1σ",
  "expected",
  "expected +1σ",
  "expected +2σ",
];

function poiOf({ strengths }: TemplateModel, { poi }: FitFlags): string {
  if (poi !== undefined || strengths.length === 1) return poi ?? strengths[0];
  throw new XhistError("AMBIGUOUS", `the strengths of the model are ${list(strengths)}; name a parameter with --poi`);
}

function impactsTable(result: TemplateFit, poi: string): Dataset {
  return new Dataset({ impact: along("source", result.impacts(poi)).assignAttrs({ poi }) });
}

function limitTable(model: TemplateModel, poi: string): Dataset {
  const { observed, expected } = model.upperLimit({ poi });
  const limits = new DataArray([observed, ...expected], { dims: ["limit"], coords: { limit: LIMITS }, attrs: { poi } });
  return new Dataset({ upper_limit: limits });
}

/** A fit of the model that a JSON file describes. */
export async function prepareTemplates(files: readonly string[], flags: FitFlags): Promise<Prepared> {
  refuse(flags, ["range", "var", "dims", "weights", "where", "histogram"], "is for a fit of shapes; give --pdf too");
  if (files.length > 1 || !(files[0] === "-" || /\.json$/i.test(files[0]))) {
    throw new XhistError(
      "INVALID_ARGUMENT",
      "give a shape, as in --pdf gauss, or one template model, as in model.json",
    );
  }
  if (flags.toy !== undefined || flags.asimov)
    refuse(flags, ["limit"], "is for the model's own data; leave out --asimov and --toy");
  if (flags.likelihood === "chi2") refuse(flags, ["limit"], "needs the Poisson likelihood");
  const { options, files: read } = await readModel(files[0], flags);
  const fixed = fixedIn(flags);
  // A limit is the model's, and knows nothing of what one fit holds.
  if (flags.fix) refuse(flags, ["limit"], 'cannot go with --fix; hold the parameter under "params" in the model');
  const model = templateModel({ ...options, params: paramsIn(flags, options.params) });
  const data = flags.toy === undefined ? undefined : { toy: numberIn("--toy", flags.toy) };
  const run = (): Outcome => {
    const result = model.fit({ data: flags.asimov ? "asimov" : data, fixed, likelihood: flags.likelihood });
    const tables = [
      ...(flags.impacts ? [impactsTable(result, poiOf(model, flags))] : []),
      ...(flags.limit ? [limitTable(model, poiOf(model, flags))] : []),
    ];
    return { result, tables };
  };
  return { files: read, run };
}
