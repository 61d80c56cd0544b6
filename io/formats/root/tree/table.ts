import { Variable } from "../../../../src/array/index.js";
import type { Numbers } from "../../../codecs/index.js";
import type { FormatReader } from "../../../conventions/index.js";
import {
  type Column,
  gather,
  joinBlocks,
  joinLists,
  type Leaf,
  type Nested,
  offsetsOf,
  type Reading,
  rangesOf,
  tableReader,
  wait,
} from "../../../conventions/table/index.js";
import { corrupt } from "../../../sources/index.js";
import type { FormatOptions } from "../../options.js";
import { type Key, type RootFile, readRecord } from "../records.js";
import type { Basket } from "./basket.js";
import { Baskets } from "./branch.js";
import { type Encoding, encodingsOf } from "./encoding.js";
import { decodeEntries, sizeOfEntry } from "./entries.js";
import { readLayouts } from "./layouts.js";
import { readTree, type StoredObject } from "./objects.js";

/** Every branch with its name. Where branches share one, the inner ones get their parent's in front. */
function branchesOf(tree: StoredObject): Map<StoredObject, string> {
  const parents = new Map<StoredObject, StoredObject>();
  const visit = (parent: StoredObject): void => {
    for (const branch of parent.children("fBranches")) {
      if (parents.has(branch)) throw corrupt("a branch is in its tree twice");
      parents.set(branch, parent);
      visit(branch);
    }
  };
  visit(tree);
  const own = (branch: StoredObject): string => branch.text("fName").replace(/\[\w*\]|\.$/g, "");
  const uses = new Map<string, number>();
  for (const branch of parents.keys()) uses.set(own(branch), (uses.get(own(branch)) ?? 0) + 1);
  const names = new Map<StoredObject, string>();
  for (const [branch, parent] of parents) {
    const prefix = uses.get(own(branch)) === 1 ? undefined : names.get(parent);
    names.set(
      branch,
      prefix === undefined || own(branch).startsWith(`${prefix}.`) ? own(branch) : `${prefix}.${own(branch)}`,
    );
  }
  return names;
}

/** A basket may leave out where its entries start, if their counter tells. */
function* withOffsets(basket: Basket, first: number, encoding: Encoding, counter: Column | undefined): Reading<Basket> {
  if (basket.offsets || !(encoding.lists.includes("rest") || encoding.record?.whole[1])) return basket;
  if (counter === undefined) throw corrupt("a basket does not say where its entries start");
  const counts = Variable.along("", yield* counter.read(first, first + basket.entries), counter.dtype).floats();
  const offsets = offsetsOf(counts.map((count) => sizeOfEntry(encoding, count) ?? Number.NaN));
  if (offsets[basket.entries] !== basket.bytes.length) throw corrupt("a basket and its counter disagree");
  return { ...basket, offsets };
}

/** Each piece of a job ends within some baskets, so a variable keeps the last that it has decoded. */
function leafOf(
  baskets: Baskets,
  encoding: Encoding,
  size: number,
  counter: () => Column | undefined,
): Omit<Leaf, "path"> {
  const { lengths, firsts } = baskets;
  let last: { index: number; range: (start: number, stop: number) => Nested } | undefined;
  const upTo = (end: number) =>
    function* (index: number, start: number, stop: number, room?: Numbers): Reading<Nested> {
      if (last?.index !== index) {
        const basket = yield* withOffsets(yield* wait(baskets.read(index, end)), firsts[index], encoding, counter());
        if (stop - start === lengths[index]) return decodeEntries(encoding, basket, room);
        last = { index, range: rangesOf(decodeEntries(encoding, basket)) };
      }
      return last.range(start, stop);
    };
  const traits = { dtype: encoding.item.dtype, blocks: lengths, depth: encoding.lists.length };
  if (traits.depth > 0)
    return { list: { ...traits, size, read: (start, stop) => joinLists(traits, lengths, upTo(stop))(start, stop) } };
  const read: Column["read"] = (start, stop) =>
    joinBlocks(traits.dtype, lengths, function* (index, from, to, room) {
      return (yield* upTo(stop)(index, from, to, room)).items;
    })(start, stop);
  return { column: { ...traits, read } };
}

/** A tree as a table. It reads the tree's description, and no baskets. */
export async function openTree(file: RootFile, key: Key, { dims, wanted }: FormatOptions): Promise<FormatReader> {
  const layouts = await readLayouts(file);
  const tree = readTree(await readRecord(file, key), key.className, layouts);
  const branches = [...branchesOf(tree)].map(([branch, name]) => ({
    branch,
    name,
    baskets: new Baskets(file, branch),
  }));
  // A tree whose branches were filled one by one may say that it has no entries.
  const rows = tree.number("fEntries") || branches.reduce((most, { baskets }) => Math.max(most, baskets.entries), 0);
  if (!(Number.isSafeInteger(rows) && rows >= 0)) throw corrupt("a tree has an impossible number of entries");
  const columns = new Map<StoredObject | undefined, Column | undefined>();
  const leaves = branches.flatMap(({ branch, name, baskets }): Leaf[] => {
    const encodings = encodingsOf(branch, layouts);
    if (typeof encodings === "string") return [{ path: [name], type: encodings }];
    return encodings.map((encoding) => {
      const { leaf, item, counter } = encoding;
      const path = encodings.length > 1 ? [`${name}.${leaf?.text("fName")}`] : [name];
      if (encoding.lists.some((extent) => typeof extent === "number" && extent < 1))
        return { path, type: "array without a size" };
      if (branch.text("fFileName") !== "") return { path, type: "branch in another file" };
      if (baskets.entries < rows) return { path, type: `branch of ${baskets.entries} entries in a tree of ${rows}` };
      const size = branch.number("fTotBytes") / (item.width ?? 1);
      const made = leafOf(baskets, encoding, size, () => (counter === leaf ? undefined : columns.get(counter)));
      if (leaf && !counter) columns.set(leaf, made.column);
      return { path, ...made };
    });
  });
  const table = {
    name: file.source.name,
    metadata: undefined,
    rows,
    blocks: [rows],
    divisible: true,
    ...gather(leaves),
  };
  return tableReader(table, dims, wanted);
}
