import {
  checkOptions,
  held,
  hold,
  mustBe,
  type Named,
  namedEntries,
  show,
  unknownName,
  XhistError,
} from "../base/index.js";
import type { Scalar } from "../buffer/index.js";
import { checkAttrs } from "./convert/construct.js";
import { type DatasetJson, datasetToJson } from "./convert/json.js";
import type { MediaBundle } from "./convert/notebook.js";
import { PLAIN_KEY, type PlainDataset, plainArray } from "./convert/plain.js";
import { printDataset } from "./convert/printout.js";
import { datasetRecords } from "./convert/records.js";
import { type DataArray, unwrap, unwrapEach, wrap, wrapCoords } from "./data-array.js";
import { extras } from "./extras.js";
import { type DatasetContents, Labelled } from "./labelled.js";
import { sameValues } from "./labels.js";
import type { DatasetMethods } from "./methods/index.js";
import type { SelOptions } from "./select/finder.js";
import { selectAll } from "./select/indexers.js";
import { BY_POSITION, type Resolver } from "./select/isel.js";
import { match } from "./select/match.js";
import { byLabel } from "./select/sel.js";
import type { AnyArray, ByDim, LabelIndexer, PositionIndexer } from "./types.js";
import type { Attrs } from "./variable.js";

/** What `new Dataset` takes beside the variables. */
export interface DatasetOptions {
  readonly attrs?: Attrs;
}

interface State {
  readonly contents: DatasetContents;
  dataVars: Readonly<Record<string, DataArray>> | undefined;
}

export function contentsOf(dataset: Dataset): DatasetContents {
  return held<State>(dataset).contents;
}

export function wrapDataset(arrays: Iterable<readonly [string, Labelled]>, attrs?: Attrs): Dataset {
  return new Dataset(new Map(Array.from(arrays, ([name, array]) => [name, wrap(array)])), { attrs });
}

const PLAIN_FORM: PropertyDescriptor = {
  enumerable: true,
  get(this: Dataset): PlainDataset {
    const { arrays, attrs } = contentsOf(this);
    return { arrays: Object.fromEntries([...arrays].map(([name, array]) => [name, plainArray(array)])), attrs };
  },
};

export interface Dataset extends DatasetMethods {}

/**
 * Named arrays that share dims and labels.
 *
 * @example
 * const surface = new Dataset({ sst, air }, { attrs: { title: "At the sea's surface" } });
 * surface.isel({ month: 0 }).get("air").dims; // → ["lat", "lon"]
 */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: methods/ defines what the interface promises
export class Dataset {
  /** The arrays are matched by label; any mismatch but one of order throws. A Map keeps names such as `2020` in its order. */
  constructor(variables: Named<AnyArray> = {}, options: DatasetOptions = {}) {
    checkOptions(options, ["attrs"], "Dataset");
    const entries = namedEntries("the variables of a Dataset", variables);
    const given = entries.map(([name, array]) => {
      const { variable, coords } = unwrap(array, `variable ${show(name)}`);
      return new Labelled(variable, coords, name);
    });
    const { arrays, dims, shape, coords } = match(given);
    // An array keeps its own scalar coordinates, even where another array has a different one.
    const byDim = new Map(dims.map((dim) => [dim, [] as number[]]));
    const all = [...coords];
    for (const [k, [, coordinate]] of all.entries()) byDim.get(coordinate.dims[0])?.push(k);
    const labelled = ({ variable, coords: own, name }: Labelled): Labelled => {
      const shared = variable.dims.flatMap((dim) => byDim.get(dim) ?? []).sort((a, b) => a - b);
      return new Labelled(variable, new Map([...own, ...shared.map((k) => all[k])]), name).with(variable);
    };
    const contents: DatasetContents = {
      arrays: new Map(arrays.map((array, k) => [entries[k][0], labelled(array)])),
      coords,
      sizes: new Map(dims.map((dim, d) => [dim, shape[d]])),
      attrs: checkAttrs(options.attrs),
    };
    hold(this, { contents, dataVars: undefined } satisfies State);
    Object.defineProperty(this, PLAIN_KEY, PLAIN_FORM);
    for (const [name, { variable }] of contents.arrays) {
      const coordinate = coords.get(name);
      if (coordinate === undefined || sameValues(coordinate, variable)) continue;
      throw new XhistError("MISMATCH", `${show(name)} names both a variable and a coordinate; rename one of the two`);
    }
  }

  /** Makes a Dataset again of its JSON, of xarray's `to_dict`, or of what `structuredClone` or `postMessage` gave. */
  static from(value: unknown): Dataset {
    if (value instanceof Dataset) return value;
    const { arrays, attrs } = extras.reviveDataset(value);
    return wrapDataset(arrays, attrs);
  }

