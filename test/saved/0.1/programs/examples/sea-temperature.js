// How sea temperature is distributed over the world's oceans, month by month. Run it with `npm start`.
import { mkdir, writeFile } from "node:fs/promises";
import { fillPath, histogram } from "xhist";
import { openDataArray, openDataset, save } from "xhist/io";
import { plot } from "xhist/plot";

const sst = (await openDataset(new URL("data/coads.nc", import.meta.url))).get("sst"); // (month, lat, lon)

// Grid cells shrink towards the poles, so each counts for its area.
const area = sst.coords.lat.mul(Math.PI / 180).cos();
const h = histogram(sst, { bins: 72, range: [-3, 33], dims: ["lat", "lon"], weights: area });
console.log(`Filled ${h.name} (${h.dims.join(", ")}) on the ${fillPath()} path\n`);

const median = h.hist.median();
const { confidence_low: low, confidence_high: high } = h.hist.interval(0.9).dataVars;
console.log("month  median     90% interval (°C)");
for (const month of h.coords.month.values) {
  const [middle, from, to] = [median, low, high].map((array) => array.sel({ month }).item().toFixed(2).padStart(6));
  console.log(`${String(month).padStart(5)}  ${middle}  ${from} to ${to}`);
}

await mkdir("output", { recursive: true });
await save(h, "output/sea-temperature.arrow");
const loaded = await openDataArray("output/sea-temperature.arrow");
if (!loaded.equals(h) || !loaded.hist.errors().equals(h.hist.errors())) throw new Error("the saved histogram differs");
console.log("\nSaved output/sea-temperature.arrow, and read the same histogram back");

await writeFile("output/sea-temperature.svg", await plot(loaded, { title: "Sea surface temperature by month" }));
console.log("Drew output/sea-temperature.svg");
