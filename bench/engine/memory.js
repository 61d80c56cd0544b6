import { equal } from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { report } from "../measure.js";
import { EXTENSIONS, link, write } from "./inputs.js";

const FILE_BYTES = 2e7;

async function peak(parent, format, gigabytes, many) {
  const folder = mkdtempSync(join(parent, "memory-"));
  const path = (k) => join(folder, `${k}.${EXTENSIONS[format]}`);
  const files = many ? Math.round((gigabytes * 1e9) / FILE_BYTES) : 1;
  const rows = await write(path(0), format, many ? FILE_BYTES : gigabytes * 1e9);
  for (let k = 1; k < files; k++) link(path(0), path(k));
  const result = JSON.parse(
    execFileSync(process.execPath, [fileURLToPath(new URL("peak.js", import.meta.url)), path("*")]),
  );
  rmSync(folder, { recursive: true });
  equal(result.rows, rows * files);
  return result;
}

export async function memory(folder, gigabytes) {
  const rows = [];
  for (const format of Object.keys(EXTENSIONS)) {
    const row = { format };
    for (const size of new Set([0.2, gigabytes])) {
      const one = await peak(folder, format, size, false);
      row[`${size} GB, one file`] = one.megabytes;
      row[`${size} GB, many`] = (await peak(folder, format, size, true)).megabytes;
      if (size === gigabytes) row["GB/s, one file"] = size / one.seconds;
    }
    rows.push(row);
  }
  report("Peak memory of histogramFiles on two threads, in MB", rows);
}
