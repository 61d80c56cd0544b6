import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { openModel } from "xhist/fit";
import { expectMinimumOf, invert, poisson, read, sum } from "./oracle.js";
import { WORKSPACE } from "./published.js";

const open = (workspace, options = {}) => openModel(Buffer.from(JSON.stringify(workspace)), options);
const power = (hi, lo, a) => (a >= 0 ? hi ** a : lo ** -a);
const linear = (y, hi, lo, a) => (a >= 0 ? y + a * (hi - y) : y + a * (y - lo));

/** 1 plus the polynomial without a constant that has the powers' values and two derivatives at ±1. */
function code4(hi, lo, a) {
  if (Math.abs(a) >= 1) return power(hi, lo, a);
  const orders = [1, 2, 3, 4, 5, 6];
  const rows = [1, -1].flatMap((x) => [(n) => x ** n, (n) => n * x ** (n - 1), (n) => n * (n - 1) * x ** (n - 2)]);
  const ends = [hi - 1, hi * Math.log(hi), hi * Math.log(hi) ** 2, lo - 1, -lo * Math.log(lo), lo * Math.log(lo) ** 2];
  const inverse = invert(rows.map((row) => orders.map(row)));
  return 1 + sum(orders.map((n, i) => a ** n * sum(ends.map((end, j) => inverse[i][j] * end))));
}

function code4p(y, hi, lo, a) {
  if (Math.abs(a) >= 1) return linear(y, hi, lo, a);
  return y + (a * (hi - lo)) / 2 + ((hi + lo - 2 * y) * (3 * a ** 6 - 10 * a ** 4 + 15 * a ** 2)) / 16;
}

// Channels are numbered in the order of their names, so the staterror's first two bins are those of "cr".
const inSr = (p, normsys, histosys) =>
  [
    [4, 80, 74, 83, 20],
    [18, 30, 37, 28, -1],
  ].map(([signal, top, hi, lo, fakes], i) => {
    const own = normsys(1.15, 0.92, p.jes) * histosys(top, hi, lo, p.jes) * p[`model[${i}]`];
    return p.mu * p.lumi * signal + p[`stat[${i + 2}]`] * (own + fakes * p[`free[${i}]`]);
  });

const nllOf = (normsys, histosys) => (p) => {
  const expected = [...inSr(p, normsys, histosys), 200 * p["free[0]"] * p["stat[0]"], 50 * p["free[1]"]];
  const pulls = [
    p.jes,
    (p.lumi - 1.01) / 0.03,
    (p["stat[0]"] - 1) / 0.05,
    (p["stat[2]"] - 1) / 0.05,
    ((p["stat[3]"] - 1) * 29) / Math.sqrt(10),
  ];
  return (
    sum([93, 62, 220, 41].map((n, i) => poisson(n, expected[i]))) +
    poisson(100, 100 * p["model[0]"]) +
    sum(pulls.map((z) => z ** 2 / 2))
  );
};

