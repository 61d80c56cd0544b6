import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { concat, Dataset, histogram } from "xhist";
import { fit, openModel, pdf, templateModel } from "xhist/fit";
import { openDataset, save } from "xhist/io";
import { SHAPE_CARD, SHAPES, WORKSPACE } from "../fit/published.js";
import { records, scratch } from "./process.js";

const { ok, path, refused } = scratch({ "raw.csv": "x,w,good\n1,1,1\n2,1,1\n6,2,1\n50,1,0\n" });
const range = [0, 6];
const filled = (shape, count, seed) => histogram(shape.sample(count, { range, seed }), { bins: 24, range });
const [signal, background, steeper] = [pdf.gauss(3, 0.4), pdf.exponential(-0.4), pdf.exponential(-0.45)].map(
  (shape, k) => filled(shape, k === 0 ? 3000 : 20_000, k).div(10),
);
const data = filled(pdf.mix([pdf.gauss(3, 0.4), pdf.exponential(-0.4)], [0.13]), 2300, 7);
const column = ({ out }, name = "value") => Object.fromEntries(records(out).map((row) => [row.parameter, row[name]]));
const items = (dataset) =>
  Object.fromEntries(Object.entries(dataset.dataVars).map(([name, own]) => [name, expect.closeTo(own.item(), 8)]));
const systematics = (up) => [
  { name: "lumi", process: ["signal", "background"], norm: 1.03 },
  { name: "slope", process: "background", up },
];

beforeAll(async () => {
  mkdirSync(path("model"));
  await save(data, path("model/data.arrow"));
  await save(new Dataset({ signal, background, steeper }), path("model/all.arrow"));
  const processes = { signal: "all.arrow:signal", background: "all.arrow:background" };
  const model = {
    channels: { sr: { data: "data.arrow", processes } },
    signals: ["signal"],
    systematics: systematics("all.arrow:steeper"),
  };
  writeFileSync(path("model/model.json"), JSON.stringify(model));
  writeFileSync(path("workspace.json"), JSON.stringify(WORKSPACE));
  writeFileSync(path("model/card.txt"), SHAPE_CARD);
  await save(SHAPES, path("model/shapes.arrow"));
});

describe.concurrent("shapes", () => {
  test("equal the library's fit, and are saved and drawn", async () => {
    const formula = "'s * gauss(mu, sigma) + b * exponential(slope)'";
    const flags = "--param sigma=0.5,0.1, --fix slope=-0.4 --constrain mu=3,0.1 --range 1,6 --profile";
    const { out } = await ok(`fit model/data.arrow --pdf ${formula} ${flags} -o result.nc --plot fit.svg`);
    const params = {
      sigma: { value: 0.5, min: 0.1 },
      slope: { value: -0.4, fixed: true },
      mu: { constraint: [3, 0.1] },
    };
    const expected = fit(data, pdf.sum({ s: pdf.gauss("mu", "sigma"), b: pdf.exponential("slope") }), {
      params,
      range: [1, 6],
    });
    const saved = await openDataset(path("result.nc"));
    expect(out).toContain(String(expected));
    expect(saved.get("covariance").equals(expected.covariance)).toBe(true);
    expect(saved.get("error_high").sel({ parameter: "s" }).item()).toBe(
      expected.profileErrors("s").high.get("s").item(),
    );
    expect(readFileSync(path("fit.svg"), "utf8")).toContain("<svg");
  });

  test("mix, and take templates", async () => {
    const result = await ok(
      `fit model/data.arrow --pdf 'mix(template("model/all.arrow:signal"), chebyshev(c1, 0.1), f)'`,
    );
    expect(column(result)).toEqual(
      items(fit(data, pdf.mix([pdf.template(signal), pdf.chebyshev(["c1", 0.1])], ["f"])).values),
    );
  });

  test("leave a window out", async () => {
    const expected = fit(data, pdf.exponential("slope"), { exclude: [[2, 4]] });
    expect(column(await ok("fit model/data.arrow --pdf exponential --exclude 2,4"))).toEqual(items(expected.values));
  });

  test("fit raw values to their weighted mean and deviation", async () => {
    const result = await ok("fit raw.csv --var x --weights w --where 'good == 1' --pdf gauss");
    expect(column(result)).toEqual({
      mu: expect.closeTo(3.75, 3),
      sigma: expect.closeTo(Math.sqrt(77 / 4 - 3.75 ** 2), 3),
    });
  });

  test("one failed step is a warning, and a fit that fails everywhere an error", async () => {
    await save(
      concat(
        [signal, signal.mul(0)].map((h, day) => h.expandDims({ day: [day] })),
        "day",
      ),
      path("days.arrow"),
    );
    const { out, err } = await ok("fit days.arrow --pdf gauss");
    expect(records(out).map((row) => row.converged)).toEqual(["true", "true", "false", "false"]);
    expect(err).toMatch(/1 of 2 fits failed/);
    await refused("fit days.arrow --pdf gauss --sel day=1 -o failed.nc", /fit failed/);
    expect(existsSync(path("failed.nc"))).toBe(false);
  });

  test.each([
    ["--pdf gaus", /did you mean "gauss"/],
    ["--pdf gauss(process.exit(0),1)", /cannot parse .* at character 19/],
    ["--pdf gauss+lognormal", /two shapes would share "mu"/],
    ["--pdf gauss --param sigma=5,0,1", /outside its limits/],
    ["--pdf gauss --limit", /--limit is for a template model/],
    ["", /give a shape, as in --pdf gauss/],
  ])("refuse %j", (flags, message) => refused(`fit model/data.arrow ${flags}`, message));
});

