// What only some formats need, and load with themselves.

export { CRC32, CRC32C, crc } from "./crc.js";
export { decompressLz4, decompressLz4Block, LZ4_RATIO } from "./lz4.js";
export { zipArchive, zipFiles, zipFolder } from "./zip.js";
export { decompressZstd, ZSTD_RATIO, zstdBounds } from "./zstd.js";
