// Measures how often particle identification accepts a track, and gives each event of another table its efficiency.
// Run `node examples/efficiency/run.js [folder]`. It prints each command, which can then be typed in that folder.
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { openDataset, save } from "xhist/io";
import { calibration, events } from "./simulate.js";

const command = fileURLToPath(new URL("cli/main.js", import.meta.resolve("xhist")));
const folder = resolve(process.argv[2] ?? "output/efficiency");
mkdirSync(folder, { recursive: true });

/** Runs a command line, in which double quotes hold words together. */
function xhist(line) {
  console.log(`\n$ xhist ${line}`);
  const words = line.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ""));
  execFileSync(process.execPath, [command, ...words], { cwd: folder, stdio: "inherit" });
}

await save(calibration(1), resolve(folder, "kaons.parquet"));
await save(calibration(-1), resolve(folder, "pions.parquet"));
await save(events(), resolve(folder, "events.parquet"));
copyFileSync(new URL("binning.json", import.meta.url), resolve(folder, "binning.json"));

const binned = "--var P --var ETA --binning binning.json --weights sWeight";
xhist(`efficiency kaons.parquet ${binned} --particle K --cut "DLLK > 0" "DLLK > 4" "DLLK > 8" -o K.arrow`);
xhist(`efficiency pions.parquet ${binned} --particle Pi --cut "DLLK < 0" "DLLK < 4" -o Pi.arrow`);
xhist("plot K.arrow --title Kaons -o K.svg");
xhist("plot Pi.arrow --title Pions -o Pi.svg");
xhist(
  'lookup events.parquet --track "Kaon=K.arrow:DLLK > 4" --track "Pion=Pi.arrow:DLLK < 0" --var P=mom -o result.parquet',
);

const result = await openDataset(resolve(folder, "result.parquet"));
const efficiency = result.get("efficiency");
const selected = result.get("selected").astype("float64").where(efficiency.isnull().not());
const percent = (shares) => `${(100 * shares.mean().item()).toFixed(1)}%`;
console.log(
  `\nThe maps predict that ${percent(efficiency)} of the events in them are selected, and ${percent(selected)} are.`,
);
console.log(`The files are in ${folder}`);
