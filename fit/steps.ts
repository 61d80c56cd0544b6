import { broadcast, DataArray, type DataArrayOptions, Dataset } from "../core.js";
import { isDate, sizeOf } from "../src/base/index.js";

/** The coordinates of an array that run along some of `dims` and no others. */
function coordsAlong(array: DataArray, dims: readonly string[]): Record<string, DataArray> {
  return Object.fromEntries(
    Object.entries(array.coords).filter(([, coordinate]) => coordinate.dims.every((dim) => dims.includes(dim))),
  );
}

/** An array seen as one run of numbers for each label of its kept dims. */
export class Lanes {
  /** The number of each lane, over the kept dims. */
  readonly frame: DataArray;
  readonly #values: Float64Array;
  readonly #length: number;

  /** Each lane runs over the dims `inner`, in that order. */
  constructor(array: DataArray, inner: readonly string[]) {
    const { sizes } = array;
    const dims = array.dims.filter((dim) => !inner.includes(dim));
    const shape = dims.map((dim) => sizes[dim]);
    const numbers = new Float64Array(sizeOf(shape)).map((_, k) => k);
    const { values } = array.transpose(...dims, ...inner);
    this.frame = new DataArray(numbers, { dims, shape, coords: coordsAlong(array, dims) });
    this.#values = values instanceof Float64Array ? values : Float64Array.from(values, Number);
    this.#length = sizeOf(inner.map((dim) => sizes[dim]));
  }

  /** A view of one lane. */
  at(lane: number): Float64Array {
    return this.#values.subarray(lane * this.#length, (lane + 1) * this.#length);
  }
}

/** The dims that follow the kept ones in a result, and what else describes it. */
export type Inner = Pick<DataArrayOptions, "dims" | "shape" | "coords" | "name" | "attrs" | "dtype">;

/** The dims, labels and name of an array, for results that are shaped like it along `dims`. */
export function innerOf(array: DataArray, dims: readonly string[] = array.dims): Inner {
  const coords = Object.entries(coordsAlong(array, dims)).filter(([, coordinate]) => coordinate.dims.length > 0);
  return { dims, shape: dims.map((dim) => array.sizes[dim]), coords: Object.fromEntries(coords), name: array.name };
}

/** The kept dims of all the inputs of a fit, matched by label. Each cell of them is a step, with a fit of its own. */
export class Steps {
  readonly count: number;
  readonly dims: readonly string[];
  readonly #frame: DataArray;
  readonly #lanes: ReadonlyMap<Lanes, ArrayLike<number>>;

  constructor(inputs: readonly Lanes[]) {
    const varying = inputs.filter(({ frame }, k) => k === 0 || frame.dims.length > 0);
    const frames = broadcast(varying.map(({ frame }) => frame));
    this.#frame = frames.reduce((all, frame) => all.add(frame));
    this.count = this.#frame.size;
    this.dims = this.#frame.dims;
    this.#lanes = new Map(varying.map((input, k) => [input, frames[k].transpose(...this.dims).values]));
  }

  /** The lane of an input that belongs to a step. */
  lane(input: Lanes, step: number): number {
    return this.#lanes.get(input)?.[step] ?? 0;
  }

  /** The numbers of an input that belong to a step. */
  read(input: Lanes, step: number): Float64Array {
    return input.at(this.lane(input, step));
  }

  /** A step's labels as text, such as `month=3`. */
  describe(step: number): string {
    const { shape, coords } = this.#frame;
    const labels = this.dims.map((dim, d) => {
      const position = Math.floor(step / sizeOf(shape.slice(d + 1))) % shape[d];
      const label: unknown = Object.hasOwn(coords, dim) ? coords[dim].isel({ [dim]: position }).item() : position;
      return `${dim}=${isDate(label) ? label.toJSON() : label}`;
    });
    return labels.join(", ");
  }

  /** Labels values that are laid out step by step. */
  label<T = number>(
    values: ArrayLike<T> & (T[] | ArrayBufferView),
    inner: Inner = {},
    variances?: Float64Array,
  ): DataArray<string, T> {
    const frame = this.#frame;
    return new DataArray(values, {
      ...inner,
      dims: [...frame.dims, ...(inner.dims ?? [])],
      shape: [...frame.shape, ...(inner.shape ?? [])],
      coords: { ...frame.coords, ...inner.coords },
      variances,
    });
  }

  /** Labels one run of numbers for each step. A step without one is NaN. */
  stack(rows: readonly (ArrayLike<number> | undefined)[], inner: Inner = {}, variances?: typeof rows): DataArray {
    const length = sizeOf(inner.shape ?? []);
    const join = (parts: typeof rows): Float64Array => {
      const all = new Float64Array(this.count * length).fill(Number.NaN);
      for (const [step, part] of parts.entries()) if (part !== undefined) all.set(part, step * length);
      return all;
    };
    return this.label<number>(join(rows), inner, variances && join(variances));
  }

  /** A variable for each name, from one run of numbers for each step. */
  dataset(
    names: readonly string[],
    rows: readonly (ArrayLike<number> | undefined)[],
    variances?: typeof rows,
  ): Dataset {
    const column = (parts: typeof rows, k: number): Float64Array =>
      Float64Array.from(parts, (part) => part?.[k] ?? Number.NaN);
    const variables = names.map((name, k) => [
      name,
      this.label<number>(column(rows, k), {}, variances && column(variances, k)),
    ]);
    return new Dataset(Object.fromEntries(variables));
  }
}
