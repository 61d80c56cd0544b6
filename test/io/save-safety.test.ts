import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { DataArray } from "xhist";
import { openDataArray, save } from "xhist/io";
import { needs } from "../needs.js";
import { scratch } from "./fixtures.js";

const root = scratch();
let folder = "";
const file = (name) => join(folder, name);
const flat = (value, length = 4) => new DataArray(new Float64Array(length).fill(value), { dims: ["x"], name: "v" });
const meanOf = async (name) => (await openDataArray(file(name))).mean().item();
const tree = (name) => [name, ...fs.readdirSync(file(name), { recursive: true }).map((own) => join(name, own))];

beforeEach(() => {
  fs.chmodSync(root(), 0o755);
  folder = fs.mkdtempSync(root("case-"));
});

/** The arguments for a process that runs `source` in the folder. */
function program(source) {
  const prelude = `import fs from "node:fs"; import { syncBuiltinESMExports } from "node:module";
    import { DataArray } from "xhist"; import { save } from "xhist/io";
    const flat = (value, length = 4) => new DataArray(new Float64Array(length).fill(value), { dims: ["x"], name: "v" });
    process.chdir(process.argv[1]);`;
  return ["--input-type=module", "-e", prelude + source, folder];
}

needs("a POSIX system", process.platform !== "win32")("saving safely", () => {
  test("every file and folder is flushed, at any size", async () => {
    const handle = await fs.promises.open(folder);
    const handles = Object.getPrototypeOf(handle);
    await handle.close();
    const [flushed, { sync }] = [new Set(), handles];
    const spy = vi.spyOn(handles, "sync").mockImplementation(function () {
      flushed.add(fs.fstatSync(this.fd).ino);
      return sync.call(this);
    });
    onTestFinished(() => spy.mockRestore());
    await save(flat(1, 2 ** 21 + 1), file("a.nc"));
    await save(flat(1, 2 ** 20), file("a.zarr"));
    expect(tree(".").filter((name) => !flushed.has(fs.statSync(file(name)).ino))).toEqual([]);
  });

  test.each(["a.nc", "a.zarr"])("%s is written through links to what is yet to be made", async (name) => {
    fs.mkdirSync(file("disk/deep"), { recursive: true });
    fs.symlinkSync("disk/deep", file("way"));
    fs.symlinkSync(`way/../${name}`, file("second"));
    fs.symlinkSync("second", file(name));
    await save(flat(1), file(name));
    expect([await meanOf(`disk/${name}`), fs.readlinkSync(file(name))]).toEqual([1, "second"]);
  });

  test("the group and the modes stay, throughout a store too", async () => {
    const group = process.getuid() === 0 ? 4321 : (process.getgroups().at(-1) ?? process.getgid());
    for (const name of ["a.nc", "a.zarr"]) await save(flat(1), file(name));
    const names = ["a.nc", ...tree("a.zarr")];
    for (const name of names) {
      fs.chownSync(file(name), process.getuid(), group);
      fs.chmodSync(file(name), fs.statSync(file(name)).isFile() ? 0o660 : 0o770);
    }
    const permissions = () => names.map((name) => fs.statSync(file(name))).map(({ gid, mode }) => [gid, mode]);
    const before = permissions();
    for (const name of ["a.nc", "a.zarr"]) await save(flat(2), file(name));
    expect([permissions(), await meanOf("a.nc"), await meanOf("a.zarr")]).toEqual([before, 2, 2]);
  });

  test("what is write-protected, even in one chunk, stays as it was", async () => {
    const locked = { "a.nc": "a.nc", "a.zarr": "a.zarr/v/0", "b.zarr": "b.zarr/v" };
    // Root may write anything, so the program becomes an ordinary user, once it has loaded the writers.
    const source = `const locked = ${JSON.stringify(locked)};
      for (const name in locked) await save(flat(1), name).then(() => fs.chmodSync(locked[name], 0o555));
      if (process.getuid() === 0) {
        for (const name of [".", ...fs.readdirSync(".", { recursive: true })]) fs.chownSync(name, 65534, 65534);
        process.setuid(65534);
      }
      for (const name in locked) await save(flat(2), name).catch(({ message }) => console.log(message));`;
    const said = execFileSync(process.execPath, program(source), { encoding: "utf8" });
    fs.chmodSync(file("b.zarr/v"), 0o755);
    expect(said.match(/[^/]+(\/v.*)? is write-protected/g)).toEqual(
      Object.values(locked).map((name) => `${name} is write-protected`),
    );
    expect(fs.readdirSync(folder)).toEqual(Object.keys(locked));
    expect(await Promise.all(Object.keys(locked).map(meanOf))).toEqual([1, 1, 1]);
  });

  test.each(["a.arrow", "a.zarr"])("saves of %s at once all succeed, and leave one of them whole", async (name) => {
    for (let round = 0; round < 4; round++) {
      const values = [1, 2, 3, 4, 5, 6];
      await Promise.all(values.map((value) => save(flat(value, value), file(name))));
      const { size, values: saved } = await openDataArray(file(name));
      expect([[...saved], fs.readdirSync(folder)]).toEqual([new Array(size).fill(size), [name]]);
    }
  });

  describe("a save that is killed", () => {
    test.each([
      ["before its file takes the place of the old one", "a.nc", 1],
      ["before the old store steps aside", "a.zarr", 1],
      ["after the old store has stepped aside", "a.zarr", 2],
    ])("%s leaves nothing to the next, and loses nothing", async (_, name, fatal) => {
      await save(flat(1), file(name));
      const source = `const { rename } = fs.promises; let count = 0;
        fs.promises.rename = (...paths) => (++count === ${fatal} ? process.kill(process.pid, "SIGKILL") : rename(...paths));
        syncBuiltinESMExports();
        await save(flat(2), "${name}");`;
      expect(spawnSync(process.execPath, program(source)).signal).toBe("SIGKILL");
      const hidden = fs.readdirSync(folder).filter((own) => own.startsWith("."));
      expect(hidden.map((own) => fs.statSync(file(own)).mode & 0o077)).toEqual([0]);
      await save(flat(3), file("other.csv"));
      expect([fs.readdirSync(folder), await meanOf(name)]).toEqual([[name, "other.csv"], 1]);
    });

    test("on another machine is given a day", async () => {
      const [recent, stale] = ["elsewhere-1-a", "elsewhere-1-b"].map(
        (name) => `.xhist-${process.geteuid()}.tmp/${name}`,
      );
      for (const name of [recent, stale]) fs.mkdirSync(file(name), { recursive: true });
      fs.utimesSync(file(stale), 1, 1);
      await save(flat(1), file("a.nc"));
      expect([recent, stale].map((name) => fs.existsSync(file(name)))).toEqual([true, false]);
    });
  });

  test("NetCDF saves that run out of room leave the old file, and keep no memory", async () => {
    await save(flat(1), file("a.nc"));
    const source = `const big = flat(2, 2e6); const codes = new Set();
      const fail = async (n) => { while (n--) await save(big, "a.nc").catch(({ code }) => codes.add(code)); };
      await fail(5); const before = process.memoryUsage().rss; await fail(40);
      console.log(JSON.stringify([...codes, process.memoryUsage().rss - before < 2 ** 26]));`;
    const limited = ["-c", 'ulimit -f 1000 && exec "$@"', "sh", process.execPath, ...program(source)];
    expect(JSON.parse(execFileSync("sh", limited, { encoding: "utf8" }))).toEqual(["IO", true]);
    expect([fs.readdirSync(folder), await meanOf("a.nc")]).toEqual([["a.nc"], 1]);
  });
});
