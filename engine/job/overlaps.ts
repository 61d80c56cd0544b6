import { displayName } from "../../io/sources/index.js";
import { instantsOf, variableFrom } from "../../src/array/convert/index.js";
import { showLabels } from "../../src/array/index.js";
import { show, warn } from "../../src/base/index.js";
import { scaleOf } from "../../src/time/index.js";
import type { Described } from "./agreement.js";

/** The times from which and to which one file runs along a dim. */
interface Span {
  readonly start: number;
  readonly end: number;
  title(): string;
}

/** The spans of each series: of the files that have the same scalar coordinates, as those of one station or member do. */
function seriesOf(files: readonly Described[]): [dim: string, spans: Span[]][] {
  const series = new Map<string, [string, Span[]]>();
  for (const { file, coords, timeEnds } of files) {
    const scalars = coords.flatMap(([name, own]) => (own.dims.length > 0 ? [] : `${name} ${variableFrom(own).at(0)}`));
    for (const ends of timeEnds.map(variableFrom)) {
      const [[dim], scale] = [ends.dims, scaleOf(ends)];
      if (scale === undefined) continue;
      const [key, instants] = [JSON.stringify([dim, scalars.toSorted()]), instantsOf(ends, scale)];
      const own = series.get(key) ?? [dim, []];
      const title = (): string => `${displayName(file.path)} ${showLabels(ends)}`;
      own[1].push({ start: Math.min(...instants), end: Math.max(...instants), title });
      series.set(key, own);
    }
  }
  return [...series.values()];
}

/** Files with the same times add up, as members of an ensemble do. Two that share only some are more likely a slip. */
export function warnOfOverlaps(files: readonly Described[]): void {
  for (const [dim, spans] of seriesOf(files)) {
    spans.sort((a, b) => a.start - b.start);
    const k = spans.findIndex(({ start, end }, i) => {
      const last = spans[i - 1];
      return i > 0 && start <= last.end && (start !== last.start || end !== last.end);
    });
    if (k < 0) continue;
    const both = `${spans[k - 1].title()} and ${spans[k].title()}`;
    const remedy = "a time that both have counts twice; leave one out, or run a job on each with `sel` and merge";
    warn("SUSPECT", `the job adds up its files, though ${both} overlap along ${show(dim)}: ${remedy}`);
    return;
  }
}
