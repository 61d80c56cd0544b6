import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { ROOT } from "./project.js";

/** Each part may import itself and those in the rows above it. The linter refuses cycles. */
const ROWS = [
  ["src/array"],
  ["src/axis"],
  ["src/fill"],
  ["src/histogram"],
  ["accessor"],
  ["core"],
  ["io"],
  ["index"],
  ["fit", "engine"],
  ["plot"],
  ["cli"],
];

const partOf = (path) => ROWS.flat().find((part) => path === `${part}.js` || path.startsWith(`${part}/`));
const rowOf = (part) => ROWS.findIndex((row) => row.includes(part));

/** Every import between parts, of types too. */
const imports = ROWS.flat().flatMap((part) => {
  const files = ["index", "core"].includes(part)
    ? [`${part}.ts`]
    : readdirSync(join(ROOT, part), { recursive: true }).map((name) => `${part}/${name.replaceAll("\\", "/")}`);
  return files
    .filter((file) => file.endsWith(".ts") && !file.includes("/assembly/"))
    .flatMap((file) => {
      const paths = [...readFileSync(join(ROOT, file), "utf8").matchAll(/(?:from |import |import\()"(\.[^"]+\.js)"/g)];
      return paths.map(([, path]) => ({ part, file, target: posix.join(posix.dirname(file), path) }));
    })
    .filter(({ target }) => partOf(target) !== part);
});
const shown = (found) => found.map(({ file, target }) => `${file} imports ${target}`);

test("imports run one way", () => {
  expect(imports.length).toBeGreaterThan(100);
  expect(shown(imports.filter(({ part, target }) => !(partOf(target) && rowOf(partOf(target)) < rowOf(part))))).toEqual(
    [],
  );
});

test("every entry registers the accessor", () => {
  const { exports, sideEffects } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const entries = Object.values(exports).flatMap((entry) => entry.default ?? []);
  expect(
    entries.filter((entry) => !/^import "[./]+accessor\/register.js";/m.test(readFileSync(join(ROOT, entry), "utf8"))),
  ).toEqual([]);
  expect(sideEffects).toContain("./dist/accessor/register.js");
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

test("plot and cli build on the entries and the shared leaves, but for these imports", () => {
  const open =
    /^(core|(\w+\/|plot\/text\/)?index|accessor\/register|src\/array\/(error|messages|arguments|limits|dates|display))\.js$/;
  const inside = imports.filter(({ part, target }) => ["plot", "cli"].includes(part) && !open.test(target));
  expect(shown(inside).sort()).toEqual([
    "cli/destination.ts imports io/sources/locate.js",
    "cli/fitting/formula.ts imports engine/expression/tokens.js",
    "cli/input.ts imports engine/task/file-name.js",
    "cli/input.ts imports io/failure.js",
    "cli/json-file.ts imports io/binary/text.js",
    "cli/json-file.ts imports io/failure.js",
    "cli/table.ts imports plot/model/lettering.js",
    "plot/index.ts imports src/array/data-array.js",
  ]);
});
