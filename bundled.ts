// The `xhist` entry as it runs; index.ts has its types. No bundler can leave out a method, so what only some programs can
// reach is attached by calls that are marked as pure, and goes with the names that those programs import.

import { equip, equipEfficiency } from "./accessor/equip.js";
import * as names from "./index.js";

export * from "./index.js";
export const DataArray: typeof names.DataArray = /* @__PURE__ */ equip(names.DataArray);
export const Dataset: typeof names.Dataset = /* @__PURE__ */ equip(names.Dataset);
export const axis: typeof names.axis = /* @__PURE__ */ equip(names.axis);
export const profile: typeof names.profile = /* @__PURE__ */ equip(names.profile);
export const efficiency: typeof names.efficiency = /* @__PURE__ */ equipEfficiency(names.efficiency);
