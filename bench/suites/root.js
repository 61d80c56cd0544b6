// Histograms of a flat ROOT tree, against merely inflating its baskets.
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { deflateSync, inflateSync } from "node:zlib";
import { histogramFiles, threads } from "xhist/engine";
import { race, report } from "../measure.js";

const ENTRIES = 1e7;
/** ROOT's default, and about what it settles on after its first flush. */
const BASKET_SIZES = [32_000, 1_000_000];

const number = (bytes, value) => Buffer.from(value.toString(16).padStart(2 * bytes, "0"), "hex");
const [short, int, long] = [2, 4, 8].map((bytes) => (value) => number(bytes, value));
const text = (value) => Buffer.from([value.length, ...Buffer.from(value)]);
const joined = (...parts) => Buffer.concat(parts.flat());
const counted = (...parts) => joined(int(0x40000000 + joined(...parts).length), ...parts);
const object = (...parts) => counted(short(2), ...parts);
const BASE = joined(short(1), long(0));
const named = (name) => object(BASE, text(name), text(""));
const pointer = (className, body) => counted(int(0xffffffff), Buffer.from(`${className}\0`), body);
const array = (...items) => object(BASE, text(""), int(items.length), int(0), items);

/** The few members that xhist needs, as name, type code, type name and counter. */
const CLASSES = {
  TTree: [
    ["fEntries", 16],
    ["fBranches", 61, "TObjArray"],
  ],
  TBranch: [
    ["fEntries", 16],
    ["fWriteBasket", 3],
    ["fLeaves", 61, "TObjArray"],
    ...["fBasketBytes", "fBasketEntry", "fBasketSeek"].map((name) => [name, 56, "", "fWriteBasket"]),
  ],
  TLeafF: [],
};

function layouts() {
  const member = ([name, type, typeName = "", counter]) => {
    const element = object(named(name), int(type), Buffer.alloc(32), text(typeName));
    return counter
      ? pointer("TStreamerBasicPointer", object(element, int(0), text(counter)))
      : pointer("TStreamerElement", object(element));
  };
  const infos = Object.entries(CLASSES).map(([name, members]) => {
    const all = pointer("TObjArray", array(...[["TNamed", 67, "BASE"], ...members].map(member)));
    return joined(pointer("TStreamerInfo", object(named(name), int(0), int(2), all)), text(""));
  });
  return object(BASE, text(""), int(infos.length), infos);
}

/** A file with a tree of one branch of floats, and the packed bytes of its baskets. */
function treeFile(perBasket) {
  const [records, packed, baskets] = [[], [], []];
  let end = 200;
  const add = (className, body, size = body.length, more = () => []) => {
    const rest = joined(short(1), int(end), int(0), text(className), text("events"), text(""));
    const keySize = 16 + rest.length + joined(more(0)).length;
    const key = joined(int(keySize + body.length), short(4), int(size), int(0), short(keySize), rest, more(keySize));
    records.push(key, body);
    end += keySize + body.length;
    return { key, seek: end - keySize - body.length, size: keySize + body.length };
  };
  for (let first = 0; first < ENTRIES; first += perBasket) {
    const values = Float32Array.from(
      { length: Math.min(perBasket, ENTRIES - first) },
      (_, i) => 20 * Math.sin(first + i),
    );
    const block = deflateSync(Buffer.from(values.buffer).swap32(), { level: 1 });
    const sizes = [block.length, values.byteLength].map((size) => number(3, size).reverse());
    const header = (keySize) => [
      Buffer.alloc(10),
      int(values.length),
      int(keySize + values.byteLength),
      Buffer.alloc(1),
    ];
    baskets.push({ first, ...add("TBasket", joined(Buffer.from("ZL\b"), sizes, block), values.byteLength, header) });
    packed.push(block);
  }
  const column = (name) =>
    joined(
      number(1, 1),
      baskets.map((basket) => long(basket[name])),
    );
  const leaves = array(pointer("TLeafF", object(named("x"))));
  const branch = object(named("x"), long(ENTRIES), int(baskets.length), leaves, ["size", "first", "seek"].map(column));
  const tree = add("TTree", object(named("events"), long(ENTRIES), array(pointer("TBranch", branch))));
  const [described, keys] = [add("TList", layouts()), add("", joined(int(1), tree.key))];
  const start = joined(
    Buffer.from("root"),
    [60000, 100, end, 0, 0, 0, 0].map(int),
    Buffer.alloc(5),
    int(described.seek),
    int(described.size),
  );
  const directory = joined(Buffer.alloc(10), [keys.size, 0, 0, 0, keys.seek].map(int));
  return {
    bytes: joined(
      [start, directory].map((part) => Buffer.concat([part], 100)),
      records,
    ),
    packed,
  };
}

const folder = await mkdtemp(join(tmpdir(), "xhist-bench-"));
const path = join(folder, "events.root");
const rows = [];
try {
  for (const size of BASKET_SIZES) {
    const { bytes, packed } = treeFile(size / 4);
    await writeFile(path, bytes);
    const fill = async () => {
      const h = await histogramFiles(path, { variables: ["x"], bins: 100, range: [[-21, 21]], engine: threads(1) });
      if (h.sum().item() !== ENTRIES) throw new Error("entries were lost");
    };
    const inflate = () => {
      for (const block of packed) inflateSync(block, { chunkSize: size + 1 });
    };
    // zlib works on other threads for xhist, so the processor's time is the fairer measure.
    const byProcessor = (run) => async () => {
      const before = process.cpuUsage();
      await run();
      const { user, system } = process.cpuUsage(before);
      return { milliseconds: (user + system) / 1000 };
    };
    const wall = await race({ fill, inflate }, { rounds: 5 });
    const work = await race({ fill: byProcessor(fill), inflate: byProcessor(inflate) }, { rounds: 5 });
    rows.push({
      "bytes in a basket": String(size),
      ms: wall.fill,
      "× inflating": wall.fill / wall.inflate,
      "the same, in processor time": work.fill / work.inflate,
    });
  }
  report("ROOT, 10^7 floats under zlib", rows);
} finally {
  await rm(folder, { recursive: true });
}
