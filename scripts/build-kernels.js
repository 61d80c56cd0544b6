// Compiles each folder of AssemblyScript into a TypeScript module, so that kernels load without a file or a request.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { main as compile } from "assemblyscript/asc";

const root = fileURLToPath(new URL("../", import.meta.url));
const flags = ["-O3", "--enable", "simd", "--runtime", "stub", "--noAssert", "--importMemory", "--noExportMemory"];
const folders = ["src", "io"]
  .flatMap((top) => readdirSync(join(root, top), { recursive: true }).map((name) => join(top, name)))
  .filter((folder) => existsSync(join(root, folder, "assembly/kernels.ts")));

/** Files of addresses serve both languages. Of `src/buffer`, AssemblyScript can read only its own such file. */
function readFile(name, baseDir) {
  const path = resolve(baseDir, name);
  return existsSync(path) ? readFileSync(path, "utf8").replace("buffer/index.js", "buffer/addresses") : null;
}

/** As `Kernels` reads it: a character for each byte's low six bits, after one for its high two unless they are zero. */
function spell(bytes) {
  const char = String.fromCharCode;
  return Array.from(bytes, (byte) => (byte < 64 ? "" : char(36 + (byte >> 6))) + char(48 + (byte & 63)))
    .join("")
    .replaceAll("\\", "\\\\");
}

for (const folder of folders) {
  const { error, stderr } = await compile(
    [`${folder}/assembly/kernels.ts`, "--baseDir", root, "--outFile", "out.wasm", ...flags],
    {
      readFile,
      writeFile(_name, binary) {
        const source = `export const KERNELS_TEXT: string = "${spell(binary)}";\n`;
        writeFileSync(join(root, folder, "kernels.generated.ts"), source);
      },
    },
  );
  if (error) {
    console.error(stderr.toString());
    process.exit(1);
  }
}
