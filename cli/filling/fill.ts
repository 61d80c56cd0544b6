import { axis, type DataArray, type Dataset, type Keys } from "../../core.js";
import {
  cluster,
  type Engine,
  type HistogramFilesOptions,
  histogramFiles,
  profileFiles,
  type RunOptions,
  threads,
} from "../../engine/index.js";
import type { VariableInfo } from "../../io/index.js";
import { list, mustBe, show, wholeNumber, XhistError } from "../../src/base/index.js";
import { formatDate, isPeriod, scaleOf } from "../../src/time/index.js";
import type { FillFlags } from "../flags.js";
import { selectionIn } from "../histograms.js";
import { inspect, readerOptions, withPaths } from "../input.js";
import { interruptible } from "../interrupt.js";
import { itemsIn, numberIn } from "../values.js";
import { readBinning, type Spec, specsOf } from "./binning.js";
import { withProgress } from "./progress.js";

const NAMED = /^([^=<>!`'"]+)=(?!=)(.*)$/s;

/** The variables and coordinates of a file, by name. */
export type Columns = ReadonlyMap<string, VariableInfo>;

/** Reads `[NAME=]EXPR`. A column's own name is never split, whatever it holds. */
export function variableIn(text: string, columns: Pick<Columns, "has">): [name: string, expression: string] {
  const [, name, expression] = (columns.has(text) ? null : NAMED.exec(text)) ?? [text, text, text];
  return name === text ? [text, text] : [name.trim(), expression.trim()];
}

/** All the conditions of `--where` as one. */
export function conditionIn(where: readonly string[] | undefined): string | undefined {
  return where && (where.length === 1 ? where[0] : where.map((each) => `(${each})`).join(" & "));
}

export function threadsIn(text: string | undefined): number | undefined {
  return text === undefined ? undefined : wholeNumber("--threads", numberIn("--threads", text), 1);
}

function engineOf(flags: FillFlags): Engine {
  return flags.redis === undefined ? threads(threadsIn(flags.threads)) : cluster({ redis: flags.redis });
}

/** The files that a command reads beside those it bins. */
export function settingsFiles({ binning }: FillFlags): string[] {
  return binning === undefined ? [] : [binning];
}

function columnsOf(path: string, flags: FillFlags): Promise<Columns> {
  return inspect(
    path,
    readerOptions(flags),
    ({ variables, lists, coords }) => new Map(Object.entries({ ...variables, ...lists, ...coords })),
  );
}

/** The coordinates that `--sel` names. The first file, such as one of cell volumes, may lack some. */
async function coordsFor(
  flags: FillFlags,
  paths: readonly string[],
  first: Columns,
): Promise<Record<string, VariableInfo>> {
  let known = Object.fromEntries(first);
  for (const path of paths.slice(1)) {
    if (flags.sel?.every((text) => Object.hasOwn(known, text.split("=")[0].trim()))) break;
    known = { ...Object.fromEntries(await columnsOf(path, flags).catch(() => [])), ...known };
  }
  return known;
}

/** What to bin if no one says: the variable of a file that has only one. */
async function onlyVariable(path: string, flags: FillFlags): Promise<string> {
  const names = await inspect(path, readerOptions(flags), ({ mainVariables, lists }) =>
    mainVariables.length === 1 ? mainVariables : [...mainVariables, ...Object.keys(lists)],
  );
  if (names.length === 1) return names[0];
  throw new XhistError("INVALID_ARGUMENT", `say what to bin with --var; the file has ${list(names)}`);
}

function isNumber(column: VariableInfo | undefined): boolean {
  return column !== undefined && !["string", "bool", "datetime"].includes(column.dtype) && !scaleOf(column);
}

/** Runs a job under a progress bar, until it is done or Ctrl-C is pressed. */
function watched<T>(job: (watch: RunOptions) => Promise<T>): Promise<T> {
  return interruptible((signal) => withProgress((onProgress) => job({ onProgress, signal })));
}

/** Reads `--by`: a name, a part of one, or `NAME=PERIOD`. */
function keysIn(texts: readonly string[] | undefined, columns: Columns): Keys | undefined {
  return texts?.map((text) => {
    const [name, period] = variableIn(text, columns);
    if (name === text) return text;
    if (isPeriod(period)) return { [name]: period };
    throw mustBe("the period in --by", `one such as ${name}=year or "${name}=6 hours"`, period);
  });
}

/** A bin for each whole number that the values reach. The ends of `--range` are the first and the last. */
async function withIntegers(
  { integer, ...spec }: Spec,
  expression: string,
  paths: readonly string[],
  options: Omit<HistogramFilesOptions, "variables">,
): Promise<Spec> {
  if (!integer) return spec;
  let [first, last] = [0, 1].map((end) => spec.range?.[end] ?? undefined);
  if (first === undefined || last === undefined) {
    const all = await watched((watch) =>
      profileFiles(paths, {
        ...options,
        ...watch,
        variables: { x: expression },
        sample: expression,
        bins: [[-Number.MAX_VALUE, 0, Number.MAX_VALUE]],
      }),
    );
    const [least, most] = [all.get("min").min().item(), all.get("max").max().item()].map((end) =>
      Math.floor(Number(end) || 0),
    );
    [first, last] = [first ?? Math.min(least, Number(last ?? least)), last ?? Math.max(most, Number(first ?? most))];
  }
  return { bins: axis.integer(Number(first), Number(last) + 1), range: undefined };
}

/** A bin for each period that the dates reach. A histogram with automatic ends tells how far that is. */
async function withPeriods(
  { period, ...spec }: Spec,
  expression: string,
  paths: readonly string[],
  options: Omit<HistogramFilesOptions, "variables">,
): Promise<Spec> {
  if (period === undefined) return spec;
  const counts = await watched((watch) =>
    histogramFiles(paths, { ...options, ...watch, variables: { time: expression }, bins: 3, range: [spec.range] }),
  );
  const edges = counts.hist.edges({ flow: false });
  const scale = scaleOf(edges);
  if (scale === undefined) {
    const remedy = "give a count, or in a CSV set --type COLUMN=datetime";
    throw new XhistError("INVALID_BINS", `--bins ${period} is for dates, which ${show(expression)} is not; ${remedy}`);
  }
  const [start, stop] = spec.range ?? [];
  const [low, , , high] = edges.values;
  // An only time has been widened at the open ends, which could reach into another period.
  const widened = (!start && counts.values[0] === 0) || (!stop && counts.values[2] === 0);
  const only = start ? low : stop ? high : (low + high) / 2;
  const [first, last] = (widened ? [only, only] : [low, high]).map((end) => Math.floor(scale.instant(end)));
  const position = (instant: number): Date | string => (scale.dates ? new Date(instant) : formatDate(instant, scale));
  const calendar = scale.dates ? undefined : scale.calendar.name;
  return {
    bins: axis.time(start ?? position(first), stop ?? position(last + 1), period, { calendar }),
    range: undefined,
  };
}

/** What the flags of `hist` and `efficiency` ask of the engine. With `round`, unbinned columns get round edges. */
async function optionsOf(
  paths: readonly string[],
  flags: FillFlags,
  round: boolean,
  engine: Engine,
): Promise<HistogramFilesOptions> {
  const [first] = paths;
  const binning = await readBinning(flags);
  const texts = flags.var ?? (binning?.size ? [...binning.keys()] : [await onlyVariable(first, flags)]);
  const looks = round || texts.length > 1 || flags.sel || flags.by || texts.some((text) => NAMED.test(text));
  // A file that cannot be opened is the engine's to report, or to skip.
  const columns: Columns = looks ? await columnsOf(first, flags).catch(() => new Map()) : new Map();
  const pairs = texts.map((text) => variableIn(text, columns));
  const names = pairs.map(([name]) => name);
  const twice = names.find((name, k) => names.indexOf(name) < k);
  if (twice !== undefined) {
    throw new XhistError("INVALID_ARGUMENT", `two --var are named ${show(twice)}; name one as in --var other=…`);
  }
  const reading = {
    where: conditionIn(flags.where),
    sel: flags.sel && selectionIn(flags.sel, await coordsFor(flags, paths, columns)),
    reader: readerOptions(flags),
    onError: flags.skipUnreadable ? "skip" : "throw",
    engine,
  } as const;
  const labels = pairs.map(([, expression]) => columns.get(expression)?.dtype === "string");
  const specs: Spec[] = [];
  for (const [k, spec] of specsOf(names, labels, flags, binning).entries()) {
    const { bins, range } = await withPeriods(
      await withIntegers(spec, pairs[k][1], paths, reading),
      pairs[k][1],
      paths,
      reading,
    );
    const open = round && bins === undefined && range === undefined && isNumber(columns.get(pairs[k][1]));
    specs.push({ bins: open ? "nice" : bins, range });
  }
  // An object puts keys such as "2020" first.
  const variables = Object.fromEntries(pairs);
  const ordered = Object.keys(variables).map((name) => specs[names.indexOf(name)]);
  return {
    variables,
    bins: ordered.map(({ bins }) => bins),
    range: ordered.map(({ range }) => range),
    dims: flags.dims && itemsIn(flags.dims),
    weights: flags.weights,
    by: keysIn(flags.by, columns),
    flow: flags.flow,
    ...reading,
  };
}

function withOptions<T>(
  files: readonly string[],
  flags: FillFlags,
  round: boolean,
  job: (paths: readonly string[], options: HistogramFilesOptions) => Promise<T>,
): Promise<T> {
  const engine = engineOf(flags);
  return withPaths(files, async (paths) => {
    if (flags.redis !== undefined && paths.some((path, k) => path !== files[k])) {
      throw new XhistError("INVALID_ARGUMENT", "workers cannot read a pipe; save it to a file under their --root");
    }
    const options = await optionsOf(paths, flags, round, engine);
    return watched((watch) => job(paths, { ...options, ...watch }));
  });
}

/** Fills a histogram from files. */
export function fill(
  files: readonly string[],
  flags: FillFlags,
  { round = false, ...further }: Pick<HistogramFilesOptions, "cuts" | "density"> & { readonly round?: boolean },
): Promise<DataArray> {
  return withOptions(files, flags, round, (paths, options) => histogramFiles(paths, { ...options, ...further }));
}

export function fillProfile(
  files: readonly string[],
  flags: FillFlags,
  sample: string,
  round: boolean,
): Promise<Dataset> {
  return withOptions(files, flags, round, (paths, options) => profileFiles(paths, { ...options, sample }));
}
