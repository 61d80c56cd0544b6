import { EdgeAxis, type LabelAxis } from "../../axis/index.js";
import { BLOCK, copier, dictionaryBehind } from "../../buffer/index.js";
import { BINS } from "../addresses.js";
import type { Locator } from "../locate.js";
import { edgeLocator, type Job, reserve, setSpecialLocator, WORTHWHILE } from "../simd-locators.js";
import { SWEEP } from "../sweep.js";
import { groupCells } from "./group-cells.js";
import { SPECIAL_KERNELS, type SpecialKernels } from "./kernels.js";

/** Values are wrapped into the axis's turn, and then placed as on a line. */
function circularLocator(job: Job<EdgeAxis>, special: SpecialKernels): Locator | undefined {
  const { context, axis } = job;
  const line = edgeLocator({ ...job, axis: axis.changed({ circular: false, includeLast: false }) }, true);
  const [values, start, stop] = [context.space.values64, axis.edges[0], axis.edges[axis.size]];
  // Veltkamp's split.
  const scaled = (stop - start) * (2 ** 27 + 1);
  const high = scaled - (scaled - (stop - start));
  const low = stop - start - high;
  return (
    line && {
      load: line.load,
      place(count) {
        const doubts =
          low === 0 ? special.wrapByShortPeriod(count, start, stop) : special.wrapValues(count, start, stop, high, low);
        for (let i = 0; doubts && i < count; i++)
          if (values[i] < start || values[i] >= stop) values[i] = axis.edges[axis.locatePresent(values[i])];
        line.place(count);
      },
    }
  );
}

/** Whole numbers in a narrow range go by a table: int32 categories, and the codes that a file's texts came with. */
function codeLocator(
  { context, simd, variable: { view, dtype }, axis, missing }: Job<LabelAxis>,
  special: SpecialKernels,
): Locator | undefined {
  const dictionary = dictionaryBehind(view.data);
  if (axis.classify || axis.size >= 65_533 || !(dictionary || (dtype === "int32" && axis.binType === "IntCategory")))
    return undefined;
  const bound = (pick: typeof Math.min): number =>
    axis.labels.reduce<number>((best, label) => pick(best, Number(label)), Number(axis.labels[0]));
  const [least, most] = dictionary ? [0, dictionary.texts.length - 1] : [bound(Math.min), bound(Math.max)];
  const top = most - least + 1;
  const suited = top < Math.min(65_536, context.samples / WORTHWHILE) && Math.max(-least, most) < 2 ** 31;
  const address = suited ? reserve(context, 2 * (top + 1)) : undefined;
  if (address === undefined) return undefined;
  const table = new Uint16Array(context.space.buffer, address, top + 1);
  for (let i = 0; i <= top; i++) {
    const bin = axis.index(dictionary ? dictionary.texts[i] : least + i);
    table[i] = Number.isNaN(bin) ? missing : bin + 1;
  }
  return {
    load: copier(new Int32Array(context.space.buffer, BINS, BLOCK), dictionary?.codes ?? view.data),
    place(count) {
      special.narrowIntegers(count, least, top);
      simd.placePacked(count, true, address);
    },
  };
}

/** Gives circular axes and categories their kernels, and groups their memory. Without those, results are the same. */
export function useSpecialLocators(): void {
  SWEEP.groupCells = groupCells;
  setSpecialLocator((job) => {
    const { axis, context } = job;
    const special = SPECIAL_KERNELS.in(context.space.workspace);
    if (special === undefined) return undefined;
    return axis instanceof EdgeAxis
      ? circularLocator({ ...job, axis }, special)
      : codeLocator({ ...job, axis: axis as LabelAxis }, special);
  });
}
