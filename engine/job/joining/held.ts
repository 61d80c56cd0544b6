// Arrays in memory that a job uses: those of `with`, and keys that are arrays. A piece gets only its part of each.

import { findLabels, labelsAlong } from "../../../src/array/combine/index.js";
import { type PlainArray, plainArray } from "../../../src/array/convert/index.js";
import { Labelled, type Variable } from "../../../src/array/index.js";
import { selectAlong } from "../../../src/array/select/index.js";
import { inherited } from "../../../src/histogram/index.js";
import { groupsOfKey } from "../../task/keys.js";
import type { PlainKey } from "../../task/task.js";
import { type Slots, Supplier } from "./suppliers.js";

export class HeldArray {
  readonly supplier: Supplier;
  /** What it is looked up by, each with its dim of the array. Along the other dims it is matched by label. */
  readonly keys: readonly (readonly [dim: string, key: PlainKey])[];
  readonly #array: Labelled;

  constructor(name: string, title: string, array: Labelled, keys: HeldArray["keys"] = []) {
    const { variable } = array;
    const keyed = keys.map(([dim]) => array.checkDim(dim));
    const dims = variable.dims.filter((dim) => !keyed.includes(dim));
    const frame = array.with(keyed.reduce((own, dim) => own.pick(dim, 0), variable));
    this.supplier = new Supplier(name, { dims, dtype: variable.dtype, attrs: inherited(variable.attrs) ?? {} }, [
      { title, frame },
    ]);
    this.keys = keys;
    const labels = keyed.map((dim) => [dim, labelsAlong(array, dim)] as const);
    this.#array = new Labelled(
      variable.withVariances(undefined).withAttrs(this.supplier.info.attrs),
      new Map(labels),
      name,
    );
  }

  get plain(): PlainArray {
    return plainArray(
      new Labelled(this.#array.variable, new Map([...this.supplier.tiles[0].frame.coords, ...this.#array.coords])),
    );
  }

  /** `labelsOf` gives the piece's labels along a dim. Where a key is a part of those, the piece gets only its own groups. */
  partFor(slots: Slots, labelsOf: (dim: string) => Variable | undefined): PlainArray {
    let part = this.supplier.picksIn(0, slots).reduce((own, [dim, picks]) => selectAlong(own, dim, picks), this.#array);
    for (const [dim, key] of this.keys) {
      const source = "named" in key && typeof key.named === "string" ? key.named.replace(/\.[^.]*$/, "") : "";
      const labels = labelsOf(source);
      const needed = labels && findLabels(dim, part.coordinate(dim), groupsOfKey(key, source, labels, {}).labels);
      if (needed)
        part = selectAlong(
          part,
          dim,
          needed.filter((place) => place >= 0),
        );
    }
    return plainArray(part);
  }
}
