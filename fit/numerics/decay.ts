/** Writes the integrals of e^(−yv) times 1, v and v² over v from 0 to 1. */
export function decayMoments(y: number, moments: Float64Array): void {
  if (Math.abs(y) < 0.05) {
    moments[0] = moments[1] = moments[2] = 0;
    for (let k = 1, term = 1; k < 10; term *= -y / k++) {
      for (let m = 0; m < 3; m++) moments[m] += term / (k + m);
    }
    return;
  }
  const fall = Math.expm1(-y);
  moments[0] = -fall / y;
  moments[1] = (moments[0] - 1 - fall) / y;
  moments[2] = (2 * moments[1] - 1 - fall) / y;
}
