// Groups, windows and weights of a Dataset: those of each variable that has the dim.

import { mustBe, onlyEntry } from "../../base/index.js";
import type { Period } from "../../time/index.js";
import { spreadAlong } from "../combine/datasets.js";
import { type DataArray, unwrap, unwrapAny, wrap } from "../data-array.js";
import { contentsOf, Dataset, wrapDataset } from "../dataset.js";
import type { CoarsenOptions } from "../group/coarsen.js";
import { crossed, groupKeys, sourceOf } from "../group/keys.js";
import { type GroupLabel, mapGroups, membersOf } from "../group/members.js";
import type { RollingOptions } from "../group/windows.js";
import { Grouped } from "../grouped.js";
import type { Labelled } from "../labelled.js";
import { Rolling } from "../rolling.js";
import type { AnyArray, ByDim, Keys } from "../types.js";
import { Weighted } from "../weighted.js";
import { call, changeAlong, dimsNamed, frameOf, narrowed, type OnDataset } from "./dataset-table.js";
import { datasetOf, withAsCoords } from "./dataset-whole.js";

const ARITHMETIC = ["add", "sub", "mul", "div"] as const;

/** The groups of a Dataset, with the methods of {@link Grouped}. Arithmetic takes an array, or a Dataset with the same variables. */
export type GroupedDataset = OnDataset<Grouped, Exclude<keyof Grouped & string, "map" | (typeof ARITHMETIC)[number]>> &
  Readonly<Record<(typeof ARITHMETIC)[number], (other: AnyArray | Dataset) => Dataset>> &
  Iterable<[GroupLabel, Dataset]> & { map(change: (group: Dataset, label: GroupLabel) => Dataset): Dataset };

/** A function for each method of a class. */
function likeMethodsOf<Methods>(prototype: object, run: (method: string, parameters: unknown[]) => Dataset): Methods {
  const names = Object.getOwnPropertyNames(prototype).filter((name) => name !== "constructor");
  return Object.fromEntries(
    names.map((name) => [name, (...parameters: unknown[]) => run(name, parameters)]),
  ) as Methods;
}

/** A reduction's arguments for one array, and the dims that they name. `quantile` has those second. */
function reduction(
  dataset: Dataset,
  method: string,
  parameters: unknown[],
): [string[] | undefined, (array: Labelled) => unknown[]] {
  const place = method === "quantile" ? 1 : 0;
  const own = (array: Labelled): unknown[] =>
    parameters.map((given, k) => (k === place && given ? narrowed([given].flat(), array) : given));
  return [dimsNamed(dataset, parameters[place]), own];
}

