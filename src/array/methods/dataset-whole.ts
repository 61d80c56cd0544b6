import { entriesOf, mustBe, show, unknownName, XhistError } from "../../base/index.js";
import { upTo } from "../../buffer/index.js";
import { spreadAlong } from "../combine/datasets.js";
import { type DropOptions, positionsPresent } from "../compute/missing.js";
import { DataArray, unwrap, wrap } from "../data-array.js";
import { contentsOf, type Dataset, wrapDataset } from "../dataset.js";
import { type DimList, Labelled } from "../labelled.js";
import { match } from "../select/match.js";
import { swapDims } from "../select/reshape.js";
import type { AnyArray, ByDim, CoordsInput, Operand } from "../types.js";
import { type Attrs, Variable } from "../variable.js";
import { changeAlong, dimsNamed, frameOf, narrowed } from "./dataset-table.js";

/** The Dataset that a method of a topic runs on. */
export function datasetOf(owner: object): Dataset {
  return owner as Dataset;
}

function checkVariables(dataset: Dataset, names: DimList<string>): string[] {
  const { arrays } = contentsOf(dataset);
  return [names].flat().map((name) => {
    if (arrays.has(name)) return name;
    throw unknownName("variable", name, "the dataset", [...arrays.keys()]);
  });
}

/** Variables that are named as keys become coordinates of the others, as the columns of a table must to sort or group it. */
export function withAsCoords(dataset: Dataset, names: readonly unknown[]): Dataset {
  const { arrays } = contentsOf(dataset);
  const keys = [...arrays].filter(([name]) => names.includes(name));
  if (keys.length === 0) return dataset;
  const others = [...arrays].filter(([name]) => !names.includes(name));
  const coords = keys.map(([name, { variable }]) => [name, variable] as const);
  return wrapDataset(
    others.map(([name, array]) => [
      name,
      new Labelled(array.variable, new Map([...array.coords, ...coords])).with(array.variable),
    ]),
    dataset.attrs,
  );
}

/** The methods of a Dataset that look at more than one variable at a time. */
export class WholeDatasetMethods {
  /** Only these variables. */
  pick(names: DimList<string>): Dataset {
    const dataset = datasetOf(this);
    return wrapDataset(
      checkVariables(dataset, names).map((name) => [name, unwrap(dataset.get(name))]),
      dataset.attrs,
    );
  }
  /** All but these variables. */
  drop(names: DimList<string>): Dataset {
    const dropped = checkVariables(datasetOf(this), names);
    return this.pick([...contentsOf(datasetOf(this)).arrays.keys()].filter((name) => !dropped.includes(name)));
  }
  /** Renames variables, dims and coordinates. */
  rename(names: Readonly<Record<string, string>>): Dataset {
    const { arrays, sizes, coords, attrs } = contentsOf(datasetOf(this));
    const known = [...new Set([...arrays.keys(), ...sizes.keys(), ...coords.keys()])];
    const changes = new Map(entriesOf("names", names));
    const after = known.map((name) => changes.get(name) ?? name);
    for (const [name, wanted] of changes) {
      if (!known.includes(name)) throw unknownName("variable, dim or coordinate", name, "the dataset", known);
      if (typeof wanted !== "string") throw mustBe(`the new name of ${show(name)}`, "a string", wanted);
      const clash = known.find((other, k) => other !== name && after[k] === wanted);
      // A dim may take the name of a coordinate along it, and the array sees to that.
      if (clash !== undefined && (arrays.has(name) || arrays.has(clash) || sizes.has(name) === sizes.has(clash)))
        throw new XhistError("INVALID_ARGUMENT", `the name ${show(wanted)} is taken; rename or drop the other first`);
    }
    const renamed = [...arrays].map(([name, array]) => {
      const own = [...changes].filter(([old]) => array.coords.has(old) || array.variable.dims.includes(old));
      return [changes.get(name) ?? name, unwrap(wrap(array).rename(Object.fromEntries(own)))] as const;
    });
    return wrapDataset(renamed, attrs);
  }
  /** Adds or replaces attrs of the whole. */
  assignAttrs(attrs: Attrs): Dataset {
    const dataset = datasetOf(this);
    return wrapDataset(
      contentsOf(dataset).arrays,
      wrap(frameOf(dataset)).assignAttrs(dataset.attrs).assignAttrs(attrs).attrs,
    );
  }
  /** Adds or replaces coordinates, in each variable that has their dims. */
  assignCoords(coords: CoordsInput): Dataset {
    const frame = unwrap(wrap(frameOf(datasetOf(this))).assignCoords(coords));
    const given = Object.keys(coords).map((name) => [name, frame.coordinate(name)] as const);
    return changeAlong(datasetOf(this), undefined, ({ variable, coords: own }) =>
      new Labelled(variable, new Map([...own, ...given])).with(variable),
    );
  }
  /** Removes coordinates. */
  dropCoords(...names: DimList<string>[]): Dataset {
    const [dataset, dropped] = [datasetOf(this), names.flat()];
    const known = [...contentsOf(dataset).arrays.values()].flatMap(({ coords }) => [...coords.keys()]);
    for (const name of dropped)
      if (!known.includes(name)) throw unknownName("coordinate", name, "the dataset", [...new Set(known)]);
    return dataset.map((array) => array.dropCoords(dropped.filter((name) => unwrap(array).coords.has(name))));
  }