  /**
   * A variable for each key of some objects: along `row`, or with `dims`, on the grid of those keys' values.
   * ISO 8601 texts become dates.
   *
   * @example
   * Dataset.fromRecords([{ shop: "a", day: "2024-03-01", sold: 27 }], { dims: ["shop", "day"] }).get("sold");
   */
  static fromRecords(rows: readonly object[], options: { readonly dims?: readonly string[] } = {}): Dataset {
    checkOptions(options, ["dims"], "Dataset.fromRecords");
    return wrapDataset(extras.fromRecords(rows, options.dims));
  }

  /** Metadata of the whole. */
  get attrs(): Attrs {
    return contentsOf(this).attrs;
  }

  /** The names of the variables, in their order. The keys of `dataVars`, as of any object, start with those such as `2020`. */
  get names(): readonly string[] {
    return [...contentsOf(this).arrays.keys()];
  }

  /** The variables, by name. */
  get dataVars(): Readonly<Record<string, DataArray>> {
    const state = held<State>(this);
    state.dataVars ??= Object.fromEntries([...state.contents.arrays].map(([name, array]) => [name, wrap(array)]));
    return state.dataVars;
  }

  /** The coordinates that the variables agree on, by name. */
  get coords(): Readonly<Record<string, DataArray>> {
    return wrapCoords(contentsOf(this).coords);
  }

  /** The size of each dim, by name. */
  get sizes(): Readonly<Record<string, number>> {
    return Object.fromEntries(contentsOf(this).sizes);
  }

  /** A variable or a coordinate. The type parameters state what you know of its dims and elements. */
  get<D extends string = string, T = number>(name: string): DataArray<D, T> {
    const coordinate = contentsOf(this).coords.get(name);
    const array =
      contentsOf(this).arrays.get(name) ??
      (coordinate && new Labelled(coordinate, contentsOf(this).coords, name).with(coordinate));
    if (array === undefined)
      throw unknownName("variable", name, "the dataset", [
        ...contentsOf(this).arrays.keys(),
        ...contentsOf(this).coords.keys(),
      ]);
    return wrap(array);
  }

  /** Selects by position in every variable that has the dim. */
  isel(indexers: ByDim<string, PositionIndexer>): Dataset {
    return selectEach(this, indexers, BY_POSITION);
  }

  /** Selects by label in every variable that has the dim. */
  sel(indexers: ByDim<string, LabelIndexer>, options: SelOptions = {}): Dataset {
    return selectEach(this, indexers, byLabel(options, Object.keys(this.sizes), "the dataset"));
  }

  /** Applies a function to every variable. */
  map(change: (array: DataArray, name: string) => AnyArray): Dataset {
    if (typeof change !== "function") throw mustBe("the argument of map", "a function", change);
    const changed = [...contentsOf(this).arrays].map(([name, array]) => [name, change(wrap(array), name)] as const);
    return new Dataset(new Map(changed), { attrs: this.attrs });
  }

  /** Adds or replaces variables. */
  assign(variables: Named<AnyArray>): Dataset {
    const own = this.names.map((name) => [name, this.get(name)] as const);
    return new Dataset(new Map([...own, ...namedEntries("variables", variables)]), { attrs: this.attrs });
  }

  /** One object for each cell, with its labels and the value of each variable. */
  toRecords(): Record<string, Scalar | null>[] {
    return datasetRecords(contentsOf(this));
  }

  /** What `JSON.stringify` writes: the keys of xarray's `to_dict`, and further ones for what those cannot say exactly. */
  toJSON(): DatasetJson {
    return datasetToJson(contentsOf(this));
  }

  /** @internal */
  get [Symbol.toStringTag](): string {
    return "Dataset";
  }

  /** The printout that `console.log` shows. */
  toString(): string {
    const variables = new Map([...contentsOf(this).arrays].map(([name, { variable }]) => [name, variable]));
    return printDataset(contentsOf(this).sizes, variables, contentsOf(this).coords, this.attrs);
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }

  /** @internal */
  [Symbol.for("Jupyter.display")](): MediaBundle {
    return extras.displayText(this.toString());
  }
}

function selectEach(dataset: Dataset, indexers: Readonly<Record<string, unknown>>, resolver: Resolver): Dataset {
  const entries = Object.entries(unwrapEach("the selection", indexers));
  for (const [dim] of entries)
    if (!contentsOf(dataset).sizes.has(dim))
      throw unknownName("dim", dim, "the dataset", [...contentsOf(dataset).sizes.keys()]);
  return dataset.map((variable) => {
    const array = unwrap(variable);
    const own = Object.fromEntries(entries.filter(([dim]) => array.variable.dims.includes(dim)));
    return wrap(selectAll(array, own, resolver));
  });
}
