import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, expect } from "vitest";

export const MAIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
export const COADS = fileURLToPath(new URL("../../examples/data/coads.nc", import.meta.url));

/** Arguments as a shell would split them; only single quotes hold words together. */
function words(line) {
  return (line.match(/'[^']*'|\S+/g) ?? []).map((word) => word.replace(/^'|'$/g, ""));
}

/** The rows of a CSV that has no commas in its cells, with an empty cell as NaN. */
export function records(text) {
  const [header, ...rows] = text
    .trimEnd()
    .split("\n")
    .map((line) => line.split(","));
  const value = (cell) => (cell === "" ? Number.NaN : Number.isNaN(Number(cell)) ? cell : Number(cell));
  return rows.map((row) => Object.fromEntries(header.map((name, k) => [name, value(row[k])])));
}

/** A folder with these files, and ways to run the command in it. */
export function scratch(files = {}) {
  const cwd = mkdtempSync(join(tmpdir(), "xhist-cli-"));
  const path = (name) => join(cwd, name);
  for (const [name, content] of Object.entries(files)) writeFileSync(path(name), content);
  afterAll(() => rmSync(cwd, { recursive: true, force: true }));

  function launch(command, args, options = {}) {
    const child = spawn(command, args, { cwd, ...options, env: { ...process.env, COLUMNS: "", ...options.env } });
    const [out, err] = [[], []];
    child.stdout.on("data", (block) => out.push(block));
    child.stderr.on("data", (block) => err.push(block));
    const ended = once(child, "close").then(([status, signal]) => {
      const bytes = Buffer.concat(out);
      return { status, signal, bytes, out: String(bytes), err: String(Buffer.concat(err)) };
    });
    return { child, ended };
  }
  const start = (line, options) => launch(process.execPath, [MAIN, ...words(line)], options);
  function run(line, input = "") {
    const { child, ended } = start(line);
    child.stdin.on("error", () => {}).end(input);
    return ended;
  }
  return {
    path,
    launch,
    start,
    run,
    /** Runs a line that must succeed. */
    async ok(line, input) {
      const result = await run(line, input);
      expect(result.status, `xhist ${line}: ${result.err}`).toBe(0);
      return result;
    },
    /** Runs a line that must end with one line of explanation. */
    async refused(line, message, input) {
      const { status, out, err } = await run(line, input);
      expect(err, `xhist ${line}`).toMatch(/^xhist: \P{Cc}+\n$/u);
      expect(err).toMatch(message);
      expect([out, status > 0]).toEqual(["", true]);
    },
  };
}
