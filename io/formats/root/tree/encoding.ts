// What the entries of a branch hold, found from its leaves, or from the class that it is a member of.

import { sizeOf } from "../../../../src/base/index.js";
import { COUNTED_ARRAY, FIXED_ARRAY, type Item, itemOfCode, itemOfLeaf, itemOfName } from "./items.js";
import type { Layouts } from "./layouts.js";
import type { StoredObject } from "./objects.js";

/** The kinds of TBranchElement that count the objects of a split collection, and that hold one member of each. */
const [COLLECTIONS, IN_COLLECTIONS] = [
  [3, 4],
  [31, 41],
];
const SEQUENCE = /^(?:vector|list|deque|set|multiset|unordered_set|ROOT::VecOps::RVec|ROOT::RVec)<(.*)>$/;
const MAX_DEPTH = 32;

/** How long a list is: always so long, as a number before its items says, or to the end of the entry. */
export type Extent = number | "stated" | "rest";

/** So many bytes, and so many more for each count of the entry's counter. */
export type Span = readonly [fixed: number, counted: number];

/** How one variable is stored in each entry of a branch. */
export interface Encoding {
  /** The leaf that stands for it, by which others name it as their counter. */
  readonly leaf?: StoredObject;
  readonly item: Item;
  /** The lists that its items are in, the outermost first. */
  readonly lists: readonly Extent[];
  /** What may come first: the length and version of an object, or a byte that says whether there is an array. */
  readonly header?: "object" | "flag";
  /** The bytes of an entry, where its counter alone settles them; those before this leaf, and its own. */
  readonly record?: { readonly whole: Span; readonly before: Span; readonly own: Span };
  /** The leaf that counts the items. */
  readonly counter?: StoredObject;
}

function shapeOf(leaf: StoredObject): number[] {
  const sizes = Array.from(leaf.text("fTitle").matchAll(/\[(\d+)\]/g), ([, digits]) => Number(digits));
  const length = leaf.number("fLen");
  return sizeOf(sizes) === length ? sizes : length > 1 ? [length] : [];
}

function ofLeaves(leaves: readonly StoredObject[]): Encoding[] | string {
  const [whole, counters] = [[0, 0], new Set(leaves.flatMap((leaf) => leaf.children("fLeafCount")))];
  const [counter] = counters;
  const encodings: Encoding[] = [];
  for (const leaf of leaves) {
    const item = itemOfLeaf(leaf.className, leaf.number("fIsUnsigned") !== 0, leaf.text("fTitle"));
    if (item === undefined) return leaf.className === "TLeafObject" ? leaf.text("fTitle") : leaf.className;
    if (item.width === undefined || counters.size > 1)
      return leaves.length === 1 ? [{ leaf, item, lists: [] }] : "leaf list with texts or several counters";
    const [shape, counted] = [shapeOf(leaf), leaf.children("fLeafCount").length > 0];
    const own: Span = counted ? [0, item.width * sizeOf(shape)] : [item.width * sizeOf(shape), 0];
    const lists: Extent[] = counted ? ["rest", ...shape] : shape;
    encodings.push({ leaf, item, lists, counter, record: { whole: [0, 0], before: [whole[0], whole[1]], own } });
    whole[0] += own[0];
    whole[1] += own[1];
  }
  return encodings.map((own) => ({ ...own, record: own.record && { ...own.record, whole: [whole[0], whole[1]] } }));
}

/** A text, or sequences of numbers or texts, by the name of the C++ type. */
function ofType(typeName: string, outer: readonly Extent[]): Encoding[] | string {
  const lists = [...outer];
  let name = typeName.replaceAll(/\b(std::|const )/g, "").trim();
  for (let inner = SEQUENCE.exec(name); inner && lists.length < MAX_DEPTH; inner = SEQUENCE.exec(name)) {
    lists.push("stated");
    name = inner[1].replace(/^([^<,]*),.*llocator<.*$/, "$1").trim();
  }
  const item = itemOfName(name);
  return item ? [{ item, lists, header: "object" }] : typeName;
}

function ofElement(branch: StoredObject, layouts: Layouts): Encoding[] | string {
  const [kind, id, className] = [branch.number("fType"), branch.number("fID"), branch.text("fClassName")];
  const [leaf] = branch.children("fLeaves");
  if (COLLECTIONS.includes(kind)) return [{ leaf, item: { dtype: "int32", width: 4 }, lists: [] }];
  if (branch.children("fBranches").length > 0) return [];
  if (id < 0) return ofType(className, []);
  const versions = layouts.get(className) ?? [];
  const layout =
    versions.find(({ checksum }) => checksum === branch.number("fCheckSum")) ??
    versions.find(({ version }) => version === branch.number("fClassVersion"));
  const member = layout?.members[id];
  if (member === undefined) return `member of ${className}`;
  const { type, title, typeName, shape } = member;
  const outer: Extent[] = IN_COLLECTIONS.includes(kind) ? ["rest"] : [];
  const isNumber = type < COUNTED_ARRAY + FIXED_ARRAY && typeName !== "BASE";
  // Old files call a bool an unsigned char.
  const code = /^(bool|Bool_t)\*?$/.test(typeName) ? 18 : type % FIXED_ARRAY;
  const item = isNumber ? itemOfCode(code, title) : undefined;
  if (item === undefined) return typeName === "BASE" ? member.name : ofType(typeName, [...outer, ...shape]);
  if (type < COUNTED_ARRAY)
    return [{ leaf, item, lists: [...outer, ...shape], counter: leaf?.children("fLeafCount")[0] }];
  return outer.length + shape.length === 0 ? [{ item, lists: ["rest"], header: "flag" }] : `${typeName} in an array`;
}

/** The variables in a branch, of which one that only has other branches has none; or its type, if that cannot be read. */
export function encodingsOf(branch: StoredObject, layouts: Layouts): Encoding[] | string {
  if (branch.className === "TBranchElement") return ofElement(branch, layouts);
  if (branch.className === "TBranch") return ofLeaves(branch.children("fLeaves"));
  return branch.children("fBranches").length > 0 ? [] : branch.text("fClassName") || branch.className;
}
