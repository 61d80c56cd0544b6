import { expect, test } from "vitest";
import { axis, DataArray, digitize, histogram, slice } from "xhist";
import { expectClose, forSeeds, randomView } from "../generate.js";

test("cdf, pdf and quantile of an array pair with the histograms by name", () => {
  forSeeds(40, (random) => {
    const data = randomView(random, { cell: 3, time: 30 }, Float64Array, random.next, "x");
    const { hist } = histogram(data, { bins: 5, range: [0, 1], dims: ["time"] });
    const points = randomView(random, { day: 2, cell: 3 }, Float64Array, random.next);
    for (const method of ["cdf", "pdf", "quantile"]) {
      const alone = (day, cell) => hist[method](points.isel({ day, cell }).item()).isel({ cell }).item();
      const want = [0, 1].flatMap((day) => [0, 1, 2].map((cell) => alone(day, cell)));
      expectClose(hist[method](points).transpose("day", "cell").values, want);
    }
  });
});

test("edges for each cell bin its values as that cell's own list would", () => {
  forSeeds(60, (random) => {
    const data = randomView(random, { cell: 3, time: 20 }, Float32Array, () => random.int(0, 12), "x");
    const lists = [0, 1, 2].map((cell) => [cell, cell + random.int(1, 3), cell + random.int(4, 6), 10]);
    const bins = new DataArray(lists, { dims: ["cell", "edge"] });
    const own = (cell) => data.isel({ cell });
    expect(histogram(data, { bins, dims: ["time"] }).toArray()).toEqual(
      lists.map((edges, cell) => histogram(own(cell), { bins: edges }).toArray()),
    );
    expect(digitize(data, bins).toArray()).toEqual(lists.map((edges, cell) => digitize(own(cell), edges).toArray()));
  });
});

test("winds from the north average to north, and a selection runs across it", () => {
  const winds = histogram([350, 10, 10, 350], { bins: axis.regular(18, 0, 360, { circular: true }) });
  expect(Math.cos((winds.hist.mean().item() * Math.PI) / 180)).toBeCloseTo(1, 12);
  expect(winds.hist.std().item()).toBeCloseTo(10.03, 2);
  expect(winds.hist.select({ x: slice(17, 1) }).toArray()).toEqual([2, 2]);
});

test("a histogram's own total is exact, so its probabilities have the errors of its counts", () => {
  const counts = histogram([0, 0, 0, 1], { bins: 2 });
  expect([...counts.div(counts.hist.integral()).variances]).toEqual([3 / 16, 1 / 16]);
});
