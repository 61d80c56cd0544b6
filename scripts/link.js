// Links the modules that tsc has put in dist/ into a few files. Node takes a millisecond to find and read each module,
// and every command and every thread would pay that some hundred times.
import { appendFileSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { isAbsolute, join, posix } from "node:path";
import { fileURLToPath } from "node:url";
import { rolldown } from "rolldown";

const root = fileURLToPath(new URL("../", import.meta.url));
const dist = join(root, "dist");
const { exports, bin } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

// That entry stays a list of the others, of which bundle-browser.js makes one file.
const { "./browser": _, ...linkedExports } = exports;
const publicEntries = Object.values(linkedExports).flatMap((entry) => entry.default ?? []);
const entries = [
  ...publicEntries,
  `./${bin.xhist}`,
  "./dist/engine/threads/thread.js",
  // Kept apart, so that an application's bundler can leave them out.
  "./dist/io/formats/arrow/index.js",
  "./dist/accessor/efficiency.js",
];

const modules = readdirSync(dist, { recursive: true }).filter((name) => name.endsWith(".js"));
const bundle = await rolldown({
  cwd: root,
  input: {
    ...Object.fromEntries(entries.map((path) => [path.slice("./dist/".length, -".js".length), path])),
    index: "./dist/bundled.js",
  },
  external: (id) => !id.startsWith(".") && !isAbsolute(id),
  platform: "neutral",
  preserveEntrySignatures: "allow-extension",
});
// A chunk lies one folder deep, which the few paths that start from `import.meta.url` rely on.
const { output } = await bundle.write({
  dir: dist,
  minify: false,
  // package.json tells an application's bundler, by this name, to keep the code that attaches `.hist`.
  chunkFileNames: ({ moduleIds }) =>
    `chunks/${moduleIds.some((id) => /accessor.register\.js$/.test(id)) ? "register" : "[name]"}-[hash].js`,
});
const linked = new Set([join("browser/index.js"), ...output.map(({ fileName }) => join(fileName))]);
for (const name of modules) if (!linked.has(name)) rmSync(join(dist, name));
// tsc leaves the types of a source that has moved, and npm would pack them.
for (const name of readdirSync(dist, { recursive: true }))
  if (name.endsWith(".d.ts") && !existsSync(join(root, name.replace(/d\.ts$/, "ts")))) rmSync(join(dist, name));

// An entry may have become a mere list of names, past which a bundler would reach straight for the chunk that has one.
const register = output.find(({ fileName }) => fileName.startsWith("chunks/register-")).fileName;
for (const entry of publicEntries) {
  appendFileSync(join(root, entry), `\nimport "./${posix.relative(posix.dirname(entry), `dist/${register}`)}";\n`);
}
