// Every pdf beside its textbook formula.
import { type Pdf, pdf } from "xhist/fit";
import { bins, simpson, type Values } from "./oracle.js";

export interface Entry {
  readonly name: string;
  readonly model: Pdf;
  readonly params: Values;
  readonly range: [number, number];
  /** The normalized density at some parameters. */
  readonly density: (p: Values) => (x: number) => number;
}

type Formula = (x: number, p: Values) => number;
type Area = (f: (x: number) => number, p: Values) => number;

function normalized(formula: Formula, [low, high]: [number, number], area?: Area): Entry["density"] {
  return (p) => {
    const norm = area?.((x) => formula(x, p), p) ?? simpson((x) => formula(x, p), low, high);
    return (x) => formula(x, p) / norm;
  };
}

function entry(
  name: string,
  model: Pdf,
  params: Values,
  range: [number, number],
  formula: Formula,
  area?: Area,
): Entry {
  return { name, model, params, range, density: normalized(formula, range, area) };
}

const gauss: Formula = (x, { mu, sigma }) => Math.exp(-(((x - mu) / sigma) ** 2) / 2);
const exponential: Formula = (x, { slope }) => Math.exp(slope * x);
const crystalBall: Formula = (x, { mu, sigma, alpha, n }) => {
  const [z, a] = [(Math.sign(alpha) * (x - mu)) / sigma, Math.abs(alpha)];
  return z > -a ? Math.exp((-z * z) / 2) : (n / a) ** n * Math.exp((-a * a) / 2) * (n / a - a - z) ** -n;
};
/** The convolution, by the trapezoid rule, which is good to eight digits for so smooth an integrand. */
const voigt: Formula = (x, { mu, sigma, w }) => {
  let total = 0;
  for (let z = -6; z <= 6; z += 0.375) total += Math.exp((-z * z) / 2) / ((x - mu - sigma * z) ** 2 + w * w);
  return total;
};
const ball = pdf.crystalBall("mu", "sigma", "alpha", "n");
const [peak, slope] = [pdf.gauss("mu", "sigma"), pdf.exponential("slope")];

export const CATALOGUE: readonly Entry[] = [
  entry("gauss", peak, { mu: 1, sigma: 2 }, [-2, 7], gauss),
  entry("gauss with one parameter twice", pdf.gauss("a", "a"), { a: 2 }, [-2, 7], (x, { a }) =>
    gauss(x, { mu: a, sigma: a }),
  ),
  entry("falling exponential", slope, { slope: -0.7 }, [-1, 5], exponential),
  entry("rising exponential", slope, { slope: 0.4 }, [10, 15], exponential),
  entry("level exponential", slope, { slope: 0 }, [0, 5], exponential),
  entry(
    "lognormal",
    pdf.lognormal("mu", "sigma"),
    { mu: 1, sigma: 0.5 },
    [0.5, 8],
    (x, p) => gauss(Math.log(x), p) / x,
  ),
  entry(
    "weibull",
    pdf.weibull("k", "s"),
    { k: 2.2, s: 7 },
    [1, 15],
    (x, { k, s }) => x ** (k - 1) * Math.exp(-((x / s) ** k)),
  ),
  entry("gamma", pdf.gamma("k", "s"), { k: 2.5, s: 2 }, [0.5, 14], (x, { k, s }) => x ** (k - 1) * Math.exp(-x / s)),
  entry("cauchy", pdf.cauchy("c", "w"), { c: 91, w: 1.2 }, [80, 100], (x, { c, w }) => 1 / (1 + ((x - c) / w) ** 2)),
  entry("voigt", pdf.voigt("mu", "sigma", "w"), { mu: 91, sigma: 1, w: 1.2 }, [75, 105], voigt, (f) =>
    simpson(f, 75, 105, 150),
  ),
  entry(
    "double crystal ball",
    pdf.doubleCrystalBall("mu", "sigma", "a", "n", "b", 4),
    { mu: 5, sigma: 0.5, a: 0.8, n: 2, b: 1.1 },
    [0, 9],
    (x, p) => crystalBall(x, x < p.mu ? { ...p, alpha: p.a } : { ...p, alpha: -p.b, n: 4 }),
    // The rule must not straddle the places where the tails join.
    (f, { mu, sigma, a, b }) =>
      simpson(f, 0, mu - a * sigma, 200) +
      simpson(f, mu - a * sigma, mu + b * sigma, 100) +
      simpson(f, mu + b * sigma, 9, 200),
  ),
  entry("crystal ball", ball, { mu: 5, sigma: 0.5, alpha: 0.8, n: 2 }, [0, 7], crystalBall),
  entry("crystal ball with its tail above", ball, { mu: 2, sigma: 0.5, alpha: -1, n: 1 }, [0, 9], crystalBall),
  entry("chebyshev", pdf.chebyshev(["a", "b", "c"]), { a: 0.3, b: -0.2, c: 0.1 }, [2, 8], (x, { a, b, c }) => {
    const angle = Math.acos(Math.min((x - 5) / 3, 1));
    return 1 + a * Math.cos(angle) + b * Math.cos(2 * angle) + c * Math.cos(3 * angle);
  }),
  entry(
    "custom",
    pdf.custom(["m", "s"], (x, { m, s }) => 1 / Math.cosh((x - m) / s)),
    { m: 500, s: 2 },
    [490, 515],
    (x, { m, s }) => 1 / Math.cosh((x - m) / s),
  ),
  {
    name: "mix of gauss, exponential and uniform",
    model: pdf.mix([peak, slope, pdf.uniform()], ["f", 0.5]),
    params: { mu: 3, sigma: 0.3, slope: -1, f: 0.3 },
    range: [0, 6],
    density(p) {
      const [first, second] = [gauss, exponential].map((formula) => normalized(formula, [0, 6])(p));
      return (x) => p.f * first(x) + 0.5 * second(x) + (0.5 - p.f) / 6;
    },
  },
  {
    name: "mix of gauss and template",
    model: pdf.mix([peak, pdf.template(bins([4, 4, 4, 4, 4, 4]))], ["f"]),
    params: { mu: 3, sigma: 0.4, f: 0.4 },
    range: [1, 5],
    density(p) {
      const first = normalized(gauss, [1, 5])(p);
      return (x) => p.f * first(x) + (1 - p.f) / 4;
    },
  },
];