describe("a pyhf workspace", () => {
  it("has pyhf's parameters and likelihood", async () => {
    const model = await open(WORKSPACE);
    expect(model.parameters.toSorted().join(" ")).toBe(
      "free[0] free[1] jes lumi model[0] model[1] mu stat[0] stat[1] stat[2] stat[3]",
    );
    expect([model.strengths, model.warnings]).toEqual([["mu"], []]);
    const result = model.fit();
    expectMinimumOf(result, nllOf(code4, code4p));
    expect(read(result.errors)).toMatchObject({ "model[1]": 0, "stat[1]": 0 });
    expect(
      Object.keys(read(result.impacts("mu", { grouped: true })))
        .sort()
        .join(" "),
    ).toBe("binByBinStat free[0] free[1] jes lumi model stat");
  });

  it("takes the older interpolations, and another measurement", async () => {
    expectMinimumOf(
      (await open(WORKSPACE, { interpolation: { normsys: "code1", histosys: "code0" } })).fit(),
      nllOf(power, linear),
    );
    const held = (await open(WORKSPACE, { measurement: "held" })).fit();
    expect(read(held.values).jes).toBe(0.5);
    expectMinimumOf(held, nllOf(code4, code4p));
  });

  it.each([-2.5, -0.6, 0.3, 1.7])("expects pyhf's yields at α = %d", async (jes) => {
    const model = await open(WORKSPACE);
    const truth = { ...Object.fromEntries(model.parameters.map((name, j) => [name, 1 + j / 50])), jes };
    const { data } = model.fit({ data: "asimov", truth }).channels.sr;
    expect(data.toArray()).toEqual(inSr(truth, code4, code4p).map((y) => expect.closeTo(y, 9)));
  });

  it("has a minimum in the kink of code1", async () => {
    const samples = [
      { name: "b", data: [100], modifiers: [{ name: "x", type: "normsys", data: { hi: 1.2, lo: 1.1 } }] },
    ];
    const measurements = [{ name: "m", config: { poi: "", parameters: [] } }];
    const workspace = { channels: [{ name: "c", samples }], observations: [{ name: "c", data: [90] }], measurements };
    const result = (await open(workspace, { interpolation: { normsys: "code1" }, params: { x: 0.7 } })).fit();
    expect([result.status.item(), read(result.values).x]).toEqual(["converged", expect.closeTo(0, 5)]);
    expect(read(result.errors).x).toBeGreaterThan(0.4);
  });

  it("keeps pyhf's bounds unless params change them, and masks channels", async () => {
    const deficit = { ...WORKSPACE, observations: [{ name: "sr", data: [100, 10] }, WORKSPACE.observations[1]] };
    expect(read((await open(deficit)).fit().atLimit).mu).toBe(true);
    expect(read((await open(deficit, { params: { mu: { min: -5 } } })).fit().values).mu).toBeLessThan(-0.5);
    expect((await open(WORKSPACE, { masked: ["sr"] })).fit({ fixed: ["mu"] }).chi2.item()).toBeCloseTo(0, 6);
  });

  it("opens with a byte-order mark, in UTF-16 and gzipped", async () => {
    const text = `\ufeff${JSON.stringify(WORKSPACE, null, 2).replaceAll("\n", "\r\n")}`;
    const nll = (await open(WORKSPACE)).fit().nll.item();
    for (const bytes of [Buffer.from(text), Buffer.from(text, "utf16le"), gzipSync(text)])
      expect((await openModel(bytes)).fit().nll.item()).toBe(nll);
  });

  it.each([
    ['"normsys"', '"normal"', /type of modifier "jes" of sample "top" in channel "sr": "normal"/],
    ['"lo":0.92', '"lo":0', /lo of modifier "jes" .* above 0/],
    ["[74,37]", "[74]", /hi_data of modifier "jes" .* 2 finite numbers/],
    ["[93,62]", "[93,62,1]", /observation of channel "sr"/],
    ['"name":"model"', '"name":"mu"', /cannot share its name with a normfactor/],
    ['"name":"top"', '"name":"signal"', /"signal" occurs twice/],
    ['"sigmas":[0.03],', "", /sigmas of parameter "lumi" .* missing/],
    ['"inits":[1]', '"inits":[2]', /"lumi" cannot start at 2/],
    ['"poi":"mu"', '"poi":"nu"', /unknown poi "nu"/],
    ['"version"', '"patches"', /holds patches/],
    ['"1.0.0"}', "", /no valid JSON/],
  ])("is refused with the cause if %s becomes %s", (from, to, message) =>
    expect(openModel(Buffer.from(JSON.stringify(WORKSPACE).replace(from, to)))).rejects.toThrow(message),
  );

  it.each([
    [{ measurement: "hold" }, /did you mean "held"/],
    [{ masked: ["vr"] }, /"vr"/],
    [{ mass: 125 }, /takes no mass/],
    [{ interpolation: { normsys: "code0" } }, /"code4", "code1"/],
  ])("refuses the options %j", (options, message) => expect(open(WORKSPACE, options)).rejects.toThrow(message));
});
