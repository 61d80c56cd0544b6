import { attachable, type sameUnits } from "../base/index.js";
import type { fromRecords } from "./combine/from-records.js";
import type { reviveArray, reviveDataset } from "./combine/revive.js";
import type { whereAndDrop } from "./compute/missing.js";
import type { weightedQuantile, weightedSpread } from "./compute/weighted.js";
import type { displayArray, displayText } from "./convert/notebook.js";
import type { DtAccessor } from "./dt-accessor.js";
import type { crossed, groupKeys } from "./group/keys.js";
import type { groupArithmetic, mapGroups, membersOf } from "./group/members.js";
import type { CircleFinder } from "./select/circle.js";

/** What the classes call of the code that a bundle of `histogram` alone does without. */
export interface Extras {
  readonly reviveArray: typeof reviveArray;
  readonly reviveDataset: typeof reviveDataset;
  readonly fromRecords: typeof fromRecords;
  readonly sameUnits: typeof sameUnits;
  readonly DtAccessor: typeof DtAccessor;
  readonly displayArray: typeof displayArray;
  readonly displayText: typeof displayText;
  readonly CircleFinder: typeof CircleFinder;
  readonly whereAndDrop: typeof whereAndDrop;
  readonly weightedSpread: typeof weightedSpread;
  readonly weightedQuantile: typeof weightedQuantile;
  readonly groupKeys: typeof groupKeys;
  readonly crossed: typeof crossed;
  readonly groupArithmetic: typeof groupArithmetic;
  readonly mapGroups: typeof mapGroups;
  readonly membersOf: typeof membersOf;
}

export const extras: Extras = attachable<Extras>({ sameUnits: Object.is });
