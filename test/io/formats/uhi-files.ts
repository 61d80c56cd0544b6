import { readFileSync } from "node:fs";
import h5wasm from "h5wasm/node";
import { zipped } from "./workbooks.js";

const FLOW = { underflow: false, overflow: false, circular: false };

/** A histogram with an array of each kind, as JSON. */
export const HISTOGRAM = {
  uhi_schema: 1,
  metadata: { label: "Events" },
  axes: [
    { type: "variable", edges: [0, 1, 3], ...FLOW, metadata: { name: "mass" } },
    { type: "category_str", categories: ["e", "μ", "τ"], flow: false },
  ],
  storage: {
    type: "int",
    values: [
      [1, 2, 3],
      [4, 5, 6],
    ],
  },
};

export function npy(descr, shape, values, fortran = "False") {
  const header = `{'descr': '${descr}', 'fortran_order': ${fortran}, 'shape': (${shape},), }\n`;
  const start = Buffer.from(`\x93NUMPY\x01\x00${String.fromCharCode(header.length)}\x00${header}`, "latin1");
  return Buffer.concat([start, Buffer.from(values.buffer)]);
}

export const VALUES = npy("<i8", [2, 3], BigInt64Array.of(1n, 4n, 2n, 5n, 3n, 6n), "True");

/** That histogram in the zip form, under the name `h`. */
export function zipForm(values = VALUES) {
  const [mass, kind] = HISTOGRAM.axes;
  const axes = [
    { ...mass, edges: "h_axis_0_edges.npy" },
    { ...kind, categories: "h_axis_1_categories.npy" },
  ];
  return zipped({
    "h_storage_values.npy": values,
    "h_axis_0_edges.npy": npy("<f8", [3], Float64Array.from(mass.edges)),
    "h_axis_1_categories.npy": npy(
      "<U1",
      [3],
      Uint32Array.from(kind.categories, (text) => text.codePointAt(0)),
    ),
    "h.json": JSON.stringify({ ...HISTOGRAM, axes, storage: { type: "int", values: "h_storage_values.npy" } }),
  });
}

/** And in the HDF5 form, in a group for each name. The axes' own names are in the wrong order. */
export async function hdf5Form(path, names) {
  await h5wasm.ready;
  const root = new h5wasm.File(path, "w");
  const put = (group, entries) => {
    for (const [name, value] of Object.entries(entries)) {
      if (Array.isArray(value))
        group.create_dataset({ name, data: value.flat(), shape: name === "values" ? [2, 3] : null });
      else if (typeof value === "object") put(group.create_group(name), value);
      else group.create_attribute(name, typeof value === "boolean" ? Number(value) : value);
    }
    return group;
  };
  for (const name of names) {
    const { axes, ...rest } = HISTOGRAM;
    const group = put(root.create_group(name), rest);
    const holder = group.create_group("ref_axes");
    const data = axes.map((axis, k) => put(holder.create_group(`axis_${1 - k}`), axis).create_reference());
    group.create_dataset({ name: "axes", data });
  }
  root.close();
  return readFileSync(path);
}
