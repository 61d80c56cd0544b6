// How soon the command answers, beside a Node that does nothing. Help is to take at most twice as long.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { race, report } from "../measure.js";

const command = fileURLToPath(new URL("cli/main.js", import.meta.resolve("xhist")));
const cwd = mkdtempSync(join(tmpdir(), "xhist-bench-"));
const node =
  (...args) =>
  () =>
    execFileSync(process.execPath, args, { cwd, stdio: "ignore" });
const lines = ["--help", "hist --help", "info sales.csv", "hist sales.csv --var price --to text"];

try {
  writeFileSync(join(cwd, "sales.csv"), `price\n${Array.from({ length: 1000 }, (_, i) => (i * i) % 997).join("\n")}\n`);
  writeFileSync(join(cwd, "empty.js"), "");
  const contenders = lines.map((line) => [`xhist ${line}`, node(command, ...line.split(" "))]);
  const times = await race({ node: node("empty.js"), ...Object.fromEntries(contenders) }, { rounds: 15 });
  report(
    "Starting the command",
    Object.entries(times).map(([run, time]) => ({ run, "time (ms)": time, "times a bare node": time / times.node })),
  );
} finally {
  rmSync(cwd, { recursive: true });
}
