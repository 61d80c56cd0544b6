import { allowsGaps } from "../../src/array/combine/index.js";
import { type Attrs, coordsWithin, Dataset, Labelled, type Variable, wrap } from "../../src/array/index.js";
import { checkOptions, flag, mustBe, show, unknownName, wholeNumber, XhistError } from "../../src/base/index.js";
import { zoneNamed } from "../../src/time/index.js";
import { type FormatReader, type Piece, type VariableInfo, warnOfUnread, withoutRead } from "../conventions/index.js";
import {
  type FormatName,
  type FormatOptions,
  formatOptions,
  type Opened,
  openPlace,
  type ReaderOptions,
} from "../formats/index.js";
import {
  checkRequestOptions,
  checkSignal,
  guarded,
  inTurn,
  locate,
  type Place,
  REQUEST_OPTIONS,
  type Source,
} from "../sources/index.js";
import type { PartOptions } from "./options.js";
import { dimsOf, readPart, refreshAttrs } from "./part.js";
import { inZone } from "./zones.js";

const NOTHING: ReadonlyMap<string, string> = new Map();

/** An open file, of which nothing but the description has been read. Make one with {@link openReader}. */
export class Reader {
  /** How messages name the file. */
  readonly name: string;
  /** The format that the file turned out to have. */
  readonly format: FormatName;
  readonly #file: FormatReader;
  readonly #signal: AbortSignal | undefined;
  #close: (() => Promise<void>) | undefined;

  /** @internal */
  constructor(name: string, { format, reader, close }: Opened, signal: AbortSignal | undefined) {
    this.name = name;
    this.format = format;
    this.#file = reader;
    this.#signal = signal;
    this.#close = close;
  }

