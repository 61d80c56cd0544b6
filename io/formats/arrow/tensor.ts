import { isRecord, MAX_RANK } from "../../../src/base/index.js";
import type { Tensor } from "../../conventions/table/index.js";

function parsed(text: string | undefined): unknown {
  try {
    return JSON.parse(text ?? "");
  } catch {
    return undefined;
  }
}

/** The shape that the extension `arrow.fixed_shape_tensor` gives each row. With faulty metadata, the column is a list. */
export function tensorIn(name: string, metadata: ReadonlyMap<string, string>): Tensor | undefined {
  if (metadata.get("ARROW:extension:name") !== "arrow.fixed_shape_tensor") return undefined;
  const json = parsed(metadata.get("ARROW:extension:metadata"));
  if (!isRecord(json) || !Array.isArray(json.shape) || json.shape.length >= MAX_RANK) return undefined;
  const { shape, dim_names: names } = json;
  const order = json.permutation ?? [...shape.keys()];
  const isOrder = Array.isArray(order) && order.length === shape.length && shape.every((_, d) => order.includes(d));
  if (!isOrder || !shape.every((size) => Number.isInteger(size) && size >= 0)) return undefined;
  const named = Array.isArray(names) && names.length === shape.length && names.every((dim) => typeof dim === "string");
  return { dims: named ? names : shape.map((_, d) => `${name}_dim_${order.indexOf(d)}`), shape, order };
}
