// The options of a job on files, checked and made plain.

import { DataArray, type Keys } from "../core.js";
import type { PartOptions, ReaderOptions } from "../io/index.js";
import { checkReaderOptions } from "../io/reader/index.js";
import { type AnyArray, Labelled, unwrap } from "../src/array/index.js";
import { checkSelOptions } from "../src/array/select/index.js";
import {
  checkLimit,
  checkOptions,
  entriesOf,
  flag,
  isRecord,
  MAX_RANK,
  mustBe,
  oneOf,
  onlyEntry,
  printable,
  show,
  wholeNumber,
  XhistError,
} from "../src/base/index.js";
import { BINNING_OPTIONS, type Bins, type HistogramddOptions, specsOf } from "../src/histogram/filling/index.js";
import type { Period } from "../src/time/index.js";
import { parse, possibleNames } from "./expression/parse.js";
import type { Settings } from "./job/files-job.js";
import { HeldArray } from "./job/joining/held.js";
import { RUN_OPTIONS, type RunOptions } from "./job/run.js";
import { isStep, type Step } from "./job/steps.js";
import { dimOfKey, possibleSources } from "./task/keys.js";
import type { PlainKey, Query } from "./task/task.js";

const MAX_CUTS = 10_000;

/** Expressions, named by their own text or by their keys. */
export type Expressions = string | readonly string[] | Readonly<Record<string, string>>;

/** Options of `histogramFiles`. Those of the bins, `by`, `sel` and `isel` mean what they do on the joined data in memory. */
export interface HistogramFilesOptions
  extends Omit<HistogramddOptions, "weights" | "where" | "bins">,
    PartOptions,
    RunOptions {
  /** What to bin: `["sst"]`, or `{ speed: "sqrt(u**2 + v**2)" }`. They may lie in different files, and are matched by label. */
  readonly variables: Expressions;
  /** As in `histogramdd`. `"integer"`, or a period such as `"month"`, gives a bin for each that the values reach. */
  readonly bins?: Bins | Step | readonly (Bins | Step | null | undefined)[];
  /** An expression for the weight of each sample. */
  readonly weights?: string;
  /** A condition that a sample must meet to count. */
  readonly where?: string;
  /** Further conditions, each with a histogram of its own along a leading `cut` dim. */
  readonly cuts?: Expressions;
  /** Arrays in memory for the expressions: matched by label, or as in `{ array: normal, by: "time.month" }`, looked up by a key. */
  readonly with?: Readonly<Record<string, AnyArray | { readonly array: AnyArray; readonly by: Keys }>>;
  /** With "skip", a file that cannot be read is left out whole, and listed in the attr `skipped_files`. Default "throw". */
  readonly onError?: "throw" | "skip";
  /** How to open each file, as in `openReader`: `{ group: "forecast" }`, `{ delimiter: ";" }`. */
  readonly reader?: Omit<ReaderOptions, "signal">;
  /** About how many bytes of decoded values make one piece. Default: 8 MiB, or more if its histograms would be larger. */
  readonly pieceBytes?: number;
}

/** Options of `profileFiles`. */
export interface ProfileFilesOptions extends Omit<HistogramFilesOptions, "density"> {
  /** An expression for the values that are summarised in each bin. */
  readonly sample: string;
}

export const FILES_OPTIONS: readonly string[] = [
  ...["variables", ...BINNING_OPTIONS, "cuts", "with", "sel", "isel", "method", "tolerance", "wrap"],
  ...[...RUN_OPTIONS, "onError", "reader", "pieceBytes"],
];

