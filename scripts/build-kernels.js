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

for (const folder of folders) {
  const { error, stderr } = await compile(
    [`${folder}/assembly/kernels.ts`, "--baseDir", root, "--outFile", "out.wasm", ...flags],
    {
      readFile,
      writeFile(_name, binary) {
        const source = `export const KERNELS_HEX: string = "${Buffer.from(binary).toString("hex")}";\n`;
        writeFileSync(join(root, folder, "kernels.generated.ts"), source);
      },
    },
  );
  if (error) {
    console.error(stderr.toString());
    process.exit(1);
  }
}
