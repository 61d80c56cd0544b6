/** Half-precision floats, given as their bits, in a type that JavaScript has. */
export function widenFloat16(bits: ArrayLike<number>): Float32Array {
  const values = new Float32Array(bits.length);
  for (let i = 0; i < bits.length; i++) {
    const [exponent, fraction] = [(bits[i] >> 10) & 31, bits[i] & 1023];
    const special = fraction === 0 ? Infinity : Number.NaN;
    const finite = exponent === 0 ? fraction / 2 ** 24 : ((1024 + fraction) * (1 << exponent)) / 2 ** 25;
    values[i] = (bits[i] & 0x8000 ? -1 : 1) * (exponent === 31 ? special : finite);
  }
  return values;
}
