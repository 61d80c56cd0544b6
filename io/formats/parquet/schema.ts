import type { SchemaElement, SchemaTree } from "hyparquet";
import { corrupt } from "../../sources/index.js";

const MAX_NESTING = 64;

/** A column of the file, and what its levels mean. */
export interface SchemaLeaf {
  readonly node: SchemaTree;
  /** Its place among the columns of a row group. */
  readonly position: number;
  /** The names of its structs and its own, without those that only wrap a list. */
  readonly path: readonly string[];
  /** The definition level of a value that is there. */
  readonly defined: number;
  /** For each list that it is in, the outermost first, the definition level from which that has an item. */
  readonly lists: readonly number[];
  /** The type of a group that is one value, and so cannot be read by its parts. */
  readonly opaque?: string;
}

function annotationOf({ logical_type, converted_type }: SchemaElement): string | undefined {
  return logical_type?.type ?? converted_type;
}

/** Whether the repeated group of a list only wraps the item, by the format's rules for older writers. */
function wrapsItem(list: SchemaTree, { element, children }: SchemaTree): boolean {
  const legacy = element.name === "array" || element.name === `${list.element.name}_tuple`;
  return children.length === 1 && !legacy && children[0].element.repetition_type !== "REPEATED";
}

export function leavesOf(root: SchemaTree): SchemaLeaf[] {
  const leaves: SchemaLeaf[] = [];
  /** `unnamed` counts the levels, from this one down, whose names say nothing. */
  const visit = (node: SchemaTree, above: Omit<SchemaLeaf, "node" | "position">, unnamed: number): void => {
    if (node.path.length > MAX_NESTING) throw corrupt(`its fields nest more than ${MAX_NESTING} deep`);
    const { element, children } = node;
    const kind = annotationOf(element);
    const defined = above.defined + Number(["OPTIONAL", "REPEATED"].includes(element.repetition_type ?? ""));
    const own = {
      path: unnamed > 0 || above.opaque ? above.path : [...above.path, element.name],
      defined,
      lists: element.repetition_type === "REPEATED" ? [...above.lists, defined] : above.lists,
      opaque: above.opaque ?? (kind === "VARIANT" ? "variant" : undefined),
    };
    if (children.length === 0 && element.type !== undefined) leaves.push({ ...own, node, position: leaves.length });
    const wraps = children.length === 1 && children[0].element.repetition_type === "REPEATED";
    const isMap = kind === "MAP" || kind === "MAP_KEY_VALUE";
    const skipped = wraps && kind === "LIST" ? 1 + Number(wrapsItem(node, children[0])) : Number(wraps && isMap);
    for (const child of children) visit(child, own, Math.max(skipped, unnamed - 1));
  };
  for (const child of root.children) visit(child, { path: [], defined: 0, lists: [] }, 0);
  return leaves;
}