export function text(argument: string, value: unknown, expected: string = 'an expression such as "x > 0"'): string {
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

/** A key that is an array joins `held`, under a name that no expression can spell. */
function plainKeys(given: Keys, held: HeldArray[]): PlainKey[] {
  const keys: unknown[] = [given].flat();
  if (keys.length === 0) throw mustBe("the keys", "one or more", given);
  return keys.map((key) => {
    if (typeof key === "string") return { named: key };
    if (isRecord(key)) return { named: Object.fromEntries([onlyEntry("a key", key as Record<string, Period>)]) };
    const { variable, coords, name: dim = "group" } = unwrap(key, "a key that is no name or period");
    const name = `\0${held.length}`;
    held.push(new HeldArray(name, `the key ${show(dim)}`, new Labelled(variable, coords, dim)));
    return { held: name, dim };
  });
}

function heldArrays(given: NonNullable<HistogramFilesOptions["with"]>, held: HeldArray[]): void {
  for (const [name, own] of entriesOf("with", given)) {
    const title = `\`with.${printable(name)}\``;
    if (!(own instanceof DataArray)) checkOptions(own, ["array", "by"], `${title}, which is no DataArray,`);
    const array = unwrap(own instanceof DataArray ? own : own.array, title);
    const isDim = (dim: string): boolean => array.variable.dims.includes(dim);
    const keys = (own instanceof DataArray ? [] : plainKeys(own.by, held)).map(
      (key) => [dimOfKey(key, isDim), key] as const,
    );
    held.push(new HeldArray(name, title, array, keys));
  }
}

/** All that a query may read of a file, before any has been opened. A condition is never a name as a whole. */
function wantedBy({ variables, sample, weights, where, cuts, keys, lookups, foreign }: Query): string[] {
  const names = new Set([
    ...[variables, sample ?? [], weights ?? []].flat().flatMap(possibleNames),
    ...[where ?? [], cuts ?? []].flat().flatMap((condition) => possibleNames(condition).slice(1)),
    ...[keys ?? [], ...(lookups ?? []).map(([, own]) => own)].flat().flatMap(possibleSources),
  ]);
  for (const [name] of foreign ?? []) names.delete(name);
  return [...names];
}

export function settingsOf(options: HistogramFilesOptions, sample?: string): Settings {
  const { weights, where, dims, by, sel, isel, method, tolerance, wrap, reader = {} } = options;
  const { names, sources } = named("variables", options.variables, MAX_RANK);
  const twice = names.find((name, k) => names.indexOf(name) < k);
  if (twice !== undefined)
    throw new XhistError("INVALID_ARGUMENT", `two of the variables are named ${show(twice)}; rename one`);
  const cuts = options.cuts === undefined ? undefined : named("cuts", options.cuts, MAX_CUTS);
  for (const condition of [where ?? [], cuts?.sources ?? []].flat()) parse(text("where", condition));
  checkReaderOptions(reader, [], "reader");
  if ("signal" in reader) throw mustBe("reader.signal", "left out: give `signal` beside `reader`", reader.signal);
  checkSelOptions({ method, tolerance, wrap });
  const held: HeldArray[] = [];
  heldArrays(options.with ?? {}, held);
  const keys = by === undefined || by === null ? undefined : plainKeys(by, held);
  const selects = entriesOf("sel", sel ?? {}).length + entriesOf("isel", isel ?? {}).length > 0;
  const query: Query = {
    variables: sources,
    sample,
    weights: weights === undefined || weights === null ? undefined : text("weights", weights),
    where: where === undefined || where === null ? undefined : text("where", where),
    cuts: cuts?.sources,
    keys,
    dims:
      dims === undefined || dims === null ? undefined : [dims].flat().map((dim) => text("each of dims", dim, "a name")),
    nan: oneOf("nan", options.nan ?? "skip", ["skip", "overflow"] as const),
    reader,
    foreign: held.map(({ supplier }) => [supplier.name, supplier.info]),
    lookups: held.flatMap(({ supplier, keys: own }) =>
      own.length > 0 ? [[supplier.name, own.map(([, key]) => key)] as const] : [],
    ),
  };
  return {
    query: { ...query, wanted: wantedBy(query) },
    requests: specsOf<Bins | Step>(options, names.length).map(({ bins, range, shared }, k) => ({
      name: names[k],
      ...(isStep(bins) ? { bins: undefined, step: bins } : { bins, step: undefined }),
      range,
      shared,
    })),
    held,
    part: selects ? { sel, isel, method, tolerance, wrap } : undefined,
    cutLabels: cuts?.names,
    flow: flag("flow", options.flow ?? false),
    skip: oneOf("onError", options.onError ?? "throw", ["throw", "skip"]) === "skip",
    pieceBytes: options.pieceBytes === undefined ? undefined : wholeNumber("pieceBytes", options.pieceBytes, 1),
  };
}
