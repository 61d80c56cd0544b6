import { writeFileSync } from "node:fs";
import { tableFromJSON, tableToIPC } from "apache-arrow";
import { describe, expect, test } from "vitest";
import { DataArray, Dataset, histogramdd, profile, slice } from "xhist";
import { histogramFiles, profileFiles, threads } from "xhist/engine";
import { openDataset } from "xhist/io";
import { dice, expectClose, heard, strictly } from "../generate.js";
import { trials } from "../needs.js";
import { expectRefusal, saved, scratch, table } from "./fixtures.js";
import { RUN, savedRun } from "./model-run.js";

const path = scratch();
const files = await savedRun(path);
const all = Object.values(files);
const { u, s, volume, basin } = RUN;

function expectAlike(got, want) {
  expect([got.dims, got.shape]).toEqual([want.dims, want.shape]);
  expectClose(got.values, want.values, 1e-10);
  expectClose(got.variances ?? [], want.variances ?? [], 1e-9);
  const labels = ({ coords }) => Object.fromEntries(Object.entries(coords).map(([name, own]) => [name, own.toArray()]));
  expect(labels(got)).toEqual(labels(want));
}

const PARTS = [
  {},
  { sel: { time: slice("2001-03", "2005-01"), lev: 100 } },
  { isel: { time: slice(null, null, -7) } },
  { isel: { time: [12, 3, 29], lon: -1 } },
  { sel: { lon: slice(180, 10) }, wrap: { lon: 360 } },
  { sel: { lev: 90 }, method: "nearest" },
];
const KEYS = [undefined, "time.season", { time: "year" }, { time: "7 months" }, basin, ["lev", "time.year"]];

test.each(Array.from({ length: trials(45) }, (_, seed) => seed))(
  "a random job is that on the joined data (%i)",
  async (seed) => {
    const random = dice(seed);
    const [part, by] = [random.pick(PARTS), random.pick(KEYS)];
    const { isel = {}, sel = {}, ...how } = part;
    const joined = new Dataset({ u, s, volume, basin }).isel(isel).sel(sel, how);
    const [x, y, weights] = ["u", "s", "volume"].map((name) => joined.get(name));
    const dims = random.chance(0.3) ? undefined : x.dims.filter(() => random.chance(0.5));
    const shared = { bins: [random.pick([3, [0, 1, 10]])], dims, flow: random.chance(0.5) };
    const inMemory = { ...shared, weights, where: y.gt(0.5), by: by === basin ? joined.get("basin") : by };
    const job = {
      ...{ ...shared, ...part, by, variables: ["u"], weights: "volume", where: "s > 0.5" },
      ...{
        pieceBytes: random.pick([40, 300, 1e6]),
        engine: threads(random.int(1, 2)),
        onError: random.pick(["throw", "skip"]),
      },
    };
    const given = random.chance(0.5) ? [random.shuffled(all), job] : [[files.u, files.s], { ...job, with: { volume } }];
    if (random.chance(0.6))
      return expectAlike(await strictly(() => histogramFiles(...given)), histogramdd([x], inMemory));
    const [got, want] = [await profileFiles(given[0], { ...given[1], sample: "s" }), profile([x], y, inMemory)];
    for (const name of ["count", "mean", "min", "max"]) expectAlike(got.get(name), want.get(name));
    expect(got.attrs.sample).toBe("s");
  },
);

describe("with", () => {
  test.each(["time.month", { time: "5 years" }, ["lev", "time.season"], basin])(
    "looks an array up by %j",
    async (by) => {
      const groups = u.groupby(by);
      const job = {
        variables: { u: "u - normal" },
        with: { normal: { array: groups.mean(), by } },
        bins: [[-9, -1, 0.01, 9]],
        pieceBytes: 200,
      };
      expect((await histogramFiles(files.u, job)).values).toEqual(
        histogramdd([groups.sub(groups.mean())], { bins: job.bins }).values,
      );
    },
  );

  test("a dim that only the array has stays, and can be selected", async () => {
    const limit = new DataArray([1, 5, 9], { dims: ["limit"], coords: { limit: [1, 5, 9] } });
    const got = await histogramFiles(files.u, {
      variables: ["u"],
      with: { most: limit },
      where: "u < most",
      sel: { limit: [9, 1] },
    });
    expectAlike(got, histogramdd([u], { where: u.lt(limit.sel({ limit: [9, 1] })) }));
  });
});

