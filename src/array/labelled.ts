import { list, mustBe, show, unknownName, XhistError } from "../base/index.js";
import type { Attrs, Variable } from "./variable.js";

export type Coords = ReadonlyMap<string, Variable>;

export const NO_COORDS: Coords = new Map();

/** One dim or several; all of them when left out. */
export type DimList<D extends string> = D | readonly D[];

/** What a DataArray holds. The functions that do the work take and return this, and DataArray wraps it. */
export class Labelled {
  readonly variable: Variable;
  readonly coords: Coords;
  readonly name: string | undefined;

  constructor(variable: Variable, coords: Coords = NO_COORDS, name?: string) {
    this.variable = variable;
    this.coords = coords;
    this.name = name;
  }

  /** How a message refers to this array. */
  get title(): string {
    return this.name === undefined ? "the array" : show(this.name);
  }

  /** Other values under the same labels. Coordinates along dims that they lack are dropped. */
  with(variable: Variable, name: string | undefined = this.name): Labelled {
    return new Labelled(variable, coordsWithin(this.coords, variable.dims), name);
  }

  withCoord(name: string, coordinate: Variable): Labelled {
    return new Labelled(this.variable, new Map(this.coords).set(name, coordinate), this.name);
  }

  /** The coordinate that labels `dim`, if it has one. */
  index(dim: string): Variable | undefined {
    const coordinate = this.coords.get(dim);
    return coordinate?.dims.length === 1 && coordinate.dims[0] === dim ? coordinate : undefined;
  }

  checkDim(dim: unknown): string {
    if (typeof dim === "string" && this.variable.dims.includes(dim)) return dim;
    throw unknownName("dim", dim, this.title, this.variable.dims);
  }

  /** The dim to use where none is named. */
  onlyDim(): string {
    const { dims } = this.variable;
    if (dims.length === 1) return dims[0];
    throw new XhistError("INVALID_ARGUMENT", `name a dim; ${this.title} has ${list(dims)}`);
  }

  checkDims(dims: DimList<string> | null | undefined): readonly string[] {
    if (dims === undefined || dims === null) return this.variable.dims;
    if (typeof dims === "string") return [this.checkDim(dims)];
    if (!Array.isArray(dims)) throw mustBe("dims", "a name or an array of names", dims);
    return [...new Set(dims.map((dim) => this.checkDim(dim)))];
  }

  coordinate(name: string): Variable {
    const coordinate = this.coords.get(name);
    if (coordinate === undefined) throw unknownName("coordinate", name, this.title, [...this.coords.keys()]);
    return coordinate;
  }

  /** Refuses strings, and dates unless `dates` allows them. */
  checkNumeric(action: string, dates: boolean = false): Variable {
    const { dtype } = this.variable;
    if (dtype !== "string" && (dates || dtype !== "datetime")) return this.variable;
    throw new XhistError(
      "INVALID_ARGUMENT",
      `${action} needs numbers, but ${this.title} is ${dtype}; convert it with astype`,
    );
  }
}

/** The coordinates that use no dim outside `dims`. */
export function coordsWithin(coords: Coords, dims: readonly string[]): Coords {
  let kept: Map<string, Variable> | undefined;
  for (const [name, coordinate] of coords) {
    const clashes = dims.includes(name) && coordinate.dims.length === 0;
    if (!clashes && coordinate.dims.every((dim) => dims.includes(dim))) continue;
    kept ??= new Map(coords);
    kept.delete(name);
  }
  return kept ?? coords;
}

/** Applies `change` to every coordinate. */
export function mapCoords(coords: Coords, change: (coordinate: Variable, name: string) => Variable): Coords {
  const changed = new Map<string, Variable>();
  for (const [name, coordinate] of coords) changed.set(name, change(coordinate, name));
  return changed;
}

/** What a Dataset holds: arrays whose labels agree, and the coordinates and sizes that they have between them. */
export interface DatasetContents {
  readonly arrays: ReadonlyMap<string, Labelled>;
  readonly coords: Coords;
  readonly sizes: ReadonlyMap<string, number>;
  readonly attrs: Attrs;
}
