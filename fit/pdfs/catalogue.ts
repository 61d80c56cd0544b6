import { type DataArray, XhistError } from "../../core.js";
import { checkLimit, entriesOf, list, mustBe, probability, show } from "../../src/base/index.js";
import { CAUCHY } from "./families/cauchy.js";
import { chebyshevShape } from "./families/chebyshev.js";
import { CRYSTAL_BALL } from "./families/crystal-ball.js";
import { customShape, type Density } from "./families/custom.js";
import { DOUBLE_CRYSTAL_BALL } from "./families/double-crystal-ball.js";
import { EXPONENTIAL } from "./families/exponential.js";
import { GAMMA } from "./families/gamma.js";
import { GAUSS, LOGNORMAL } from "./families/normal.js";
import { piecewiseShape } from "./families/piecewise.js";
import { VOIGT } from "./families/voigt.js";
import { WEIBULL } from "./families/weibull.js";
import { type Argument, along, type Factor, type Term } from "./formula.js";
import { checkArgument, MAX_PDF_PARAMETERS, Pdf } from "./pdf.js";
import type { Shape } from "./shape.js";

const MAX_TERMS = 1000;
const MAX_VARIABLES = 12;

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
  return new Pdf([{ shapes: [{ shape, args }], factors: [], component: shape.kind }], false);
}

function checkComponent(owner: string, component: unknown): Pdf {
  if (!(component instanceof Pdf)) throw mustBe(`each component of ${owner}`, "a pdf", component);
  if (!component.extended) return component;
  throw new XhistError(
    "INVALID_ARGUMENT",
    `a component of ${owner} cannot have yields of its own; join its parts with pdf.mix`,
  );
}

function checkTerms(count: number): void {
  checkLimit(count, MAX_TERMS, "shapes in one pdf", "use fewer");
}

function weighted(parts: readonly (readonly [string, Factor, Pdf])[], extended: boolean): Pdf {
  checkTerms(parts.reduce((sum, [, , { formula }]) => sum + formula.terms.length, 0));
  const { variables } = parts[0][2];
  const terms = parts.flatMap(([component, factor, { formula }]) => {
    const [own, first] = [formula.variables, variables].map((names) => (names ? list(names.toSorted()) : "no product"));
    if (own !== first) {
      throw new XhistError(
        "MISMATCH",
        `all the components of a pdf must have the same variables, but one is of ${first} and another of ${own}; make each a pdf.product of them`,
      );
    }
    const { terms } = variables ? along(formula, variables) : formula;
    return terms.map((term) => ({ ...term, component, factors: [factor, ...term.factors] }));
  });
  return new Pdf(terms, extended, variables);
}

/** A product of mixtures is multiplied out. */
function product(factors: Readonly<Record<string, Pdf>>): Pdf {
  const entries = entriesOf("the argument of pdf.product", factors);
  if (entries.length === 0) throw mustBe("the number of variables of pdf.product", "1 or more", 0);
  checkLimit(entries.length, MAX_VARIABLES, "variables in pdf.product", "use fewer");
  let terms: Term[] = [{ shapes: [], factors: [], component: "product" }];
  for (const [name, factor] of entries) {
    const { formula } = checkComponent("pdf.product", factor);
    if (formula.variables) throw mustBe(`${show(name)} of pdf.product`, "a pdf of one variable", "a product");
    checkTerms(terms.length * formula.terms.length);
    terms = terms.flatMap((term) =>
      formula.terms.map((own) => ({
        ...term,
        shapes: [...term.shapes, ...own.shapes],
        factors: [...term.factors, ...own.factors],
      })),
    );
  }
  return new Pdf(
    terms,
    false,
    entries.map(([name]) => name),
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
  const parts = components.map((component) => checkComponent("pdf.mix", component));
  const kinds = parts.map(({ variables, formula: { terms } }) =>
    variables ? "product" : terms.length > 1 ? "mix" : terms[0].shapes[0].shape.kind,
  );
  return weighted(
    parts.map((own, k) => {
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
  /** A Gaussian core with a tail on each side: of power `nLow` from `alphaLow` sigmas below it, and likewise above. */
  doubleCrystalBall: (
    mu: Argument,
    sigma: Argument,
    alphaLow: Argument,
    nLow: Argument,
    alphaHigh: Argument,
    nHigh: Argument,
  ): Pdf => single(DOUBLE_CRYSTAL_BALL, mu, sigma, alphaLow, nLow, alphaHigh, nHigh),
  /** A Cauchy line of `halfWidth`, smeared by a Gaussian of `sigma`. */
  voigt: (mu: Argument, sigma: Argument, halfWidth: Argument): Pdf => single(VOIGT, mu, sigma, halfWidth),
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
  /**
   * Independent variables, each with its own pdf, for a histogram or a Dataset of them.
   *
   * @example
   * pdf.product({ mass: pdf.gauss("mu", "sigma"), time: pdf.exponential("slope") });
   */
  product,
  /** Components that each have a yield, a parameter named by its key. This makes a fit extended. */
  sum(components: Readonly<Record<string, Pdf>>): Pdf {
    const entries = entriesOf("the argument of pdf.sum", components);
    if (entries.length === 0) throw mustBe("the number of components of pdf.sum", "1 or more", 0);
    return weighted(
      entries.map(([name, component]) => [name, { args: [name], rest: false }, checkComponent("pdf.sum", component)]),
      true,
    );
  },
} as const;