test("an empty selection of files that are cut along two dims is empty", async () => {
  const sel = { time: slice("2100", "2101") };
  const none = await openDataset([files.u, files.s], { sel });
  expect(none.sizes).toEqual(new Dataset({ u, s }).sel(sel).sizes);
});

describe("files that add up", () => {
  const part = (name, time, coords = {}) => saved(u.isel({ time }).assignCoords(coords), path(`adding_${name}.nc`));
  const warningsOf = async (parts, options = {}) =>
    (await heard(async () => histogramFiles(await Promise.all(parts), { variables: ["u"], ...options })))[1];

  test("warn if they share just some of their times, whatever the job keeps or takes", async () => {
    const parts = [await part("late", slice(9, null)), await part("early", slice(0, 10))];
    const overlap = { code: "SUSPECT", message: expect.stringMatching(/early\.nc .* and .*late\.nc .* counts twice/) };
    for (const options of [{}, { dims: ["lon"] }, { by: "time.month" }, { isel: { time: slice(5, 12) } }])
      expect(await warningsOf(parts, options)).toEqual([overlap]);
    expect(await warningsOf(parts, { isel: { time: [2, 20] } })).toEqual([]);
  });

  test("are silent if they follow each other, have the same times, or are of different stations", async () => {
    const [early, late] = [await part("a", slice(0, 10)), await part("b", slice(10, null))];
    expect(await warningsOf([late, early, early, late])).toEqual([]);
    const stations = [
      await part("c", slice(0, 10), { station: "Ayr" }),
      await part("d", slice(5, 20), { station: "Cork" }),
    ];
    expect(await warningsOf(stations)).toEqual([]);
  });
});

describe("tables and snapshots", () => {
  test("a selection of rows that hold lists says that it counts no items", async () => {
    writeFileSync(path("lists.arrow"), tableToIPC(tableFromJSON([{ pt: [1, 2, 3] }, { pt: [4] }, { pt: [5] }])));
    const [h, warnings] = await heard(() =>
      histogramFiles(path("lists.arrow"), { variables: ["pt"], isel: { row: slice(0, 2) } }),
    );
    expect(h.sum().item()).toBe(4);
    expect(warnings).toEqual([{ code: "ASSUMED", message: expect.stringMatching(/counts the rows of the table/) }]);
  });

  test("lists are pivoted when an expression names them", async () => {
    const rows = [
      { day: 1, hour: [0, 1], rain: [1, 2] },
      { day: 2, hour: [1], rain: [3] },
    ];
    writeFileSync(path("pivot.arrow"), tableToIPC(tableFromJSON(rows)));
    const job = { variables: { x: "2 * rain" }, bins: [[0, 5, 10]], dims: ["day"], reader: { dims: ["day", "hour"] } };
    expect((await histogramFiles(path("pivot.arrow"), job)).toArray()).toEqual([
      [1, 0],
      [1, 1],
    ]);
  });

  test("points are refused, with what reads them", async () => {
    const at = new DataArray([0, 1], { dims: ["station"] });
    const job = { variables: ["u"], isel: { lon: at, lev: at } };
    await expectRefusal(
      histogramFiles(files.u, job),
      "UNSUPPORTED",
      /no points along lon, lev; read them with openDataset/,
    );
  });

  test("groups turn up piece by piece, and rows count across the files", async () => {
    const rows = table({ x: [1, 2, 3, 4, 5], shop: ["b", null, "_flow_bin", "a", "b"], size: [2.5, 1, 2.5, -1, 1] });
    const parts = [
      await saved(rows.isel({ row: [0, 1] }), path("a.parquet")),
      await saved(rows.isel({ row: [2, 3, 4] }), path("b.parquet")),
    ];
    const options = { bins: [[0, 3, 6]] };
    const got = await histogramFiles(parts, {
      ...options,
      variables: ["x"],
      by: ["shop", "size"],
      isel: { row: slice(1, null) },
    });
    const rest = rows.isel({ row: slice(1, null) });
    expectAlike(got, histogramdd([rest.get("x")], { ...options, by: [rest.get("shop"), rest.get("size")] }));
    writeFileSync(path("a.csv"), "x\n1\n");
    await expectRefusal(
      histogramFiles(path("a.csv"), { variables: ["x"], isel: { row: 0 } }),
      "INVALID_ARGUMENT",
      /not known before/,
    );
  });

  test("files with a scalar time add up, unless `by` names it, and `sel` picks among them", async () => {
    const steps = [];
    for (const time of [9, 0, 1])
      steps.push(await saved(new Dataset({ u: u.isel({ time }) }), path(`step_${time}.nc`)));
    const job = { variables: ["u"], bins: 1 };
    expect((await histogramFiles(steps, job)).toArray()).toEqual([24]);
    expect((await histogramFiles(steps, { ...job, by: "time.year" })).toArray()).toEqual([[16], [8]]);
    expect((await histogramFiles(steps, { ...job, sel: { time: "2000" } })).toArray()).toEqual([16]);
  });
});

