import type { DataArray, Dataset } from "../core.js";
import { type Attrs, type Labelled, Variable, wrap } from "../src/array/index.js";
import { isCustom } from "../src/axis/index.js";
import { checkOptions, flag } from "../src/base/index.js";
import { allocate } from "../src/buffer/index.js";
import { histogramName, profileDataset } from "../src/histogram/index.js";
import { FilesJob, type Settings } from "./job/files-job.js";
import { checkUnchanged, type Files, findFiles } from "./job/find-files.js";
import { checkRunOptions, Run } from "./job/run.js";
import { FILES_OPTIONS, type HistogramFilesOptions, type ProfileFilesOptions, settingsOf, text } from "./settings.js";

/** What the bins of a job hold, the job itself, and the attrs that say what it left out. */
async function runJob(
  files: Files,
  options: HistogramFilesOptions,
  settings: Settings,
): Promise<[Labelled[], FilesJob, Attrs]> {
  const found = await findFiles(files, options.signal);
  const hasCustomAxis = settings.requests.some(({ bins }) => isCustom(bins));
  const custom = hasCustomAxis ? "axis.custom" : options.reader?.fetch && "reader.fetch";
  return Run.during(options, custom, async (run) => {
    const job = new FilesJob(run, settings);
    const fields = await job.fields(found);
    await checkUnchanged(job.read, options.signal);
    return [fields, job, job.skipped.length > 0 ? { skipped_files: job.skipped } : {}];
  });
}

/**
 * The histogram of files of any size and number, read a piece at a time. It is what `histogramdd` gives for all their
 * data at once: along a dim that is kept, equal labels add and new ones extend it.
 *
 * @example
 * const h = await histogramFiles("winds/*.nc", {
 *   variables: { speed: "sqrt(u**2 + v**2)" },
 *   bins: 60,
 *   range: [[0, 30]],
 *   dims: ["lat", "lon"],
 *   weights: "cos(lat * pi / 180)",
 * });
 * h.dims; // → ["time", "speed_bins"]
 */
export async function histogramFiles(files: Files, options: HistogramFilesOptions): Promise<DataArray> {
  checkOptions(options, [...FILES_OPTIONS, "density"], "histogramFiles");
  checkRunOptions(options);
  const [settings, density] = [settingsOf(options), flag("density", options.density ?? false)];
  const [[sums, squares = sums], job, attrs] = await runJob(files, options, settings);
  const names = settings.requests.map(({ name }) => name);
  const counts = wrap(sums.with(sums.variable.withVariances(squares.variable), histogramName(names, false)));
  const result = density ? counts.hist.normalize(names) : counts;
  return job.skipped.length > 0 ? result.assignAttrs(attrs) : result;
}

/**
 * `profile` for files: the statistics of `sample` in each bin, with the other options of `histogramFiles`.
 *
 * @example
 * (await profileFiles("winds/*.nc", { variables: ["u"], bins: 40, sample: "abs(v)" })).get("mean");
 */
export async function profileFiles(files: Files, options: ProfileFilesOptions): Promise<Dataset> {
  checkOptions(options, [...FILES_OPTIONS, "sample"], "profileFiles");
  checkRunOptions(options);
  const settings = settingsOf(options, text("sample", options.sample, 'an expression such as "x"'));
  const [fields, job, attrs] = await runJob(files, options, settings);
  const [{ variable, coords }] = fields;
  const sample = job.files[0].variables[settings.requests.length];
  return profileDataset(
    { dims: variable.dims, shape: variable.shape, coords },
    fields.map((field) => field.variable.floats()),
    Variable.along("", allocate(sample.dtype, 0), sample.dtype, sample.attrs),
    settings.query.weights !== undefined,
    { ...attrs, sample: options.sample },
  );
}
