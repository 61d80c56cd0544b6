import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { ROOT } from "./project.js";

/** Each part may import itself and those in the rows above it. The linter refuses cycles between files. */
const ROWS = [
  ["src/base"],
  ["src/buffer"],
  ["src/time"],
  ["src/array"],
  ["src/axis"],
  ["src/fill"],
  ["src/histogram"],
  ["accessor"],
  ["core.ts"],
  ["io/sources"],
  ["io/codecs"],
  ["io/conventions"],
  ["io/formats"],
  ["io/reader"],
  ["io"],
  ["index.ts"],
  ["bundled.ts"],
  ["fit", "engine"],
  ["plot"],
  ["cli", "browser"],
];

const partOf = (path) => ROWS.flat().find((part) => path === part || path.startsWith(`${part}/`));
const rowOf = (path) => ROWS.findIndex((row) => row.includes(partOf(path)));

const { include } = JSON.parse(readFileSync(join(ROOT, "tsconfig.json"), "utf8"));
const files = include
  .flatMap((top) =>
    top.endsWith(".ts")
      ? top
      : readdirSync(join(ROOT, top), { recursive: true }).map((name) => `${top}/${name.replaceAll("\\", "/")}`),
  )
  .filter((file) => file.endsWith(".ts") && !/\/assembly\/|\.generated\./.test(file));

/** Every import, of types too. */
const imports = files.flatMap((file) =>
  [...readFileSync(join(ROOT, file), "utf8").matchAll(/(?:from |import |import\()"(\.[^"]+)\.js"/g)].map(
    ([, path]) => ({
      file,
      target: `${posix.join(posix.dirname(file), path)}.ts`,
    }),
  ),
);
const between = imports.filter(({ file, target }) => partOf(file) !== partOf(target));
const shown = (found) => found.map(({ file, target }) => `${file} imports ${target}`);

test("imports between parts run one way", () => {
  expect(files.filter((file) => !partOf(file))).toEqual([]);
  expect(between.length).toBeGreaterThan(100);
  expect(shown(between.filter(({ file, target }) => rowOf(target) >= rowOf(file)))).toEqual([]);
});

test("other parts import a folder of src/ or io/ through its index.ts", () => {
  expect(shown(between.filter(({ target }) => /^(src|io)\//.test(target) && !target.endsWith("/index.ts")))).toEqual(
    [],
  );
});

test("imports between neighbouring folders run one way", () => {
  const needed = new Map();
  for (const { file, target } of imports) {
    const [from, to] = [file, target].map((path) => posix.dirname(path).split("/"));
    const level = from.findIndex((name, d) => name !== to[d]);
    if (level < 0 || level >= to.length) continue;
    const [own, other] = [from, to].map((names) => names.slice(0, level + 1).join("/"));
    needed.set(own, new Set(needed.get(own)).add(other));
  }
  const inCycle = (folder) => {
    const reached = new Set(needed.get(folder));
    for (const next of reached) for (const further of needed.get(next) ?? []) reached.add(further);
    return reached.has(folder);
  };
  expect(needed.get("src/array/compute")).toContain("src/array/select");
  expect([...needed.keys()].filter(inCycle)).toEqual([]);
});

test("no folder is a heap", () => {
  const folders = files.filter((file) => !file.endsWith("/index.ts")).map((file) => posix.dirname(file));
  expect([...new Set(folders)].filter((folder) => folders.filter((own) => own === folder).length > 16)).toEqual([]);
});

test("every entry registers the accessor", () => {
  const { exports, sideEffects } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  // That one imports nothing, and holds the others.
  const { "./browser": _, ...linked } = exports;
  const entries = Object.values(linked).flatMap((entry) => entry.default ?? []);
  expect(
    entries.filter(
      (entry) => !/^import .*"[./]+chunks\/register-.*\.js";/m.test(readFileSync(join(ROOT, entry), "utf8")),
    ),
  ).toEqual([]);
  expect(sideEffects).toContain("./dist/chunks/register-*.js");
});

test("the xhist entry needs no module of Node's, and no reader but Arrow's", () => {
  const { metafile } = buildSync({
    entryPoints: ["dist/index.js"],
    absWorkingDir: ROOT,
    bundle: true,
    packages: "external",
    format: "esm",
    write: false,
    metafile: true,
  });
  const outside = Object.values(metafile.inputs).flatMap((input) => input.imports.filter(({ external }) => external));
  const packages = new Set(outside.map(({ path }) => path.split("/")[0]).filter((name) => name !== "<runtime>"));
  expect([...packages].sort()).toEqual(["apache-arrow", "fzstd", "jstat", "ndarray", "ndarray-ops"]);
});

test("a thread starts without the entries, the accessor or any format's library", () => {
  const thread = "dist/engine/threads/thread.js";
  const { metafile } = buildSync({
    entryPoints: [thread],
    absWorkingDir: ROOT,
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    write: false,
    metafile: true,
  });
  const loaded = new Set([thread]);
  for (const file of loaded)
    for (const { path, kind } of metafile.inputs[file]?.imports ?? [])
      if (kind === "import-statement") loaded.add(path);
  const beyond = [...loaded].filter(
    (path) => !/^(node:|dist\/chunks\/(?!register-)|dist\/engine\/threads\/)/.test(path),
  );
  expect(beyond.sort()).toEqual(["ndarray", "ndarray-ops"]);
});
