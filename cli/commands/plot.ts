import { basename } from "node:path";
import { type DataArray, Dataset } from "../../core.js";
import { show, XhistError } from "../../src/base/index.js";
import { destinationOf, isPicture, PICTURES } from "../destination.js";
import { expand, nameOf } from "../input.js";
import { deliverText, pictureOf, textPlotOf } from "../output.js";
import type { PlotFlags } from "../plotting/flags.js";
import { plotOptionsIn } from "../plotting/options.js";
import { subjectIn } from "../plotting/subject.js";

function distinct(labels: readonly string[]): boolean {
  return new Set(labels).size === labels.length;
}

/** The labels given, or as little of the files' names as tells them apart. */
function labelsOf(files: readonly string[], given: readonly string[] | undefined): readonly string[] {
  if (given !== undefined && given.length !== files.length) {
    throw new XhistError(
      "INVALID_ARGUMENT",
      `there are ${given.length} --label for ${files.length} files; give one for each`,
    );
  }
  const paths = files.map(nameOf);
  const names = paths.map((path) => basename(path));
  const labels = given ?? [names.map((name) => name.replace(/(?<=.)\.\w+(\.gz)?$/, "")), names].find(distinct) ?? paths;
  const twice = labels.find((label, k) => labels.indexOf(label) < k);
  if (twice === undefined) return labels;
  throw new XhistError("INVALID_ARGUMENT", `two histograms would be called ${show(twice)}; give each its own --label`);
}

export async function plot(patterns: readonly string[], flags: PlotFlags): Promise<void> {
  const files = await expand(patterns);
  const { path, form } = await destinationOf(flags, files, [...PICTURES, "text"]);
  const labels = labelsOf(files, flags.label);
  const options = plotOptionsIn(flags);
  const entries: [string, DataArray | Dataset][] = [];
  for (const [k, file] of files.entries()) entries.push([labels[k], await subjectIn(file, flags)]);
  const subject = files.length === 1 && flags.label === undefined ? entries[0][1] : new Map(entries);
  // A column that --y names is what is drawn, and no coordinate of it.
  const placed = entries.every(
    ([, own]) => flags.y === undefined || !(own instanceof Dataset && own.names.includes(flags.y)),
  );
  const asked = placed ? options : { ...options, y: { ...options.y, coord: undefined } };
  const picture = isPicture(form) ? pictureOf(subject, asked, form) : textPlotOf(subject, asked);
  await deliverText(await picture, path);
}
