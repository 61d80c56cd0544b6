import { checkOptions, entriesOf, mustBe, show, unknownName, XhistError } from "../base/index.js";
import { checkAttrs } from "./convert/construct.js";
import { displayText, type MediaBundle } from "./convert/notebook.js";
import { printDataset } from "./convert/printout.js";
import { type DataArray, unwrap, unwrapEach, wrap, wrapCoords } from "./data-array.js";
import { type Coords, Labelled } from "./labelled.js";
import { sameValues } from "./labels.js";
import { matchMasks } from "./select/indexers.js";
import { resolveIndexer, type Selection, selectAll } from "./select/isel.js";
import { match } from "./select/match.js";
import { checkSelOptions, resolveLabels, type SelOptions } from "./select/sel.js";
import type { AnyArray, ByDim, LabelIndexer, PositionIndexer } from "./types.js";
import type { Attrs } from "./variable.js";

/** What `new Dataset` takes beside the variables. */
export interface DatasetOptions {
  readonly attrs?: Attrs;
}

/**
 * Named arrays that share dims and labels.
 *
 * @example
 * const winds = new Dataset({ u, v }, { attrs: { title: "Winds" } });
 * winds.isel({ time: 0 }).get("u");
 */
export class Dataset {
  /** Metadata of the whole. */
  readonly attrs: Attrs;
  readonly #arrays: ReadonlyMap<string, Labelled>;
  readonly #coords: Coords;
  readonly #sizes: ReadonlyMap<string, number>;

  /** The arrays are matched by label; any mismatch but one of order throws. */
  constructor(variables: Readonly<Record<string, AnyArray>> = {}, options: DatasetOptions = {}) {
    checkOptions(options, ["attrs"], "Dataset");
    const entries = entriesOf("the variables of a Dataset", variables);
    const given = entries.map(([name, array]) => {
      const { variable, coords } = unwrap(array, `variable ${show(name)}`);
      return new Labelled(variable, coords, name);
    });
    const { arrays, dims, shape, coords } = match(given);
    // An array keeps its own scalar coordinates, even where another array has a different one.
    const shared = [...coords].filter(([, coordinate]) => coordinate.dims.length > 0);
    const labelled = ({ variable, coords: own, name }: Labelled): Labelled =>
      new Labelled(variable, new Map([...own, ...shared]), name).with(variable);
    this.attrs = checkAttrs(options.attrs);
    this.#arrays = new Map(arrays.map((array, k) => [entries[k][0], labelled(array)]));
    this.#coords = coords;
    this.#sizes = new Map(dims.map((dim, d) => [dim, shape[d]]));
    for (const [name, { variable }] of this.#arrays) {
      const coordinate = coords.get(name);
      if (coordinate === undefined || sameValues(coordinate, variable)) continue;
      throw new XhistError("MISMATCH", `${show(name)} names both a variable and a coordinate; rename one of the two`);
    }
  }

  /** The variables, by name. */
  get dataVars(): Readonly<Record<string, DataArray>> {
    return Object.fromEntries([...this.#arrays].map(([name, array]) => [name, wrap(array)]));
  }

  /** The coordinates that the variables agree on, by name. */
  get coords(): Readonly<Record<string, DataArray>> {
    return wrapCoords(this.#coords);
  }

  /** The size of each dim, by name. */
  get sizes(): Readonly<Record<string, number>> {
    return Object.fromEntries(this.#sizes);
  }

  /** A variable or a coordinate. The type parameters state what you know of its dims and elements. */
  get<D extends string = string, T = number>(name: string): DataArray<D, T> {
    const coordinate = this.#coords.get(name);
    const array =
      this.#arrays.get(name) ?? (coordinate && new Labelled(coordinate, this.#coords, name).with(coordinate));
    if (array === undefined)
      throw unknownName("variable", name, "the dataset", [...this.#arrays.keys(), ...this.#coords.keys()]);
    return wrap(array);
  }

  #select(
    indexers: Readonly<Record<string, unknown>>,
    resolve: (array: Labelled, dim: string, indexer: unknown) => Selection,
  ): Dataset {
    const entries = Object.entries(unwrapEach("the selection", indexers));
    for (const [dim] of entries)
      if (!this.#sizes.has(dim)) throw unknownName("dim", dim, "the dataset", [...this.#sizes.keys()]);
    return this.map((variable) => {
      const array = unwrap(variable);
      const own = Object.fromEntries(entries.filter(([dim]) => array.variable.dims.includes(dim)));
      return wrap(selectAll(array, matchMasks(array, own), (indexer, dim) => resolve(array, dim, indexer)));
    });
  }

  /** Selects by position in every variable that has the dim. */
  isel(indexers: ByDim<string, PositionIndexer>): Dataset {
    return this.#select(indexers, (array, dim, indexer) => resolveIndexer(indexer, dim, array.variable.sizeAlong(dim)));
  }

  /** Selects by label in every variable that has the dim. */
  sel(indexers: ByDim<string, LabelIndexer>, options: SelOptions = {}): Dataset {
    checkSelOptions(options);
    return this.#select(indexers, (array, dim, indexer) => resolveLabels(array, dim, indexer, options));
  }

  /** Applies a function to every variable. */
  map(change: (array: DataArray, name: string) => AnyArray): Dataset {
    if (typeof change !== "function") throw mustBe("the argument of map", "a function", change);
    const changed = [...this.#arrays].map(([name, array]) => [name, change(wrap(array), name)] as const);
    return new Dataset(Object.fromEntries(changed), { attrs: this.attrs });
  }

  /** Adds or replaces variables. */
  assign(variables: Readonly<Record<string, AnyArray>>): Dataset {
    return new Dataset(
      { ...this.dataVars, ...Object.fromEntries(entriesOf("variables", variables)) },
      { attrs: this.attrs },
    );
  }

  /** The printout that `console.log` shows. */
  toString(): string {
    const variables = new Map([...this.#arrays].map(([name, { variable }]) => [name, variable]));
    return printDataset(this.#sizes, variables, this.#coords, this.attrs);
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }

  /** @internal */
  [Symbol.for("Jupyter.display")](): MediaBundle {
    return displayText(this.toString());
  }
}
