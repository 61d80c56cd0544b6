// The examples, type tests and command lines of release 0.1, as they were written then. They never change.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { writeModules } from "./examples.js";
import { linkedProject, ROOT, run, tool } from "./project.js";

const PROGRAMS = join(ROOT, "test/saved/0.1/programs");
const textOf = (name) => readFileSync(join(PROGRAMS, name), "utf8");
const pages = textOf("manual.md")
  .split(/^# /m)
  .slice(1)
  .map((markdown) => [markdown.split("\n")[0], markdown]);
// Each declares an accessor of one name, so they cannot be one program.
const [project, typed] = [linkedProject(), linkedProject()];

beforeAll(() => {
  cpSync(join(PROGRAMS, "examples"), join(project, "examples"), { recursive: true });
  for (const [name, markdown] of pages) writeModules(project, name, markdown);
  tool(project, "tsc");
}, 300_000);

test("the type tests compile", () => {
  writeModules(typed, "types", textOf("types.md"));
  expect(tool(typed, "tsc", "--noEmit")).toBe("");
}, 300_000);

test.each([
  ...pages.map(([name]) => `${name}.js`),
  "examples/sea-temperature.js",
  "examples/monthly-fits.js",
  "examples/efficiency/run.js",
])("%s runs", (file) => expect(() => run(project, "node", file)).not.toThrow(), 120_000);

test("the command lines give the same tables", () => {
  const xhist = (...words) => run(project, "node", join(ROOT, "dist/cli/main.js"), ...words);
  writeFileSync(join(project, "sales.csv"), "price\n1\n2.5\n4\n9\n");
  expect(xhist("hist", "sales.csv", "--var", "price", "--bins", "0,5,10")).toBe(
    "price_bins,price_histogram\n0,3\n5,1\n",
  );
  const fill = "hist examples/data/coads.nc --var sst --bins 72 --range -3,33 --dims lat,lon -o sst.arrow".split(" ");
  xhist(...fill, "--weights", "cos(lat * pi / 180)");
  expect(xhist("stats", "sst.arrow", "--interval", "0.9")).toMatch(
    /^month,count,mean,std,median,confidence_low,confidence_high\n1,7395\.4024\d+,19\.0393\d+,9\.2353\d+,22\.6785\d+,0\.9000\d+,28\.6320\d+\n/,
  );
  expect(xhist("fit", "sst.arrow", "--pdf", "gauss")).toMatch(
    /^month,parameter,value,error,at_limit,nll,converged,status,chi2,ndf,p\n1,mu,28\.79\d+,0\.940\d+,false,2149\.311\d+,true,converged,/,
  );
}, 120_000);
