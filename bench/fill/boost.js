import { spawn, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

/** Compiles and starts boost.cpp; undefined where g++ or Boost's headers are missing. */
export function startBoost() {
  const folder = mkdtempSync(join(tmpdir(), "xhist-boost-"));
  process.on("exit", () => rmSync(folder, { recursive: true }));
  const source = fileURLToPath(new URL("boost.cpp", import.meta.url));
  if (
    spawnSync("g++", ["-O3", "-march=native", "-DNDEBUG", "-std=c++17", "-w", source, "-o", join(folder, "boost")])
      .status !== 0
  )
    return undefined;
  const child = spawn("./boost", { cwd: folder, stdio: ["pipe", "pipe", "inherit"] });
  const answers = createInterface(child.stdout)[Symbol.asyncIterator]();
  const names = new Map();
  const file = (values) => {
    if (!names.has(values)) writeFileSync(join(folder, names.set(values, `values${names.size}`).get(values)), values);
    return names.get(values);
  };
  return {
    /** A contender that fills `columns` on one axis each. */
    contender(columns, bins, weights, special) {
      const kind = special ?? (bins.binType === "Variable" ? "variable" : (bins.transform ?? "regular"));
      const shape = kind === "variable" ? file(bins.edges) : `${bins.size} ${bins.edges[0]} ${bins.edges.at(-1)}`;
      const dtype = columns[0] instanceof Float32Array ? "float32" : "float64";
      const job = [
        "counts",
        weights ? file(weights) : "-",
        kind,
        dtype,
        ...columns.map((values) => `${file(values)} ${shape}`),
      ].join(" ");
      return async () => {
        child.stdin.write(`${job}\n`);
        return { milliseconds: Number((await answers.next()).value) };
      };
    },
    /** The counts of the latest fill. */
    counts: () => new Float64Array(Uint8Array.from(readFileSync(join(folder, "counts"))).buffer),
    stop: () => child.stdin.end(),
  };
}
