import type { Variable } from "../array/index.js";
import type { Axis } from "../axis/index.js";
import { allocateFloats, Blocks } from "../buffer/index.js";
import { BINS, ZEROS } from "./addresses.js";
import { EXTRA_PLACES, locatorFor } from "./locate.js";
import { withFillSpace } from "./space.js";

function gather(result: Float64Array, at: number, count: number, table: Float64Array, places: Int32Array): void {
  let i = 0;
  for (; i + 3 < count; i += 4, at += 4) {
    result[at] = table[places[i]];
    result[at + 1] = table[places[i + 1]];
    result[at + 2] = table[places[i + 2]];
    result[at + 3] = table[places[i + 3]];
  }
  while (i < count) result[at++] = table[places[i++]];
}

/** For each value, in C order, what `read` gives for its bin: -1 below the bins, `size` above, NaN if it is missing. */
export function mapBins(values: Variable, axis: Axis, read: (bin: number) => number): Float64Array {
  const result = allocateFloats(values.size);
  const places = axis.size + EXTRA_PLACES;
  const readPlace = (place: number): number => read(place === places - 1 ? Number.NaN : place - 1);
  const table = places <= values.size ? new Float64Array(places).map((_, place) => readPlace(place)) : undefined;
  withFillSpace((space) => {
    const locator = locatorFor({ space, samples: values.size, nanOverflows: false, used: 0 }, values, axis);
    const found = space.words.subarray(BINS / 4);
    let done = 0;
    new Blocks([values], { shape: values.shape, stride: values.shape.map(() => 0), offset: 0 }, 1, true).walk(
      ({ shape, offsets }) => {
        space.setTarget(ZEROS, BINS, 1);
        locator.load(shape.copies[0], 0, offsets[0]);
        locator.place(shape.count);
        if (table) gather(result, done, shape.count, table, found);
        else for (let i = 0; i < shape.count; i++) result[done + i] = readPlace(found[i]);
        done += shape.count;
      },
    );
  });
  return result;
}
