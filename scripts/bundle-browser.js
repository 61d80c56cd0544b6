// Makes the self-contained dist/browser.js, after the linking. It ends with the licences of the packages that it holds.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("../", import.meta.url));

const { outputFiles, metafile } = await build({
  absWorkingDir: root,
  entryPoints: ["dist/browser/index.js"],
  bundle: true,
  minify: true,
  format: "esm",
  legalComments: "none",
  metafile: true,
  write: false,
});

function notice(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copying)/i.test(file));
  const texts = files.map((file) => readFileSync(join(folder, file), "utf8").trim());
  return [`${name} ${version}${typeof license === "string" ? ` (${license})` : ""}`, ...texts].join("\n\n");
}

const packages = Object.keys(metafile.inputs).flatMap(
  (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
);
const folders = [root, ...new Set(packages.map((path) => join(root, path)).sort())];
const notices = folders.filter((folder) => existsSync(join(folder, "package.json"))).map(notice);
const comment = notices.join("\n\n----\n\n").replaceAll("*/", "* /");
writeFileSync(join(root, "dist/browser.js"), `${outputFiles[0].text}/*!\n${comment}\n*/\n`);
rmSync(join(root, "dist/browser/index.js"));
