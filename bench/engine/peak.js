// Runs one job on two threads in a process of its own, and prints that process's peak memory.
import { readFileSync } from "node:fs";
import { histogramFiles, threads } from "xhist/engine";

const start = performance.now();
const options = { variables: { speed: "sqrt(u**2 + v**2)" }, bins: 100, range: [[0, 8]], engine: threads(2) };
const rows = (await histogramFiles(process.argv[2], options)).sum().item();
// On Linux, maxRSS starts from the size of the parent.
const kilobytes =
  process.platform === "linux"
    ? Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1])
    : process.resourceUsage().maxRSS;
console.log(JSON.stringify({ rows, megabytes: (kilobytes * 1024) / 1e6, seconds: (performance.now() - start) / 1000 }));
