// XHIST_BENCH_GB is the larger input of the memory table (default 0.4). Writing it takes that much memory and disk.
// XHIST_BENCH_ONLY=speed or memory runs one half.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { memory } from "../engine/memory.js";
import { speed } from "../engine/speed.js";

const { XHIST_BENCH_GB = 0.4, XHIST_BENCH_ONLY } = process.env;
const folder = mkdtempSync(join(tmpdir(), "xhist-engine-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));

if (XHIST_BENCH_ONLY !== "memory") await speed(folder);
if (XHIST_BENCH_ONLY !== "speed") await memory(folder, Number(XHIST_BENCH_GB));
