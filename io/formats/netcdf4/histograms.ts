// UHI's HDF5 form: a group for each object of the schema, with its single values as attributes and its arrays as datasets.

import { sizeOf } from "../../../src/base/index.js";
import { type Storage, wholeRegion } from "../../../src/buffer/index.js";
import { checkExpansion, type Json, type UnpackOptions } from "../../codecs/index.js";
import { lastName, plainAttrs } from "../../conventions/cf/index.js";
import { invalid } from "../uhi/annotations.js";
import { rowsOf } from "../uhi/storage.js";
import { dtypeFor, readAttributes, readElements } from "./elements.js";
import type { Hdf5File } from "./file.js";
import { entriesIn, type Group } from "./group.js";

/** Histogram, axis, `writer_info`, writer. */
const DEEPEST = 3;
/** HDF5 has no booleans, and only h5py stands an enum in for them. */
const FLAGS: readonly string[] = ["underflow", "overflow", "circular", "flow"];

class HistogramReader {
  readonly #file: Hdf5File;
  readonly #options: UnpackOptions;
  #bytes: number = 0;

  constructor(file: Hdf5File, options: UnpackOptions) {
    this.#file = file;
    this.#options = options;
  }

  async object(path: string, depth: number = 0): Promise<Json> {
    const attrs = await this.#file.use((library, id) => readAttributes(library, id, path));
    const entries = Object.entries(plainAttrs(attrs, [])).map(([key, value]): [string, unknown] => [
      key,
      depth === 1 && attrs.has("type") && FLAGS.includes(key) ? Boolean(value) : value,
    ]);
    for (const [child, kind] of await entriesIn(this.#file, path.split("/").filter(Boolean))) {
      const name = lastName(child);
      if (kind === "dataset") entries.push([name, await this.#dataset(child, depth)]);
      // The axes lie in `ref_axes`, but only the references in `axes` give their order.
      else if (kind === "group" && depth < DEEPEST && name !== "ref_axes")
        entries.push([name, await this.object(child, depth + 1)]);
    }
    return Object.fromEntries(entries);
  }

  async #dataset(path: string, depth: number): Promise<unknown> {
    const file = this.#file;
    const metadata = await file.use((library, id) => library.get_dataset_metadata(id, path));
    const [shape, areAxes] = [metadata.shape ?? [0], depth === 0 && metadata.ref_type === "object"];
    const dtype = areAxes ? "uint8" : dtypeFor(metadata);
    if (dtype === undefined) throw invalid(`${path} holds neither numbers nor texts`);
    this.#bytes += Math.max(8, metadata.size) * sizeOf(shape.map((size) => size || 1));
    checkExpansion(this.#bytes, file.size, this.#options);
    let values: Storage = [];
    const take = (lent: Storage): void => {
      values = lent.slice();
    };
    if (sizeOf(shape) > 0)
      await file.use((library, id) => readElements(library, id, { path, metadata }, dtype, wholeRegion(shape), take));
    if (!areAxes) return rowsOf(values, shape);
    const axes: Json[] = [];
    for (let at = 0; at < values.length; at += metadata.size) {
      const reference = Uint8Array.from(values.slice(at, at + metadata.size), Number);
      axes.push(
        await this.object(await file.use((library, id) => library.get_referenced_name(id, reference, true)), 1),
      );
    }
    return axes;
  }
}

/** The histogram that a group is, or those in it if it has nothing else; by name. */
export async function histogramsAt(
  file: Hdf5File,
  path: string,
  { attrs, variables, groups }: Group,
  options: UnpackOptions,
): Promise<[string, Json][]> {
  const reader = new HistogramReader(file, options);
  if (attrs.has("uhi_schema") && groups.some((group) => lastName(group) === "storage"))
    return [[lastName(path), await reader.object(path || "/")]];
  if (variables.length > 0) return [];
  for (const group of groups)
    if (!(await file.use((library, id) => library.get_attribute_names(id, group))).includes("uhi_schema")) return [];
  const histograms: [string, Json][] = [];
  for (const group of groups) histograms.push([lastName(group), await reader.object(`/${group}`)]);
  return histograms;
}
