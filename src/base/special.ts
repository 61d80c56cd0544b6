// Special functions. Likelihoods need them in their inner loops, and to full relative precision far out in the tails.

/** The standard normal density at 0. */
export const NORMAL_PEAK = 1 / Math.sqrt(2 * Math.PI);

const NODES_PER_UNIT = 8;
const TABLE_END = 12;
const TERMS = 12;

function millsFraction(z: number): number {
  let tail = z;
  for (let k = 14; k > 0; k--) tail = z + k / tail;
  return 1 / tail;
}

/** Taylor series of the Mills ratio at each node, from M′ = zM − 1. That equation is stable from right to left. */
function millsTable(): Float64Array {
  const table = new Float64Array((TABLE_END * NODES_PER_UNIT + 1) * TERMS);
  let value = millsFraction(TABLE_END);
  for (let node = TABLE_END * NODES_PER_UNIT; node >= 0; node--) {
    const z = node / NODES_PER_UNIT;
    const series = [value, z * value - 1];
    for (let n = 1; n < 2 * TERMS; n++) series.push((z * series[n] + series[n - 1]) / (n + 1));
    table.set(series.slice(0, TERMS), node * TERMS);
    value = series.reduceRight((sum, term) => term - sum / NODES_PER_UNIT);
  }
  return table;
}

const MILLS: Float64Array = /* @__PURE__ */ millsTable();

/** The normal tail beyond z ≥ 0, divided by the density at z. It never underflows. */
export function millsRatio(z: number): number {
  if (!(z < TABLE_END)) return millsFraction(z);
  const node = (z * NODES_PER_UNIT + 0.5) | 0;
  const offset = z - node / NODES_PER_UNIT;
  let sum = 0;
  for (let k = (node + 1) * TERMS - 1; k >= node * TERMS; k--) sum = sum * offset + MILLS[k];
  return sum;
}

/** The logarithm of the probability that a standard normal value exceeds z. */
export function logNormalTail(z: number): number {
  const far = Math.log(NORMAL_PEAK * millsRatio(Math.abs(z))) - (z * z) / 2;
  return z >= 0 ? far : Math.log1p(-Math.exp(far));
}

/** ln Γ(x) for x > 0, by Stirling's series. */
export function logGamma(x: number): number {
  let product = 1;
  let z = x;
  for (; z < 15; z++) product *= z;
  const r = 1 / (z * z);
  const series = (1 / 12 - r * (1 / 360 - r * (1 / 1260 - r * (1 / 1680 - r / 1188)))) / z;
  return (z - 0.5) * Math.log(z) - z + series - Math.log(NORMAL_PEAK * product);
}

/** The probability of a χ² above `chi2` with a whole number of degrees of freedom. */
export function chiSquareTail(chi2: number, ndf: number): number {
  if (!(ndf > 0 && Number.isFinite(chi2))) return Number.NaN;
  if (chi2 <= 0) return 1;
  const x = chi2 / 2;
  const half = ndf / 2;
  // Q(a + 1, x) − Q(a, x) is a Poisson term: sum those on whichever side of ndf they fall away.
  let term = Math.exp(half * Math.log(x) - x - logGamma(half + 1));
  let sum = 0;
  if (x < half) {
    for (let a = half + 1; term > 1e-17 * sum; a++) {
      sum += term;
      term *= x / a;
    }
    return 1 - sum;
  }
  for (let a = half; a >= 1 && term > 1e-17 * sum; a--) {
    term *= a / x;
    sum += term;
  }
  return ndf % 2 === 0 ? sum : sum + 2 * Math.exp(logNormalTail(Math.sqrt(chi2)));
}
