// The methods that DataArray and Dataset have beyond their own files, a topic to a file.

import { attachMethods, CONTENTS, sameUnits } from "../../base/index.js";
import { fromRecords } from "../combine/from-records.js";
import { reviveArray, reviveDataset } from "../combine/revive.js";
import { whereAndDrop } from "../compute/missing.js";
import { weightedQuantile, weightedSpread } from "../compute/weighted.js";
import { displayArray, displayText } from "../convert/notebook.js";
import { PLAIN_KEY } from "../convert/plain.js";
import { roundingAmongShown } from "../convert/printed-digits.js";
import { setRounding } from "../convert/printout.js";
import { DataArray } from "../data-array.js";
import { Dataset } from "../dataset.js";
import { DtAccessor } from "../dt-accessor.js";
import { type Extras, extras } from "../extras.js";
import { crossed, groupKeys } from "../group/keys.js";
import { groupArithmetic, mapGroups, membersOf } from "../group/members.js";
import { CircleFinder } from "../select/circle.js";
import { SORTS } from "../select/order.js";
import { orderByRadix } from "../select/radix.js";
import { DatasetGroupings } from "./dataset-groups.js";
import { type ForwardedMethods, forwardedMethods } from "./dataset-table.js";
import { WholeDatasetMethods } from "./dataset-whole.js";
import { ElementwiseMethods } from "./elementwise.js";
import { FillingMethods } from "./filling.js";
import { ReducingMethods } from "./reducing.js";
import { ShapingMethods } from "./shaping.js";

export type { GroupedDataset } from "./dataset-groups.js";

export interface FurtherMethods<D extends string, T>
  extends ElementwiseMethods<D, T>,
    FillingMethods<D, T>,
    ReducingMethods<D, T>,
    ShapingMethods<D, T> {}

export interface DatasetMethods extends ForwardedMethods, WholeDatasetMethods, DatasetGroupings {}

const COPIED_BY_JEST = [CONTENTS, PLAIN_KEY];

export function attachArrayMethods(): void {
  for (const topic of [ElementwiseMethods, FillingMethods, ReducingMethods, ShapingMethods])
    attachMethods(DataArray.prototype, topic.prototype);
  for (const methods of [forwardedMethods(), WholeDatasetMethods.prototype, DatasetGroupings.prototype])
    attachMethods(Dataset.prototype, methods);
  // To show how two values differ, Jest would otherwise call every getter, such as those of `dt` on numbers.
  for (const { prototype } of [DataArray, Dataset])
    Object.defineProperty(prototype, Symbol.for("@jest/serializableProperties"), { value: COPIED_BY_JEST });
  SORTS.quick = orderByRadix;
  setRounding(roundingAmongShown);
  Object.assign(extras, {
    ...{ reviveArray, reviveDataset, fromRecords, CircleFinder, whereAndDrop, weightedSpread, weightedQuantile },
    ...{ sameUnits, DtAccessor, displayArray, displayText, groupKeys, crossed, groupArithmetic, mapGroups, membersOf },
  } satisfies Extras);
}
