import { writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { histogramFiles } from "xhist/engine";
import { openReader } from "xhist/io";
import { scratch } from "../fixtures.js";
import { quietly, readTable } from "./tables.js";

const NAN = Number.NaN;
const path = scratch();
const said = quietly();

describe.each([
  ["json", (records) => `[\n${records.join(",\n")}\n]`, "record"],
  ["jsonl", (records) => `${records.join("\r\n")}\r\n`, "line"],
])("%s", (format, join, unit) => {
  const read = (records, options) => readTable(join(records), options);

  test("is found from the content, and typed as CSV is", async () => {
    const records = [
      '{"t": "2020-01-31", "x": 1.234, "n": "12", "zip": "01", "id": 9007199254740993, "ok": true, "s": " a"}',
      '{"x": NaN, "t": null, "n": "n/a", "zip": "12", "id": 1, "ok": false, "late": -Infinity}',
    ];
    const columns = {
      t: [Date.UTC(2020, 0, 31), NAN],
      x: [1.234, NAN],
      n: [12, NAN],
      zip: ["01", "12"],
      id: [9007199254740993n, 1n],
      ok: [1, 0],
      s: ["a", null],
      late: [NAN, -Infinity],
    };
    const text = join(records);
    for (const content of [text, `\ufeff${text}`, gzipSync(text), Buffer.from(`\ufeff${text}`, "utf16le")]) {
      const found = await readTable(content);
      expect([found.columns, found.warnings]).toEqual([columns, []]);
    }
  });

  test("keeps the order of fields that are named by numbers", async () => {
    const { dataset } = await read(['{"name": "a", "2020": 1, "p": {"z": 1, "7": 2}, "1999": 2}', '{"b": 1, "5": 2}']);
    expect(dataset.names).toEqual(["name", "2020", "p.z", "p.7", "1999", "b", "5"]);
  });

  test("counts the values that a repeated key hides", async () => {
    const found = await read(['{"x": 1, "p": {"y": 1, "y" : 2}, "\\u0078": 3}', '{"x": 4, "p": {"x": 5}}']);
    expect(found.columns).toEqual({ x: [3, 4], "p.y": [2, NAN], "p.x": [NAN, 5] });
    expect(found.warnings).toEqual([expect.stringMatching(/left out 2 values whose key comes again.*"y"/)]);
    const alike = JSON.stringify({ s: '{"s": 1, "s" : 2}', t: ":", list: [{ s: 1 }, { s: 2 }] });
    expect((await read([alike])).warnings).toEqual([]);
  });

  test("keeps every digit of a long identifier, or warns", async () => {
    const id = "1234567890123456789012345";
    const found = await read([`{"id": ${id}, "x": ${id}}`, `{"id": ${id}6, "x": 1.5}`]);
    expect(found.columns).toEqual({ id: [id, `${id}6`], x: [Number(id), 1.5] });
    expect(found.warnings).toEqual([expect.stringMatching(/"x"/)]);
  });

  test("has a variable for each field of an object, and an array as its JSON", async () => {
    const records = ['{"pos": null}', '{"pos": {"lat": 5, "at": {"z": 1}}, "tags": ["a", 1]}', "{}"];
    expect((await read(records)).columns).toEqual({
      "pos.lat": [NAN, 5, NAN],
      "pos.at.z": [NAN, 1, NAN],
      tags: [null, '["a",1]', null],
    });
  });

  test("gives back any numbers and texts", async () => {
    const text = fc.array(fc.constantFrom("a", "é", '"', "\\", "n", "\t", "\n", "\r", " ", ",", "#", "'=", "😀"));
    const record = fc.record({
      Total: text.map((parts) => `x${parts.join("")}`),
      x: fc.double({ noNaN: true, noDefaultInfinity: true }),
    });
    const property = fc.asyncProperty(fc.array(record, { minLength: 2 }), async (records) => {
      const texts = records.map((own) => JSON.stringify(own));
      const { columns } = await read(texts, { types: { Total: "string" } });
      expect(columns).toEqual({ Total: records.map(({ Total }) => Total), x: records.map(({ x }) => x + 0) });
    });
    await fc.assert(property, { seed: 4, numRuns: 60 });
  });

  test("takes the options of tables", async () => {
    const records = ['{"k": "a", "v": 1.5}', '{"k": "b", "v": "lost"}', '{"k": "c", "v": -99.0}', '{"k": "d", "v": 2}'];
    const { dataset, warnings } = await read(records, { dims: ["k"], words: "missing", missing: [-99] });
    expect([dataset.sizes, dataset.get("v").toArray(), warnings.length]).toEqual([{ k: 4 }, [1.5, NAN, NAN, 2], 1]);
    await expect(read(records, { header: 1 })).rejects.toThrow(/"header" is for/);
  });

  test("names the place of a fault", async () => {
    const deep = `${'{"a":'.repeat(40)}1${"}".repeat(40)}`;
    const sparse = Array.from({ length: 5000 }, (_, k) => `{"k${k}": 1}`);
    for (const [second, message] of [
      ["[1]", "a row must be an object"],
      ['{"a.b": 1, "a": {"b": 2}}', 'two fields of a record are named "a.b"'],
      [deep, ".*levels of objects"],
      ['{"d": "01/02/2020"}', ".*dateOrder"],
    ])
      await expect(read(['{"s": "a\\nb"}', second], { format })).rejects.toThrow(new RegExp(`${unit} 2.*${message}`));
    await expect(read(["{}", '{"x": 1'], { format })).rejects.toThrow(/no valid JSON/);
    await expect(read(sparse)).rejects.toThrow(/cells in the table/);
  });
});

test("records under a key are a table, and group chooses among several", async () => {
  expect((await readTable('{"count": 1, "data": [{"x": 1}]}')).columns).toEqual({ x: [1] });
  const graph = '{"nodes": [{"x": 1}], "links": [{"y": 2}]}';
  await expect(readTable(graph)).rejects.toThrow(/group to one of nodes, links/);
  expect((await readTable(graph, { group: "links" })).columns).toEqual({ y: [2] });
});

test("the engine bins files of one line, of no record and of many pieces", async () => {
  writeFileSync(path("a.jsonl"), '{"x": 0}');
  writeFileSync(path("b.json"), "[]");
  writeFileSync(path("c.ndjson"), Array.from({ length: 300 }, (_, i) => `{"s":\t"\\"", "x": ${i % 3}}\n`).join(""));
  const h = await histogramFiles(path("*"), { variables: ["x"], bins: [[0, 1, 2, 3]], pieceBytes: 500 });
  expect(h.toArray()).toEqual([101, 100, 100]);
});

test("a field that comes after 16 MiB of lines is read at once, and counted or asked for in pieces", async () => {
  const bytes = Buffer.from(`${`{"x": 1${" ".repeat(2 ** 18)}}\n`.repeat(72)}{"y": 2}\n`);
  expect((await readTable(bytes, { format: "jsonl" })).columns.y.at(-1)).toBe(2);
  const last = async (name, options) => {
    const reader = await openReader(bytes, { format: "jsonl", ...options });
    return (await reader.read([name]).finally(() => reader.close())).get(name).values.at(-1);
  };
  expect([await last("y", { types: { y: "float64" } }), said]).toEqual([2, []]);
  expect([await last("x"), said]).toEqual([NAN, [expect.stringMatching(/left out 1 value .*types: \{ "y"/)]]);
});
