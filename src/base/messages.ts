import { XhistError } from "./error.js";
import { isDate } from "./realms.js";

const LISTED = 20;
const SHOWN_CHARACTERS = 80;

/** Text with its control and direction characters spelt out, so that it cannot steer a terminal. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** Any value, short and safe, as a message quotes it. */
export function show(value: unknown): string {
  if (typeof value === "string") {
    return `"${printable(value.length > SHOWN_CHARACTERS ? `${value.slice(0, SHOWN_CHARACTERS)}…` : value)}"`;
  }
  if (isDate(value)) return Number.isNaN(value.getTime()) ? "an invalid Date" : value.toISOString();
  if (Array.isArray(value)) {
    const items = value.slice(0, 8).map((item) => (Array.isArray(item) ? "[…]" : show(item)));
    return `[${items.join(", ")}${value.length > 8 ? ", …" : ""}]`;
  }
  if (typeof value === "function") return "a function";
  if (typeof value === "object" && value !== null) {
    const kind = Object.getPrototypeOf(value)?.constructor?.name ?? "Object";
    return kind === "Object" ? "an object" : `an instance of ${kind}`;
  }
  return String(value);
}

/** Names joined by commas, cut short when there are many. */
export function list(names: readonly string[]): string {
  if (names.length === 0) return "none";
  const more = names.length > LISTED ? ` and ${names.length - LISTED} more` : "";
  return printable(names.slice(0, LISTED).join(", ")) + more;
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const next = [i];
    for (let j = 1; j <= b.length; j++) {
      next[j] = Math.min(row[j] + 1, next[j - 1] + 1, row[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
    }
    row = next;
  }
  return row[b.length];
}

/** The known name that `name` is most likely a slip for, if any is close. */
export function nearestName(name: string, known: readonly string[]): string | undefined {
  const typed = name.toLowerCase().slice(0, SHOWN_CHARACTERS);
  let best: string | undefined;
  let least = Math.ceil(typed.length / 2);
  for (const candidate of known) {
    const other = candidate.toLowerCase().slice(0, SHOWN_CHARACTERS);
    const abbreviates = other.length > 2 && (typed.startsWith(other) || other.startsWith(typed));
    const distance = Math.min(editDistance(typed, other), abbreviates ? 1.5 : Infinity);
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best;
}

/** The error for a name that is not among `known`: `unknown dim "longitude"; "sst" has month, lat, lon`. */
export function unknownName(kind: string, name: unknown, owner: string, known: readonly string[]): XhistError {
  const nearest = typeof name === "string" ? nearestName(name, known) : undefined;
  const hint = nearest === undefined ? "" : ` (did you mean ${show(nearest)}?)`;
  return new XhistError("UNKNOWN_NAME", `unknown ${kind} ${show(name)}; ${owner} has ${list(known)}${hint}`);
}

/** The error for an argument of the wrong kind: `ddof must be a whole number, not "one"`. */
export function mustBe(argument: string, expected: string, got: unknown): XhistError {
  return new XhistError("INVALID_ARGUMENT", `${argument} must be ${expected}, not ${show(got)}`);
}

/** "1 bin", "1,200 bins". */
export function counted(count: number, thing: string): string {
  return `${count.toLocaleString("en-US")} ${thing}${count === 1 ? "" : "s"}`;
}
