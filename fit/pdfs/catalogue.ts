import { type DataArray, XhistError } from "../../core.js";
import { checkLimit, entriesOf, mustBe, probability } from "../../src/base/index.js";
import { CAUCHY } from "./cauchy.js";
import { chebyshevShape } from "./chebyshev.js";
import { CRYSTAL_BALL } from "./crystal-ball.js";
import { customShape, type Density } from "./custom.js";
import { EXPONENTIAL } from "./exponential.js";
import { GAMMA } from "./gamma.js";
import type { Argument, Factor, Term } from "./mixture.js";
import { GAUSS, LOGNORMAL } from "./normal.js";
import { checkArgument, MAX_PDF_PARAMETERS, Pdf } from "./pdf.js";
import { piecewiseShape } from "./piecewise.js";
import type { Shape } from "./shape.js";
import { WEIBULL } from "./weibull.js";

const MAX_TERMS = 1000;

function checkKind(what: string, arg: unknown): void {
  if (typeof arg === "string" ? arg === "" : !Number.isFinite(arg)) {
    throw mustBe(what, "a parameter's name or a finite number", arg);
  }
}

function checkList(what: string, items: unknown): void {
  if (!Array.isArray(items)) throw mustBe(what, "an array", items);
  checkLimit(items.length, MAX_PDF_PARAMETERS, what, "use fewer");
}

function single(shape: Shape, ...args: Argument[]): Pdf {
  args.forEach((arg, k) => {
    checkKind(`${shape.argumentNames[k]} of pdf.${shape.kind}`, arg);
    if (typeof arg === "number") checkArgument(shape, k, arg, arg);
  });
  return new Pdf([{ shape, args, factors: [], component: shape.kind }], false);
}

function termsOf(owner: string, component: unknown): readonly Term[] {
  if (!(component instanceof Pdf)) throw mustBe(`each component of ${owner}`, "a pdf", component);
  if (!component.extended) return component.formula.terms;
  throw new XhistError(
    "INVALID_ARGUMENT",
    `a component of ${owner} cannot have yields of its own; join its parts with pdf.mix`,
  );
}

function weighted(parts: readonly (readonly [string, Factor, readonly Term[]])[], extended: boolean): Pdf {
  checkLimit(
    parts.reduce((sum, [, , terms]) => sum + terms.length, 0),
    MAX_TERMS,
    "shapes in one pdf",
    "use fewer",
  );
  return new Pdf(
    parts.flatMap(([component, factor, terms]) =>
      terms.map((term) => ({ ...term, component, factors: [factor, ...term.factors] })),
    ),
    extended,
  );
}

function mix(components: readonly Pdf[], fractions: readonly Argument[]): Pdf {
  checkList("components of pdf.mix", components);
  checkList("fractions of pdf.mix", fractions);
  if (fractions.length !== components.length - 1) {
    throw new XhistError(
      "MISMATCH",
      `pdf.mix takes a fraction for each component but the last; it has ${components.length} components and ${fractions.length} fractions`,
    );
  }
  for (const fraction of fractions) checkKind("each fraction of pdf.mix", fraction);
  const fixed = fractions.map((fraction) =>
    typeof fraction === "number" ? probability("each fraction of pdf.mix", fraction) : 0,
  );
  probability(
    "the sum of the fractions of pdf.mix",
    Number(fixed.reduce((sum, fraction) => sum + fraction, 0).toFixed(12)),
  );
  const terms = components.map((component) => termsOf("pdf.mix", component));
  const kinds = terms.map((own) => (own.length > 1 ? "mix" : own[0].shape.kind));
  return weighted(
    terms.map((own, k) => {
      const name = kinds.indexOf(kinds[k]) === kinds.lastIndexOf(kinds[k]) ? kinds[k] : `${kinds[k]}_${k + 1}`;
      return [
        name,
        k < fractions.length ? { args: [fractions[k]], rest: false } : { args: [...fractions], rest: true },
        own,
      ];
    }),
    false,
  );
}

/**
 * The pdfs. Each argument is a parameter's name or a fixed number.
 *
 * @example
 * pdf.sum({ signal: pdf.gauss("mu", "sigma"), background: pdf.exponential("slope") });
 */
export const pdf = {
  /** The normal distribution. */
  gauss: (mu: Argument, sigma: Argument): Pdf => single(GAUSS, mu, sigma),
  /** Proportional to e^(slope·x). Without a range it runs from 0 upwards. */
  exponential: (slope: Argument): Pdf => single(EXPONENTIAL, slope),
  /** Constant over the range, which must be finite. */
  uniform: (): Pdf => single(chebyshevShape(0)),
  /** The distribution of x when ln x is normal with `mu` and `sigma`. */
  lognormal: (mu: Argument, sigma: Argument): Pdf => single(LOGNORMAL, mu, sigma),
  /** Proportional to x^(shape − 1)·exp(−(x/scale)^shape), above 0. */
  weibull: (shape: Argument, scale: Argument): Pdf => single(WEIBULL, shape, scale),
  /** Proportional to x^(shape − 1)·exp(−x/scale), above 0. */
  gamma: (shape: Argument, scale: Argument): Pdf => single(GAMMA, shape, scale),
  /** The Cauchy, Lorentz or Breit-Wigner distribution; `halfWidth` is at half the maximum. */
  cauchy: (centre: Argument, halfWidth: Argument): Pdf => single(CAUCHY, centre, halfWidth),
  /** A Gaussian core with a tail of power `n` from `alpha` sigmas below it, or above it if `alpha` is negative. */
  crystalBall: (mu: Argument, sigma: Argument, alpha: Argument, n: Argument): Pdf =>
    single(CRYSTAL_BALL, mu, sigma, alpha, n),
  /** Proportional to 1 + c₁T₁ + c₂T₂ + …, with the range, which must be finite, mapped onto [−1, 1]. */
  chebyshev(coefficients: readonly Argument[]): Pdf {
    checkList("coefficients of pdf.chebyshev", coefficients);
    return single(chebyshevShape(coefficients.length), ...coefficients);
  },
  /** The shape of a histogram of one variable, constant within each bin. */
  template: (histogram: DataArray): Pdf => single(piecewiseShape(histogram)),
  /**
   * Any function of x and the parameters named. It is normalized for you.
   *
   * @example
   * pdf.custom(["tau"], (x, { tau }) => x * Math.exp(-x / tau));
   */
  custom(names: readonly string[], density: Density): Pdf {
    checkList("names of pdf.custom", names);
    if (names.some((name, k) => typeof name !== "string" || names.indexOf(name) < k)) {
      throw mustBe("the names of pdf.custom", "distinct strings", names);
    }
    if (typeof density !== "function") throw mustBe("the density of pdf.custom", "a function of x and params", density);
    return single(customShape([...names], density), ...names);
  },
  /** Components in the given fractions of the range's probability. The last takes what is left. */
  mix,
  /** Components that each have a yield, a parameter named by its key. This makes a fit extended. */
  sum(components: Readonly<Record<string, Pdf>>): Pdf {
    const entries = entriesOf("the argument of pdf.sum", components);
    if (entries.length === 0) throw mustBe("the number of components of pdf.sum", "1 or more", 0);
    return weighted(
      entries.map(([name, component]) => [name, { args: [name], rest: false }, termsOf("pdf.sum", component)]),
      true,
    );
  },
} as const;
