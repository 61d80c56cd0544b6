import { DataArray, Dataset } from "../../core.js";
import {
  type ObservedAndExpected,
  type ParameterOptions,
  type TemplateFit,
  type TemplateModel,
  templateModel,
} from "../../fit/index.js";
import { holdsModel, modelOf, readModelFile } from "../../fit/models/read.js";
import { formatOf } from "../../io/index.js";
import { list, XhistError } from "../../src/base/index.js";
import { sourceOf } from "../input.js";
import { itemsIn, numberIn } from "../values.js";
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

/** `name` along `dim`, which labels the observed value and the five expected ones. */
function bandTable(name: string, dim: string, { observed, expected }: ObservedAndExpected, poi: string): Dataset {
  return new Dataset({
    [name]: new DataArray([observed, ...expected], { dims: [dim], coords: { [dim]: LIMITS }, attrs: { poi } }),
  });
}

/** The model of a workspace, a card or a JSON file of options, and the further files that it names. */
async function modelIn(
  files: readonly string[],
  flags: FitFlags,
  held: Readonly<Record<string, ParameterOptions>>,
): Promise<{ model: TemplateModel; files: readonly string[] }> {
  const [file] = files;
  const mayBeJson = file === "-" || /\.json(\.gz)?$/i.test(file);
  const mayBeModel = files.length === 1 && (mayBeJson || formatOf(file) === undefined);
  const content = mayBeModel ? await readModelFile(await sourceOf(file)) : undefined;
  if (content && holdsModel(content)) {
    const { measurement, mass, signals, masked } = flags;
    const params = { ...paramsIn(flags), ...held };
    return modelOf(content, {
      measurement,
      mass,
      signals,
      masked: masked && itemsIn(masked),
      params,
    });
  }
  if (content === undefined || !mayBeJson) {
    throw new XhistError(
      "INVALID_ARGUMENT",
      "give a shape, as in --pdf gauss, or one template model: a pyhf workspace, a Combine datacard or model.json",
    );
  }
  refuse(flags, ["measurement", "mass", "signals", "masked"], "is for a workspace or a datacard");
  const { options, files: read } = await readModel(file, content.bytes, flags);
  return { model: templateModel({ ...options, params: { ...paramsIn(flags, options.params), ...held } }), files: read };
}

/** A fit of the template model in a file. */
export async function prepareTemplates(files: readonly string[], flags: FitFlags): Promise<Prepared> {
  refuse(
    flags,
    ["range", "exclude", "var", "dims", "weights", "where", "histogram"],
    "is for a fit of shapes; give --pdf too",
  );
  if (flags.toy !== undefined || flags.asimov)
    refuse(flags, ["limit", "discovery"], "is for the model's own data; leave out --asimov and --toy");
  if (flags.likelihood === "chi2") refuse(flags, ["limit", "discovery"], "needs the Poisson likelihood");
  const fixed = fixedIn(flags);
  // A test is the model's, and knows nothing of what one fit holds.
  const held = Object.entries(flags.limit || flags.discovery ? fixed : {}).map(([name, value]) => [
    name,
    { value, fixed: true },
  ]);
  const { model, files: read } = await modelIn(files, flags, Object.fromEntries(held));
  const data = flags.toy === undefined ? undefined : { toy: numberIn("--toy", flags.toy) };
  const run = (): Outcome => {
    const result = model.fit({ data: flags.asimov ? "asimov" : data, fixed, likelihood: flags.likelihood });
    if (!flags.impacts && !flags.limit && !flags.discovery) return { result, tables: [] };
    const poi = poiOf(model, flags);
    const tables = [
      ...(flags.impacts ? [impactsTable(result, poi)] : []),
      ...(flags.limit ? [bandTable("upper_limit", "limit", model.upperLimit({ poi }), poi)] : []),
      ...(flags.discovery ? [bandTable("p0", "outcome", model.discovery({ poi }), poi)] : []),
    ];
    return { result, tables };
  };
  return { files: read, run };
}
