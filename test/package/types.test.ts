import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { linkedProject, ROOT, tool } from "./project.js";

const PROGRAM = `
import ndarray from "ndarray";
import { type AnyArray, axis, concat, corr, DataArray, Dataset, efficiency, fromCounts, Histogram, histogram, histogram2d, histogramdd, merge, profile, registerAccessor, slice, tag } from "xhist";

type Equal<A, B> = [A] extends [B] ? ([B] extends [A] ? true : false) : false;
const dimsAre = <Want>() => <Got>(_: { dims: readonly Got[] }, ..._proof: Equal<Got, Want> extends true ? [] : [never]) => {};
const is = <Want>() => <Got>(_: Got, ..._proof: Equal<Got, Want> extends true ? [] : [never]) => {};
type Bins = \`\${string}_bins\`;

const t = new DataArray([[1, null]], { dims: ["time", "lat"] });
const w = new DataArray(Float32Array.of(1), { dims: ["run"] });
const loose: DataArray = t;

dimsAre<"time" | "lat">()(t);
dimsAre<"lat">()(t.mean("time"));
dimsAre<"time">()(t.sum(["lat"], { skipna: false }));
dimsAre<never>()(t.max());
dimsAre<"lat" | "quantile">()(t.quantile([0.5], "time"));
dimsAre<"lat">()(t.isel({ time: 0, lat: slice(0, 1) }));
dimsAre<"time">()(t.sel({ lat: 20, time: [1] }));
dimsAre<"time" | "lat" | "run">()(t.mul(w));
dimsAre<"time" | "lat">()(t.add(1).where(t.gt(0)));
dimsAre<"time" | "y">()(t.rename({ lat: "y" }));
dimsAre<"time" | "lat" | "run">()(concat([t, t], "run"));
dimsAre<"time">()(t.weighted(t).mean("lat"));
dimsAre<"time" | "quantile">()(t.weighted(t).quantile([0.5], "lat"));
dimsAre<"time" | "lat" | "run">()(t.round().hypot(w).ffill("time"));
dimsAre<"point">()(t.stack({ point: ["time", "lat"] }));
dimsAre<"time" | "y">()(t.swapDims({ lat: "y" }));
dimsAre<"time">()(t.interp({ lat: 5, time: [1] }));
dimsAre<"time" | "run">()(t.interp({ lat: w }));
dimsAre<"degree" | "lat">()(t.polyfit("time", 1));
dimsAre<"lat" | "run">()(corr(t, w, "time"));
dimsAre<string>()(histogram(t, { by: "time.month" }));
dimsAre<"p_bins">()(fromCounts([1], { p: [0, 1] }));
is<boolean>()(t.isin([1]).any().item());
is<Dataset>()(concat([new Dataset({ t })], "time").groupby("time.month").mean().dropna("lat"));
dimsAre<string>()(loose.mean("anything").isel({ at: 0 }));
dimsAre<"time" | Bins>()(histogram(t, { dims: ["lat"] }));
dimsAre<Bins>()(histogram(t));
dimsAre<Bins>()(histogram([1, 2], { bins: [0, 1], weights: [1, 1] }));
dimsAre<"run" | Bins>()(histogram(t, { weights: w }));
dimsAre<"run" | Bins>()(histogram2d(t, w, { dims: ["time", "lat"], bins: [3, [0, 1]], range: [[0, 1], null] }));
dimsAre<"lat" | "run" | Bins>()(histogramdd([t, w], { dims: "time" }));
dimsAre<"time">()(histogram(t, { dims: "lat" }).hist.median());

// @ts-expect-error a misspelt dim
t.mean("lon");
// @ts-expect-error
t.isel({ lon: 0 });
// @ts-expect-error
t.sel({ lat: 1, tiem: 0 });
// @ts-expect-error
t.transpose("lat", "tiem");
// @ts-expect-error
t.rolling({ lon: 3 });
// @ts-expect-error
histogram(t, { dims: ["lon"] });
// @ts-expect-error a dim that is gone
t.mean("time").sum("time");
// @ts-expect-error
new Histogram({ x: axis.boolean() }).fill({ y: [true] });

is<number>()(t.values[0] + t.item());
is<number>()(new DataArray(ndarray(new Float64Array(2)), { dims: ["d"] }).item());
is<number>()(new DataArray([1, 2]).item());
is<boolean>()(t.gt(0).item());
is<string>()(new DataArray(["a"]).max().item());
is<Date>()(new DataArray([new Date()]).mean().item());
is<bigint>()(t.astype("int64").values[0]);
is<string>()(t.map((value) => value.toFixed()).item());

type Nested = number | Nested[];
const counts = histogram([1, 2, 3]);
const monthly = histogram(t, { dims: "lat" });
const dates = histogram([new Date(0), null]);
is<number[]>()(counts.toArray());
is<number[]>()(histogram(t).hist.normalize().mul(2).toArray());
is<number[]>()(counts.hist.edges().toArray());
is<number[]>()(counts.hist.quantile([0.1, 0.9]).toArray());
is<number[]>()(monthly.hist.median().toArray());
is<number[]>()(monthly.isel({ time: 0 }).toArray());
is<number[]>()(w.toArray());
is<number>()(counts.hist.median().toArray());
is<Nested>()(monthly.toArray());
is<Nested>()(loose.toArray());
is<number[]>()(loose.toArray(1));
is<number[][]>()(monthly.toArray(2));
is<Nested>()(histogram2d([1], [1]).toArray());
is<Nested>()(counts.hist.integral().toArray());
is<Nested>()(counts.isel({ x_bins: 0 }).toArray());
is<Nested>()(counts.sum("x_bins").toArray());
is<Nested>()(w.sel({ run: "first" }).toArray());
is<Date>()(dates.hist.median().item());
is<Date[]>()(dates.hist.rebin(1).hist.quantile([0.5]).toArray());
is<Date[]>()(dates.hist.edges().toArray());
is<Date>()(histogram(new DataArray([new Date()])).hist.mean().item());
is<number>()(dates.hist.std().item());
is<string>()(histogram(["a"]).hist.mode().item());
const kinds: AnyArray[] = [new DataArray([new Date()]), new DataArray(["a"], { dims: ["x"] }), t.astype("int64"), t.gt(0)];
let any: DataArray = dates;
any = monthly;
let reused = counts;
reused = histogram2d([1], [1]).hist.project("x");
reused = counts.hist.select({ x: slice(0, 1) });
merge([dates, dates]).hist.edges().isel({ x_edges: 0 });
counts.hist.edges().isel({ x_edges: 0 });
histogram([new Date()], { bins: dates.hist.edges() });

const dim: string = "time";
loose.isel({ [dim]: 0 });
const h = histogram(t, { dims: "lat", flow: true });
const words = histogram(["a"], { bins: axis.category(["a"]) });
new Dataset({ t, words, mask: t.gt(0) }).get("t").sel({ time: slice("2020", new Date()) });
efficiency(merge([h, h]), h.hist.select({ x: slice(tag.loc(1), tag.end, tag.rebin(2)) }));
profile([t, w], t, { bins: [2, 2] });
histogram(t, { bins: h.hist.edges(), where: t.gt(0) }).hist.lookup({ x: t });

declare module "xhist" {
  interface Accessors {
    readonly geo: { north(): number };
  }
}
registerAccessor("geo", (array) => ({ north: () => array.max().item() }));
is<number>()(t.geo.north());
`;

const project = linkedProject();

test("the public types need only packages that come with types of their own", () => {
  const { exports } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const files = new Set(Object.values(exports).flatMap(({ types }) => (types ? [join(ROOT, types)] : [])));
  const packages = new Set();
  for (const file of files) {
    for (const [, path] of readFileSync(file, "utf8").matchAll(/^(?! ?\*).*?(?:from |import |import\()"(.+?)"/gm)) {
      if (path.startsWith(".")) files.add(join(file, "..", path.replace(/js$/, "d.ts")));
      else packages.add(path.replace(/(?<=^apache-arrow).*/, ""));
    }
  }
  expect([...packages].sort()).toEqual(["@observablehq/plot", "apache-arrow", "ndarray"]);
});

test("dims and elements are inferred, and misspelt dims do not compile", () => {
  writeFileSync(join(project, "program.ts"), PROGRAM);
  expect(tool(project, "tsc", "--noEmit")).toBe("");
}, 300_000);
