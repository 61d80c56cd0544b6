import { type DataArray, type Dataset, Labelled, unwrap, wrap } from "../src/array/index.js";
import { list, mustBe, XhistError } from "../src/base/index.js";
import type { FormatOptions } from "./formats/index.js";
import { openMany, type Sources, severalOf } from "./open-many.js";
import {
  checkReaderOptions,
  nothingIn,
  type OpenDataArrayOptions,
  type OpenDatasetOptions,
  type PartOptions,
  type Reader,
  readDataset,
  withReader,
} from "./reader/index.js";
import type { Source } from "./sources/index.js";

const PART_OPTIONS: readonly string[] = ["isel", "sel", "method", "tolerance", "wrap"];

/** Reads the named variables, or all, of several files. */
function readMany(
  sources: readonly Source[],
  options: FormatOptions & PartOptions,
  wanted: readonly string[] | undefined,
): Promise<Dataset> {
  const { isel, sel, method, tolerance, wrap, gaps } = options;
  return openMany(sources, (source, use) => withReader(source, options, use), wanted, {
    isel,
    sel,
    method,
    tolerance,
    wrap,
    gaps,
  });
}

/**
 * Reads a file of any format that xhist knows, or only the variables and the part that the options name. The files of a
 * list or a glob pattern are combined by their labels, and `sel` and `isel` apply to the whole.
 *
 * @example
 * const january = await openDataset("winds.nc", { variables: ["u", "v"], sel: { time: "2020-01" } });
 */
export async function openDataset(source: Sources, options: OpenDatasetOptions = {}): Promise<Dataset> {
  checkReaderOptions(options, ["variables", ...PART_OPTIONS], "openDataset");
  const { variables, ...rest } = options;
  if (variables !== undefined && !Array.isArray(variables)) throw mustBe("variables", "an array of names", variables);
  const several = await severalOf(source);
  if (several) return readMany(several, { ...rest, wanted: variables }, variables);
  return withReader(source as Source, { ...rest, wanted: variables }, (reader, part) =>
    readDataset(reader, variables, part),
  );
}

function onlyVariable(reader: Reader): string {
  const variables = reader.mainVariables;
  const names = variables.length > 0 ? variables : Object.keys(reader.coords);
  const fault = variables.length === 0 ? nothingIn(reader) : undefined;
  if (fault) throw fault;
  if (names.length === 1) return names[0];
  if (names.length === 0) throw new XhistError("NOT_FOUND", `${reader.name} has no variables`);
  throw new XhistError(
    "AMBIGUOUS",
    `${reader.name} has several variables (${list(names)}); name one with the option variable, or use openDataset`,
  );
}

/**
 * Reads the only variable of a file, or the one named. The type parameters state what you know of its dims and elements.
 *
 * @example
 * const sst = await openDataArray("examples/data/coads.nc", { variable: "sst", isel: { month: 0 } });
 */
export async function openDataArray<D extends string = string, T = number>(
  source: Sources,
  options: OpenDataArrayOptions = {},
): Promise<DataArray<D, T>> {
  checkReaderOptions(options, ["variable", ...PART_OPTIONS], "openDataArray");
  const { variable, ...rest } = options;
  if (variable !== undefined && typeof variable !== "string") throw mustBe("variable", "a name", variable);
  const [several, wanted] = [await severalOf(source), variable === undefined ? undefined : [variable]];
  if (several) {
    const names = new Set(wanted);
    for (const each of wanted ? [] : several)
      names.add(await withReader(each, rest, async (reader) => onlyVariable(reader)));
    const [name] = names;
    if (names.size === 1) return (await readMany(several, { ...rest, wanted }, [name])).get(name);
    throw new XhistError(
      "AMBIGUOUS",
      `the files have several variables (${list([...names])}); name one with the option variable, or use openDataset`,
    );
  }
  return withReader(source as Source, { ...rest, wanted }, async (reader, part) => {
    const name = variable ?? onlyVariable(reader);
    const array = unwrap((await reader.readPart([name], part)).get(name));
    const saved = Object.hasOwn(reader.variables, name) ? reader.arrayName : undefined;
    return wrap(saved === undefined ? array : new Labelled(array.variable, array.coords, saved ?? undefined));
  });
}
