import { list, show, warn } from "../../../src/base/index.js";
import { checkParameterCount } from "../../templates/blueprint.js";
import { checkCount, type Header, parseHeader } from "./header.js";
import { faultIn, isNumber, type Line, linesOf, matches, numberIn } from "./lines.js";

const KINDS = ["lnN", "lnU", "gmN", "shape", "shapeN"] as const;
const KNOWN: readonly string[] = [...KINDS, "rateParam", "group", "autoMCStats"];

/** A line with an entry for each column. */
export interface Uncertainty {
  readonly line: Line;
  readonly name: string;
  readonly kind: (typeof KINDS)[number];
  /** The count in the sideband of a `gmN`. */
  readonly count: number;
  /** By the position of each column that it affects: its number, and the one at −1σ if it is written down/up. */
  readonly entries: ReadonlyMap<number, readonly [up: number, down?: number]>;
}

export interface RateParam {
  readonly line: Line;
  readonly name: string;
  readonly value: number;
  readonly range: readonly [number, number];
  readonly columns: ReadonlySet<number>;
}

export interface BinStats {
  /** Bins with at most this many effective events get a parameter for each process. Negative for no parameters. */
  readonly threshold: number;
  readonly withSignal: boolean;
}

/** A datacard, read but not yet interpreted. */
export interface Card extends Header {
  readonly uncertainties: readonly Uncertainty[];
  readonly rateParams: readonly RateParam[];
  readonly groups: ReadonlyMap<string, readonly string[]>;
  /** By channel. */
  readonly binStats: ReadonlyMap<string, BinStats>;
}

/** Combine puts a word before a name that starts with a digit. */
function parameterName(word: string): string {
  return /^\d/.test(word) ? `theta${word}` : word;
}

function uncertaintyOf(line: Line, kind: Uncertainty["kind"], { columns }: Header): Uncertainty {
  const { words } = line;
  const count = kind === "gmN" ? numberIn(line, "the count of gmN", words[2]) : 0;
  if (!Number.isSafeInteger(count) || count < 0)
    throw faultIn(line, `the count of gmN must be a whole number, not ${count}`);
  const cells = words.slice(kind === "gmN" ? 3 : 2);
  if (cells.length < columns.length)
    throw faultIn(line, `${show(words[0])} has ${cells.length} entries for ${columns.length} columns`, "MISMATCH");
  if (
    cells.length > columns.length &&
    cells.slice(columns.length).every((word) => word === "-" || isNumber(word.split("/")[0]))
  )
    warn(
      "LEFT_OUT",
      `line ${line.number} of the card has more entries than its ${columns.length} columns; the rest are left out`,
    );
  const entries = new Map<number, readonly [number, number?]>();
  for (const [k, cell] of cells.slice(0, columns.length).entries()) {
    if (/^-+$/.test(cell)) continue;
    const what = `the entry of ${show(words[0])} for ${show(columns[k].process)}`;
    const sides = cell.split("/").map((word) => numberIn(line, what, word));
    if (
      sides.length > (kind.startsWith("ln") ? 2 : 1) ||
      sides.some((side) => side < 0 || (side === 0 && sides.length > 1))
    )
      throw faultIn(
        line,
        `${what} must be ${kind.startsWith("ln") ? "a factor above 0, or down/up" : "0 or more"}, not ${show(cell)}`,
      );
    if (sides[0] !== 0) entries.set(k, sides.length === 1 ? [sides[0]] : [sides[1], sides[0]]);
  }
  return { line, name: parameterName(words[0]), kind, count, entries };
}

