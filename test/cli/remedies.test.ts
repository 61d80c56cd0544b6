import { writeFileSync } from "node:fs";
import { Table, TimestampMillisecond, tableToIPC, vectorFromArray } from "apache-arrow";
import { beforeAll, expect, test } from "vitest";
import { DataArray, Dataset, histogram, histogram2d } from "xhist";
import { save } from "xhist/io";
import { REMEDIES } from "../../cli/failure.js";
import { scratch } from "./process.js";

const MODEL = JSON.stringify({
  channels: { sr: { data: "a.arrow", processes: { s: "a.arrow", t: "c.arrow" } } },
  signals: [],
  systematics: [{ name: "lumi", process: "s", norm: 1.1 }],
});
const { path, start } = scratch({
  "plain.csv": "x,name\n1,a\n2,b\n",
  "word.csv": "x,y\n1,1\n2,2\n3,3\nlost,4\n",
  "units.csv": "x,y\nleft,up\n1,1\n2,2\n3,3\n",
  "groups.csv": ",men,,women,\nyear,n,rate,n,rate\n1,2,3,4,5\n6,7,8,9,10\n",
  "kelvin.csv": "x\nK\n1\n2\n",
  "year.csv": "name,2020\na,1\nb,2\n",
  "dates.csv": "x,y\n01/02/2020,1\n03/04/2020,2\n",
  "marks.csv": "x;y\n1,234;1\n2,345;2\n",
  "ragged.csv": "x,y\n1,2\n3,4\n5,6,7\n8,9\n",
  "total.csv": "name,x\na,1\nb,2\nTotal,3\n",
  "cyrillic.csv": Buffer.from("x,\xe8\xec\xff\n1,\xcc\xee\xf1\xea\xe2\xe0\n2,\xca\xe8\xe5\xe2\n", "latin1"),
  "words.dat": "one\ntwo\n",
  "none.json": MODEL,
});

beforeAll(async () => {
  const filled = (values, bins = 2) => histogram(values, { bins, range: [0, 2] });
  const steps = new DataArray([[0.5], [1.5]], { dims: ["step", "i"], coords: { step: [1, 2] }, name: "x" });
  const arrays = {
    a: filled([0.5, 1.5, 1.5]),
    b: filled([0.5], 3),
    c: filled([0.5, 0.5, 1.5]),
    xy: histogram2d([0, 1], [0, 1], { bins: 2 }),
    steps: histogram(steps, { bins: 2, range: [0, 2], dims: ["i"] }),
    words: new DataArray(["a", "b"], { dims: ["x_bins"], coords: { x_bins: [0, 1] }, name: "words" }),
  };
  await save(new DataArray([1, 9], { name: "v", attrs: { valid_max: 5 } }), path("valid.nc"));
  await save(new Dataset({ p: arrays.a, q: arrays.c }), path("pq.arrow"));
  await save(new Dataset({ p: arrays.a, r: arrays.c }), path("pr.arrow"));
  for (const [name, time] of Object.entries({
    early: ["2020-01-01", "2020-01-02"],
    late: ["2020-03-01", "2020-03-02"],
  }))
    await save(
      new DataArray([1, 2], { dims: ["time"], coords: { time: time.map((day) => new Date(day)) }, name: "v" }),
      path(`${name}.arrow`),
    );
  const when = vectorFromArray([0], new TimestampMillisecond("Europe/Berlin"));
  writeFileSync(path("zoned.arrow"), tableToIPC(new Table({ when })));
  for (const [name, array] of Object.entries(arrays)) await save(array, path(`${name}.arrow`));
});

/** A command that fails, and how its message must put the remedy. */
const CASES = [
  ["hist word.csv --var x --type x=float64", 'set --missing "lost" if it stands for no value, --words missing if'],
  ["hist word.csv --var x", 'set --words missing to read such cells as missing, or --type "x=string"'],
  ["info kelvin.csv", "set --first-row 2 if it is one"],
  ["info year.csv", "set --header 1 if it has them, or else another line or --no-header"],
  ["hist dates.csv --var x", /set --date-order "dmy" or "mdy"/],
  ["hist marks.csv --var x", 'set --decimal "." or ","'],
  ["hist ragged.csv --var x", /set --ragged "skip" .* set --delimiter or --header if/],
  ["hist total.csv --var x", 'set --totals "skip" or "keep"'],
  ["hist cyrillic.csv --var x", "set --encoding"],
  ["info units.csv", "set --header 1,2 to join those, or else --first-row"],
  ["info groups.csv", "set --header 1,2 to join it"],
  ["hist units.csv --header 1 --var x --type x=float64", "set --header and --first-row"],
  ["info a.arrow --delimiter ,", "--delimiter is for tsv, csv"],
  ["info a.arrow --type x=string", "--type is for"],
  ["info a.arrow --date-order dmy", "--date-order is for"],
  ["info a.arrow --first-row 3", "--first-row is for"],
  ["info plain.csv --first-row 1", "--first-row, the number of a line"],
  ["convert {early,late}.arrow", "--gaps allow"],
  ["info words.dat", "for one column of text, set --format csv"],
  ["hist plain.csv --var x --bins 0,1,5 --range 0,5", "--range goes with a number of bins"],
  ["hist plain.csv --var name --bins 0,1", "leave --bins out, or in a CSV set --type COLUMN=float64"],
  ["stats a.arrow --sel x_bins=0", /make one with xhist hist$/],
  ["hist valid.nc --max-unpacked 1", /or raise --max-unpacked$/],
  ["hist valid.nc", /set --valid-range .* or --no-valid-range/],
  ["merge a.arrow b.arrow", /fill both with the same bins$/],
  ["merge pq.arrow pr.arrow", /; set --histogram$/],
  ["hist zoned.arrow --var when", "set --timezone file to keep it"],
  ["stats words.arrow", /is string$/],
  ["stats steps.arrow --sel step=7", /^(?!.*method).*\b7\b/],
  ["fit xy.arrow --pdf gauss", /; fit each slice with --dims "x_bins"$/],
  ["plot steps.arrow a.arrow --band 0.5", 'give --facet "step"'],
  ["plot a.arrow --ratio", /; name two files$/],
  ["fit none.json --plot none.svg --view impacts", "give --poi one of"],
];

test("every remedy of the library's that the command rewords is still met, and comes out as flags", async () => {
  const originals = [];
  const waiting = [...CASES];
  const work = async () => {
    while (waiting.length > 0) {
      const [line, remedy] = waiting.pop();
      const { err } = await start(line, { env: { XHIST_DEBUG: "1" } }).ended;
      const [shown, original] = err.split("\n");
      expect.soft(shown, line).toMatch(remedy);
      originals.push(original ?? "");
    }
  };
  await Promise.all([work(), work(), work()]);
  const unused = [];
  REMEDIES.reduce((before, [pattern, flag]) => {
    const after = before.map((text) => text.replace(pattern, flag));
    if (after.every((text, k) => text === before[k])) unused.push(String(pattern));
    return after;
  }, originals);
  expect(unused).toEqual([]);
}, 120_000);
