import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { fileURLToPath, pathToFileURL } from "node:url";
import { beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { openModel } from "xhist/fit";
import { openDataArray, save } from "xhist/io";
import { scratch } from "../io/fixtures.js";
import { expectMinimumOf, poisson, read, sum } from "./oracle.js";
import { COUNTING_CARD, SHAPE_CARD, SHAPES, TEMPLATES } from "./published.js";

const path = scratch();
let cards = 0;
function open(text, options = {}) {
  const file = path(`card-${cards++}.txt`);
  writeFileSync(file, text);
  return openModel(file, options);
}
beforeAll(() => save(SHAPES, path("shapes.arrow")));

const step = (t) => (Math.abs(t) >= 1 ? Math.sign(t) : (3 * t ** 5 - 10 * t ** 3 + 15 * t) / 8);
const kappa = (down, up, theta) =>
  Math.exp((theta * (Math.log(up / down) + step(2 * theta) * Math.log(up * down))) / 2);

describe("a counting card", () => {
  const nll = (p) => {
    const signal = 12 * (p.r ?? p.sig) * 1.05 ** p.lumi * kappa(0.85, 1.3, p.scale);
    const sr = signal + 34 * 1.1 ** p.scale * 1.5 ** p.loose + 0.5 * p.side;
    const cr = 200 * p.k * kappa(1.02, 0.97, p.scale) * 1.4 ** p.loose;
    return poisson(61, sr) + poisson(231, cr) + poisson(9, p.side) + (p.lumi ** 2 + p.scale ** 2) / 2;
  };
  const fixed = { k: 1.1 };

  it("has Combine's parameters and likelihood", async () => {
    const model = await open(COUNTING_CARD);
    expect(model.parameters).toEqual(["r", "lumi", "scale", "side", "loose", "k"]);
    expectMinimumOf(model.fit({ fixed }), nll);
    expectMinimumOf(model.fit({ fixed: { ...fixed, r: 3 } }), nll);
    expect(Object.keys(read(model.fit({ fixed }).impacts("r", { grouped: true })))).toContain("theory");
    expect(() => model.fit({ fixed: { r: 21 } })).toThrow(/limits \[0, 20\]/);
    expectMinimumOf((await open(COUNTING_CARD, { signals: "each" })).fit({ fixed }), nll);
  });

  it("draws a sideband's count in toys", async () => {
    const model = await open(COUNTING_CARD, { params: { k: { fixed: true } } });
    const sides = Array.from(
      { length: 150 },
      (_, toy) => read(model.fit({ data: { toy }, truth: { r: 4 } }).values).side,
    );
    expect(Math.abs(sum(sides) / 150 - 9)).toBeLessThan(0.8);
    expect(sides.filter((side) => Math.abs(side - Math.round(side)) > 1e-3)).toEqual([]);
  });

  it("is read as people save it", async () => {
    const tabbed = COUNTING_CARD.replace(/ +/g, "\t").replaceAll("\n", "\r\n");
    const turned = COUNTING_CARD.replace(/(process .*\n)(process .*\n)/, "$2$1").trim();
    const saved = [
      `\ufeff${tabbed}`,
      Buffer.from(`\ufeff${tabbed}`, "utf16le"),
      Buffer.from(`# \xb5\n${turned}`, "latin1"),
      `Combination of a=a.txt\n${turned}`,
    ];
    const clean = (await open(COUNTING_CARD)).fit({ fixed }).toString();
    for (const text of saved) expect((await open(text)).fit({ fixed }).toString()).toBe(clean);
  });

  it.each([
    ["imax 2", "imax 3", /line 1: imax is 3, but the card has 2/],
    [/loose.*/s, "", /line 3: kmax is 4, but the card has 3/],
    [/rate .*/s, "", /no rate line/],
    ["61  231", "61", /line 6: observation has 1 entries for 2/],
    ["4.5", "4,5", /line 11: the rate of "qcd" must be a number, not "4,5"/],
    ["lumi    lnN", "lumi param", /line 13: "param" \(of "lumi"\) is not supported/],
    ["lumi    lnN", "lumi shape", /line 13: "lumi" is a shape, but no shapes line/],
    ["lumi    lnN", "side lnN", /line 19: group "theory" names "lumi"/],
    ["loose   lnU", "lumi lnU", /line 16: "lumi" is already a lnN/],
    ["1.05 ", "-1.05 ", /line 13: .* above 0/],
    ["1.5   -    1.4", "1.5", /line 16: "loose" has 2 entries for 4/],
    ["gmN 9", "gmN 19", /line 15: 19 × 0.5 is not the column's rate/],
    ["1.1  [0,5]", "(@0*2) lumi", /line 17: rateParam "k" is a formula/],
    ["[0,5]", "[2,5]", /line 17: .* holds 1.1/],
    ["c*", "d*", /line 17: no column has the channel "d\*"/],
    ["jmax", "kmin", /line 2: "kmin" is no line/],
  ])("is refused with its line if %s becomes %j", (from, to, message) =>
    expect(open(COUNTING_CARD.replace(from, to))).rejects.toThrow(message),
  );
});

describe("a card with shapes", () => {
  /** A process's normalization and its bins at θ, where `scale` stands in its column. */
  function morph(name, variation, scale, theta, logarithmic) {
    const [y, up, down] = ["", `_${variation}Up`, `_${variation}Down`].map((suffix) => TEMPLATES[name + suffix][0]);
    const [to, from] = logarithmic ? [Math.log, Math.exp] : [Number, (value) => Math.max(value, 0)];
    const moved = y.map((_, i) => {
      const [middle, hi, lo] = [y, up, down].map((own) => to(own[i] / sum(own)));
      return from(middle + ((scale * theta) / 2) * (hi - lo + (hi + lo - 2 * middle) * step(theta)));
    });
    const norm = kappa((sum(down) / sum(y)) ** scale, (sum(up) / sum(y)) ** scale, theta);
    return [norm, moved.map((value) => (value * sum(y)) / (logarithmic ? sum(moved) : 1))];
  }

  const nllOf = (withStats) => (p) => {
    const parts = [
      ["sig125", p.r * 1.1 ** p.lumi, ...morph("sig125", "width", 0.8, p.width, true)],
      ["top", 1, ...morph("top", "tilt", 0.5, p.tilt, false)],
      ["rare", 1.2 ** p.lumi, ...morph("rare", "tilt", 1, p.tilt, false)],
    ].map(([name, rate, norm, y]) => ({
      y: y.map((value) => rate * norm * value),
      e: TEMPLATES[name][1].map((v) => rate * norm * Math.sqrt(v)),
    }));
    const totals = [0, 1, 2].map((bin) => sum(parts.map(({ y }) => y[bin])));
    const pulls = [p.lumi, p.width, p.tilt];
    let counts = 0;
    if (withStats) {
      // The last bin has 6 effective events of background: 4 of top, while the others have many of their own.
      const [first, second, sig, top, rare] = ["0", "1", "2_sig", "2_top", "2_rare"].map(
        (end) => p[`prop_binsr_bin${end}`],
      );
      for (const [bin, theta] of [first, second].entries())
        totals[bin] += theta * Math.hypot(...parts.map(({ e }) => e[bin]));
      totals[2] += sig * parts[0].e[2] + (top / 4 - 1) * parts[1].y[2] + rare * parts[2].e[2];
      pulls.push(first, second, sig, rare);
      counts = poisson(4, top);
    }
    return (
      sum(totals.map((nu, bin) => poisson(TEMPLATES.data_obs[0][bin], nu))) + counts + sum(pulls.map((z) => z ** 2 / 2))
    );
  };

  it.each([true, false])("has Combine's likelihood, with autoMCStats: %s", async (withStats) => {
    const model = await open(withStats ? SHAPE_CARD : SHAPE_CARD.replace("* autoMCStats 10", ""), { mass: 125 });
    expect(model.parameters.length).toBe(withStats ? 9 : 4);
    for (const fixed of [{}, { r: 0.3 }, { r: 3 }]) expectMinimumOf(model.fit({ fixed }), nllOf(withStats));
    expect(model.fit().expected().dims).toEqual(["x_bins"]);
  });

  it("finds its shapes beside it on a server, and nowhere else", async () => {
    const files = { "/a/shapes.arrow": readFileSync(path("shapes.arrow")), "/a/card.txt": SHAPE_CARD };
    files["/a/local.txt"] = SHAPE_CARD.replaceAll("shapes.arrow", pathToFileURL(path("shapes.arrow")).href);
    const server = createServer(({ url }, response) => response.end(files[url])).listen(0, "127.0.0.1");
    await once(server, "listening");
    onTestFinished(() => void server.close().closeAllConnections());
    const served = (name) => openModel(`http://127.0.0.1:${server.address().port}/a/${name}`, { mass: 125 });
    expect(String((await served("card.txt")).fit())).toBe(String((await open(SHAPE_CARD, { mass: 125 })).fit()));
    await expect(served("local.txt")).rejects.toThrow(/line 4: .* not on the card's own server/);
  });

  it("reads ROOT files", async () => {
    const file = fileURLToPath(new URL("../io/formats/files/root-histograms.root", import.meta.url));
    const counts = (await openDataArray(file, { variable: "countsD" })).hist.removeFlow();
    writeFileSync(path("in.root"), readFileSync(file));
    const model = await open("shapes * * in.root countsD\nbin a\nobservation -1\nbin a\nprocess s\nprocess 0\nrate -1");
    expect(read(model.fit().errors).r).toBeCloseTo(1 / Math.sqrt(counts.sum().item()), 6);
  });

  it.each([
    ["tilt ", "twist ", /line 12: unknown histogram "top_twistUp"/],
    ["* * shapes.arrow", "* * none.root", /line 4: .*none.root: there is no such file/],
    ["sig$MASS sig$MASS_$SYSTEMATIC", "sig$MASS", /line 5: shapes has no pattern for variations, which line 13/],
    ["sig$MASS ", "w:sig ", /line 5: .*RooWorkspace/],
    ["161", "170", /line 11: the rate of process "top" in "sr" is 170, but its histogram holds 161/],
    ["observation -1", "observation 100", /line 7: .* is 100, but data_obs holds 208/],
    ["lumi   lnN     1.1  -    1.2", "tilt shapeN - 1 -", /line 14: .* both shape and shapeN/],
    ["autoMCStats 10", "autoMCStats 10 0 2", /line 15: .*hist-mode 1/],
  ])("is refused with its line if %j becomes %j", (from, to, message) =>
    expect(
      open(
        SHAPE_CARD.replace(from, () => to),
        { mass: 125 },
      ),
    ).rejects.toThrow(message),
  );

  it("asks for a mass", () => expect(open(SHAPE_CARD)).rejects.toThrow(/line 5: .*give the option mass/));
});
