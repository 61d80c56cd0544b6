// Draws the pictures of the docs into docs/images, or into the folder given: `npm run pictures`.
import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { axis, DataArray, efficiency, histogram, histogram2d, onWarning } from "xhist";
import { fit, pdf, templateModel } from "xhist/fit";
import { openDataset } from "xhist/io";
import { plot } from "xhist/plot";

const [folder = "docs/images"] = process.argv.slice(2);

// The manual shows ordinary work, which never warns.
onWarning(({ message }) => {
  throw new Error(message);
});

const { sst, air } = (await openDataset("examples/data/coads.nc")).dataVars;
const area = sst.coords.lat.mul(Math.PI / 180).cos();
const monthly = histogram(sst, { bins: 72, range: [-3, 33], dims: ["lat", "lon"], weights: area });
const zonal = histogram(sst, { bins: 72, range: [-3, 33], dims: ["month", "lon"] });
const zone = sst.coords.lat.map((lat) =>
  Math.abs(lat) < 23.5 ? "tropical" : Math.abs(lat) < 60 ? "temperate" : "polar",
);
const zones = (where) => histogram(zone.rename("Climate zone"), { where, dims: ["lat", "lon"] });
const july = sst.sel({ month: 7 });
const byLongitude = (where) =>
  histogram2d(sst, sst.coords.lon, {
    bins: [6, 4],
    range: [
      [0, 30],
      [20, 380],
    ],
    where,
  });
const calm = (where) =>
  histogram(sst, { bins: 12, range: [0, 30], dims: ["lat", "lon"], where }).sel({ month: [1, 7] });

// A simulated peak over two backgrounds.
const draw = (shape, n, seed) => [...shape.sample(n, { seed, range: [0, 10] }).values];
const [peak, falling, flat] = [pdf.gauss(5, 0.6), pdf.exponential(-0.25), pdf.uniform()];
const spectrum = (values, scale = 1) => {
  const mass = new DataArray(values, { name: "mass", attrs: { long_name: "Mass", units: "GeV" } });
  return histogram(mass, { bins: 25, range: [0, 10] }).mul(scale);
};
const data = spectrum([...draw(peak, 400, 1), ...draw(falling, 2000, 2), ...draw(flat, 400, 3)]);
const processes = {
  noise: spectrum(draw(flat, 4000, 4), 0.1),
  continuum: spectrum(draw(falling, 20000, 5), 0.1),
  signal: spectrum(draw(peak, 4000, 6), 0.1),
};
const shapes = pdf.sum({ signal: pdf.gauss("mu", "sigma"), background: pdf.exponential("slope") });
const templates = templateModel({
  channels: { "signal region": { data, processes } },
  signals: ["signal"],
  systematicType: "additive",
  systematics: [
    { name: "luminosity", process: ["signal", "continuum"], norm: 1.03 },
    { name: "noise rate", process: "noise", norm: 1.3 },
    { name: "continuum slope", process: "continuum", up: spectrum(draw(pdf.exponential(-0.22), 20000, 5), 0.1) },
    { name: "resolution", process: "signal", up: spectrum(draw(pdf.gauss(5, 0.7), 4000, 6), 0.1) },
  ],
}).fit();

const pictures = {
  "sea-temperature": [monthly, { title: "Sea surface temperature by month" }],
  "median-map": [
    histogram(sst, { bins: 72, range: [-3, 33], dims: ["month"] }).hist.median(),
    { title: "Median sea surface temperature of each cell" },
  ],
  band: [{ median: zonal.hist.median(), "central 90%": zonal.hist.interval(0.9) }],
  quantiles: [monthly.hist.quantile([0.1, 0.5, 0.9]), { theme: "dark" }],
  steps: [histogram(july, { bins: axis.regular(28, 0, 28), flow: true })],
  bars: [{ January: zones(sst.sel({ month: 1 }).isnull().not()), July: zones(july.isnull().not()) }],
  heatmap: [histogram2d(sst, air, { bins: 60 }), { log: true }],
  overlay: [
    monthly
      .sel({ month: [1, 7] })
      .hist.rebin(2)
      .hist.normalize(),
  ],
  facets: [monthly.hist.rebin(2), { facet: "month" }],
  stack: [
    { data, ...processes },
    { stack: Object.keys(processes), ratio: true },
  ],
  efficiency: [
    efficiency(calm(sst.sub(air).gt(1)), calm(air.isnull().not())),
    { title: "Share of cells where the sea is over 1 °C warmer than the air" },
  ],
  "efficiency-map": [efficiency(byLongitude(sst.sub(air).gt(1)), byLongitude(air.isnull().not()))],
  "shape-fit": [fit(data, shapes, { params: { mu: 5, sigma: 1 } })],
  "template-fit": [templates],
  pulls: [templates, { view: "pulls" }],
  impacts: [templates, { view: "impacts" }],
};

await mkdir(folder, { recursive: true });
for (const [name, [subject, options]] of Object.entries(pictures)) {
  await writeFile(join(folder, `${name}.svg`), await plot(subject, options));
}
