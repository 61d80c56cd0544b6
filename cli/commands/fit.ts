import { resolve } from "node:path";
import { Dataset } from "../../core.js";
import { type FitResult, TemplateFit } from "../../fit/index.js";
import { counted, warn, XhistError } from "../../src/base/index.js";
import { type Destination, destinationOf, isPicture, PICTURES, protect } from "../destination.js";
import { along, type FitFlags, type Outcome, refuse } from "../fitting/request.js";
import { prepareShapes } from "../fitting/shapes.js";
import { prepareTemplates } from "../fitting/templates.js";
import { expand } from "../input.js";
import { deliver, deliverText, pictureOf, terminalWidth } from "../output.js";
import { textTable } from "../table.js";

function profileTable(result: FitResult): Dataset {
  const { low, high } = result.profileErrors();
  return new Dataset({ error_low: along("parameter", low), error_high: along("parameter", high) });
}

function report({ result, tables }: Outcome, width: number): string {
  return [String(result), ...tables.map((table) => textTable(table, width))].join("\n\n");
}

/** One table of text has a row for each parameter. What runs along other dims would repeat those rows. */
function isFlat({ form }: Destination): boolean {
  return form === "csv" || form === "tsv";
}

function datasetOf({ result, tables }: Outcome, flat: boolean): Dataset {
  const { covariance, ...own } = result.toDataset().dataVars;
  const all = new Dataset(flat ? own : { ...own, covariance });
  return tables.reduce((sum, table) => sum.assign(table.dataVars), all);
}

/** A fit that fails everywhere is an error, and one that fails in places a warning. */
function checkConverged({ converged, status }: FitResult): void {
  const failed = converged.size - converged.sum().item();
  if (failed === 0) return;
  const reason = status.values[Array.from(converged.values, Number).indexOf(0)];
  if (failed === converged.size) throw new XhistError("INVALID_ARGUMENT", `the fit failed: ${reason}`);
  warn("SUSPECT", `${failed} of ${counted(converged.size, "fit")} failed and gave NaN; the first: ${reason}`);
}

export async function fit(patterns: readonly string[], flags: FitFlags): Promise<void> {
  const files = await expand(patterns);
  const destination = await destinationOf(flags, files);
  if (flags.plot === undefined) refuse(flags, ["log", "view"], "is for the picture; name its file with --plot");
  const picture = flags.plot === undefined ? undefined : await destinationOf({ output: flags.plot }, files, PICTURES);
  if (picture && resolve(picture.path ?? "") === resolve(destination.path ?? "")) {
    throw new XhistError(
      "INVALID_ARGUMENT",
      "the result and the picture would go to one place; give each its own file",
    );
  }
  const prepared = flags.pdf ? await prepareShapes(files, flags.pdf, flags) : await prepareTemplates(files, flags);
  for (const path of [destination.path, picture?.path]) await protect(path, prepared.files);

  const { result, tables: own } = prepared.run();
  checkConverged(result);
  const profile = flags.profile ? [profileTable(result)] : [];
  const outcome = { result, tables: [...profile, ...own] };
  const flat = isFlat(destination);
  const data = datasetOf(flat ? { result, tables: profile } : outcome, flat);
  const { log, view, poi } = flags;
  const impacts = view === "impacts" ? { poi } : undefined;
  const drawing =
    picture && isPicture(picture.form) ? await pictureOf(result, { log, view, impacts }, picture.form) : undefined;
  await deliver({ data, text: (width) => report(outcome, width) }, destination);
  if (drawing !== undefined) await deliverText(drawing, picture?.path);
  if (destination.form === "text") return;
  if (destination.path !== undefined && (!picture || picture.path !== undefined))
    return deliverText(report(outcome, terminalWidth()), undefined);
  if (result instanceof TemplateFit) for (const warning of result.warnings) warn("SUSPECT", warning);
  if (flat) for (const table of own) process.stderr.write(`${textTable(table, terminalWidth())}\n`);
}
