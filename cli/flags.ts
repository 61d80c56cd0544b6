import { type Command, InvalidArgumentError, Option } from "commander";

/** The flags of every command that reads files, as typed. */
export interface ReadFlags {
  readonly format?: string;
  readonly group?: string;
  readonly decode: boolean;
  readonly gaps?: "refuse" | "allow";
  readonly validRange?: boolean;
  readonly timezone?: string;
  readonly maxUnpacked?: string;
  readonly delimiter?: string;
  readonly decimal?: "." | ",";
  readonly encoding?: string;
  readonly header?: string | false;
  readonly firstRow?: string;
  readonly dateOrder?: "dmy" | "mdy" | "ymd";
  readonly missing?: readonly string[];
  readonly words?: "missing";
  readonly type?: readonly string[];
  readonly ragged?: "skip" | "pad";
  readonly totals?: "skip" | "keep";
}

/** Where a result goes, and as what. */
export interface OutputFlags {
  readonly output?: string;
  readonly to?: string;
}

/** Which part of a file of histograms to take. */
export interface PickFlags extends ReadFlags {
  readonly histogram?: string;
  readonly sel?: readonly string[];
}

/** The value of a flag, and how many `--var` stood before it. */
export interface Placed {
  readonly text: string;
  readonly after: number;
}

/** The flags of the commands that fill histograms. */
export interface FillFlags extends ReadFlags, OutputFlags {
  readonly var?: readonly string[];
  readonly bins?: readonly Placed[];
  readonly range?: readonly Placed[];
  readonly binning?: string;
  readonly particle?: string;
  readonly dims?: readonly string[];
  readonly weights?: string;
  readonly where?: readonly string[];
  readonly by?: readonly string[];
  readonly sel?: readonly string[];
  readonly flow?: boolean;
  readonly skipUnreadable?: boolean;
  readonly threads?: string;
  readonly redis?: string;
}

/** A flag that takes one value. A second one is refused, since it would replace the first in silence. */
export function once(flags: string, description: string): Option {
  return new Option(flags, description).argParser((value: string, earlier: unknown): string => {
    if (earlier === undefined) return value;
    throw new InvalidArgumentError("Give this option only once.");
  });
}

export function repeated(flags: string, description: string): Option {
  return new Option(flags, `${description}; repeats`).argParser(
    (value: string, earlier: readonly string[] = []): string[] => [...earlier, value],
  );
}

export function choice(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, description).choices(choices);
}

export function withOutput(command: Command): Command {
  return command
    .addOption(once("-o, --output <file>", "save there, in the format that the extension names"))
    .addOption(once("--to <format>", "write this format: text, csv, arrow, netcdf3, svg, …"));
}

export function withSelection(command: Command): Command {
  return command.addOption(repeated("--sel <dim=label>", "take only this label, or FROM..TO"));
}

export function withPicking(command: Command): Command {
  return withSelection(command.addOption(once("--histogram <name>", "which one, if a file has several")));
}

export function withSamples(command: Command): Command {
  return command
    .addOption(repeated("--dims <a,b>", "the dims to sum over; the others stay (default: all)"))
    .addOption(once("--weights <expr>", "the weight of each sample"))
    .addOption(repeated("--where <expr>", "take only the samples for which this is true"));
}

export function withFilling(command: Command): Command {
  const placed = (flags: string, description: string): Option =>
    new Option(flags, `${description}; repeats`).argParser(
      (text: string, earlier: readonly Placed[] = []): Placed[] => [
        ...earlier,
        { text, after: command.opts<FillFlags>().var?.length ?? 0 },
      ],
    );
  command
    .addOption(repeated("--var <[name=]expr>", "a variable, a column or an expression to bin"))
    .addOption(
      placed(
        "--bins <bins>",
        "a count, log:COUNT, edges E0,E1,…, integer, a rule (auto, nice, fd, …) or a period (day, month, …)",
      ),
    )
    .addOption(placed("--range <lo,hi>", "the ends of equal bins; an empty one comes from the data"))
    .addOption(once("--binning <file.json>", 'edges by variable, as {"P": [3000, 9300]}'))
    .addOption(once("--particle <name>", "whose edges to take, if that file has several sets"));
  return withSelection(withSamples(command))
    .addOption(repeated("--by <key>", "one for each group: shop, time.season or time=year"))
    .option("--flow", "keep the underflow and overflow bins")
    .option("--skip-unreadable", "leave out a file that cannot be read, with a warning")
    .addOption(once("--threads <n>", "use this many threads (default: all cores, for large jobs)").conflicts("redis"))
    .addOption(once("--redis <url>", "have the workers on this Redis server do the work"));
}

export function withReading(command: Command): Command {
  const options = [
    once("--format <name>", "arrow, parquet, netcdf, zarr, root, uhi, csv, tsv, json, jsonl or xlsx"),
    once("--group <path>", "the group of a NetCDF-4, HDF5 or Zarr file; a ROOT tree; a sheet"),
    new Option("--no-decode", "leave CF fill values, packing and times as stored"),
    once("--timezone <name>", "the zone of dates, such as Europe/Berlin, or file for each column's own"),
    new Option("--valid-range", "read values outside the CF valid range as missing"),
    new Option("--no-valid-range", "keep them, without a warning"),
    choice("--gaps <rule>", "what to do about a stretch of labels that none of the files has", ["refuse", "allow"]),
    once("--max-unpacked <bytes>", "how far a small file may unpack, such as 4e9"),
    once("--delimiter <mark>", "CSV: the mark between cells, or tab"),
    choice("--decimal <mark>", "CSV: the decimal mark", [".", ","]),
    once("--encoding <name>", "CSV: such as windows-1251"),
    once("--header <line>", "CSV: the line of the column names; 1,2 joins two"),
    new Option("--no-header", "CSV: no line has them"),
    once("--first-row <line>", "CSV: the line where the data start"),
    choice("--date-order <order>", "CSV: how to read 01/02/2020", ["dmy", "mdy", "ymd"]),
    repeated("--missing <text>", "CSV: a text or a number that stands for no value"),
    choice("--words <action>", "CSV: for words among numbers or dates", ["missing"]),
    repeated("--type <column=type>", "CSV: float64, int64, uint64, string, datetime or bool"),
    choice("--ragged <action>", "CSV: for rows of another length", ["skip", "pad"]),
    choice("--totals <action>", "CSV: for rows that start with Total", ["skip", "keep"]),
  ];
  for (const option of options) command.addOption(option.helpGroup("Reading files (rarely needed):"));
  return command;
}
