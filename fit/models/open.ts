import type { Source } from "../../io/index.js";
import type { TemplateModel } from "../templates/model.js";
import type { OpenModelOptions } from "./options.js";

/**
 * Opens a pyhf workspace or a Combine datacard, with the likelihood, parameter names and bounds of its own tool.
 *
 * @example
 * const model = await openModel("workspace.json");
 * model.upperLimit().observed;
 */
export async function openModel(source: Source, options: OpenModelOptions = {}): Promise<TemplateModel> {
  const { modelOf, readModelFile } = await import("./read.js");
  return (await modelOf(await readModelFile(source), options)).model;
}
