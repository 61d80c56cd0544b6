// Whether the files of a job's variables fit together, before any value is read.

import { checkOneCalendar, findLabels, Tiling, trySplit, wholeAlong } from "../../../src/array/combine/index.js";
import { blank, Labelled, showLabels } from "../../../src/array/index.js";
import { take } from "../../../src/array/select/index.js";
import { show, warn, XhistError } from "../../../src/base/index.js";
import { scaleOf } from "../../../src/time/index.js";
import type { JobSelection } from "./selection.js";
import type { Sources } from "./sources.js";

function leadingDims({ primaries, leading }: Sources): readonly string[] {
  return primaries[0].infos.get(leading)?.dims ?? [];
}

/** The files of the leading variable add up, unless another has as many dims: then they must tile as its files must. */
function mustTile(sources: Sources): boolean {
  return sources.companions.some(({ supplier }) => supplier.info.dims.length >= leadingDims(sources).length);
}

/** Refuses overlaps and holes in what the selection takes of the `chosen` files. */
export function checkTiles(sources: Sources, selection: JobSelection, chosen: readonly number[]): void {
  if (!mustTile(sources)) return;
  const [{ primaries }, dims] = [sources, leadingDims(sources)];
  const grid = blank(dims, new Array(dims.length).fill(1));
  const filled = chosen.filter((k) => dims.every((dim) => primaries[k].frame.variable.sizeAlong(dim) > 0));
  const tiles = filled.map((k) => {
    const labels = dims.flatMap((dim) => {
      const own = selection.wanted(k, dim).labels;
      return own ? [[dim, own] as const] : [];
    });
    return { title: primaries[k].title, frame: new Labelled(grid, new Map(labels)) };
  });
  if (tiles.length > 1) new Tiling(tiles, "leave one out");
}

/** A selection makes gaps of its own, so these are looked for between the whole files. Files that add up only warn. */
export function checkGaps(sources: Sources): void {
  for (const dim of leadingDims(sources)) {
    const tiles = sources.primaries.filter(({ frame }) => frame.index(dim)?.size);
    const split = tiles.length > 1 ? trySplit(dim, tiles) : undefined;
    if (split === undefined || split instanceof XhistError) continue;
    if (mustTile(sources)) split.checkNoGap();
    const gap = scaleOf(split.runs[0].labels) && split.findGap();
    if (gap) warn("SUSPECT", `the job adds up its files, though ${gap}`);
  }
}

/** Refuses labels of a companion that the leading variable lacks, unless the selection leaves them out. */
export function checkNoneLeftOver({ leading, primaries, companions }: Sources, selection: JobSelection): void {
  for (const { name, info, tiles } of companions.map(({ supplier }) => supplier)) {
    for (const dim of info.dims.filter((own) => tiles[0].frame.index(own))) {
      const [own, { labels }] = [wholeAlong(tiles, dim), selection.whole(dim)];
      if (!own?.labels || !labels) continue;
      checkOneCalendar(dim, primaries[0], tiles[0]);
      const wanted = selection.takenOf(dim, own);
      const found = findLabels(dim, labels, take(own.labels, dim, wanted));
      const lacking = wanted.filter((_, i) => found[i] < 0);
      if (lacking.length === 0) continue;
      const { title } = tiles[own.places.findIndex((places) => places?.includes(lacking[0]))];
      throw new XhistError(
        "MISMATCH",
        `${show(leading)} lacks the labels ${showLabels(take(own.labels, dim, lacking))} of ${show(dim)} that ${show(name)} has in ${title}; add the files that have them, or take the labels that all have with \`sel\``,
      );
    }
  }
}
