// Each job is a fit by xhist, the same fit described for minuit.py, and the parameter on which they are compared.
import { DataArray, histogram } from "xhist";
import { fit, pdf, templateModel } from "xhist/fit";

const range = [0, 6];
const model = pdf.sum({ signal: pdf.gauss("mu", "sigma"), background: pdf.exponential("slope") });
const draw = (count) =>
  model.sample(count, { params: { mu: 3, sigma: 0.3, slope: -0.5, signal: 1, background: 4 }, range, seed: 1 });

/** Both sides start from the same values. */
function starts(events) {
  const values = { mu: 2.8, sigma: 0.5, slope: -1, signal: events / 2, background: events / 2 };
  return { start: Object.values(values), params: { ...values, sigma: { value: values.sigma, min: 0 } } };
}

export function binned() {
  const [steps, events] = [1000, 2000];
  const values = new DataArray(draw(steps * events).values, { dims: ["step", "event"], shape: [steps, events] });
  const h = histogram(values, { bins: 60, range, dims: ["event"] });
  const { start, params } = starts(events);
  return {
    title: "1,000 binned fits of a peak and background, 60 bins",
    parameter: "mu",
    run: () => fit(h, model, { params }),
    peer: { kind: "binned", counts: h.toArray(), edges: h.hist.edges().toArray(), start },
  };
}

export function unbinned() {
  const values = draw(1e6);
  const { start, params } = starts(values.size);
  return {
    title: "unbinned fit of 10^6 events",
    parameter: "mu",
    run: () => fit(values, model, { params, range }),
    peer: { kind: "unbinned", values: values.toArray(), range, start },
  };
}

export function templates() {
  const bins = 1000;
  const { coords } = histogram([0], { bins, range: [0, 1] });
  const each = (value) => Array.from({ length: bins }, (_, bin) => value((bin + 0.5) / bins, bin));
  const label = (values, variances) => new DataArray(values, { dims: ["x_bins"], coords, variances });
  const names = ["signal", "falling", "rising", "flat"];
  const nominal = [
    each((x) => 1 + 60 * Math.exp(-(((x - 0.5) / 0.1) ** 2) / 2)),
    each((x) => 400 * Math.exp(-3 * x)),
    each((x) => 20 + 80 * x),
    each(() => 50),
  ];
  const variances = nominal.map((values) => values.map((y) => y / 10));
  // Every systematic moves every bin of its process.
  const systematics = Array.from({ length: 200 }, (_, j) => {
    const process = j % names.length;
    const vary = (size) => each((x, bin) => nominal[process][bin] * (1 + size * Math.cos((j + 1) * x + j * j)));
    return { process, up: vary(0.03), down: vary(-0.025) };
  });
  const total = label(each((_, bin) => nominal.reduce((sum, values) => sum + values[bin], 0)));
  const events = pdf.template(total).sample(Math.round(total.sum().item()), { seed: 2 });
  const data = histogram(events, { bins, range: [0, 1] });
  const options = {
    channels: {
      all: { data, processes: Object.fromEntries(names.map((name, p) => [name, label(nominal[p], variances[p])])) },
    },
    signals: ["signal"],
    systematics: systematics.map(({ process, up, down }, j) => ({
      name: `s${j}`,
      process: names[process],
      up: label(up),
      down: label(down),
    })),
  };
  return {
    title: "template fit of 1,000 bins and 200 systematics, with its covariance",
    parameter: "signal",
    run: () => templateModel(options).fit(),
    peer: { kind: "templates", data: data.toArray(), nominal, variances, systematics },
  };
}
