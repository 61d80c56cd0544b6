// Importing this runs the suite again with huge pages.
import { spawnSync } from "node:child_process";

// NumPy asks for huge pages by itself. Without them, fresh memory would cost xhist more than its arithmetic.
if (process.env.GLIBC_TUNABLES === undefined) {
  const env = { ...process.env, GLIBC_TUNABLES: "glibc.malloc.hugetlb=1" };
  process.exit(spawnSync(process.execPath, process.argv.slice(1), { env, stdio: "inherit" }).status ?? 1);
}
