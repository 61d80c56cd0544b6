// What a bundle of `histogram` alone does without. Each function gives its argument back; see bundled.ts.

import { fromRecords, reviveArray, reviveDataset } from "../src/array/combine/index.js";
import { Dataset, setMakers } from "../src/array/index.js";
import { useArrayKernels } from "../src/buffer/index.js";
import { useSpecialLocators } from "../src/fill/special/index.js";
import { DatasetHistAccessor, setEfficiencyPooling } from "./dataset-hist.js";
import { pooledEfficiency } from "./efficiency.js";

/** Attaches `dataset.hist`, what the static methods need, and further SIMD kernels, without which results are the same. */
export function equip<T>(value: T): T {
  setMakers({ reviveArray, reviveDataset, fromRecords });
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
