import { checkOptions, entriesOf, oneOf, show, wholeNumber, XhistError } from "../../base/index.js";
import { reduce } from "../compute/reduce.js";
import { kindOf } from "../coordinate-kind.js";
import { Labelled, mapCoords } from "../labelled.js";
import { splitDim } from "../select/reshape.js";
import { take } from "../select/take.js";
import type { Variable } from "../variable.js";

/** Options of `coarsen`. */
export interface CoarsenOptions {
  /** What to do with a last block that is not full: refuse it (`"exact"`, the default), `"trim"` it off, or `"pad"` it. */
  readonly boundary?: "exact" | "trim" | "pad";
}

/** So many blocks of so many places along a dim. */
export interface Cut {
  readonly dim: string;
  readonly count: number;
  readonly size: number;
}

export function cutsOf(array: Labelled, sizes: Readonly<Record<string, unknown>>, options: CoarsenOptions): Cut[] {
  checkOptions(options, ["boundary"], "coarsen");
  const boundary = oneOf("boundary", options.boundary ?? "exact", ["exact", "trim", "pad"]);
  return entriesOf("the blocks of coarsen", sizes).map(([dim, given]) => {
    const length = array.variable.sizeAlong(array.checkDim(dim));
    const size = wholeNumber(`the block along ${show(dim)}`, given, 1);
    if (kindOf(dim)) throw new XhistError("INVALID_ARGUMENT", `cannot coarsen ${show(dim)}; use hist.rebin`);
    if (boundary === "exact" && length % size !== 0)
      throw new XhistError(
        "MISMATCH",
        `${show(dim)} has size ${length}, which blocks of ${size} do not fill; add { boundary: "trim" } or "pad"`,
      );
    return { dim, count: Math[boundary === "pad" ? "ceil" : "floor"](length / size), size: Math.min(size, length) };
  });
}

/** The Variable with a further dim within the blocks of each dim that it has, and those further dims. */
function inBlocks(variable: Variable, cuts: readonly Cut[]): [Labelled, string[]] {
  const own = cuts.filter(({ dim }) => variable.dims.includes(dim));
  const split = own.reduce((whole, { dim, count, size }) => {
    const length = whole.sizeAlong(dim);
    const padded =
      count * size > length
        ? take(
            whole,
            dim,
            new Int32Array(count * size).map((_, i) => (i < length ? i : -1)),
          )
        : whole;
    return splitDim(padded, dim, [dim, `\0${dim}`], [count, size]);
  }, variable);
  return [new Labelled(split), own.map(({ dim }) => `\0${dim}`)];
}

/** Reduces each block. Its labels are the means of those in it, or of texts, the first. */
export function reduceBlocks(
  array: Labelled,
  cuts: readonly Cut[],
  summarise: (blocks: Labelled, dims: readonly string[]) => Labelled,
): Labelled {
  const coords = mapCoords(array.coords, (coordinate) => {
    const [blocks, within] = inBlocks(coordinate, cuts);
    if (within.length === 0 || coordinate.dtype === "string")
      return within.reduce((own, dim) => own.pick(dim, 0), blocks.variable);
    return reduce("mean", blocks, within, {}).variable.withAttrs(coordinate.attrs);
  });
  const [blocks, within] = inBlocks(array.variable, cuts);
  const reduced = summarise(new Labelled(blocks.variable, undefined, array.name), within);
  return new Labelled(reduced.variable, new Map([...coords, ...reduced.coords]), array.name);
}
