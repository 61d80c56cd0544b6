import { NORMAL_PEAK } from "../../../src/base/index.js";
import { decayMoments } from "../../numerics/decay.js";
import { Jet } from "../../numerics/jet.js";
import { binByBin, type Curve, fromLogDerivatives, type Setting, type Shape, store } from "../shape.js";
import { NORMAL_QUARTILES, NormalBins } from "./normal.js";

// With z = ±(x − mu)/sigma and a = |alpha|, the density is exp(−z²/2) above −a, and below it exp(−a²/2)·u^−n,
// where u = 1 − a(a + z)/n.

const core: NormalBins = new NormalBins();
const moments: Float64Array = new Float64Array(3);

function densityOf([mu, sigma, alpha, n]: readonly number[], derive: boolean): Curve["density"] {
  const side = Math.sign(alpha);
  const a = Math.abs(alpha);
  const zMu = -side / sigma;
  return (x, count, block) => {
    const { logScale, rows } = block;
    rows[0].fill(1, 0, count);
    for (let i = 0; i < count; i++) {
      const z = (side * (x[i] - mu)) / sigma;
      const inTail = z < -a;
      const rise = inTail ? (-a * (a + z)) / n : 0;
      const logU = inTail ? Math.log1p(rise) : 0;
      logScale[i] = inTail ? (-a * a) / 2 - n * logU : (-z * z) / 2;
      if (!derive) continue;
      const inverse = inTail ? 1 / (1 + rise) : 0;
      const bend = (inverse * inverse) / n;
      const reach = -2 * a - z;
      const dZ = inTail ? a * inverse : -z;
      const dZZ = inTail ? a * a * bend : -1;
      const dZAlpha = side * (inverse - a * reach * bend);
      const dZN = a * rise * bend;
      const zSigma = -z / sigma;
      rows[1][i] = dZ * zMu;
      rows[2][i] = dZ * zSigma;
      rows[3][i] = inTail ? -side * (a + reach * inverse) : 0;
      rows[4][i] = rise * inverse - logU;
      rows[5][i] = dZZ * zMu * zMu;
      rows[6][i] = (dZZ * zSigma - dZ / sigma) * zMu;
      rows[7][i] = (dZZ * zSigma - (2 * dZ) / sigma) * zSigma;
      rows[8][i] = dZAlpha * zMu;
      rows[9][i] = dZAlpha * zSigma;
      rows[10][i] = inTail ? 2 * inverse - 1 + reach * reach * bend : 0;
      rows[11][i] = dZN * zMu;
      rows[12][i] = dZN * zSigma;
      rows[13][i] = -side * reach * rise * bend;
      rows[14][i] = rise * rise * bend;
    }
    if (derive) fromLogDerivatives(block, 4, count);
  };
}

function integralsOf(args: readonly number[], derive: boolean): Curve["integrals"] {
  const size = derive ? 4 : 0;
  const [mu, sigma, alpha, n] = args.map((value, k) => Jet.of(size, value, k));
  const side = Math.sign(alpha.value);
  const a = alpha.linear(side);
  const junction = a.linear(-1);
  const steepness = n.linear(1, -1);
  const aOverN = a.div(n);
  const logTailFactor = a.mul(a).linear(-0.5).add(aOverN.log(), -1);
  const standardise = (x: number): Jet =>
    Number.isFinite(x) ? mu.linear(-side, side * x).div(sigma) : new Jet(0, [side * x]);
  const logU = (z: Jet): Jet => aOverN.mul(junction.add(z, -1)).log(1);
  const normalEnd = (z: Jet, density: number): Jet =>
    density === 0 ? Jet.of(size, 0) : z.apply(0, density, -z.value * density);

  /** The integral of exp(−steepness·t) over t from 0 to ln u at `far` less `logNear`. */
  const decay = (logNear: Jet, far: Jet): Jet => {
    if (far.value === -Infinity) return Jet.of(size, steepness.value > 0 ? 1 : Number.NaN).div(steepness);
    const span = logU(far).add(logNear, -1);
    const exponent = steepness.mul(span);
    decayMoments(exponent.value, moments);
    return span.mul(exponent.apply(moments[0], -moments[1], moments[2]));
  };

  return binByBin((low, high, block, i) => {
    const [from, to] = (side > 0 ? [low, high] : [high, low]).map(standardise);
    let mass = Jet.of(size, 0);
    let logScale: number | undefined;
    if (to.value > junction.value) {
      const start = from.value > junction.value ? from : junction;
      core.z[0] = start.value;
      core.z[1] = to.value;
      core.measure(1);
      mass = normalEnd(to, core.atHigh[0])
        .add(normalEnd(start, core.atLow[0]), -1)
        .linear(1 / NORMAL_PEAK, core.mass[0] / NORMAL_PEAK);
      logScale = core.logScale[0];
    }
    if (from.value < junction.value) {
      const logNear = logU(to.value < junction.value ? to : junction);
      const logHeight = logTailFactor.add(steepness.mul(logNear), -1);
      logScale ??= logHeight.value;
      mass = mass.add(logHeight.linear(1, -logScale).exp().mul(decay(logNear, from)));
    }
    store(mass.mul(sigma).terms, logScale ?? 0, block, i);
  });
}

export const CRYSTAL_BALL: Shape = {
  kind: "crystalBall",
  argumentNames: ["mu", "sigma", "alpha", "n"],
  positive: [1, 3],
  form: "peak",
  guess: ({ mean, quartiles: [low, median, high] }) => [
    median,
    (high - low) / NORMAL_QUARTILES,
    mean > median ? -1.2 : 1.2,
    4,
  ],
  curve: (args: readonly number[], { derive }: Setting): Curve => ({
    density: densityOf(args, derive),
    integrals: integralsOf(args, derive),
  }),
};
