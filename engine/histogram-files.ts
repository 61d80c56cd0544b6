import type { DataArray } from "../core.js";
import type { ReaderOptions } from "../io/index.js";
import { checkReaderOptions } from "../io/reader/index.js";
import { isCustom } from "../src/axis/index.js";
import {
  checkLimit,
  checkOptions,
  entriesOf,
  flag,
  isRecord,
  MAX_RANK,
  mustBe,
  oneOf,
  show,
  wholeNumber,
  XhistError,
} from "../src/base/index.js";
import { BINNING_OPTIONS, type HistogramddOptions, specsOf } from "../src/histogram/filling/index.js";
import { parse } from "./expression/parse.js";
import { FilesJob, type Settings } from "./job/files-job.js";
import { checkUnchanged, type Files, findFiles } from "./job/find-files.js";
import { checkRunOptions, RUN_OPTIONS, Run, type RunOptions } from "./job/run.js";

const MAX_CUTS = 10_000;

/** Expressions, named by their own text or by their keys. */
export type Expressions = string | readonly string[] | Readonly<Record<string, string>>;

/** Options of `histogramFiles`. Those of the bins mean what they do in `histogramdd`. */
export interface HistogramFilesOptions extends Omit<HistogramddOptions, "weights" | "where">, RunOptions {
  /** What to bin: `["sst"]`, or `{ speed: "sqrt(u**2 + v**2)" }`. */
  readonly variables: Expressions;
  /** An expression for the weight of each sample. */
  readonly weights?: string;
  /** A condition that a sample must meet to count. */
  readonly where?: string;
  /** Further conditions, each with a histogram of its own along a leading `cut` dim. */
  readonly cuts?: Expressions;
  /** With "skip", a file that cannot be read is left out whole, and listed in the attr `skipped_files`. Default "throw". */
  readonly onError?: "throw" | "skip";
  /** How to open each file, as in `openReader`: `{ group: "forecast" }`, `{ delimiter: ";" }`. */
  readonly reader?: Omit<ReaderOptions, "signal">;
  /** About how many bytes of decoded values make one piece. Default: 8 MiB, or more if its histograms would be larger. */
  readonly pieceBytes?: number;
}

const OPTIONS: readonly string[] = [
  "variables",
  ...BINNING_OPTIONS,
  "density",
  "cuts",
  ...RUN_OPTIONS,
  "onError",
  "reader",
  "pieceBytes",
];

function text(argument: string, value: unknown, expected: string = 'an expression such as "x > 0"'): string {
  if (typeof value !== "string") throw mustBe(argument, expected, value);
  return value;
}

function named(argument: string, given: Expressions, most: number): { names: string[]; sources: string[] } {
  const entries = isRecord(given) ? entriesOf(argument, given) : [given ?? []].flat().map((source) => [source, source]);
  if (entries.length === 0)
    throw mustBe(argument, 'at least one name or expression, as in ["x"] or { r: "hypot(x, y)" }', given);
  checkLimit(entries.length, most, argument, "split the job");
  const sources = entries.map(([, source]) => text(`each of ${argument}`, source));
  return { names: entries.map(([name]) => String(name)), sources };
}

function settingsOf(options: HistogramFilesOptions): Settings {
  const { weights, where, dims, reader = {} } = options;
  const { names, sources } = named("variables", options.variables, MAX_RANK);
  const twice = names.find((name, k) => names.indexOf(name) < k);
  if (twice !== undefined)
    throw new XhistError("INVALID_ARGUMENT", `two of the variables are named ${show(twice)}; rename one`);
  const cuts = options.cuts === undefined ? undefined : named("cuts", options.cuts, MAX_CUTS);
  for (const condition of [where ?? [], cuts?.sources ?? []].flat()) parse(text("where", condition));
  checkReaderOptions(reader, [], "reader");
  if ("signal" in reader) throw mustBe("reader.signal", "left out: give `signal` beside `reader`", reader.signal);
  return {
    query: {
      variables: sources,
      weights: weights === undefined || weights === null ? undefined : text("weights", weights),
      where: where === undefined || where === null ? undefined : text("where", where),
      cuts: cuts?.sources,
      dims:
        dims === undefined || dims === null
          ? undefined
          : [dims].flat().map((dim) => text("each of dims", dim, "a name")),
      nan: oneOf("nan", options.nan ?? "skip", ["skip", "overflow"] as const),
      reader,
    },
    requests: specsOf({ bins: options.bins, range: options.range }, names.length).map(({ bins, range }, k) => ({
      name: names[k],
      bins,
      range,
    })),
    cutLabels: cuts?.names,
    flow: flag("flow", options.flow ?? false),
    skip: oneOf("onError", options.onError ?? "throw", ["throw", "skip"]) === "skip",
    pieceBytes: options.pieceBytes === undefined ? undefined : wholeNumber("pieceBytes", options.pieceBytes, 1),
  };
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
 * }); // dims: time, speed_bins
 */
export async function histogramFiles(files: Files, options: HistogramFilesOptions): Promise<DataArray> {
  checkOptions(options, OPTIONS, "histogramFiles");
  checkRunOptions(options);
  const settings = settingsOf(options);
  const density = flag("density", options.density ?? false);
  const found = await findFiles(files, options.signal);
  const custom = options.reader?.fetch !== undefined || settings.requests.some(({ bins }) => isCustom(bins));
  return Run.during(options, custom, async (run) => {
    const job = new FilesJob(run, settings);
    const counts = await job.histogram(found);
    await checkUnchanged(
      job.files.map(({ file }) => file),
      options.signal,
    );
    const result = density ? counts.hist.normalize(settings.requests.map(({ name }) => name)) : counts;
    return job.skipped.length > 0 ? result.assignAttrs({ skipped_files: job.skipped }) : result;
  });
}
