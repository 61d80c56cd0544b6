// Adds the files of a new release: `node test/saved/write.js 0.3`. Those of a release are never written again.
import { mkdirSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { save, toBytes } from "xhist/io";
import { SAMPLES } from "./samples.js";

const [release] = process.argv.slice(2);
if (!/^\d+\.\d+$/.test(release)) throw new Error("name the release, as 0.3");
const folder = new URL(`${release}/`, import.meta.url);
mkdirSync(folder);

const FILES = {
  "table.arrow": {},
  "tensor.arrow": { layout: "tensor" },
  parquet: {},
  nc: {},
  "classic.nc": { format: "netcdf3" },
};
/** CSV keeps no attrs, so it adds nothing for the others. */
const AS_CSV = ["stack", "dataset", "zone", "calendar", "texts"];

for (const [name, data] of Object.entries(SAMPLES)) {
  const path = (ending) => fileURLToPath(new URL(`${name}.${ending}`, folder));
  for (const [ending, options] of Object.entries(FILES)) await save(data, path(ending), options);
  if (Object.keys(data.sizes).some((dim) => dim.endsWith("_bins"))) await save(data, path("json"));
  if (AS_CSV.includes(name)) await save(data, path("csv"));
  writeFileSync(path("zarr.zip"), await toBytes(data, { format: "zarr" }));
  writeFileSync(path("plain.json"), `${JSON.stringify(data)}\n`);
}
