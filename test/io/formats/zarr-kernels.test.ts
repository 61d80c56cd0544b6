import { mkdirSync, writeFileSync } from "node:fs";
import Blosc from "numcodecs/blosc";
import LZ4 from "numcodecs/lz4";
import Zstd from "numcodecs/zstd";
import { afterEach, expect, test, vi } from "vitest";
import { XhistError } from "xhist";
import { openDataArray } from "xhist/io";
import { generator } from "../../fuzz/mutate.js";
import { scratch } from "../fixtures.js";
import { firstDifference, onBothPaths } from "./both-paths.js";

const file = scratch();
afterEach(() => vi.restoreAllMocks());

/** Stretches of noise from alphabets of any size, runs, and copies from near and far. */
function compressible(length, random) {
  const bytes = new Uint8Array(length);
  const [longest, alphabet] = [2 ** (2 + random(15)), 2 ** (1 + random(8))];
  for (let at = 0; at < length; ) {
    const [kind, back] = [random(4), 1 + random(Math.min(at, 2 ** random(18)))];
    for (const end = Math.min(length, at + 1 + random(longest)); at < end; at++)
      bytes[at] =
        kind < 2 && back <= at ? bytes[at - back] : kind === 2 ? random(alphabet) : random(1 + random(alphabet));
  }
  return bytes;
}

async function read(chunks, length, compressor, more = {}) {
  const shape = [chunks.length * length];
  const array = {
    zarr_format: 2,
    shape,
    chunks: [length],
    dtype: "|u1",
    order: "C",
    fill_value: 0,
    compressor,
    ...more,
  };
  mkdirSync(file("a.zarr"), { recursive: true });
  writeFileSync(file("a.zarr/.zarray"), JSON.stringify(array));
  for (const [k, chunk] of chunks.entries()) writeFileSync(file(`a.zarr/${k}`), chunk);
  return (await openDataArray(file("a.zarr"))).values;
}

const CODECS = [
  ["zstd", Zstd, (random) => ({ level: 1 + random(19) })],
  ["lz4", LZ4, () => ({})],
  [
    "blosc",
    Blosc,
    (random) => ({ cname: ["lz4", "lz4hc", "zstd"][random(3)], shuffle: random(2), blocksize: 1000 * random(9) }),
  ],
];

onBothPaths((path) => {
  test.each(CODECS)("%s gives back what its library packed", async (id, Codec, settings) => {
    const library = vi.spyOn(Codec.prototype, "decode");
    for (let seed = 1; seed <= 60; seed++) {
      const random = generator(seed);
      const length = 1 + random(2 ** (4 + random(16)));
      const plain = compressible(2 * length, random);
      const codec = Codec.fromConfig({ id, ...settings(random) });
      const chunks = [await codec.encode(plain.subarray(0, length)), await codec.encode(plain.subarray(length))];
      library.mockClear();
      expect(firstDifference(await read(chunks, length, { id }), plain), `seed ${seed}`).toBe(-1);
      // The library takes over where a kernel fails, and would hide that. It also gets what Blosc merely stores.
      const stored = id === "blosc" && chunks.some((chunk) => chunk[2] & 2);
      if (path === "simd" && !stored) expect(library, `seed ${seed}`).not.toHaveBeenCalled();
    }
  });

  test.each(CODECS)("damaged %s gives values or an XhistError", async (id, Codec, settings) => {
    for (let seed = 1; seed <= 150; seed++) {
      const random = generator(seed);
      const chunk = await Codec.fromConfig({ id, ...settings(random) }).encode(compressible(3000, random));
      chunk[random(1 + random(chunk.length))] ^= 1 << random(8);
      const error = await read([chunk], 3000, { id }).then(
        () => undefined,
        (thrown) => thrown,
      );
      if (error === undefined) continue;
      expect(error, `seed ${seed}`).toBeInstanceOf(XhistError);
    }
  });

  test.each([1, 2, 3, 4, 8, 16])("elements of %i bytes are unshuffled", async (width) => {
    for (const count of [1, 17, 40_001]) {
      const plain = compressible(count * width, generator(count));
      const shuffled = plain.map((_, i) => plain[(i % count) * width + Math.floor(i / count)]);
      const filters = [{ id: "shuffle", elementsize: width }];
      expect(firstDifference(await read([shuffled], plain.length, null, { filters }), plain)).toBe(-1);
    }
  });
});
