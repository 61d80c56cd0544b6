import { type DataArray, Dataset } from "../core.js";
import { counted, warn } from "../src/base/index.js";
import { drawn, type Result } from "./output.js";
import { formatValue, textTable } from "./table.js";

/** Where the first true cell of a mask lies, as `P from 3000, ETA from 1.5`. */
function firstPlace(mask: DataArray<string, boolean>): string {
  let rest = Array.from(mask.values, Number).indexOf(1);
  const places = mask.dims.toReversed().map((dim) => {
    const at = rest % mask.sizes[dim];
    rest = Math.floor(rest / mask.sizes[dim]);
    const labels = mask.coords[dim];
    return `${dim} = ${labels ? formatValue(labels.values[at], labels) : at}`;
  });
  return places.reverse().join(", ");
}

function warnOf(mask: DataArray<string, boolean>, fault: string, remedy: string): void {
  const count = mask.sum().item();
  if (count === 0) return;
  const share = `${count.toLocaleString("en-US")} of ${counted(mask.size, "bin")}`;
  warn("SUSPECT", `${share} ${count === 1 ? "is" : "are"} ${fault} (the first at ${firstPlace(mask)}); ${remedy}`);
}

/** An efficiency map as a result. Doubtful bins get a warning. */
export function checkedMap(map: Dataset): Result {
  const { efficiency: ratio, low, high, total } = map.dataVars;
  warnOf(total.eq(0), "empty", "the efficiency is NaN there, so use wider bins or more data");
  warnOf(ratio.lt(0).or(ratio.gt(1)), "outside 0 to 1 in efficiency", "negative weights outweigh the others there");
  const result = drawn(map);
  if (total.dims.length === 1) return result;
  // Shades would hide the numbers, which are what one looks at a map for.
  return {
    ...result,
    text: (width) =>
      textTable(
        new Dataset({ efficiency: ratio, low, high, total }).map((own) => own.map(Number)),
        width,
      ),
  };
}
