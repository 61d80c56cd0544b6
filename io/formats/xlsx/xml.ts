import { corrupt } from "../../sources/index.js";

const [SPACE, QUOTE, APOSTROPHE, SLASH, COLON, GREATER] = [32, 34, 39, 47, 58, 62];
const ENTITIES: ReadonlyMap<string, string> = new Map(
  Object.entries({ lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" }),
);
/** What is no element, each with its end. A document type, whose entities could expand without bound, is not among them. */
const OTHERS = [
  ["<?", "?>"],
  ["<!--", "-->"],
  ["<![CDATA[", "]]>"],
] as const;
const ATTRIBUTE = /\s+(?:[^\s=:]+:)?([^\s=:]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/y;

function expanded(text: string): string {
  if (!text.includes("&")) return text;
  return text.replace(
    /&(?:#x([\da-f]{1,6})|#(\d{1,7})|([a-z]{2,4}));/gi,
    (whole, hex?: string, decimal?: string, name: string = "") => {
      const code = hex ? Number.parseInt(hex, 16) : Number(decimal);
      return code <= 0x10ffff ? String.fromCodePoint(code) : (ENTITIES.get(name) ?? whole);
    },
  );
}

/** Walks over the elements of an XML text, and builds no tree. Names come without their namespaces. */
export class Elements {
  /** The name of the current element, and how many are open with it. */
  name: string = "";
  depth: number = 0;
  readonly #xml: string;
  #at: number = 0;
  /** Where the attributes of the current element start and end. */
  #from: number = 0;
  #to: number = 0;
  #empty: boolean = false;

  constructor(xml: string) {
    this.#xml = xml;
  }

  #find(mark: string, from: number): number {
    const at = this.#xml.indexOf(mark, from);
    if (at < 0) throw corrupt("its XML is cut off");
    return at;
  }

  /** Steps over the markup at `open`, and tells whether it starts an element. */
  #step(open: number): boolean {
    const xml = this.#xml;
    if (xml[open + 1] === "?" || xml[open + 1] === "!") {
      const [start, end] = OTHERS.find(([start]) => xml.startsWith(start, open)) ?? [];
      if (!start || !end) throw corrupt("its XML declares a document type");
      this.#at = this.#find(end, open + start.length) + end.length;
      return false;
    }
    if (xml.charCodeAt(open + 1) === SLASH) {
      this.#at = this.#find(">", open) + 1;
      this.depth--;
      return false;
    }
    let [from, at] = [open + 1, open + 1];
    for (let code = xml.charCodeAt(at); code > SPACE && code !== GREATER && code !== SLASH; code = xml.charCodeAt(++at))
      if (code === COLON) from = at + 1;
    this.name = xml.slice(from, at);
    this.#from = at;
    for (let code = xml.charCodeAt(at); code !== GREATER; code = xml.charCodeAt(++at)) {
      if (at >= xml.length) throw corrupt("its XML is cut off");
      if (code === QUOTE || code === APOSTROPHE) at = this.#find(xml[at], at + 1);
    }
    [this.#to, this.#at, this.#empty] = [at, at + 1, xml.charCodeAt(at - 1) === SLASH];
    this.depth++;
    return true;
  }

  #leaveEmpty(): void {
    if (this.#empty) this.depth--;
    this.#empty = false;
  }

  /** Moves to the next element, at any level, within the one that is open at `depth`; by default, within the text. */
  next(depth: number = 0): boolean {
    this.#leaveEmpty();
    while (this.depth >= depth) {
      const open = this.depth > 0 ? this.#find("<", this.#at) : this.#xml.indexOf("<", this.#at);
      if (open < 0) return false;
      if (this.#step(open)) return true;
    }
    return false;
  }

  is(name: string): boolean {
    return this.name === name;
  }

  /** An attribute of the current element. */
  attribute(name: string): string | undefined {
    for (ATTRIBUTE.lastIndex = this.#from; ATTRIBUTE.lastIndex < this.#to; ) {
      const found = ATTRIBUTE.exec(this.#xml);
      if (found === null) break;
      if (found[1] === name) return expanded(found[2] ?? found[3]);
    }
    return undefined;
  }

  /** The text in the current element, which this leaves. */
  text(): string {
    const { depth } = this;
    let text = "";
    for (this.#leaveEmpty(); this.depth >= depth; this.#leaveEmpty()) {
      const open = this.#find("<", this.#at);
      text += expanded(this.#xml.slice(this.#at, open));
      this.#step(open);
      if (this.#xml.startsWith("<![", open))
        text += this.#xml.slice(open + "<![CDATA[".length, this.#at - "]]>".length);
    }
    return text;
  }
}
