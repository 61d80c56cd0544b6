import { joinCells, type Nested, type Reading, sizeOfCells, wait } from "../../conventions/table/index.js";
import { corrupt } from "../../sources/index.js";
import type { Pages } from "./chunk.js";
import type { DecodedPage, Leaf } from "./page.js";

/** The lengths of the lists at each depth. A repetition level says which list goes on, and 0 starts a row. */
function countsOf(pages: readonly DecodedPage[], { lists }: Leaf, entries: number): Int32Array[] {
  const counts = lists.map(() => new Int32Array(entries));
  const started = lists.map(() => 0);
  let open = 0;
  for (const { repeats = [], levels } of pages) {
    for (let i = 0; i < repeats.length; i++) {
      const [repeat, level] = [repeats[i], levels ? levels[i] : Infinity];
      if (repeat > open || level < lists[repeat - 1]) throw corrupt("a list goes on that has not begun");
      if (repeat === 0) started[0]++;
      for (open = Math.max(0, repeat - 1); open < lists.length && level >= lists[open]; open++) {
        counts[open][started[open] - 1]++;
        if (open + 1 < lists.length) started[open + 1]++;
      }
    }
  }
  return counts.map((own, depth) => own.subarray(0, started[depth]));
}

/** All the lists of a row group: a row may run across pages, and most do not say how many rows they have. */
export function* readLists({ lengths, decode }: Pages, leaf: Leaf, rows: number): Reading<Nested> {
  const pages: DecodedPage[] = [];
  for (const index of lengths.keys()) pages.push(yield* wait(decode(index)));
  const sum = (sizes: readonly number[]): number => sizes.reduce((total, size) => total + size, 0);
  const counts = countsOf(pages, leaf, sum(lengths));
  if (counts[0].length !== rows) throw corrupt("a column does not have the rows of its row group");
  const sizes = pages.map(({ cells }) => sizeOfCells(cells));
  return { counts, items: yield* joinCells(leaf.dtype, sizes, (index) => wait(pages[index].cells))(0, sum(sizes)) };
}
