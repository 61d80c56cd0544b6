import { show, XhistError } from "../../../src/base/index.js";
import { zipFolder } from "../../codecs/compression/index.js";
import { decodeUnicode } from "../../codecs/index.js";
import { type ByteSource, corrupt } from "../../sources/index.js";
import { readStyles, type Shown } from "./number-formats.js";
import { Elements } from "./xml.js";

/** A part is held as one string. */
const MAX_PART = 2 ** 28;
const SAVE_AS = "save it as .xlsx or as CSV";

/** A sheet of cells. */
export interface Sheet {
  readonly name: string;
  readonly hidden: boolean;
  open(): Promise<Elements>;
}

/** What the sheets of a workbook share. */
export interface Workbook {
  readonly sheets: readonly Sheet[];
  readonly strings: readonly string[];
  readonly styles: readonly Shown[];
  readonly from1904: boolean;
}

type Open = (path: string) => Promise<Elements>;

/** A part that another refers to. */
interface Link {
  readonly kind: string;
  readonly path: string;
}

/** A text that may come in runs of several fonts, without the reading aids that Japanese ones have. */
export function richText(xml: Elements): string {
  let text = "";
  for (const { depth } = xml; xml.next(depth); ) {
    if (xml.is("t")) text += xml.text();
    else if (xml.is("rPh")) xml.text();
  }
  return unescaped(text);
}

/** XML has no control codes, so a workbook spells them out. */
export function unescaped(text: string): string {
  return text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
}

/** The parts that the one at `path` refers to, by their ids. */
async function linksOf(open: Open, path: string): Promise<Map<string, Link>> {
  const folder = path.slice(0, path.lastIndexOf("/") + 1);
  const links = new Map<string, Link>();
  for (const xml = await open(`${folder}_rels/${path.slice(folder.length)}.rels`); xml.next(); ) {
    const [id, type, target] = ["Id", "Type", "Target"].map((name) => xml.attribute(name));
    if (!id || !type || !target) continue;
    const steps: string[] = [];
    for (const step of (target.startsWith("/") ? target : folder + target).split(/[/\\]/)) {
      if (step === "..") steps.pop();
      else if (step !== "" && step !== ".") steps.push(step);
    }
    links.set(id, { kind: type.slice(type.lastIndexOf("/") + 1), path: steps.join("/") });
  }
  return links;
}

function pathOf(links: ReadonlyMap<string, Link>, kind: string): string | undefined {
  return [...links.values()].find((link) => link.kind === kind)?.path;
}

function readStrings(xml: Elements): string[] {
  const strings: string[] = [];
  while (xml.next()) if (xml.is("si")) strings.push(richText(xml));
  return strings;
}

/** Reads all of a workbook but its sheets. */
export async function readWorkbook(source: ByteSource, maxUnpacked?: number): Promise<Workbook> {
  if ((await source.read(0, 1))[0] === 0xd0)
    throw new XhistError("UNSUPPORTED", `it is in the old format .xls, or has a password; ${SAVE_AS}, without one`);
  const foreign = `it is a zip file, but no .xlsx workbook; ${SAVE_AS}`;
  const zip = await zipFolder(source, ["[Content_Types].xml"], { foreign, most: MAX_PART, verify: true, maxUnpacked });
  const open: Open = async (path) => {
    const bytes = await zip.get(path);
    if (bytes === undefined) throw corrupt(`its part ${show(path)} is missing`);
    return new Elements(decodeUnicode(bytes));
  };
  const main = pathOf(await linksOf(open, ""), "officeDocument");
  const xml = main?.endsWith(".xml") ? await open(main) : undefined;
  if (!main || !xml?.next() || !xml.is("workbook")) throw new XhistError("UNSUPPORTED", foreign);
  const links = await linksOf(open, main);
  const sheets: Sheet[] = [];
  let from1904 = false;
  while (xml.next()) {
    if (xml.is("workbookPr")) from1904 ||= ["1", "true"].includes(xml.attribute("date1904") ?? "");
    const link = xml.is("sheet") ? links.get(xml.attribute("id") ?? "") : undefined;
    if (link?.kind !== "worksheet") continue;
    const hidden = (xml.attribute("state") ?? "visible") !== "visible";
    sheets.push({ name: unescaped(xml.attribute("name") ?? ""), hidden, open: () => open(link.path) });
  }
  // Some writers refer to these parts without writing them.
  const optional = async (kind: string): Promise<Elements> => {
    const path = pathOf(links, kind);
    return new Elements(decodeUnicode((path && (await zip.get(path))) || new Uint8Array(0)));
  };
  const [strings, styles] = [readStrings(await optional("sharedStrings")), readStyles(await optional("styles"))];
  return { sheets, strings, styles, from1904 };
}
