// Whole jobs beside what one would use instead, on one thread each: xarray with bottleneck and flox, and DuckDB.
import "../huge-pages.js";
import { spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { DuckDBInstance } from "@duckdb/node-api";
import { Dataset } from "xhist";
import { histogramFiles, threads } from "xhist/engine";
import { save } from "xhist/io";
import { arrayJobs, field } from "../jobs/arrays.js";
import { race, report } from "../measure.js";

const folder = mkdtempSync(join(tmpdir(), "xhist-jobs-"));
process.on("exit", () => rmSync(folder, { recursive: true }));
const [u, v] = [field("u"), field("v")];
await save(new Dataset({ u, v }), join(folder, "fields.nc"));

const script = fileURLToPath(new URL("../jobs/xarray_peer.py", import.meta.url));
const python = spawn("/usr/bin/python3", [script], { cwd: folder, stdio: ["pipe", "pipe", "inherit"] });
const answers = createInterface(python.stdout)[Symbol.asyncIterator]();
if ((await answers.next()).done)
  throw new Error("this needs Debian's python3-xarray, -bottleneck, -flox, -netcdf4, -zarr and -fast-histogram");
const xarray = (expression) => async () => {
  python.stdin.write(`${expression}\n`);
  return JSON.parse((await answers.next()).value);
};

const database = await (await DuckDBInstance.create(":memory:", { threads: "1" })).connect();
await database.run(`CREATE TABLE tracks AS SELECT round(6 * (random() - random()), 4) AS u, random() AS w,
  ['e', 'mu', 'pi', 'K'][1 + floor(4 * random())::INTEGER] AS kind FROM range(5000000)`);
for (const codec of ["snappy", "zstd"])
  await database.run(`COPY tracks TO '${folder}/${codec}.parquet' (COMPRESSION ${codec})`);
await database.run(`COPY (FROM tracks LIMIT 2000000) TO '${folder}/tracks.csv'`);
const duckdb =
  (file, content, further = "") =>
  async () => {
    const query = `SELECT ${content}, floor(6.25 * (u + 8))::INTEGER ${further} FROM '${folder}/${file}' GROUP BY ALL`;
    return { total: (await database.runAndReadAll(query)).getRows().reduce((sum, [own]) => sum + Number(own), 0) };
  };

const binned = (file, options) => () =>
  histogramFiles(join(folder, file), { variables: ["u"], bins: 100, range: [[-8, 8]], engine: threads(1), ...options });
const eachStep = (file) => [binned(file, { dims: ["lat", "lon"] }), xarray(`each_step('${file}')`)];
const jobs = {
  ...Object.fromEntries(
    Object.entries(arrayJobs(u, v)).map(([name, [ours, theirs]]) => [name, [ours, xarray(theirs)]]),
  ),
  "deflated NetCDF-4": eachStep("deflated.nc"),
  "packed NetCDF": eachStep("packed.nc"),
  "Blosc Zarr": eachStep("blosc.zarr"),
  "Snappy Parquet": [binned("snappy.parquet"), duckdb("snappy.parquet", "count(*)")],
  "Zstandard Parquet, weighted": [binned("zstd.parquet", { weights: "w" }), duckdb("zstd.parquet", "sum(w)")],
  "Parquet by a text column": [
    binned("snappy.parquet", { variables: ["u", "kind"], bins: [100, null], range: [[-8, 8], null] }),
    duckdb("snappy.parquet", "count(*)", ", kind"),
  ],
  "CSV, weighted": [binned("tracks.csv", { weights: "w" }), duckdb("tracks.csv", "sum(w)")],
};

const rows = [];
for (const [job, [ours, peer]] of Object.entries(jobs)) {
  const [{ values }, { total }] = [await ours(), await peer()];
  const own = values.reduce((sum, value) => sum + (Math.abs(value) || 0), 0);
  // The peer sums in float32.
  if (!(Math.abs(own - total) <= 0.01 * total)) throw new Error(`${job}: xhist has ${own}, and its peer ${total}`);
  const times = await race({ peer, xhist: async () => (await ours()).values }, { rounds: 5 });
  rows.push({ job, ms: times.xhist, ratio: times.peer / times.xhist });
}
python.stdin.end();
const mean = Math.exp(rows.reduce((sum, { ratio }) => sum + Math.log(ratio), 0) / rows.length);
report("Whole jobs: the peer's time over xhist's", [...rows, { job: "geometric mean", ratio: mean }]);
