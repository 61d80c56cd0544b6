/** The polynomials, with their bits reversed. */
export const [CRC32, CRC32C] = [0xedb88320, 0x82f63b78];

const tables: Map<number, Int32Array> = new Map();

/** The checksum, as an unsigned integer. */
export function crc(bytes: Uint8Array, polynomial: number): number {
  const table =
    tables.get(polynomial) ??
    Int32Array.from({ length: 256 }, (_, value) => {
      for (let bit = 0; bit < 8; bit++) value = value & 1 ? (value >>> 1) ^ polynomial : value >>> 1;
      return value;
    });
  tables.set(polynomial, table);
  let sum = -1;
  for (let i = 0; i < bytes.length; i++) sum = table[(sum ^ bytes[i]) & 255] ^ (sum >>> 8);
  return ~sum >>> 0;
}