  /** The size of each dim; NaN where only reading the whole file would tell, as for the rows of a CSV. */
  get sizes(): Readonly<Record<string, number>> {
    return Object.fromEntries(this.#file.sizes);
  }
  /** The names of the variables, in the file's order. The keys of `variables` start with those such as `2020`. */
  get names(): readonly string[] {
    return [...this.#file.variables.keys()];
  }
  /** The dims, dtype and attrs of each variable. */
  get variables(): Readonly<Record<string, VariableInfo>> {
    return Object.fromEntries(this.#file.variables);
  }
  /** The dims, dtype and attrs of each coordinate. */
  get coords(): Readonly<Record<string, VariableInfo>> {
    return Object.fromEntries(this.#file.coords);
  }
  /**
   * The dims, dtype and attrs of the items of each column of lists. A read that names one has a row for each item, with the
   * other columns repeated; `sizes` and pieces count the rows of the table.
   */
  get lists(): Readonly<Record<string, VariableInfo>> {
    return Object.fromEntries(this.#file.lists ?? []);
  }
  /** Metadata of the whole. */
  get attrs(): Attrs {
    return this.#file.attrs;
  }
  /** The variables that xhist cannot read, each with the reason. */
  get unreadable(): Readonly<Record<string, string>> {
    return Object.fromEntries(this.#file.unreadable ?? NOTHING);
  }
  /** The paths of the groups directly in this one, for the option `group`. */
  get groups(): readonly string[] {
    return this.#file.groups ?? [];
  }
  /** The variables among which the only one is looked for. @internal */
  get mainVariables(): readonly string[] {
    const { variables, incidental } = this.#file;
    const main = [...variables.keys()].filter((name) => !incidental?.has(name));
    return main.length === 1 ? main : [...variables.keys()];
  }
  /** @internal */
  get arrayName(): string | null | undefined {
    return this.#file.arrayName;
  }

  #attempt<T>(work: () => Promise<T>): Promise<T> {
    return guarded("read", this.name, () => {
      if (this.#close === undefined) throw new XhistError("INVALID_ARGUMENT", "its reader is closed");
      checkSignal(this.#signal);
      return work();
    });
  }

  #checkNames(names: readonly string[]): string[] {
    if (!Array.isArray(names)) throw mustBe("variables", "an array of names", names);
    const { variables, coords, lists, unreadable = NOTHING } = this.#file;
    for (const name of names) {
      if (variables.has(name) || coords.has(name) || lists?.has(name)) continue;
      if (unreadable.has(name)) throw new XhistError("UNSUPPORTED", `${show(name)} ${unreadable.get(name)}`);
      throw unknownName("variable", name, this.name, [...variables.keys(), ...coords.keys(), ...(lists?.keys() ?? [])]);
    }
    return [...new Set(names)];
  }

  #checkPiece(piece: Piece): void {
    checkOptions(piece, ["ranges", "bytes", "part"], "a piece");
    for (const [dim, start, stop] of piece.ranges ?? []) {
      const size = this.#file.sizes.get(dim);
      if (size === undefined) throw unknownName("dim", dim, this.name, [...this.#file.sizes.keys()]);
      if (wholeNumber("the stop of a range", stop, wholeNumber("the start of a range", start, 0)) > size) {
        throw new XhistError("OUT_OF_RANGE", `${start} to ${stop} is outside dim ${show(dim)} of size ${size}`);
      }
    }
  }

  /** Finds those of `coords` that label a variable, in their order. It tries only those that start with one of its dims. */
  #labelling(coords: readonly string[]): (name: string) => string[] {
    const byDim = new Map<string | undefined, number[]>();
    for (const [k, coordinate] of coords.entries()) {
      const [first] = dimsOf(this.#file, coordinate);
      byDim
        .set(first, byDim.get(first) ?? [])
        .get(first)
        ?.push(k);
    }
    return (name) => {
      const dims = dimsOf(this.#file, name);
      const tried = [undefined, ...dims].flatMap((dim) => byDim.get(dim) ?? []).sort((a, b) => a - b);
      return tried.map((k) => coords[k]).filter((own) => dimsOf(this.#file, own).every((dim) => dims.includes(dim)));
    };
  }

  /** The names, and those of the coordinates that label them. */
  #withCoords(names: readonly string[], coords: readonly string[] = [...this.#file.coords.keys()]): string[] {
    const known = this.#checkNames(coords);
    const used = new Set(names.flatMap(this.#labelling(known)));
    return [...new Set([...names, ...known.filter((name) => used.has(name))])];
  }

  #dataset(names: readonly string[], read: ReadonlyMap<string, Variable>): Dataset {
    const labelling = this.#labelling([...read.keys()].filter((name) => this.#file.coords.has(name)));
    const valuesOf = (name: string): Variable => {
      const variable = read.get(name);
      if (variable === undefined) throw new XhistError("INVALID_FILE", `it has no values for ${show(name)}`);
      return variable;
    };
    const arrays = names.map((name) => {
      const variable = valuesOf(name);
      const labels = labelling(name).map((coordinate) => [coordinate, valuesOf(coordinate)] as const);
      const own = new Map([...labels, ...(this.#file.scalars?.get(name) ?? [])]);
      return [name, wrap(new Labelled(variable, coordsWithin(own, variable.dims), name))] as const;
    });
    return new Dataset(new Map(arrays), { attrs: withoutRead(this.attrs, names) });
  }

  /** Cuts the named variables into pieces of about `bytes` once decoded, in file order and along its own blocks. */
  pieces(names: readonly string[], bytes: number): Promise<Piece[]> {
    return this.#attempt(() => {
      if (!(bytes > 0)) throw mustBe("the bytes in a piece", "a number above 0", bytes);
      return this.#file.pieces(this.#checkNames(names), bytes);
    });
  }

  /** Reads one piece of the named variables, labelled by all their coordinates or by those in `coords`. */
  read(names: readonly string[], piece: Piece = {}, coords?: readonly string[]): Promise<Dataset> {
    return this.#attempt(async () => {
      const wanted = this.#checkNames(names);
      this.#checkPiece(piece);
      const read = await this.#file.read(this.#withCoords(wanted, coords), piece);
      for (const [dim, start, stop] of piece.ranges ?? []) {
        await refreshAttrs(this.#file, read, dim, { start, count: stop - start, step: 1 });
      }
      return this.#dataset(wanted, read);
    });
  }

  /** @internal */
  readPart(names: readonly string[] | undefined, options: PartOptions): Promise<Dataset> {
    return this.#attempt(async () => {
      const wanted = this.#checkNames(names ?? [...this.#file.variables.keys()]);
      if (names === undefined) {
        warnOfUnread(this.name, this.#file.unreadable ?? NOTHING);
        // A Dataset has coordinates only on its variables, so one that labels none comes as a variable.
        const labelling = new Set(this.#withCoords(wanted));
        wanted.push(...[...this.#file.coords.keys()].filter((name) => !labelling.has(name)));
      } else {
        // Without its labels, `sel` takes a dim by position.
        const dims = new Set(wanted.flatMap((name) => dimsOf(this.#file, name)));
        warnOfUnread(
          this.name,
          [...(this.#file.unreadable ?? NOTHING)].filter(([name]) => dims.has(name)),
        );
      }
      const [read, points] = await readPart(this.#file, this.#withCoords(wanted), options);
      const dataset = this.#dataset(wanted, read);
      const own = [...points].filter(([dim]) => Object.hasOwn(dataset.sizes, dim));
      return own.length === 0 ? dataset : dataset.isel(Object.fromEntries(own.map(([dim, at]) => [dim, wrap(at)])));
    });
  }

  /** Lets go of the file. What has been read stays valid. */
  async close(): Promise<void> {
    const close = this.#close;
    this.#close = undefined;
    await guarded("read", this.name, () => close?.());
  }
}

/** Checks the options of a function that opens a file, which may have `further` ones of its own. */
export function checkReaderOptions(options: ReaderOptions, further: readonly string[], owner: string): void {
  const shared = ["format", "decode", "validRange", "timezone", "maxUnpacked", "gaps", ...REQUEST_OPTIONS];
  checkOptions(options, [...further, ...shared, ...formatOptions("readOptions")], owner);
  const { decode = true, group = "" } = options;
  flag("decode", decode);
  if (options.timezone !== "file") zoneNamed(options.timezone);
  flag("validRange", options.validRange ?? false);
  if (typeof group !== "string") throw mustBe("group", 'a path such as "forecast/surface"', group);
  wholeNumber("maxUnpacked", options.maxUnpacked ?? 1, 1);
  allowsGaps(options);
  checkRequestOptions(options);
}

/** Opens a file, a store, or a folder of parts. Folders called `key=value` give a table further columns. */
async function openAny(place: Place, options: FormatOptions): Promise<Opened> {
  const folders = (): Promise<typeof import("./folders/open.js")> => import("./folders/open.js");
  const keyed = /=.*[/\\]/.test(place.name) && !(place.path !== undefined && (await place.folder()));
  if (keyed) return (await folders()).openWithKeys(place, options);
  return openPlace(place, options, async (path) => (await folders()).openParts(path, options));
}

export async function openChecked(source: Source, options: FormatOptions): Promise<Reader> {
  checkSignal(options.signal);
  const place = await locate(source, options);
  const open = (): Promise<Opened> => openAny(place, options);
  const opened = await guarded("read", place.name, () => (place.path === undefined ? open() : inTurn(open)));
  return new Reader(place.name, { ...opened, reader: inZone(opened.reader, options.timezone) }, options.signal);
}

/**
 * Opens a file to describe it, or to read it a piece at a time. Close it afterwards.
 *
 * @example
 * const reader = await openReader("winds.nc");
 * for (const piece of await reader.pieces(["u"], 2 ** 24)) console.log(await reader.read(["u"], piece));
 * await reader.close();
 */
export async function openReader(source: Source, options: ReaderOptions = {}): Promise<Reader> {
  checkReaderOptions(options, [], "openReader");
  return openChecked(source, options);
}
