// What a bundle of `histogram` alone does without. Each function gives its argument back; see bundled.ts.

import { attachArrayMethods, Dataset } from "../src/array/index.js";
import { useArrayKernels } from "../src/buffer/simd/index.js";
import { useSpecialLocators } from "../src/fill/special/index.js";
import { byCellEdges, fillExtras, groupSamples, warnIfUneven } from "../src/histogram/filling/index.js";
import { useZones } from "../src/time/index.js";
import { DatasetHistAccessor, setEfficiencyPooling } from "./dataset-hist.js";
import { pooledEfficiency } from "./efficiency.js";

/** Attaches `dataset.hist`, the further methods and options, and further SIMD kernels, without which results are the same. */
export function equip<T>(value: T): T {
  attachArrayMethods();
  Object.assign(fillExtras, { byCellEdges, groupSamples, warnIfUneven });
  useZones();
  useArrayKernels();
  useSpecialLocators();
  Object.defineProperty(Dataset.prototype, "hist", {
    configurable: true,
    get(this: Dataset): DatasetHistAccessor {
      return new DatasetHistAccessor(this);
    },
  });
  return value;
}

/** Lets `dataset.hist` pool an efficiency, whose intervals take a library of statistics. */
export function equipEfficiency<T>(value: T): T {
  setEfficiencyPooling(pooledEfficiency);
  return equip(value);
}
