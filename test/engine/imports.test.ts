import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { ROOT } from "../package/project.js";

test("only insides.ts reaches past the entries and the shared leaves", () => {
  const open =
    /^(engine\/.*|core|io\/index|accessor\/register|src\/array\/(error|messages|arguments|limits|dates))\.js$/;
  const reaching = readdirSync(join(ROOT, "engine"), { recursive: true })
    .map((name) => `engine/${name.replaceAll("\\", "/")}`)
    .filter((file) => file.endsWith(".ts"))
    .filter((file) =>
      [...readFileSync(join(ROOT, file), "utf8").matchAll(/(?:from |import |import\()"(\.[^"]+)"/g)].some(
        ([, path]) => !open.test(posix.join(posix.dirname(file), path)),
      ),
    );
  expect(reaching).toEqual(["engine/insides.ts"]);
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
    (path) => !/^(node:|dist\/(src|io|engine)\/)/.test(path) || /\/index\.js/.test(path),
  );
  expect(beyond.sort()).toEqual(["ndarray", "ndarray-ops"]);
});
