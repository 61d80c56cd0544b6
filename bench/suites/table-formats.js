import { mkdtemp, readFile, rm, stat, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { asyncBufferFromFile, parquetRead } from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { parquetWriteFile } from "hyparquet-writer";
import { inferSchema, initParser } from "udsv";
import { DataArray, Dataset } from "xhist";
import { openDataArray, openDataset, save } from "xhist/io";
import { race, report } from "../measure.js";

const ROUNDS = { rounds: 5 };
const folder = await mkdtemp(join(tmpdir(), "xhist-bench-"));
const count = (length, value) => Array.from({ length }, (_, i) => value(i));
const noise = (Typed, length) => new Typed(length).map((_, i) => 20 * Math.sin(i));

async function arrow() {
  const arrays = {
    "float32 (time, lat, lon)": new DataArray(noise(Float32Array, 1e7), {
      dims: ["time", "lat", "lon"],
      shape: [100, 250, 400],
      coords: {
        time: count(100, (i) => new Date(864e5 * i)),
        lat: count(250, (i) => i / 2),
        lon: count(400, (i) => i / 4),
      },
    }),
    "float64 (row)": new DataArray(noise(Float64Array, 1e7), { dims: ["row"] }),
    "float64 (x, name)": new DataArray(noise(Float64Array, 1e7), {
      dims: ["x", "name"],
      shape: [100_000, 100],
      coords: { x: count(100_000, (i) => i / 8), name: count(100, (i) => `station ${i}`) },
    }),
  };
  const rows = [];
  const [ours, plain] = [join(folder, "array.arrow"), join(folder, "bytes")];
  for (const [name, array] of Object.entries(arrays)) {
    for (const layout of ["table", "tensor"]) {
      await save(array, ours, { layout });
      if (!(await openDataArray(ours)).equals(array)) throw new Error(`${name} changed in the ${layout} layout`);
      const bytes = await readFile(ours);
      const writing = await race(
        {
          save: () => save(array, ours, { layout }),
          write: () => writeFile(plain, bytes),
        },
        ROUNDS,
      );
      const reading = await race({ open: () => openDataArray(ours), read: () => readFile(ours) }, ROUNDS);
      rows.push({
        array: name,
        layout,
        MB: bytes.length / 1e6,
        "save, ms": writing.save,
        "× writeFile": writing.save / writing.write,
        "openDataArray, ms": reading.open,
        "× readFile": reading.open / reading.read,
      });
    }
  }
  report("Arrow, 10^7 cells", rows);
}

function events(rows) {
  const along = (values, dtype) => new DataArray(values, { dims: ["row"], dtype });
  return {
    x: along(noise(Float64Array, rows)),
    y: along(noise(Float64Array, rows).map((value) => Math.round(100 * value) / 100)),
    n: along(new Int32Array(rows).map((_, i) => (i * 7919) % 1000)),
    tag: along(count(rows, (i) => `tag ${i % 50}`)),
    time: along(
      new Float64Array(rows).map((_, i) => 1.6e12 + 1000 * i),
      "datetime",
    ),
  };
}

async function parquet() {
  const { x, y, n, tag } = events(1e6);
  const dataset = new Dataset({ x, y, n, tag });
  const [ours, theirs] = [join(folder, "ours.parquet"), join(folder, "theirs.parquet")];
  const columns = [
    ["row", n.values.map((_, i) => i)],
    ...Object.entries(dataset.dataVars).map(([name, { values }]) => [name, values]),
  ];
  const columnData = columns.map(([name, data]) => ({ name, data }));
  // Left alone, the library makes every column required. xhist lets floats and texts hold nulls, which costs time.
  const nullable = { x: "DOUBLE", y: "DOUBLE", tag: "STRING" };
  const sameSchema = columnData.map((column) =>
    column.name in nullable ? { ...column, type: nullable[column.name], nullable: true } : column,
  );
  const writing = await race(
    {
      xhist: () => save(dataset, ours),
      library: () => parquetWriteFile({ filename: theirs, columnData }),
      sameSchema: () => parquetWriteFile({ filename: theirs, columnData: sameSchema }),
    },
    { rounds: 3 },
  );
  const alike = { xhist: writing.xhist, library: writing.sameSchema };
  const library = async () => parquetRead({ file: await asyncBufferFromFile(ours), compressors, onChunk() {} });
  const reading = await race({ xhist: () => openDataset(ours), library }, ROUNDS);
  report(
    "Parquet, 10^6 rows of 5 columns",
    Object.entries({ save: writing, "save, against the same schema": alike, openDataset: reading }).map(
      ([call, times]) => ({
        call,
        ms: times.xhist,
        "× hyparquet alone": times.xhist / times.library,
      }),
    ),
  );
}

async function csv() {
  const { x, y, n, tag, time } = events(500_000);
  const rows = [];
  const path = join(folder, "events.csv");
  for (const [columns, variables] of Object.entries({
    "short numbers": { y, n },
    "17-digit numbers": { x, x2: x },
    "numbers, texts and dates": { y, n, tag, time },
  })) {
    await save(new Dataset(variables), path);
    const udsv = async () => {
      const text = await readFile(path, "utf8");
      return initParser(inferSchema(text)).typedCols(text);
    };
    const [times, { size }] = [await race({ xhist: () => openDataset(path), udsv }, ROUNDS), await stat(path)];
    rows.push({
      columns,
      MB: size / 1e6,
      "MB/s": size / 1e3 / times.xhist,
      "× the speed of udsv alone": times.udsv / times.xhist,
    });
  }
  report("CSV, 500,000 rows", rows);
}

try {
  await arrow();
  await parquet();
  await csv();
} finally {
  await rm(folder, { recursive: true });
}
