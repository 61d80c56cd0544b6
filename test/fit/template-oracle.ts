// The template likelihood, bin by bin from its definition, with every β a parameter of its own.
import type { TemplateModelOptions } from "xhist/fit";
import { poisson, sum, type Values } from "./oracle.js";

function smoothStep(theta: number): number {
  const t = 2 * theta;
  return Math.abs(t) >= 1 ? Math.sign(t) : (15 * t - 10 * t ** 3 + 3 * t ** 5) / 8;
}

function yieldOf(options: TemplateModelOptions, p: Values, channel: string, process: string, bin: number): number {
  const y = options.channels[channel].processes[process].values[bin];
  if (y === 0) return 0;
  const additive = options.systematicType === "normal";
  const above = (varied: number): number => {
    const floored = varied > 0 ? varied : y / 1000;
    return additive ? floored - y : Math.log(floored / y);
  };
  const entries = (options.systematics ?? []).filter(
    (entry) => entry.process === process && (entry.channel ?? channel) === channel,
  );
  const shifts = entries.map(({ name, norm, up, down, symmetrize = "average" }) => {
    const [high, low] =
      norm === undefined ? [up?.values[bin] ?? y, down?.values[bin]] : [norm].flat().map((factor) => factor * y);
    const u = above(high ?? y);
    const d = low === undefined ? u : -above(low);
    const [a, h] = [(u + d) / 2, (u - d) / 2];
    if (symmetrize === "average") return p[name] * a;
    if (symmetrize === "conservative") return p[name] * (Math.abs(u) > Math.abs(d) ? u : d);
    if (symmetrize === false) return p[name] * (a + h * smoothStep(p[name]));
    return p[`${name}SymAvg`] * a + p[`${name}SymDiff`] * h * (symmetrize === "linear" ? 1 : Math.sqrt(3));
  });
  const factor = options.scale?.(p)[process] ?? (options.signals?.includes(process) ? p[process] : 1);
  return factor * (additive ? y + sum(shifts) : y * Math.exp(sum(shifts)));
}

/** One bin's expectation, and its k. Its β is the parameter `<channel>:<bin>`, or 1 without that. */
export function expectedIn(options: TemplateModelOptions, p: Values, channel: string, bin: number) {
  const processes = Object.entries(options.channels[channel].processes);
  const scaled = options.binByBin === false ? [] : processes.filter(([, h]) => (h.variances ?? h.values)[bin] > 0);
  const beta = p[`${channel}:${bin}`] ?? 1;
  const yields = processes.map(
    (entry) => yieldOf(options, p, channel, entry[0], bin) * (scaled.includes(entry) ? beta : 1),
  );
  const k = sum(scaled.map(([, h]) => h.values[bin])) ** 2 / sum(scaled.map(([, h]) => (h.variances ?? h.values)[bin]));
  return { nu: sum(yields), beta, k: k || 0 };
}

function fittedBins(options: TemplateModelOptions): [string, number, number][] {
  return Object.entries(options.channels).flatMap(([name, { data, masked }]) =>
    masked || data === undefined ? [] : Array.from(data.values, (n, bin): [string, number, number] => [name, bin, n]),
  );
}

export function templateNll(options: TemplateModelOptions, p: Values, chi2 = false): number {
  const constrained = (options.systematics ?? []).filter((entry) => entry.constrained !== false);
  const names = new Set(constrained.flatMap(({ name }) => [name, `${name}SymAvg`, `${name}SymDiff`]));
  const terms = fittedBins(options).map(([channel, bin, n]) => {
    const { nu, beta, k } = expectedIn(options, p, channel, bin);
    const constraint = options.binByBin === "normal" ? (beta - 1) ** 2 / 2 : beta - 1 - Math.log(beta);
    return (chi2 ? (n - nu) ** 2 / (2 * n) : poisson(n, nu)) + k * constraint;
  });
  return sum(terms) + sum([...names].map((name) => (p[name] ?? 0) ** 2 / 2));
}

/** The βs that give the fitted histograms, for the bins that have one. */
export function betasOf(
  options: TemplateModelOptions,
  p: Values,
  fitted: (channel: string) => ArrayLike<number>,
): Values {
  const betas = fittedBins(options).flatMap(([channel, bin]) => {
    const name = `${channel}:${bin}`;
    const [without, { nu, k }] = [
      expectedIn(options, { ...p, [name]: 0 }, channel, bin).nu,
      expectedIn(options, p, channel, bin),
    ];
    return k > 0 ? [[name, (fitted(channel)[bin] - without) / (nu - without)]] : [];
  });
  return Object.fromEntries(betas);
}
