import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** Runs a command, and returns what it prints or throws that. */
export function run(cwd, command, ...args) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, encoding: "utf8", maxBuffer: 2 ** 26 });
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} failed:\n${stdout}${stderr}`, { cause: error });
  return stdout;
}

/** Runs one of the project's own tools. */
export function tool(cwd, name, ...args) {
  return run(cwd, join(ROOT, "node_modules/.bin", name), ...args);
}

/** An empty strict TypeScript project that holds the example data. It is removed after the file's tests. */
export function emptyProject(compilerOptions = {}) {
  const folder = mkdtempSync(join(tmpdir(), "xhist-user-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  cpSync(join(ROOT, "examples/data"), join(folder, "examples/data"), { recursive: true });
  writeFileSync(join(folder, "package.json"), JSON.stringify({ type: "module", private: true }));
  const options = { strict: true, module: "nodenext", target: "es2023", types: [], ...compilerOptions };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions: options, include: ["*.ts"] }));
  return folder;
}

/** The same, with this working copy linked in as its xhist. */
export function linkedProject() {
  const folder = emptyProject({ types: ["node"], skipLibCheck: true });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/xhist"));
  for (const name of ["@types", "@observablehq", "apache-arrow", "linkedom", "ndarray"]) {
    symlinkSync(join(ROOT, "node_modules", name), join(folder, "node_modules", name));
  }
  return folder;
}
