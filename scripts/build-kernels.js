// Compiles the AssemblyScript kernels into a TypeScript module, so that they load without a file or a request.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { main as compile } from "assemblyscript/asc";

const baseDir = fileURLToPath(new URL("../src/fill/", import.meta.url));
const flags = ["-O3", "--enable", "simd", "--runtime", "stub", "--noAssert", "--importMemory", "--noExportMemory"];
let binary;
const { error, stderr } = await compile(
  ["assembly/kernels.ts", "--baseDir", baseDir, "--outFile", "out.wasm", ...flags],
  {
    writeFile(_name, contents) {
      binary = contents;
    },
  },
);
if (error) {
  console.error(stderr.toString());
  process.exit(1);
}
writeFileSync(
  `${baseDir}binary.generated.ts`,
  `export const KERNELS_BASE64: string = "${Buffer.from(binary).toString("base64")}";\n`,
);
