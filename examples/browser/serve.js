// Bundles the page for production, in memory, and serves it on this machine: `npm run browser -- --port 8000`.
import { createServer } from "node:http";
import { basename, extname } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { build } from "esbuild";

const TYPES = { ".html": "text/html; charset=utf-8", ".js": "text/javascript" };

const { values } = parseArgs({ options: { port: { type: "string", default: "8000" } } });

const { outputFiles } = await build({
  absWorkingDir: fileURLToPath(new URL(".", import.meta.url)),
  entryPoints: ["index.html", "page.js", "worker.js"],
  loader: { ".html": "copy", ".nc": "file" },
  bundle: true,
  minify: true,
  // The readers of most formats load on first use, and so stay out of the first download.
  splitting: true,
  format: "esm",
  outdir: "dist",
  write: false,
});
const files = new Map(outputFiles.map(({ path, contents }) => [`/${basename(path)}`, contents]));

const server = createServer(({ url }, response) => {
  const path = url.split("?")[0].replace(/^\/$/, "/index.html");
  if (!files.has(path)) return response.writeHead(404).end();
  response.writeHead(200, { "Content-Type": TYPES[extname(path)] ?? "application/octet-stream" }).end(files.get(path));
});
server.on("error", ({ message }) => {
  console.error(`${message}; choose another port with: npm run browser -- --port 8001`);
  process.exitCode = 1;
});
server.listen(Number(values.port), "127.0.0.1", () => {
  console.log(`Open http://127.0.0.1:${server.address().port}/ (Ctrl-C stops the server)`);
});
