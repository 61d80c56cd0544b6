import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import { inChromium } from "../browser/chromium.js";
import { ROOT, run, tool } from "./project.js";
import { run as runJob } from "./setups/entries.js";

const TOOLS = ["webpack@5.114.1", "vite@8.4.5", "jest@30.5.2", "typescript@5.9.3"];
const SLOW = 300_000;
const TYPES = { ".js": "text/javascript", ".html": "text/html" };
const pageOf = (script) =>
  `<!doctype html><link rel="icon" href="data:,"><script type="module" src="${script}"></script>`;

/** Tests of other tools on a project that has the package installed. Each must get what Node gets from the same job. */
export function testSetups(project) {
  const write = (name, text) => writeFileSync(join(project, name), text);
  const own = (name, ...args) => run(project, process.execPath, `node_modules/.bin/${name}`, ...args);
  let expected: unknown;
  beforeAll(async () => {
    run(project, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", "--ignore-scripts", ...TOOLS);
    cpSync(join(ROOT, "test/package/setups"), project, { recursive: true });
    expected = await runJob(join(project, "examples/data/coads.nc"));
    expect(expected).toMatchObject({ path: "simd", median: "22.68", kept: [true, true, true, true], mean: "3.00" });
  }, 600_000);

  test(
    "TypeScript 5.9 checks every entry's types, and the README under the defaults of tsc --init",
    () => {
      const { exports } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
      const entries = Object.keys(exports).filter((path) => exports[path].types);
      write("all.ts", entries.map((path, k) => `export * as entry${k} from "${join("xhist", path)}";`).join("\n"));
      expect(own("tsc", "--noEmit", "--skipLibCheck", "false")).toBe("");
      const folder = join(project, "examples");
      write("examples/readme.ts", /```ts\n(.*?)```/s.exec(readFileSync(join(ROOT, "README.md"), "utf8"))[1]);
      const tsc = (...args) => run(folder, process.execPath, "../node_modules/.bin/tsc", ...args);
      tsc("--init");
      expect(tsc("--noEmit", "--skipLibCheck", "false")).toBe("");
    },
    SLOW,
  );

  test(
    "Jest",
    () => {
      const config = JSON.stringify({
        transform: {},
        testMatch: ["<rootDir>/jest.spec.js"],
        testTimeout: SLOW,
        modulePathIgnorePatterns: ["<rootDir>/source"],
      });
      run(project, process.execPath, "--experimental-vm-modules", "node_modules/.bin/jest", "--config", config);
      expect(JSON.parse(readFileSync(join(project, "jest.json"), "utf8"))).toEqual(expected);
    },
    SLOW,
  );

  inChromium("in a page", (newTab) => {
    const server = createServer(({ url }, response) => {
      const path = new URL(url, "http://localhost").pathname;
      try {
        const body = path.endsWith(".page") ? pageOf(path.replace(/page$/, "js")) : readFileSync(join(project, path));
        response.writeHead(200, { "Content-Type": TYPES[extname(path)] ?? "text/html" }).end(body);
      } catch {
        response.writeHead(404).end();
      }
    });
    beforeAll(() => new Promise((done) => server.listen(0, "127.0.0.1", done)));
    afterAll(() => server.close());

    async function visit(path, origin = `http://127.0.0.1:${server.address().port}`) {
      const tab = await newTab();
      const failed = new Promise((_, reject) => tab.on("pageerror", reject));
      const [requested, started] = [[], tab.waitForFunction("'result' in globalThis", null, { timeout: SLOW })];
      tab.on("request", (request) => requested.push(request.url().replace(origin, "")));
      await Promise.race([failed, tab.goto(origin + path, { timeout: SLOW }).then(() => started)]);
      expect(await tab.evaluate("result")).toEqual(expected);
      return { tab, requested };
    }

    test(
      "a plain module script, with one file that also makes a PNG",
      async () => {
        const { tab, requested } = await visit("/plain.page");
        expect(requested.filter((url) => url.includes("node_modules"))).toEqual([
          "/node_modules/xhist/dist/browser.js",
        ]);
        const png = Buffer.from(await tab.evaluate("png.then((bytes) => [...bytes])"));
        expect([png.toString("latin1", 1, 4), png.readUInt32BE(16)]).toEqual(["PNG", 600]);
      },
      SLOW,
    );

    test(
      "esbuild, with minify and keepNames",
      async () => {
        tool(
          project,
          "esbuild",
          "page.js",
          "--bundle",
          "--minify",
          "--keep-names",
          "--splitting",
          "--format=esm",
          "--outdir=esbuild",
        );
        await visit("/esbuild/page.page");
      },
      SLOW,
    );

    test(
      "webpack, for production",
      async () => {
        write(
          "build.cjs",
          `require("webpack")({ mode: "production", entry: "./page.js", performance: false, output: { path: __dirname + "/webpack", publicPath: "/webpack/" } },
        (error, stats) => console.log(error ?? stats.toString("errors-warnings")));`,
        );
        expect(run(project, process.execPath, "build.cjs").trim()).toBe("webpack compiled successfully");
        await visit("/webpack/main.page");
      },
      SLOW,
    );

    test(
      "Vite, with a Worker, built and in development",
      async () => {
        write("index.html", pageOf("/with-worker.js"));
        own("vite", "build", "--base", "/vite/", "--outDir", "vite");
        await visit("/vite/index.html");
        const vite = await import(pathToFileURL(join(project, "node_modules/vite/dist/node/index.js")).href);
        const development = await vite.createServer({
          root: project,
          logLevel: "error",
          optimizeDeps: { entries: ["worker.js"] },
          server: { host: "127.0.0.1", port: 0 },
        });
        try {
          await development.listen();
          await visit("/", development.resolvedUrls.local[0].slice(0, -1));
        } finally {
          await development.close();
        }
      },
      SLOW,
    );
  });
}
