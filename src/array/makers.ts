import type { fromRecords } from "./combine/from-records.js";
import type { reviveArray, reviveDataset } from "./combine/revive.js";

/** What the static methods of DataArray and Dataset do. The entry sets it for programs that import those names. */
export interface Makers {
  readonly reviveArray: typeof reviveArray;
  readonly reviveDataset: typeof reviveDataset;
  readonly fromRecords: typeof fromRecords;
}

export let makers: Makers;

export function setMakers(given: Makers): void {
  makers = given;
}