describe.concurrent("templates", () => {
  const channels = { sr: { data, processes: { signal, background } } };
  const model = templateModel({ channels, signals: ["signal"], systematics: systematics(steeper) });

  test("equal the library's fit, impacts and limit", async () => {
    await ok("fit model/model.json --impacts --limit -o templates.arrow --plot pulls.html --view pulls");
    const [saved, expected] = [await openDataset(path("templates.arrow")), model.fit()];
    expect(saved.get("covariance").equals(expected.covariance)).toBe(true);
    expect(saved.get("impact").sel({ source: "lumi" }).item()).toBe(expected.impacts("signal").get("lumi").item());
    expect(saved.get("upper_limit").sel({ limit: "observed" }).item()).toBe(model.upperLimit().observed);
    expect(readFileSync(path("pulls.html"), "utf8")).toContain("lumi");
  });

  test("fit Asimov data with a parameter held", async () => {
    const result = await ok("fit model/model.json --asimov --fix lumi=0.5");
    expect(column(result)).toEqual(items(model.fit({ data: "asimov", fixed: { lumi: 0.5 } }).values));
  });

  test("take a workspace as it is, and hold a parameter in its tests too", async () => {
    await ok("fit workspace.json --limit --discovery --fix jes=0.5 -o workspace.arrow");
    const saved = await openDataset(path("workspace.arrow"));
    const held = await openModel(path("workspace.json"), { measurement: "held" });
    expect(saved.get("upper_limit").values[0]).toBeCloseTo(held.upperLimit().observed, 8);
    expect(saved.get("p0").values[0]).toBeCloseTo(held.discovery().observed, 8);
  });

  test("take a datacard as it is, and keep its shapes", async () => {
    const card = await openModel(path("model/card.txt"), { mass: 125, signals: "each" });
    expect(column(await ok("fit model/card.txt --mass 125 --signals each"))).toEqual(items(card.fit().values));
    await refused("fit model/card.txt --mass 125 -o model/shapes.arrow", /would overwrite/);
  });

  test("keep the histograms that the model names, and run no code from it", async () => {
    await refused("fit model/model.json -o model/all.arrow", /would overwrite/);
    await refused("fit -", /unknown option "scale"/, '{"channels": {}, "scale": "() => 1"}');
  });
});
