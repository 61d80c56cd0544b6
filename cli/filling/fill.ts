import type { DataArray, Dataset, Keys } from "../../core.js";
import {
  cluster,
  type Engine,
  type HistogramFilesOptions,
  histogramFiles,
  profileFiles,
  threads,
} from "../../engine/index.js";
import type { VariableInfo } from "../../io/index.js";
import { list, mustBe, show, wholeNumber, XhistError } from "../../src/base/index.js";
import { isPeriod } from "../../src/time/index.js";
import type { FillFlags } from "../flags.js";
import { inspect, isNumber, readerOptions, withPaths } from "../input.js";
import { interruptible } from "../interrupt.js";
import { selectionIn } from "../selection.js";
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

/** Reads `--by`: a name, a part of one, or `NAME=PERIOD`. */
function keysIn(texts: readonly string[] | undefined, columns: Columns): Keys | undefined {
  return texts?.map((text) => {
    const [name, period] = variableIn(text, columns);
    if (name === text) return text;
    if (isPeriod(period)) return { [name]: period };
    throw mustBe("the period in --by", `one such as ${name}=year or "${name}=6 hours"`, period);
  });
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
  const labels = pairs.map(([, expression]) => columns.get(expression)?.dtype === "string");
  const specs = specsOf(names, labels, flags, binning).map(({ bins, range }, k): Spec => {
    const open = round && bins === undefined && range === undefined && isNumber(columns.get(pairs[k][1]));
    return { bins: open ? "nice" : bins, range };
  });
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
    where: conditionIn(flags.where),
    sel: flags.sel && selectionIn(flags.sel, await coordsFor(flags, paths, columns)),
    reader: readerOptions(flags),
    onError: flags.skipUnreadable ? "skip" : "throw",
    engine,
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
    return interruptible((signal) => withProgress((onProgress) => job(paths, { ...options, onProgress, signal })));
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
