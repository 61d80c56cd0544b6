import { fstatSync, realpathSync, type Stats } from "node:fs";
import { dirname, extname, resolve } from "node:path";
import { type FormatName, formatOf, formats } from "../io/index.js";
import { pathOf } from "../io/sources/index.js";
import { list, mustBe, nearestName, printable, show, unknownName, XhistError } from "../src/base/index.js";
import type { OutputFlags } from "./flags.js";
import { statOf } from "./input.js";

export type Picture = "svg" | "html" | "png";

/** How a result is written: `"text"` is what a terminal shows. */
export type Form = FormatName | Picture | "text";

/** Where a result goes. It is settled before the work starts, so that a slip costs no time. */
export interface Destination {
  /** Undefined for standard output. */
  readonly path: string | undefined;
  readonly form: Form;
}

export const DATA: readonly Form[] = ["text", ...formats().flatMap(({ name, writable }) => (writable ? name : []))];
export const PICTURES: readonly Form[] = ["svg", "html", "png"];

export function isPicture(form: Form): form is Picture {
  return PICTURES.includes(form);
}

const OTHER_EXTENSIONS: ReadonlyMap<string, Form> = new Map([
  [".svg", "svg"],
  [".png", "png"],
  [".html", "html"],
  [".htm", "html"],
  [".txt", "text"],
]);

function usualExtension(form: Form): string[] {
  const other = [...OTHER_EXTENSIONS].find(([, own]) => own === form);
  return other
    ? [other[0]]
    : formats().flatMap(({ name, extensions }) => (name === form ? extensions.slice(0, 1) : []));
}

function formOf(path: string, forms: readonly Form[]): Form {
  const extension = extname(path).toLowerCase();
  const form = OTHER_EXTENSIONS.get(extension) ?? formatOf(path);
  if (form !== undefined && forms.includes(form)) return form;
  const known = forms.flatMap(usualExtension);
  const nearest = extension === "" || form !== undefined ? undefined : nearestName(extension, known);
  const hint = nearest === undefined ? "" : ` (did you mean ${show(nearest)}?)`;
  throw new XhistError(
    "INVALID_ARGUMENT",
    `cannot save ${printable(path)}: end the name in one of ${list(known)}${hint}`,
  );
}

/** What is at a path, and each folder that it lies in. */
function lineage(path: string): (Stats | undefined)[] {
  const found = [statOf(path)];
  let at = realpathSync(found[0] ? path : dirname(path));
  for (; at !== dirname(at); at = dirname(at)) found.push(statOf(at));
  return found;
}

function same(a: Stats | undefined, b: Stats | undefined): boolean {
  return a !== undefined && b !== undefined && a.dev === b.dev && a.ino === b.ino && a.ino !== 0;
}

/** Refuses a path that is an input under any name, lies in one, or holds one. */
export async function protect(path: string | undefined, inputs: readonly string[]): Promise<void> {
  if (path === undefined) return;
  const target = lineage(path);
  for (const input of inputs) {
    const local = input === "-" ? undefined : await pathOf(input);
    const found = local !== undefined && statOf(local)?.nlink ? local : undefined;
    const source =
      input === "-" ? [fstatSync(0)] : found === undefined || statOf(found)?.isFIFO() ? [] : lineage(found);
    if (!target.some((each) => same(each, source[0])) && !source.some((each) => same(each, target[0]))) continue;
    const what = input === "-" ? "the file on standard input" : `the input ${printable(input)}`;
    throw new XhistError("INVALID_ARGUMENT", `saving ${printable(path)} would overwrite ${what}; choose another name`);
  }
}

/** Reads `-o` and `--to`, of which a command can write the `forms` given. */
export async function destinationOf(
  { output, to }: OutputFlags,
  inputs: readonly string[],
  forms: readonly Form[] = DATA,
): Promise<Destination> {
  const asked = forms.find((form) => form === to);
  if (to !== undefined && asked === undefined) throw unknownName("format", to, "--to", forms);
  if (output === undefined || output === "-" || output === "/dev/stdout") {
    const piped = output !== undefined || !process.stdout.isTTY;
    const plain = forms.includes("csv") ? "csv" : output === undefined ? "text" : "svg";
    const form = asked ?? (piped ? plain : "text");
    if (form === "zarr") throw new XhistError("INVALID_ARGUMENT", "a Zarr store is a folder; name it with -o");
    if (!piped && ["png", "arrow", "parquet", "netcdf", "netcdf3"].includes(form)) {
      throw new XhistError("INVALID_ARGUMENT", `${form} is no text for a terminal; pipe it, or save it with -o`);
    }
    return { path: undefined, form };
  }
  const path = await pathOf(output);
  if (path === undefined) throw mustBe("the place to save to", "a local path", output);
  const folder = dirname(resolve(path));
  if (!statOf(folder)?.isDirectory()) {
    throw new XhistError("NOT_FOUND", `cannot save ${printable(path)}: there is no folder ${printable(dirname(path))}`);
  }
  await protect(path, inputs);
  return { path, form: asked ?? formOf(path, forms) };
}
