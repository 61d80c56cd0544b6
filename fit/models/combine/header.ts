import { XhistError } from "../../../core.js";
import { checkLimit, show } from "../../../src/base/index.js";
import { faultIn, isNumber, type Line, numberIn } from "./lines.js";

const MAX_COLUMNS = 20_000;

/** One process in one channel. */
export interface Column {
  readonly channel: string;
  readonly process: string;
  readonly signal: boolean;
  /** −1 stands for the integral of its shape. */
  readonly rate: number;
}

/** The lines of a card down to `rate`. */
export interface Header {
  readonly channels: readonly string[];
  readonly columns: readonly Column[];
  /** The count of each channel, where −1 stands for the integral of its shape. */
  readonly observed: readonly number[] | undefined;
  /** The `shapes` lines, by their process and channel with a space between. */
  readonly shapes: ReadonlyMap<string, Line>;
  /** The lines `imax`, `jmax`, `kmax`, `observation` and `rate`. */
  readonly lines: ReadonlyMap<string, Line>;
  readonly rateLine: Line;
}

/** Checks a count against the line `imax`, `jmax` or `kmax`, which may leave it open. */
export function checkCount({ lines }: Pick<Header, "lines">, key: string, count: number, things: string): void {
  const line = lines.get(key);
  if (line === undefined || line.words[1] === "*" || numberIn(line, key, line.words[1]) === count) return;
  throw faultIn(
    line,
    `${key} is ${line.words[1]}, but the card has ${count} ${things}; correct it, or write *`,
    "MISMATCH",
  );
}

function checkLength(line: Line, count: number, things: string): void {
  const { words } = line;
  if (words.length - 1 !== count)
    throw faultIn(line, `${words[0]} has ${words.length - 1} entries for ${count} ${things}`, "MISMATCH");
}

function columnsOf(bin: Line | undefined, processes: readonly Line[], rate: Line): Column[] {
  if (bin === undefined || processes.length !== 2)
    throw faultIn(rate, "rate must follow a bin line and two process lines, with names and with numbers");
  const count = bin.words.length - 1;
  if (count === 0) throw faultIn(bin, "bin names no channel");
  checkLimit(count, MAX_COLUMNS, `columns in line ${bin.number}`, "merge processes or channels");
  for (const line of [...processes, rate]) checkLength(line, count, "columns");
  const [names, ids] =
    isNumber(processes[0].words[1]) && !isNumber(processes[1].words[1]) ? processes.toReversed() : processes;
  const [seen, signals] = [new Set<string>(), new Map<string, boolean>()];
  return bin.words.slice(1).map((channel, k) => {
    const process = names.words[k + 1];
    const signal = numberIn(ids, `the number of process ${show(process)}`, ids.words[k + 1]) <= 0;
    if (seen.has(`${process} ${channel}`))
      throw faultIn(names, `process ${show(process)} occurs twice in ${show(channel)}`);
    if (signals.get(process) === !signal)
      throw faultIn(ids, `process ${show(process)} is a signal in some channels and not in others`);
    seen.add(`${process} ${channel}`);
    signals.set(process, signal);
    return { channel, process, signal, rate: numberIn(rate, `the rate of ${show(process)}`, rate.words[k + 1]) };
  });
}

/** Reads the lines of a card down to `rate`, which is the last of those given. */
export function parseHeader(given: readonly Line[]): Header {
  const [lines, shapes] = [new Map<string, Line>(), new Map<string, Line>()];
  const [bins, processes]: Line[][] = [[], []];
  for (const line of given) {
    const { words } = line;
    const key = words[0] === "Observation" ? "observation" : words[0];
    const [known, name] = key === "shapes" ? [shapes, `${words[1]} ${words[2]}`] : [lines, key];
    if (key === "bin") bins.push(line);
    else if (key === "process") processes.push(line);
    else if (["imax", "jmax", "kmax", "observation", "rate", "shapes"].includes(key)) {
      if (known.has(name)) throw faultIn(line, `it repeats line ${known.get(name)?.number}; keep one`, "AMBIGUOUS");
      if (key === "shapes" && words.length < (words[3] === "FAKE" ? 4 : 5))
        throw faultIn(line, "shapes needs a process, a channel, a file and the name of a histogram");
      known.set(name, line);
    } else if (key !== "Combination")
      throw faultIn(line, `${show(key)} is no line of a datacard's header; start a comment with #`, "UNSUPPORTED");
  }
  const [rate, observation] = [lines.get("rate"), lines.get("observation")];
  if (rate === undefined) throw new XhistError("INVALID_FILE", "it has no rate line, so it is cut off or no datacard");
  if (bins.length > 2) throw faultIn(bins[2], "a card has one bin line for its observations and one for its columns");
  const columns = columnsOf(bins.at(-1), processes, rate);
  const filled = new Set(columns.map(({ channel }) => channel));
  const channels = bins.length > 1 ? bins[0].words.slice(1) : [...filled];
  const listed = new Set(channels);
  const stray = [...filled, ...channels].find((name) => !filled.has(name) || !listed.has(name));
  if (stray !== undefined)
    throw faultIn(bins[1], `channel ${show(stray)} is in only one of the two bin lines`, "MISMATCH");
  if (listed.size < channels.length) throw faultIn(bins[0], "it names a channel twice", "AMBIGUOUS");
  if (observation) checkLength(observation, channels.length, "channels");
  checkCount({ lines }, "imax", channels.length, "channels");
  checkCount({ lines }, "jmax", new Set(columns.map(({ process }) => process)).size - 1, "processes beside the first");
  const observed = observation?.words.slice(1).map((word) => numberIn(observation, "each observation", word));
  return { channels, columns, observed, shapes, lines, rateLine: rate };
}
