// What the examples in the source's TSDoc may use without making it, beside the package's own names.
import { mkdir, writeFile } from "node:fs/promises";
import { tableFromArrays } from "apache-arrow";
import { parseHTML } from "linkedom";
import { DataArray, Dataset, fromCounts, histogram } from "xhist";
import { templateModel } from "xhist/fit";
import { openDataset, save } from "xhist/io";

export * as Plot from "@observablehq/plot";

const coads = await openDataset("examples/data/coads.nc");
export const sst = coads.get("sst");
export const air = coads.get("air");
export const h = histogram(sst, { bins: 72, range: [-3, 33], dims: ["lat", "lon"] });

const time = [new Date("2020-01-15"), new Date("2020-02-15")];
export const rain = new DataArray([0.5, 12], { dims: ["time"], coords: { time }, name: "rain" });
const u = new DataArray([[[3, -4]], [[5, 0]]], {
  dims: ["time", "lat", "lon"],
  coords: { time, lat: [30], lon: [0, 90] },
});
export const winds = new Dataset({ u, v: u.mul(2) });
export const table = tableFromArrays({ shop: ["a", "b"], day: [1, 1], sales: [27, 31] });

const counts = (...values: number[]) => fromCounts(values, { x: [0, 1, 2] });
export const model = templateModel({
  channels: { sr: { data: counts(52, 61), processes: { signal: counts(2, 10), background: counts(50, 50) } } },
  signals: ["signal"],
});

const signal = { name: "signal", data: [4], modifiers: [{ name: "mu", type: "normfactor", data: null }] };
const workspace = {
  channels: [{ name: "sr", samples: [signal, { name: "background", data: [9.5], modifiers: [] }] }],
  observations: [{ name: "sr", data: [12] }],
  measurements: [{ name: "search", config: { poi: "mu", parameters: [] } }],
  version: "1.0.0",
};

await writeFile("workspace.json", JSON.stringify(workspace));
await mkdir("winds", { recursive: true });
for (const path of ["winds.nc", "winds/2020.nc"]) await save(winds, path);
const { document } = parseHTML("<html><body></body></html>");
Object.assign(globalThis, { document, window: { document } });
