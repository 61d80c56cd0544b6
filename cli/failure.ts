import { resolve, sep } from "node:path";
import { CommanderError } from "commander";
import { isError, printable } from "../src/base/index.js";

/** The library names its options as a program writes them. These are the same remedies as flags. */
export const REMEDIES: readonly (readonly [RegExp, string])[] = [
  [/\bmissing: \[("[^"]*")\]/g, "--missing $1"],
  [/\bwords: "missing"/g, "--words missing"],
  [/\b(set|or else) firstRow:/g, "$1 --first-row"],
  [/(?<=\bset header: )\[(\d+), (\d+)(?:(,) (\d+))?(?:(,) (\d+))?\]/g, "$1,$2$3$4$5$6"],
  [/(?<=\bset header: \d+ if it has .*)\bfalse$/g, "--no-header"],
  [/\btypes: \{ "([^"]*)": "(\w+)" \}/g, '--type "$1=$2"'],
  [/\b(set(?: the option)?) dateOrder\b:?/g, "set --date-order"],
  [/\bset(?: the option)? (decimal|encoding|delimiter|ragged|totals|group|header)\b:?/g, "set --$1"],
  [/(?<=set --delimiter or )header\b/g, "--header"],
  [/\bthe options header and firstRow\b/g, "--header and --first-row"],
  [/\bthe option "(delimiter|decimal|encoding|header|missing|ragged|totals|group|dims)"/g, "--$1"],
  [/\bthe option "types"/g, "--type"],
  [/\bthe option "dateOrder"|\bdateOrder(?= must)/g, "--date-order"],
  [/\bthe option "firstRow"|\bfirstRow(?=, the number)/g, "--first-row"],
  [/(?<=is in no format that xhist knows: .*); xhist reads .*/g, "$&; for one column of text, set --format csv"],
  [/`(range|bins|where|weights|density|dims|sel)`/g, "--$1"],
  [
    /, or use axis\.category or axis\.regex; for numbers in a table, set\b/g,
    ", or in a CSV set --type COLUMN=float64 or",
  ],
  [/; make one with histogram\(\)/g, "; make one with xhist hist"],
  [/, or use hist\.rebin\b|; convert it with astype|; try \{ method: "nearest" \}/g, ""],
  [/\bproject it, (?:use pdf\.product, )?or fit each slice with dims: \[("[^"]*")\]/g, "fit each slice with --dims $1"],
  [/\bset validRange: true to (.*), or false\b/g, "set --valid-range to $1, or --no-valid-range"],
  [/\bset timezone: "file" to keep it, or "UTC"/g, "set --timezone file to keep it, or --timezone UTC"],
  [/\bgaps: "allow"/g, "--gaps allow"],
  [/\bmaxUnpacked\b/g, "--max-unpacked"],
  [/; merge what they have in common$/g, "; set --histogram"],
  [/\bgive facet:/g, "give --facet"],
  [/, as in plot\(\{ a, b \}, …\)/g, "; name two files"],
  [/\bgive impacts: \{ poi \}/g, "give --poi"],
];

/** The engine names files by their whole path. */
function relative(message: string): string {
  return ` ${message}`.replaceAll(` ${resolve()}${sep}`, " ").slice(1);
}

/** The exit status for an error: 2 for arguments that do not parse, and 1 for the rest. */
export function statusOf(error: unknown): number {
  if (!(error instanceof CommanderError)) return 1;
  return error.exitCode === 0 ? 0 : 2;
}

/** One line that is safe for a terminal; empty if all has been said. */
export function explain(error: unknown): string {
  const message = isError(error) ? error.message : String(error);
  if (error instanceof CommanderError) {
    if (error.code === "commander.help") return "";
    return printable(message.replace(/^error: /, "").replace("\n(Did", " (did"));
  }
  return printable(REMEDIES.reduce((text, [pattern, flag]) => text.replace(pattern, flag), relative(message)));
}
