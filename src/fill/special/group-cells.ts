import { type BlockShape, SLACK } from "../../buffer/index.js";
import { GROUPED } from "../addresses.js";
import type { LocatorContext } from "../locate.js";
import { reserve } from "../simd-locators.js";
import type { GroupCells, Plan } from "../sweep.js";

/**
 * Blocks that have the same keys start from the same cells: all those of one season, or one part of a map at every step.
 * Where keys repeat, their cells stay among the tables for as long as there is room. Otherwise only the last are known.
 */
export function groupCells(context: LocatorContext, { samples: { groups = [] }, operands }: Plan): GroupCells {
  const first = operands.length - groups.length;
  const repeat = groups.every(({ codes }) => 2 * codes.view.data.length <= context.samples);
  const [shapes, kept]: [BlockShape[], Map<string, number>] = [[], new Map()];
  let last = "";
  return ({ shape, offsets }) => {
    if (!shapes.includes(shape)) shapes.push(shape);
    let keys = String(shapes.indexOf(shape));
    // For each key, its one group in this block, or else where the block reads it.
    for (let k = first; k < operands.length; k++) {
      const isOne = shape.copies[k].strides[1].every((step) => step === 0);
      keys += ` ${isOne ? operands[k].view.data[offsets[k]] : offsets[k]}`;
    }
    const known = keys === last ? GROUPED : kept.get(keys);
    if (known !== undefined) return [known, true];
    const address = repeat ? reserve(context, 4 * shape.count + SLACK) : undefined;
    if (address === undefined) last = keys;
    else kept.set(keys, address);
    return [address ?? GROUPED, false];
  };
}
