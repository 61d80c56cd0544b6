import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { fullRunNeeds, runs } from "../needs.js";
import { emptyProject, ROOT, run, tool } from "./project.js";
import { testSetups } from "./setups.js";

const MAIN_JOB = `
import { fillPath, histogram } from "xhist";
import { histogramFiles, threads } from "xhist/engine";
import { fit, pdf } from "xhist/fit";
import { openDataArray, openDataset, save } from "xhist/io";
import { plot } from "xhist/plot";

const sst = (await openDataset("examples/data/coads.nc")).get("sst");
const weights = sst.coords.lat.mul(Math.PI / 180).cos();
await save(histogram(sst, { bins: 72, range: [-3, 33], dims: ["lat", "lon"], weights }), "sst.arrow");
const h = await openDataArray("sst.arrow");
const counts = await histogramFiles("examples/data/coads.nc", { variables: ["sst"], engine: threads(2) });
const mean = fit([1, 2, 6], pdf.gauss("mu", "sigma")).values.get("mu").item();
const whole = counts.sum().item() === sst.count().item();
console.log(fillPath(), h.hist.median().values[0].toFixed(2), whole, mean.toFixed(2), (await plot(h)).includes("<svg"));
`;
const [packed, cloned] = [emptyProject(), emptyProject()];

function installAndUse(project, source) {
  run(project, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", source);
  writeFileSync(join(project, "main.ts"), MAIN_JOB);
  tool(project, "tsc");
  expect(run(project, "node", "main.js")).toBe("simd 22.68 true 3.00 true\n");
  expect(run(project, "node_modules/.bin/xhist", "stats", "sst.arrow").trim().split("\n")).toHaveLength(13);
  expect(existsSync(join(project, "node_modules/bullmq"))).toBe(false);
}

/** The files that a commit would hold, apart from the working copy, where other tests are reading dist. */
function copyOfSources(folder) {
  const files = run(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
  for (const file of files) if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(folder, file));
  return folder;
}

const online = () => runs("npm", "view", "ndarray", "version", "--fetch-retries=0", "--fetch-timeout=10000");

fullRunNeeds("the npm registry", online)("installed from npm pack", () => {
  test("the package is well formed, and runs the main job and the command", () => {
    const source = join(packed, "source");
    const { prepare: _, ...scripts } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).scripts;
    mkdirSync(source);
    for (const name of ["dist", "README.md", "LICENSE", "package.json"])
      cpSync(join(ROOT, name), join(source, name), { recursive: true });
    // npm runs `prepare` even when told to ignore scripts, and dist is built already.
    run(source, "npm", "pkg", "set", "--json", `scripts=${JSON.stringify(scripts)}`);
    const tarball = join(source, JSON.parse(run(source, "npm", "pack", "--json"))[0].filename);
    tool(source, "publint", "--strict", tarball);
    tool(source, "attw", tarball, "--profile", "esm-only");
    installAndUse(packed, tarball);
    const png = [join(packed, "node_modules/.bin/xhist"), "plot", "sst.arrow", "-o", "sst.png"];
    expect(() => run(packed, ...png)).toThrow("npm install @resvg/resvg-js");
  }, 600_000);

  describe("and used with other tools", () => testSetups(packed));
});

fullRunNeeds("the npm registry and a git checkout", () => online() && runs("git", "-C", ROOT, "rev-parse"))(
  "installed from a git URL",
  () => {
    test("the package builds itself, and runs the main job and the command", () => {
      const source = copyOfSources(join(cloned, "source"));
      run(source, "git", "init", "-q");
      run(source, "git", "add", ".");
      run(source, "git", "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-qm", "Sources");
      installAndUse(cloned, `git+${pathToFileURL(source)}`);
    }, 900_000);
  },
);
