const TERMS = 40;
const SCALE = Math.sqrt(TERMS / Math.SQRT2);
const ROOT_PI = Math.sqrt(Math.PI);
/** Beyond this |z|², the asymptotic series reaches full precision. */
const FAR = 49;

/** The Fourier coefficients of Weideman's rational approximation, the highest first. */
const COEFFICIENTS: Float64Array = new Float64Array(TERMS).map((_, k) => {
  let sum = 0;
  for (let j = 1 - 2 * TERMS; j < 2 * TERMS; j++) {
    const angle = (j * Math.PI) / (2 * TERMS);
    const t = SCALE * Math.tan(angle / 2);
    sum += Math.exp(-t * t) * (SCALE * SCALE + t * t) * Math.cos((TERMS - k) * angle);
  }
  return sum / (4 * TERMS);
});

function near(x: number, y: number, order: number, re: Float64Array, im: Float64Array): void {
  const size = (SCALE + y) ** 2 + x * x;
  // q = 1/(SCALE − iz), and the polynomial is in (SCALE + iz)·q.
  const qRe = (SCALE + y) / size;
  const qIm = x / size;
  const tRe = (SCALE - y) * qRe - x * qIm;
  const tIm = (SCALE - y) * qIm + x * qRe;
  let pRe = 0;
  let pIm = 0;
  for (let k = 0; k < TERMS; k++) {
    const next = pRe * tRe - pIm * tIm + COEFFICIENTS[k];
    pIm = pRe * tIm + pIm * tRe;
    pRe = next;
  }
  const sRe = 2 * (pRe * qRe - pIm * qIm) + 1 / ROOT_PI;
  const sIm = 2 * (pRe * qIm + pIm * qRe);
  re[0] = y === 0 ? Math.exp(-x * x) : sRe * qRe - sIm * qIm;
  im[0] = sRe * qIm + sIm * qRe;
  for (let n = 0; n < order; n++) {
    re[n + 1] = -2 * (x * re[n] - y * im[n]) - (n > 0 ? 2 * n * re[n - 1] : 0);
    im[n + 1] = -2 * (x * im[n] + y * re[n]) - (n > 0 ? 2 * n * im[n - 1] : -2 / ROOT_PI);
  }
}

/** Each derivative has a series of its own, since the recurrence would lose its digits here. */
function far(x: number, y: number, order: number, re: Float64Array, im: Float64Array): void {
  const uRe = x / (x * x + y * y);
  const uIm = -y / (x * x + y * y);
  const vRe = uRe * uRe - uIm * uIm;
  const vIm = 2 * uRe * uIm;
  const shrink = uRe * uRe + uIm * uIm;
  let tRe = -uIm / ROOT_PI;
  let tIm = uRe / ROOT_PI;
  for (let n = 0; n <= order; n++) re[n] = im[n] = 0;
  for (let power = 1, size = 1; size > 1e-20 && power < 2 * FAR; size *= (power / 2) * shrink, power += 2) {
    for (let n = 0, dRe = tRe, dIm = tIm; n <= order; n++) {
      re[n] += dRe;
      im[n] += dIm;
      const next = -(power + n) * (dRe * uRe - dIm * uIm);
      dIm = -(power + n) * (dRe * uIm + dIm * uRe);
      dRe = next;
    }
    const next = (power / 2) * (tRe * vRe - tIm * vIm);
    tIm = (power / 2) * (tRe * vIm + tIm * vRe);
    tRe = next;
  }
  // The series lacks the Gaussian, which is all that there is on the real axis.
  if (y < 1e-6) re[0] += Math.exp(-x * x);
}

/** Writes w(z) = exp(−z²)·erfc(−iz) at z = x + iy, y ≥ 0, and its derivatives up to `order`. */
export function faddeeva(x: number, y: number, order: number, re: Float64Array, im: Float64Array): void {
  if (x * x + y * y < FAR) near(x, y, order, re, im);
  else far(x, y, order, re, im);
}