function grouped(whole: Dataset, given: Keys): GroupedDataset {
  const specs = [given].flat().map(unwrapAny);
  const { arrays, coords } = contentsOf(whole);
  const named = specs.map((key) => sourceOf(key, (name) => arrays.has(name) || coords.has(name)));
  const frame = frameOf(whole);
  const keyed = [...arrays].filter(([name]) => named.includes(name) && !coords.has(name));
  const groups = crossed(
    frame,
    groupKeys(
      keyed.reduce((own, [name, { variable }]) => own.withCoord(name, variable), frame),
      specs,
    ),
  );
  const along = groups.codes.dims;
  // A variable that is a key becomes the labels of the result.
  const dataset = withAsCoords(whole, [...named, ...groups.keys.map(({ dim }) => dim)]);
  const spread = (array: Labelled): Labelled => spreadAlong(frame, array, along);
  const methods = likeMethodsOf<GroupedDataset>(Grouped.prototype, (method, parameters) => {
    const of = (array: Labelled): Grouped => new Grouped(spread(array), groups, wrap, unwrap);
    if (ARITHMETIC.some((name) => name === method)) {
      const [other] = parameters;
      const change = (array: Labelled, name: string): Labelled =>
        unwrap(call(of(array), method, [other instanceof Dataset ? other.get(name) : other]));
      return changeAlong(dataset, along, change, method);
    }
    const [dims, own] = reduction(whole, method, parameters);
    return changeAlong(
      dataset,
      dims ?? along,
      (array) => {
        const isGrouped = along.some((dim) => array.variable.dims.includes(dim));
        return unwrap(isGrouped ? call(of(array), method, own(spread(array))) : call(wrap(array), method, own(array)));
      },
      method,
    );
  });
  function* members(): Generator<[GroupLabel, Dataset]> {
    const spreadOut = changeAlong(whole, along, spread);
    for (const { label, of } of membersOf(groups)) yield [label, changeAlong(spreadOut, along, of)];
  }
  function map(change: (group: Dataset, label: GroupLabel) => Dataset): Dataset {
    if (typeof change !== "function") throw mustBe("the argument of map", "a function", change);
    const results = Array.from(members(), ([label, group]) => change(group, label));
    const odd = results.findIndex((result) => !(result instanceof Dataset));
    if (odd >= 0) throw mustBe("what the function of map gives", "a Dataset", results[odd]);
    const joined = (results[0]?.names ?? []).map((name) => {
      const parts = results.map((result) => unwrap(result.get(name)));
      const isKey =
        groups.keys.some(({ dim }) => dim === name) && !parts[0].variable.dims.some((dim) => along.includes(dim));
      return isKey ? [] : [[name, mapGroups(frame, groups, parts)] as const];
    });
    return wrapDataset(joined.flat(), whole.attrs);
  }
  return { ...methods, map, [Symbol.iterator]: members };
}

function windowed(
  dataset: Dataset,
  sizes: unknown,
  prepare: (array: DataArray, own: ByDim<string, number>) => Rolling,
): OnDataset<Rolling> {
  const dims = dimsNamed(dataset, sizes);
  prepare(wrap(frameOf(dataset)), sizes as ByDim<string, number>);
  return likeMethodsOf(Rolling.prototype, (method, parameters) => {
    const change = (array: Labelled): Labelled =>
      unwrap(call(prepare(wrap(array), narrowed(sizes, array) as ByDim<string, number>), method, parameters));
    return changeAlong(dataset, dims, change, method);
  });
}

/** The methods of a Dataset that prepare a reduction. */
export class DatasetGroupings {
  /**
   * Groups every variable that has the keys' dims. A key may name a variable.
   *
   * @example
   * const sales = Dataset.fromRecords([{ shop: "a", date: "2024-03-01", sold: 27 }]);
   * sales.groupby(["shop", "date.year"]).sum().get("sold").toArray(); // → [[27]]
   */
  groupby(key: Keys): GroupedDataset {
    return grouped(datasetOf(this), key);
  }
  /** Groups by calendar period, along a coordinate or a variable of times. */
  resample(periods: ByDim<string, Period>): GroupedDataset {
    onlyEntry("resample", periods);
    return grouped(datasetOf(this), periods);
  }
  /** A moving window along one dim. */
  rolling(window: ByDim<string, number>, options?: RollingOptions): OnDataset<Rolling> {
    return windowed(datasetOf(this), window, (array, own) => array.rolling(own, options));
  }
  /** Blocks of so many places along dims. */
  coarsen(sizes: ByDim<string, number>, options?: CoarsenOptions): OnDataset<Rolling> {
    return windowed(datasetOf(this), sizes, (array, own) => array.coarsen(own, options));
  }
  /** Prepares weighted sums, means, spreads and quantiles. */
  weighted(weights: AnyArray): OnDataset<Weighted> {
    const [dataset, along] = [datasetOf(this), unwrap(weights, "weights").variable.dims];
    return likeMethodsOf(Weighted.prototype, (method, parameters) => {
      const [dims, own] = reduction(dataset, method, parameters);
      const change = (array: Labelled): Labelled => {
        const spread = spreadAlong(
          frameOf(dataset),
          array,
          along.filter((dim) => contentsOf(dataset).sizes.has(dim)),
        );
        return unwrap(call(wrap(spread).weighted(weights), method, own(spread)));
      };
      return changeAlong(dataset, dims, change, "sum");
    });
  }
}
