// A tree, its branches and its leaves, read member by member as the file describes their classes.

import { printable, sizeOf, XhistError } from "../../../../src/base/index.js";
import { corrupt } from "../../../sources/index.js";
import type { Cursor } from "../cursor.js";
import { readCollection, readPointer } from "../pointers.js";
import { type Basket, readHeldBasket } from "./basket.js";
import { COUNTED_ARRAY, FIXED_ARRAY, numberType } from "./items.js";
import type { Layouts, Member } from "./layouts.js";

const MAX_NESTING = 200;
/** ROOT's codes for members that are no numbers. */
const [STRING, POINTERS] = [65, [64, 69]];
/** The classes that are read; all others are passed over. */
const OF_A_TREE = /^(TTree|TNtupleD?|TBranch\w*|TLeaf\w*)$/;

const member = (name: string, type: number, typeName: string = ""): Member => ({
  name,
  title: "",
  type,
  typeName,
  shape: [],
});
const base = (name: string): Member => member(name, 0, "BASE");
/** Some writers do not describe leaves, which have had these members since ROOT 3. What each type adds is not needed. */
const LEAF: readonly Member[] = [
  base("TNamed"),
  ...["fLen", "fLenType", "fOffset"].map((name) => member(name, 3)),
  ...["fIsRange", "fIsUnsigned"].map((name) => member(name, 18)),
  member("fLeafCount", POINTERS[0]),
];

/** The members of an object and its bases, by their kind. */
export class StoredObject {
  readonly className: string;
  readonly numbers: Map<string, Float64Array> = new Map();
  readonly texts: Map<string, string> = new Map();
  /** What a pointer or the items of a TObjArray point to. */
  readonly objects: Map<string, readonly (StoredObject | null)[]> = new Map();
  basket: Basket | undefined;

  constructor(className: string) {
    this.className = className;
  }

  number(name: string): number {
    return this.numbers.get(name)?.[0] ?? 0;
  }

  text(name: string): string {
    return this.texts.get(name) ?? "";
  }

  children(name: string): StoredObject[] {
    return (this.objects.get(name) ?? []).filter((child) => child !== null);
  }
}

class ObjectReader {
  readonly #cursor: Cursor;
  readonly #layouts: Layouts;
  readonly #seen: Map<number, StoredObject> = new Map();
  #depth: number = 0;

  constructor(cursor: Cursor, layouts: Layouts) {
    this.#cursor = cursor;
    this.#layouts = layouts;
  }

  /** Reads the members that `className` adds to an object. */
  members(into: StoredObject, className: string): void {
    const cursor = this.#cursor;
    if (className === "TObject") cursor.base();
    else if (className === "TNamed") {
      const { name, title } = cursor.named();
      into.texts.set("fName", name).set("fTitle", title);
    } else {
      if (++this.#depth > MAX_NESTING) throw corrupt("its objects nest too deeply");
      const frame = cursor.enter();
      for (const member of OF_A_TREE.test(className) ? this.#layoutOf(className, frame.version) : []) {
        this.#member(into, member);
        // What follows a tree's branches may be of any class.
        if (className === "TTree" && member.name === "fBranches") break;
      }
      cursor.leave(frame);
      this.#depth--;
    }
  }

  #layoutOf(className: string, version: number): readonly Member[] {
    const layout = this.#layouts.get(className)?.find((own) => own.version === version);
    if (layout) return layout.members;
    if (className.startsWith("TLeaf") && className !== "TLeafElement")
      return className === "TLeaf" ? LEAF : [base("TLeaf")];
    const fault = `it does not describe version ${version} of the class ${printable(className)}`;
    throw new XhistError("INVALID_FILE", `${fault}; copy it with ROOT's hadd`);
  }

  #member(into: StoredObject, { name, type, typeName, shape, countedBy }: Member): void {
    const cursor = this.#cursor;
    const stored = type < COUNTED_ARRAY + FIXED_ARRAY ? numberType(type % FIXED_ARRAY) : undefined;
    if (typeName === "BASE") this.members(into, name);
    else if (stored) {
      // A counted array starts with 0 if it is absent. Old branches have 2 there if their positions are wide.
      const flag = countedBy === undefined ? 1 : cursor.byte();
      const count = countedBy === undefined ? sizeOf(shape) : flag && into.number(countedBy);
      into.numbers.set(name, cursor.floats(flag === 2 ? "int64" : stored, count));
    } else if (type === STRING) into.texts.set(name, cursor.text());
    else if (POINTERS.includes(type)) into.objects.set(name, [this.#pointed()]);
    else if (typeName === "TObjArray")
      into.objects.set(
        name,
        readCollection(cursor, "TObjArray", () => this.#pointed()),
      );
    else cursor.leave(cursor.enter());
  }

  #pointed(): StoredObject | null {
    const pointer = readPointer(this.#cursor);
    const { className, tag } = pointer;
    const object = className === undefined ? this.#seen.get(tag) : new StoredObject(className);
    if (object && className !== undefined) {
      this.#seen.set(tag, object);
      if (className === "TBasket") object.basket = readHeldBasket(this.#cursor);
      else if (OF_A_TREE.test(className)) this.members(object, className);
    }
    this.#cursor.leave(pointer);
    return object ?? null;
  }
}

export function readTree(cursor: Cursor, className: string, layouts: Layouts): StoredObject {
  const tree = new StoredObject(className);
  new ObjectReader(cursor, layouts).members(tree, className);
  return tree;
}
