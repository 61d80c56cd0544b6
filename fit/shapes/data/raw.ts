import { broadcast, type DataArray, histogramdd } from "../../../core.js";
import { numeric } from "../../inputs.js";
import { byVariable, resolveRange } from "../../pdfs/ranges.js";
import type { Range } from "../../pdfs/shape.js";
import { Lanes, type Steps } from "../../steps.js";
import { Sample } from "./sample.js";
import { type Binning, dimsOf, type Source, type SourceOptions } from "./source.js";
import { remainder, windowsOf } from "./windows.js";

const DEFAULT_BINS = 50;

/** Marks the values that lie outside a range or within a window. A window holds its lower end, as a bin does. */
function markDropped(values: Float64Array, [low, high]: Range, windows: readonly Range[], dropped: Uint8Array): void {
  for (let i = 0; i < values.length; i++) if (!(values[i] >= low && values[i] <= high)) dropped[i] = 1;
  for (const [from, to] of windows) {
    const closed = to >= high;
    for (let i = 0; i < values.length; i++) if (values[i] >= from && (values[i] < to || closed)) dropped[i] = 1;
  }
}

function without(values: Float64Array, dropped: Uint8Array): Float64Array {
  const kept = new Float64Array(values.length);
  let count = 0;
  for (let i = 0; i < values.length; i++) if (dropped[i] === 0) kept[count++] = values[i];
  return kept.subarray(0, count);
}

/** The raw values of some variables. */
export function rawSource(given: readonly DataArray[], options: SourceOptions): Source {
  const variables = given.map(({ name }) => name ?? "x");
  const weights = options.weights === undefined ? undefined : numeric("weights", options.weights, given[0]);
  const joint = given.length > 1 ? broadcast(given) : given;
  const arrays = weights === undefined ? joint : broadcast([...joint, weights]);
  const dims = dimsOf(arrays[0], options.dims) ?? joint[0].dims;
  const ranges = byVariable("range", options.range, variables).map((range) => resolveRange(range));
  const bounds = ranges.map(
    ([low, high]): Range => [Math.max(low, -Number.MAX_VALUE), Math.min(high, Number.MAX_VALUE)],
  );
  const windows = windowsOf(options.exclude, variables);
  const region = windows.flat().length > 0 ? ranges.map((range, v) => remainder(range, windows[v])) : undefined;
  const inputs = arrays.map((array) => new Lanes(array, dims));
  return {
    data: given,
    variables,
    binned: false,
    bins: Number.NaN,
    ranges,
    inputs,
    sample(steps: Steps, step: number): Sample {
      const all = inputs.map((input) => steps.read(input, step));
      const dropped = new Uint8Array(all[0].length);
      for (const v of variables.keys()) markDropped(all[v], bounds[v], windows[v], dropped);
      all.at(variables.length)?.forEach((weight, i) => {
        if (!(Math.abs(weight) > 0)) dropped[i] = 1;
      });
      const kept = all.map((values) => without(values, dropped));
      const cells = variables.map((_, v) => ({ x: kept[v], binned: false }));
      const used = kept.at(variables.length);
      return new Sample(
        { ...cells[0], variables: cells, region },
        used,
        used?.map((weight) => weight * weight),
      );
    },
    histogram(positions: readonly number[], bins: Binning = DEFAULT_BINS, spans: readonly Range[]): DataArray {
      const inside = given.map((values, v) => values.ge(bounds[v][0]).and(values.le(bounds[v][1])));
      return histogramdd(
        positions.map((v) => joint[v].rename(variables[v])),
        {
          bins: positions.map(() => bins),
          dims,
          weights,
          where: inside.reduce((all, own) => all.and(own)),
          ...(typeof bins === "number" ? { range: spans.map(([low, high]): [number, number] => [low, high]) } : {}),
        },
      );
    },
  };
}
