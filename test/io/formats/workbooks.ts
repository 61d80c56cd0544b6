// Writes workbooks as ECMA-376 lays them out, with nothing of xhist's.

import { gzipSync } from "node:zlib";

const RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll('"', "&quot;");

function words(...values) {
  const bytes = Buffer.alloc(2 * values.length);
  for (const [i, value] of values.entries()) bytes.writeUInt16LE(value & 0xffff, 2 * i);
  return bytes;
}
const long = (value) => [value, value >>> 16];

/** A zip file of texts by name. A gzip file has both their deflated bytes and their checksum. */
export function zipped(parts) {
  const [files, directory] = [[], []];
  let offset = 0;
  for (const [key, text] of Object.entries(parts)) {
    const [name, gzip] = [Buffer.from(key), gzipSync(text)];
    const [data, checksum, size] = [gzip.subarray(10, -8), gzip.subarray(-8, -4), gzip.subarray(-4)];
    const shared = [words(20, 0, 8, 0, 33), checksum, words(...long(data.length)), size, words(name.length, 0)];
    directory.push(words(0x4b50, 0x0201, 20), ...shared, words(0, 0, 0, 0, 0, ...long(offset)), name);
    files.push(words(0x4b50, 0x0403), ...shared, name, data);
    offset += 30 + name.length + data.length;
  }
  const [listed, count] = [Buffer.concat(directory), Object.keys(parts).length];
  const end = words(0x4b50, 0x0605, 0, 0, count, count, ...long(listed.length), ...long(offset), 0);
  return Buffer.concat([...files, listed, end]);
}

/**
 * The parts of a workbook with these sheets, each a list of rows or the XML of them. A cell is a number, a text, a
 * boolean, null, `{ date }`, `{ value, format }` or `{ inline }`.
 */
export function partsOf(sheets, { date1904 = false, hidden = [] } = {}) {
  const [strings, formats] = [[], []];
  const cell = (given, place) => {
    if (given === null) return "";
    if (typeof given === "string") return `<c r="${place}" t="s"><v>${strings.push(given) - 1}</v></c>`;
    if (typeof given === "boolean") return `<c r="${place}" t="b"><v>${Number(given)}</v></c>`;
    if (given.inline) return `<c r="${place}" t="inlineStr"><is><t>${escaped(given.inline)}</t></is></c>`;
    const style = given.format ? 1 + formats.push(given.format) : Number(given.date !== undefined);
    return `<c r="${place}" s="${style}"><v>${given.value ?? given.date ?? given}</v></c>`;
  };
  const row = (cells, i) =>
    `<row r="${i + 1}">${cells.map((own, k) => cell(own, String.fromCharCode(65 + k) + (i + 1))).join("")}</row>`;
  const names = Object.keys(sheets);
  const bodies = Object.values(sheets).map((rows) => (typeof rows === "string" ? rows : rows.map(row).join("")));
  const links = (...all) =>
    `<Relationships>${all.map(([type, target], k) => `<Relationship Id="r${k}" Type="${RELATIONS}/${type}" Target="${target}"/>`).join("")}</Relationships>`;
  const listed = names.map(
    (name, k) => `<sheet name="${name}" ${hidden.includes(name) ? 'state="hidden" ' : ""}r:id="r${k}"/>`,
  );
  const codes = formats.map((code, k) => `<numFmt numFmtId="${164 + k}" formatCode="${escaped(code)}"/>`);
  const styles = [0, 22, ...formats.map((_, k) => 164 + k)].map((id) => `<xf numFmtId="${id}"/>`);
  return {
    "[Content_Types].xml": "<Types/>",
    "_rels/.rels": links(["officeDocument", "xl/workbook.xml"]),
    "xl/_rels/workbook.xml.rels": links(
      ...names.map((_, k) => ["worksheet", `worksheets/${k + 1}.xml`]),
      ["sharedStrings", "/xl/strings.xml"],
      ["styles", "../xl/styles.xml"],
    ),
    "xl/workbook.xml": `<?xml version="1.0"?><workbook><workbookPr date1904="${date1904}"/><sheets>${listed.join("")}</sheets></workbook>`,
    "xl/strings.xml": `<sst>${strings.map((text) => `<si><t>${escaped(text)}</t></si>`).join("")}</sst>`,
    "xl/styles.xml": `<styleSheet><numFmts>${codes.join("")}</numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs>${styles.join("")}</cellXfs></styleSheet>`,
    ...Object.fromEntries(
      bodies.map((body, k) => [`xl/worksheets/${k + 1}.xml`, `<worksheet><sheetData>${body}</sheetData></worksheet>`]),
    ),
  };
}

export const workbook = (sheets, options) => zipped(partsOf(sheets, options));