function rateParamOf(line: Line, { columns }: Header): RateParam {
  const [name, , channel, process, start, ...rest] = line.words;
  if (start !== undefined && !isNumber(start))
    throw faultIn(
      line,
      `rateParam ${show(name)} is a formula or comes from a file, and only a number is supported`,
      "UNSUPPORTED",
    );
  const value = numberIn(line, "the value of rateParam, after its channel and process,", start);
  const ends = rest.length === 0 ? [] : (/^\[([^,]*),([^,]*)\]$/.exec(rest.join(""))?.slice(1) ?? [rest.join(" ")]);
  const [min = -Infinity, max = Infinity] = ends.map((end) => numberIn(line, "each end of the range [min,max]", end));
  if (ends.length === 1 || !(min <= value && value <= max))
    throw faultIn(line, `rateParam ${show(name)} needs a range [min,max] that holds ${value}`, "OUT_OF_RANGE");
  const found = [...columns.keys()].filter(
    (k) => matches(channel, columns[k].channel) && matches(process, columns[k].process),
  );
  if (found.length === 0)
    throw faultIn(line, `no column has the channel ${show(channel)} and the process ${show(process)}`, "UNKNOWN_NAME");
  return { line, name: parameterName(name), value, range: [min, max], columns: new Set(found) };
}

function binStatsOf(line: Line, { channels }: Header): [string, BinStats][] {
  const [pattern, , threshold, signal = "0", mode = "1", ...rest] = line.words;
  if (mode !== "1" || rest.length > 0 || !["0", "1"].includes(signal))
    throw faultIn(
      line,
      "autoMCStats takes a threshold, 0 or 1 for the signal, and only the hist-mode 1",
      "UNSUPPORTED",
    );
  const stats = { threshold: numberIn(line, "the threshold of autoMCStats", threshold), withSignal: signal === "1" };
  const found = channels.filter((name) => matches(pattern, name));
  if (found.length === 0)
    throw faultIn(line, `autoMCStats names ${show(pattern)}, but the channels are ${list(channels)}`, "UNKNOWN_NAME");
  return found.map((name) => [name, stats]);
}

function groupsOf(lines: readonly Line[], parameters: ReadonlySet<string>): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const line of lines) {
    const [name, , sign, ...words] = line.words;
    const members = words.map(parameterName);
    if (sign !== (groups.has(name) ? "+=" : "="))
      throw faultIn(line, `group ${show(name)} is begun with =, and added to with +=`);
    const stray = members.find((member) => !parameters.has(member));
    if (stray !== undefined)
      throw faultIn(line, `group ${show(name)} names ${show(stray)}, which no line defines`, "UNKNOWN_NAME");
    groups.set(name, [...new Set([...(groups.get(name) ?? []), ...members])]);
  }
  return groups;
}

/** Reads the text of a Combine datacard. */
export function parseCard(text: string): Card {
  const lines = linesOf(text);
  const end = lines.findIndex(({ words }) => words[0] === "rate") + 1 || lines.length;
  const header = parseHeader(lines.slice(0, end));
  const body = lines.slice(end);
  checkParameterCount(new Set(body.map(({ words }) => words[0])).size);
  for (const line of body) {
    const [name, kind] = line.words;
    if (KNOWN.includes(kind) && !name.endsWith("[nofloat]")) continue;
    const what = kind === undefined || KNOWN.includes(kind) ? show(name) : `${show(kind)} (of ${show(name)})`;
    throw faultIn(line, `${what} is not supported; after rate, a card may have ${list(KNOWN)}`, "UNSUPPORTED");
  }
  const ofKind = (kind: string): Line[] => body.filter(({ words }) => words[1] === kind);
  const uncertainties = body.flatMap((line) =>
    KINDS.filter((kind) => kind === line.words[1]).map((kind) => uncertaintyOf(line, kind, header)),
  );
  checkCount(header, "kmax", uncertainties.length, "lines of uncertainties");
  const rateParams = ofKind("rateParam").map((line) => rateParamOf(line, header));
  const groups = groupsOf(ofKind("group"), new Set([...uncertainties, ...rateParams].map(({ name }) => name)));
  const binStats = new Map(ofKind("autoMCStats").flatMap((line) => binStatsOf(line, header)));
  return { ...header, uncertainties, rateParams, groups, binStats };
}
