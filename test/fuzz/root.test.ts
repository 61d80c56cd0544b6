import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { openDataset, openReader } from "xhist/io";
import { fuzz, TIMEOUT } from "./mutate.js";

const stored = (name) =>
  new Uint8Array(readFileSync(new URL(`../io/formats/files/root-${name}.root`, import.meta.url)));

async function readTree(bytes, group) {
  const reader = await openReader(bytes, { group });
  for (const name of Object.keys({ ...reader.variables, ...reader.lists })) await reader.read([name]);
}

test.each([
  [
    "histograms",
    "histograms",
    (bytes) => Promise.all(["/", "profile2d", "run/inner"].map((group) => openReader(bytes, { group }))),
  ],
  ["codecs", "codecs", (bytes) => openDataset(bytes, { variables: ["zlib", "lzma", "lz4", "zstd"] })],
  ["a tree", "plain-tree", readTree],
])("ROOT: %s", { timeout: TIMEOUT }, async (_, name, parse) => {
  const { accepted, refused } = await fuzz([stored(name)], parse, { strict: true });
  expect(Math.min(accepted, refused)).toBeGreaterThan(0);
});