describe("what does not fit together is named", () => {
  const job = { variables: ["u", "s"] };
  const withFile = async (name, array) => saved(new Dataset({ [array.name]: array }), path(name));

  test("labels that one variable lacks, either way round, unless `sel` leaves them out", async () => {
    const early = await withFile("early.nc", s.isel({ time: slice(0, 11) }));
    await expectRefusal(
      histogramFiles([files.u, early], job),
      "MISMATCH",
      /"s", in .*early\.nc, lacks the labels \[2001-11.* that .*u_2\.nc has/,
    );
    await expectRefusal(
      histogramFiles([path("u_1.nc"), files.s], job),
      "MISMATCH",
      /"u" lacks the labels \[2001-11.*s_3\.nc/,
    );
    expect((await histogramFiles([files.u, early], { ...job, sel: { time: "2000" } })).sum().item()).toBe(32);
    await expectRefusal(
      histogramFiles(files.u, { variables: ["u"], by: basin.isel({ lon: [0] }) }),
      "MISMATCH",
      /the key "basin" lacks the labels \[90, 180, 270\]/,
    );
  });

  test("a gap between files", async () => {
    const ends = [];
    for (const own of [u, s])
      for (const time of [slice(0, 4), slice(8, 12)])
        ends.push(await withFile(`end${ends.length}.nc`, own.isel({ time })));
    await expectRefusal(histogramFiles(ends, job), "MISMATCH", /gap between .*end0\.nc.*end1\.nc/);
    const [allowed, none] = await heard(() => histogramFiles(ends, { ...job, reader: { gaps: "allow" } }));
    expect([allowed.sum().item(), none]).toEqual([64, []]);
    const weighted = { variables: ["u"], weights: "volume" };
    const [, warnings] = await heard(() => histogramFiles([ends[0], ends[1], files.volume], weighted));
    expect(warnings).toEqual([{ code: "SUSPECT", message: expect.stringMatching(/adds up.*"time" has a gap/) }]);
  });

  test("overlaps, holes, calendars and keys", async () => {
    await expectRefusal(
      histogramFiles([files.u, files.s, path("early.nc")], job),
      "MISMATCH",
      /s_1\.nc and .*early\.nc overlap/,
    );
    const again = await withFile("again.nc", u.isel({ time: [10, 11] }));
    await expectRefusal(histogramFiles([files.u, again, files.s], job), "MISMATCH", /u_1\.nc and .*again\.nc overlap/);
    const [, warnings] = await heard(() =>
      histogramFiles([files.u, again, files.volume], { variables: ["u"], weights: "volume" }),
    );
    expect(warnings).toEqual([{ code: "SUSPECT", message: expect.stringMatching(/adds up.*overlap along "time"/) }]);
    await expectRefusal(histogramFiles([files.u, path("s_[123].nc")], job), "MISMATCH", /leave a gap/);
    const other = await withFile(
      "other.nc",
      s.assignCoords({ time: s.coords.time.assignAttrs({ calendar: "360_day" }) }),
    );
    await expectRefusal(
      histogramFiles([files.u, other], job),
      "MISMATCH",
      /u_1\.nc and .*other\.nc, has the noleap calendar/,
    );
    await expectRefusal(
      histogramFiles(files.u, { variables: ["lon"], by: "time.year" }),
      "UNKNOWN_NAME",
      /"time".*has lon/,
    );
    await expectRefusal(histogramFiles(files.u, { variables: ["u"], sel: { depth: 1 } }), "UNKNOWN_NAME", /"depth"/);
  });

  test("a file that the job does not read warns, and is refused if it has data that the others lack", async () => {
    const [, warnings] = await heard(() => histogramFiles([files.u, files.volume], { variables: ["u"] }));
    expect(warnings).toEqual([{ code: "LEFT_OUT", message: expect.stringMatching(/1 of its files.*volume\.arrow/) }]);
    const misnamed = await withFile("misnamed.nc", u.isel({ time: [20] }).rename("U"));
    await expectRefusal(
      histogramFiles([path("u_1.nc"), misnamed], { variables: ["u"] }),
      "UNKNOWN_NAME",
      /"u".*misnamed\.nc/,
    );
  });
});