  /** Reorders the dims of each variable; `"..."` stands for the rest. With no names, it reverses them. */
  transpose(...dims: string[]): Dataset {
    wrap(frameOf(datasetOf(this))).transpose(...dims);
    return datasetOf(this).map((array) =>
      array.transpose(...dims.filter((dim) => dim === "..." || array.dims.includes(dim))),
    );
  }
  /** Adds leading dims to every variable. */
  expandDims(dims: Parameters<AnyArray["expandDims"]>[0]): Dataset {
    return datasetOf(this).map((array) => array.expandDims(dims));
  }
  /** Makes several dims into one. A variable that has only some of them repeats along the others. */
  stack(dims: Readonly<Record<string, readonly string[]>>): Dataset {
    return entriesOf("the dims of stack", dims).reduce((dataset, [dim, given]) => {
      const old = dimsNamed(dataset, given) ?? [];
      return changeAlong(dataset, old, (array) =>
        unwrap(wrap(spreadAlong(frameOf(dataset), array, old)).stack({ [dim]: old })),
      );
    }, datasetOf(this));
  }
  /** Makes coordinates or variables the labels of dims, which take their names: `table.swapDims({ row: "date" })`. */
  swapDims(names: ByDim<string, string>): Dataset {
    const dims = dimsNamed(datasetOf(this), names);
    const dataset = withAsCoords(datasetOf(this), Object.values(names));
    swapDims(frameOf(dataset), names);
    return changeAlong(dataset, dims, (array) => swapDims(array, narrowed(names, array) as typeof names));
  }

  /** Sorts by variables, coordinates or 1-D arrays, the first of them foremost. */
  sortBy(
    keys: string | AnyArray | readonly (string | AnyArray)[],
    options?: { readonly ascending?: boolean },
  ): Dataset {
    const dataset = datasetOf(this);
    const arrays = [keys].flat().map((key) => unwrap(typeof key === "string" ? dataset.get(key) : key, "a sort key"));
    for (const { variable } of arrays) dimsNamed(dataset, variable.dims);
    const matched = match([frameOf(dataset), ...arrays]).arrays.slice(1);
    const orders = [...new Set(matched.map(({ variable }) => variable.dims[0]))].map((dim) => {
      const own = matched
        .filter(({ variable }) => variable.dims[0] === dim)
        .map(({ variable }) => wrap(new Labelled(variable)));
      if (own.some(({ dims }) => dims.length !== 1)) throw mustBe("a sort key", "1-D", keys);
      const positions = wrap(new Labelled(Variable.along(dim, upTo(own[0].size), "int32")));
      return [dim, positions.sortBy(own, options).values] as const;
    });
    return dataset.isel(Object.fromEntries(orders));
  }
  /** Drops the labels along `dim` at which any variable has a missing value, or with `how: "all"`, has nothing else. */
  dropna(dim: string, options: DropOptions = {}): Dataset {
    const dataset = datasetOf(this);
    if (dimsNamed(dataset, dim)?.length !== 1) throw mustBe("the dim of dropna", "one name", dim);
    const along = [...contentsOf(dataset).arrays.values()].filter(({ variable }) => variable.dims.includes(dim));
    return dataset.isel({ [dim]: positionsPresent(along, dim, options) });
  }
  /** `where` on each variable that shares a dim with the condition. With `drop`, it filters the rows of a table. */
  where(condition: Operand, other?: Operand | null, options?: { readonly drop?: boolean }): Dataset {
    const dims = condition instanceof DataArray && condition.dims.length > 0 ? condition.dims : undefined;
    if (dims && !dims.some((dim) => contentsOf(datasetOf(this)).sizes.has(dim))) dimsNamed(datasetOf(this), dims);
    return changeAlong(datasetOf(this), dims, (array) => unwrap(wrap(array).where(condition, other, options)));
  }
}
