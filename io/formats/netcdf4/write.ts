import { File, type Group, type Dataset as Hdf5Dataset } from "h5wasm";
import type { AnyArray, Dataset } from "../../../src/array/index.js";
import { checkLimit, sizeOf } from "../../../src/base/index.js";
import { blockShape, cutBox, wholeRegion } from "../../../src/buffer/index.js";
import { allocateRaw, type Numbers } from "../../codecs/index.js";
import {
  BLOCK_ELEMENTS,
  type Encoded,
  type EncodedFile,
  encodeFile,
  netcdfHolds,
  netcdfTexts,
  netcdfValue,
  withFill,
} from "../../conventions/cf/index.js";
import { type ByteSink, pause } from "../../sources/index.js";
import type { SaveOptions } from "../options.js";
import { BARE_DIM, NOT_LABELS } from "./group.js";
import { type Mount, mountForWriting } from "./library.js";

/** h5wasm writes texts all at once, from its own memory. */
const MAX_TEXT = 2 ** 28;

function writeAttributes(owner: Group | Hdf5Dataset, attrs: ReadonlyMap<string, unknown>): void {
  for (const [name, given] of attrs) {
    const value = netcdfValue(given);
    // A text of a fixed length is what NetCDF calls char, the one kind that all its tools read.
    if (typeof value === "string")
      owner.create_attribute(name, value, [], `S${new TextEncoder().encode(value).length || 1}`);
    else owner.create_attribute(name, value);
  }
}

/** The most that each dim may grow to. An empty dim is an unlimited one to NetCDF. */
function mostAlong({ dims, shape }: Pick<Encoded, "dims" | "shape">, unlimited: readonly string[]): (number | null)[] {
  return shape.map((size, d) => (size === 0 || unlimited.includes(dims[d]) ? null : size));
}

/** A dataset in chunks, none of which is written yet. */
function createEmpty(
  root: File,
  name: string,
  type: Encoded["type"],
  shape: readonly number[],
  maxshape: (number | null)[],
  chunks: number[],
): Hdf5Dataset {
  const dataset = root.create_dataset({
    name,
    data: type === "string" ? [] : allocateRaw(type, 0),
    dtype: type === "string" ? "S" : undefined,
    shape: shape.map(() => 0),
    maxshape,
    chunks,
    track_order: true,
  });
  dataset.resize([...shape]);
  return dataset;
}

async function writeVariable(
  file: Mount,
  root: File,
  name: string,
  variable: Encoded,
  maxshape: (number | null)[],
  signal?: AbortSignal,
): Promise<Hdf5Dataset> {
  const { shape, type } = variable;
  const size = sizeOf(shape);
  // Even chunks, since HDF5 stores the last one along a dim at full size.
  const chunks = blockShape(shape, BLOCK_ELEMENTS).map(
    (most, d) => Math.ceil(shape[d] / Math.ceil(shape[d] / most)) || 1,
  );
  if (size > 0 && (size <= BLOCK_ELEMENTS || type === "string")) {
    const values = variable.values(wholeRegion(shape));
    const data = Array.isArray(values) ? netcdfTexts(name, values) : values;
    const characters = Array.isArray(data) ? data.reduce((sum, text) => sum + text.length + 16, 0) : 0;
    checkLimit(characters, MAX_TEXT, "bytes of text in one NetCDF variable", "save it as Arrow or Zarr");
    const layout = { dtype: type === "string" ? "S" : undefined, ...(maxshape.includes(null) && { maxshape, chunks }) };
    return file.call(() => root.create_dataset({ name, data, shape: [...shape], track_order: true, ...layout }));
  }
  const dataset = file.call(() => createEmpty(root, name, type, shape, maxshape, chunks));
  for (const box of cutBox(wholeRegion(shape), chunks)) {
    await pause(signal);
    const ranges = box.start.map((at, d): [number, number] => [at, at + box.shape[d]]);
    const values = variable.values(box) as Numbers;
    file.call(() => dataset.write_slice(ranges, values));
  }
  return dataset;
}

async function writeGroup(
  file: Mount,
  root: File,
  { sizes, variables, attrs, unlimited }: EncodedFile,
  signal?: AbortSignal,
): Promise<void> {
  const labelsDim = (name: string): boolean =>
    variables.get(name)?.dims.length === 1 && variables.get(name)?.dims[0] === name;
  file.call(() => writeAttributes(root, attrs));
  for (const [dim, size] of sizes) {
    if (labelsDim(dim)) continue;
    const maxshape = mostAlong({ dims: [dim], shape: [size] }, unlimited);
    file.call(() =>
      createEmpty(root, dim, "float32", [size], maxshape, [1]).make_scale(BARE_DIM + String(size).padStart(10)),
    );
  }
  const written = new Map<Hdf5Dataset, readonly string[]>();
  for (const [name, variable] of variables) {
    const path = sizes.has(name) && !labelsDim(name) ? NOT_LABELS + name : name;
    const dataset = await writeVariable(file, root, path, variable, mostAlong(variable, unlimited), signal);
    file.call(() => writeAttributes(dataset, withFill(name, variable)));
    if (labelsDim(name)) file.call(() => dataset.make_scale(name));
    else written.set(dataset, variable.dims);
  }
  file.call(() => {
    for (const [dataset, dims] of written) for (const [d, dim] of dims.entries()) dataset.attach_scale(d, `/${dim}`);
  });
}

/** Writes NetCDF-4, without compression and in the HDF5 1.8 layout that every NetCDF library reads. */
export async function writeNetcdf4(
  data: AnyArray | Dataset,
  sink: ByteSink,
  { signal, unlimited }: SaveOptions,
): Promise<void> {
  const contents = encodeFile(data, { container: "hdf5", holds: netcdfHolds, unlimited });
  const file = await mountForWriting(sink);
  try {
    const root = file.call(() => new File(file.path, "w", { track_order: true, libver: ["v108", "v108"] }));
    try {
      await writeGroup(file, root, contents, signal);
    } finally {
      file.call(() => root.close());
    }
  } finally {
    file.remove();
  }
}
