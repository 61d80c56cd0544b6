// What is the most common temperature of the sea's surface, month by month? One call fits all twelve.
//   node examples/monthly-fits.js [result.nc]
import { fileURLToPath } from "node:url";
import { histogram } from "xhist";
import { fit, pdf } from "xhist/fit";
import { openDataset, save } from "xhist/io";

const coads = await openDataset(fileURLToPath(new URL("data/coads.nc", import.meta.url)));
const sst = coads.get("sst");
const area = sst.coords.lat.mul(Math.PI / 180).cos();
const monthly = histogram(sst, { bins: 44, range: [10, 32], dims: ["lat", "lon"], weights: area });

// Tropical temperatures pile up below a ceiling near 30 °C: a peak with a sharp warm side and a long cool tail.
const model = pdf.crystalBall("peak", "width", "alpha", "n");
const result = fit(monthly, model);
console.log(result);

// Neighbouring grid cells are not independent, so these errors are too small and the p-values too harsh.
const peak = result.values.get("peak");
const warmest = peak.isel({ month: peak.argmax("month").item() });
console.log(`\nThe peak is warmest in month ${warmest.coords.month.item()}, at ${warmest.item().toFixed(1)} °C.`);

if (process.argv[2] !== undefined) await save(result.toDataset(), process.argv[2]);
