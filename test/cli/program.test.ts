import { once } from "node:events";
import {
  closeSync,
  linkSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { createServer } from "node:http";
import { describe, expect, test, vi } from "vitest";
import { DataArray } from "xhist";
import { save } from "xhist/io";
import { freePort, redisServer } from "../engine/processes.js";
import { fullRunNeeds, needs, runs } from "../needs.js";
import { COADS, MAIN, scratch } from "./process.js";

const TABLE = "price\n1\n2.5\n4\n9\n";
const { launch, ok, path, refused, run, start } = scratch({ "t.csv": TABLE, "bins.json": '{"price": [0, 5, 10]}' });
const until = (condition) => vi.waitUntil(condition, { timeout: 50_000, interval: 5 });

describe.concurrent("help", () => {
  const commands = ["info", "hist", "stats", "plot", "convert", "merge", "efficiency", "lookup", "fit", "worker"];
  test.each(commands)("of %s has an example", async (command) => {
    expect((await ok(`${command} --help`)).out).toContain(`Examples:\n  xhist ${command} `);
  });

  test("loads none of the library but its messages", async () => {
    const hooks = `import { writeSync } from "node:fs";
      export const load = (url, context, next) => (writeSync(2, url + "\\n"), next(url, context));`;
    writeFileSync(path("hooks.mjs"), hooks);
    writeFileSync(path("spy.mjs"), 'import { register } from "node:module"; register("./hooks.mjs", import.meta.url);');
    const { err, out } = await launch(process.execPath, ["--import", "./spy.mjs", MAIN, "--help"]).ended;
    const files = err.split("\n").filter((url) => url.startsWith("file:") && !url.includes("/commander/"));
    // A linked file names each of its modules in a comment.
    const modules = files.flatMap((url) => readFileSync(new URL(url), "utf8").match(/(?<=^\/\/ )dist\/\S+$/gm) ?? url);
    expect(modules.filter((name) => !name.startsWith("dist/cli/")).sort()).toEqual([
      "dist/src/base/error.js",
      "dist/src/base/messages.js",
      "dist/src/base/realms.js",
      "dist/src/base/warnings.js",
    ]);
    for (const command of commands) expect(out).toContain(`\n  ${command} `);
  });
});

describe.concurrent("bad input gets one line", () => {
  test.each([
    ["hsit", /did you mean hist\?/],
    ["hist t.csv --vra price", /did you mean --var\?/],
    ["hist t.csv --var price --weights a --weights b", /only once/],
    [`hist '${COADS}'`, /--var; the file has sst, air/],
    ["hist t.csv --var prize", /unknown variable "prize"; t\.csv has price \(did you mean "price"\?\)/],
    ["hist t.csv --var \x1b[31m", /\\u001b/],
    ["hist none.csv --var x", /cannot read none\.csv: there is no such file/],
    ["hist t.csv --var price --bins stuges", /did you mean "sturges"/],
    ["hist t.csv --var price --bins 2 --bins 3", /2 --bins for 1 --var/],
    ["hist t.csv --var price --range 0x10,20", /must be a number or a date/],
    ["hist t.csv --var price -o h.arow", /did you mean "\.arrow"/],
    ["hist t.csv --var price -o nowhere/h.nc", /there is no folder nowhere/],
    ["stats t.csv", /holds no histogram, only price; make one with xhist hist/],
    ["info -", /standard input is empty/],
  ])("%j", (line, message) => refused(line, message));
});

describe.concurrent("a CSV in doubt names the flag that settles it", () => {
  test.each([
    ["x;y\n1.234;1\n2.345;1\n", 'set --decimal "." or ","', "--decimal ,", "1234"],
    ["x\n01/02/2020\n03/04/2020\n", 'set --date-order "dmy" or "mdy"', "--date-order dmy", "2020-02-01"],
    ["x,y\n1,2\n3\n4,5\n6,7\n", 'set --ragged "skip"', "--ragged pad", "\n3,\n"],
    ["x,y\na,1\nb,2\nTotal,3\n", 'set --totals "skip" or "keep"', "--totals skip", "x,y\na,1\nb,2\n"],
    [
      Buffer.from("x,y\n\xcc\xee\xf1\xea\xe2\xe0,1\n", "latin1"),
      "set --encoding,",
      "--encoding windows-1251",
      "Москва",
    ],
  ])("%#", async (input, remedy, flag, expected) => {
    await refused("convert -", remedy, input);
    expect((await ok(`convert - ${flag}`, input)).out).toContain(expected);
  });
});

describe.concurrent("inputs are never overwritten", () => {
  test("by name, through a link, a pattern or standard input", async () => {
    symlinkSync("t.csv", path("soft.csv"));
    linkSync(path("t.csv"), path("hard.csv"));
    const lines = [
      "convert t.csv ./t.csv",
      "convert t.csv soft.csv",
      "convert soft.csv hard.csv",
      "hist t*.csv --var price -o t.csv",
      "hist t.csv --binning bins.json -o bins.json",
    ];
    for (const line of lines) await refused(line, /would overwrite the input/);
    const input = openSync(path("t.csv"), "r");
    const { err } = await start("convert - t.csv", { stdio: [input, "pipe", "pipe"] }).ended;
    closeSync(input);
    expect(err).toMatch(/would overwrite the file on standard input/);
    expect(readFileSync(path("t.csv"), "utf8")).toBe(TABLE);
  });

  test("in a folder, or with their folder", async () => {
    await save(new DataArray([1], { dims: ["i"], name: "x" }), path("s.zarr"));
    writeFileSync(path("s.zarr/inner.csv"), TABLE);
    await refused("convert s.zarr s.zarr/.zgroup --to csv", /would overwrite/);
    await refused("convert s.zarr/inner.csv s.zarr", /would overwrite/);
  });
});

describe.concurrent("stopping", () => {
  test("a closed pipe is no error", async () => {
    const { child, ended } = start(`convert '${COADS}'`);
    await once(child.stdout, "data");
    child.stdout.destroy();
    expect(await ended).toMatchObject({ status: 0, err: "" });
  });

  test("Ctrl-C while saving leaves the old file, and nothing else", async () => {
    mkdirSync(path("out"));
    writeFileSync(path("out/big.csv"), "old");
    await save(new DataArray(new Float64Array(3e6).map(Math.random), { dims: ["i"], name: "x" }), path("big.arrow"), {
      layout: "tensor",
    });
    const { child, ended } = start("convert big.arrow out/big.csv");
    await until(() => readdirSync(path("out")).length > 1);
    child.kill("SIGINT");
    expect(await ended).toMatchObject({ signal: "SIGINT", err: "" });
    expect([readdirSync(path("out")), readFileSync(path("out/big.csv"), "utf8")]).toEqual([["big.csv"], "old"]);
  });

  test("Ctrl-C while reading standard input leaves no copy of it", async () => {
    mkdirSync(path("tmp"));
    const { child, ended } = start("hist - --var price", { env: { TMPDIR: path("tmp") } });
    child.stdin.write(TABLE);
    await until(() => readdirSync(path("tmp"), { recursive: true }).length > 1);
    child.kill("SIGINT");
    expect(await ended).toMatchObject({ signal: "SIGINT", err: "" });
    expect(readdirSync(path("tmp"))).toEqual([]);
  });
});

needs("util-linux's script", runs("script", "-qec", "true", "/dev/null"))("in a terminal", () => {
  const terminal = async (line, columns) => {
    const command = `stty cols ${columns}; '${process.execPath}' '${MAIN}' ${line}`;
    return (await launch("script", ["-qec", command, "/dev/null"], { env: { TERM: "xterm" } }).ended).out;
  };
  // What is on the screen once the progress bar has been wiped.
  const screen = (text) => text.split("\r\x1b[K").at(-1).trimEnd().split("\r\n");

  test.concurrent("hist draws round bins, and a table keeps to a narrow screen", async () => {
    const picture = screen(await terminal("hist t.csv", 30));
    expect(picture.join("\n")).toMatch(/\[0, 2\) +1 │█/);
    await ok("hist t.csv --var price -o t.arrow");
    const table = screen(await terminal("stats t.arrow --quantile 0.1,0.9", 30));
    expect(table[0]).toMatch(/^count +mean/);
    expect(table.join()).toContain("quantile_0.9");
    for (const line of [...picture, ...table]) expect(line.length).toBeLessThanOrEqual(30);
  });

  test.concurrent("even CSV cannot steer it", async () => {
    writeFileSync(path("red.csv"), "label,x\n\x1b[31mred,1\n");
    expect(screen(await terminal("convert red.csv --to csv", 80))).toEqual(["label,x", "\\u001b[31mred,1"]);
  });

  test.concurrent("long work shows the time left, and a pipe sees none of it", async () => {
    const slow = createServer((_, response) => setTimeout(() => response.end(TABLE), 100)).listen(0, "127.0.0.1");
    await once(slow, "listening");
    const urls = [1, 2, 3, 4, 5, 6].map((k) => `http://127.0.0.1:${slow.address().port}/${k}.csv`);
    const line = `hist ${urls.join(" ")} --var price --bins 0,10 --threads 1`;
    const [shown, piped] = await Promise.all([terminal(line, 80), run(line)]).finally(() => slow.close());
    expect(shown).toMatch(/█░* +\d+% +\d+ s left/);
    expect(screen(shown).join("\n")).toMatch(/^Count by price\n\[0, 10\] 24 /);
    expect(piped).toMatchObject({ out: "price_bins,price_histogram\n0,24\n", err: "" });
  });
});

fullRunNeeds("redis-server", () => runs("redis-server", "--version"))("a worker", () => {
  test("fills for --redis, under its root only, and stops on Ctrl-C", async () => {
    const port = await freePort();
    const server = await redisServer(port, path("."), "--requirepass", "secret");
    const redis = `--redis redis://:secret@127.0.0.1:${port}`;
    const { child, ended } = start(`worker ${redis} --root . --threads 1`);
    try {
      await once(child.stderr, "data");
      expect((await ok(`hist t.csv --var price --bins 0,3,10 ${redis}`)).out).toMatch(/\n0,2\n3,2\n$/);
      await refused(`hist '${COADS}' --var sst ${redis}`, /root/);
      child.kill("SIGINT");
      const { status, err } = await ended;
      expect([status, err.includes("ready for jobs"), err.includes("secret")]).toEqual([0, true, false]);
    } finally {
      child.kill("SIGKILL");
      await server.kill();
    }
  });
});
