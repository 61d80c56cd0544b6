import { attachable } from "../../base/index.js";
import type { byCellEdges } from "./cell-edges.js";
import type { groupSamples } from "./groups.js";
import type { warnIfUneven } from "./uneven-bins.js";

/** What a fill calls of the code that a bundle of `histogram` alone does without. All need labelled data. */
export const fillExtras: {
  byCellEdges: typeof byCellEdges;
  groupSamples: typeof groupSamples;
  warnIfUneven: typeof warnIfUneven;
} = attachable();
