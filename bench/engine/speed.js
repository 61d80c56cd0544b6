import { deepEqual } from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { DataArray, histogram } from "xhist";
import { evaluate, histogramFiles, histogramParallel, threads } from "xhist/engine";
import { save } from "xhist/io";
import { race, report } from "../measure.js";
import { events, write, writeDeflated } from "./inputs.js";

const BYTES = 2e8;
const BINS = { bins: 100, range: [-5, 5] };
const job = (path, count, more) => () =>
  histogramFiles(path, { variables: ["u"], bins: 100, range: [BINS.range], engine: threads(count), ...more });

async function versus(name, ours, peer, options) {
  const times = await race({ ours, peer }, { rounds: 5, ...options });
  return { case: name, ms: times.ours, "peer, ms": times.peer, ratio: times.ours / times.peer };
}

async function overhead(folder, data) {
  const rows = [];
  const u = data.get("u");
  for (const format of ["arrow", "netcdf3"]) {
    const path = join(folder, `u.${format}`);
    await save(u, path, { format });
    rows.push(await versus(format, job(path, 1), async () => [await readFile(path), histogram(u, BINS)]));
  }
  report("One thread, against reading the bytes and an in-memory histogram (target: at most 1.5)", rows);
}

async function scaling(folder, data) {
  const rows = [];
  const add = async (name, run, options) => {
    const { one, two } = await race({ one: run(1), two: run(2) }, { rounds: 5, warmups: 2, ...options });
    rows.push({ case: name, "one thread, ms": one, "two, ms": two, "speed-up": one / two });
  };
  for (const format of ["parquet", "netcdf", "zarr", "csv"]) {
    const path = join(folder, `events.${format}`);
    if (format === "netcdf") await writeDeflated(path, BYTES / 2);
    else await write(path, format, format === "csv" ? BYTES / 4 : BYTES);
    await add(format, (count) => job(path, count, { weights: "v" }), { rounds: 3 });
  }
  const plain = new Float32Array(1e8);
  for (let at = 0; at < plain.length; at += data.sizes.event) plain.set(data.get("u").values, at);
  const shared = new Float32Array(new SharedArrayBuffer(plain.byteLength));
  shared.set(plain);
  for (const [name, values] of Object.entries({ copied: plain, shared })) {
    const x = new DataArray(values, { dims: ["event"] });
    const run = (count) => () =>
      count === 1 ? histogram(x, BINS) : histogramParallel(x, { ...BINS, engine: threads(count) });
    await add(`histogramParallel against histogram, ${name}`, run, { warmups: 5, rounds: 9 });
  }
  const small = join(folder, "small.arrow");
  await write(small, "arrow", 1e6);
  await add("a small job, 1 MB (target: 1)", (count) => job(small, count), { rounds: 51 });
  report("Two threads against one (target: at least 1.6)", rows);
}

async function expressions(folder, data) {
  const [u, v] = [data.get("u").values, data.get("v").values];
  const loops = {
    "sqrt(u**2 + v**2)"() {
      const out = new Float64Array(u.length);
      for (let i = 0; i < out.length; i++) out[i] = Math.sqrt(u[i] * u[i] + v[i] * v[i]);
      return out;
    },
    "cos(u * pi / 180)"() {
      const out = new Float64Array(u.length);
      for (let i = 0; i < out.length; i++) out[i] = Math.cos((u[i] * Math.PI) / 180);
      return out;
    },
    "(u - v) / (u + v + 20) * 3 - 1"() {
      const out = new Float64Array(u.length);
      for (let i = 0; i < out.length; i++) out[i] = ((u[i] - v[i]) / (u[i] + v[i] + 20)) * 3 - 1;
      return out;
    },
    "u > 0 & abs(v) < 2"() {
      const out = new Uint8Array(u.length);
      for (let i = 0; i < out.length; i++) out[i] = (u[i] > 0) & (Math.abs(v[i]) < 2);
      return out;
    },
  };
  const rows = [];
  for (const [source, loop] of Object.entries(loops)) {
    deepEqual(evaluate(source, data).values, loop());
    rows.push(await versus(`\`${source}\`, against a loop`, () => evaluate(source, data), loop));
  }
  const path = join(folder, "events.arrow");
  await save(data, path);
  const cuts = Array.from({ length: 10 }, (_, k) => `v > ${k / 2 - 2.5}`);
  rows.push(await versus("ten cuts against one, Arrow", job(path, 1, { cuts }), job(path, 1, { cuts: [cuts[5]] })));
  report("Expressions and cuts (target: at most 3)", rows);
}

async function duckdb(folder, data) {
  const connection = await (await DuckDBInstance.create(":memory:", { threads: "2" })).connect();
  const [ours, theirs] = ["events.parquet", "duckdb.parquet"].map((name) => join(folder, name));
  await connection.run(`COPY (SELECT u, v FROM '${ours}') TO '${theirs}' (COMPRESSION zstd)`);
  const rows = [];
  for (const [name, path] of Object.entries({ "written by xhist": ours, "written by DuckDB, Zstandard": theirs })) {
    const query = () =>
      connection.runAndReadAll(`SELECT floor((u + 5) * 10)::INTEGER AS bin, count(*) FROM '${path}' GROUP BY bin`);
    rows.push(await versus(name, job(path, 2), query, { warmups: 2 }));
  }
  connection.closeSync();
  report(`Parquet of ${data.sizes.event / 1e6} million rows against DuckDB's GROUP BY, two threads each`, rows);
}

export async function speed(folder) {
  const data = events(BYTES);
  for (const part of [overhead, scaling, expressions, duckdb]) await part(folder, data);
}
