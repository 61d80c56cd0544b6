import type { Box } from "../../buffer/index.js";
import type { Variable } from "../variable.js";

/** The part of a variable, on the whole grid, that lies in the box. */
export function within(variable: Variable, { dims, start, shape }: Box): Variable {
  return dims.reduce(
    (part, dim, d) => (part.dims.includes(dim) ? part.range(dim, start[d], shape[d]) : part),
    variable,
  );
}
