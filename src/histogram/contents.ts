// Whether the bins of an array add up. Those that do not say so in attrs, which every format but CSV keeps.

import type { Attrs, Labelled, Variable } from "../array/index.js";
import { binnedVariable } from "../axis/index.js";
import { printable, warn, XhistError } from "../base/index.js";

const KIND = "bin_content";
const ADDS_ALONG = "bins_add_along";

/** What bins hold, where that is no sum. */
export interface Content {
  /** "mean", "ratio", "cumulative", or the name of another statistic. */
  readonly kind: string;
  /** The bins dims along which they add up all the same. */
  readonly addsAlong: readonly string[];
}

export function contentOf({ attrs }: Variable): Content | undefined {
  const [kind, dims] = [attrs[KIND], attrs[ADDS_ALONG]];
  if (typeof kind !== "string" || kind === "sum") return undefined;
  return { kind, addsAlong: typeof dims === "string" ? dims.split(",") : [] };
}

export function contentAttrs(kind: string, addsAlong: readonly string[] = []): Attrs {
  return addsAlong.length > 0 ? { [KIND]: kind, [ADDS_ALONG]: addsAlong.join() } : { [KIND]: kind };
}

export function withContent(values: Variable, content: Content | undefined): Variable {
  if (content === undefined && contentOf(values) === undefined) return values;
  const { [KIND]: _, [ADDS_ALONG]: __, ...attrs } = values.attrs;
  return values.withAttrs(content ? { ...attrs, ...contentAttrs(content.kind, content.addsAlong) } : attrs);
}

/** The content of values that have ceased to add up along some dims. */
export function contentAlong(kind: string, values: Variable, dims: readonly string[]): Content {
  const before = contentOf(values)?.addsAlong ?? values.dims.filter((dim) => binnedVariable(dim) !== undefined);
  return { kind: contentOf(values)?.kind ?? kind, addsAlong: before.filter((dim) => !dims.includes(dim)) };
}

export function describeContent({ kind }: Content): string {
  return (
    { mean: "means", ratio: "quotients", cumulative: "running sums" }[kind] ?? `the ${printable(kind)} of each bin`
  );
}

function fault(array: Labelled, content: Content, action: string): string {
  const remedy =
    content.kind === "ratio"
      ? "do that to the two histograms before dividing, or use .hist or merge on the whole Dataset that efficiency gives"
      : content.kind === "cumulative"
        ? "do that before taking the running sums"
        : "do that to the histogram that they came from, or use .hist or merge on the whole Dataset that profile gives";
  return `${action} adds up bins, but ${array.title} holds ${describeContent(content)}, which do not add up; ${remedy}`;
}

function failing(array: Labelled, dims: readonly string[] | undefined): Content | undefined {
  const content = contentOf(array.variable);
  return content && dims?.every((dim) => content.addsAlong.includes(dim)) ? undefined : content;
}

/** Refuses to add up bins along some dims or, without any, those of several arrays. */
export function checkAddsUp(array: Labelled, action: string, dims?: readonly string[]): void {
  const content = failing(array, dims);
  if (content) throw new XhistError("INVALID_ARGUMENT", fault(array, content, action));
}

/** For what takes the bins as a curve, which may be meant, or as amounts, which they are not. */
export function warnUnlessAddsUp(array: Labelled, action: string, dims: readonly string[]): void {
  const content = failing(array, dims);
  if (content)
    warn("SUSPECT", `${fault(array, content, action)}. If the sum is meant, use assignAttrs({ ${KIND}: "sum" })`);
}
