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
export const fromArrow: typeof names.fromArrow = /* @__PURE__ */ equip(names.fromArrow);
export const datasetFromArrow: typeof names.datasetFromArrow = /* @__PURE__ */ equip(names.datasetFromArrow);
export const fromCounts: typeof names.fromCounts = /* @__PURE__ */ equip(names.fromCounts);
export const digitize: typeof names.digitize = /* @__PURE__ */ equip(names.digitize);
export const compare: typeof names.compare = /* @__PURE__ */ equip(names.compare);
export const quantileMap: typeof names.quantileMap = /* @__PURE__ */ equip(names.quantileMap);
export const corr: typeof names.corr = /* @__PURE__ */ equip(names.corr);
export const cov: typeof names.cov = /* @__PURE__ */ equip(names.cov);
export const combine: typeof names.combine = /* @__PURE__ */ equip(names.combine);
