import { Kernels } from "../../buffer/index.js";
import { KERNELS_TEXT } from "./kernels.generated.js";

/** What assembly/kernels.ts exports. */
export interface SpecialKernels {
  wrapValues(count: number, start: number, stop: number, high: number, low: number): boolean;
  wrapByShortPeriod(count: number, start: number, stop: number): number;
  narrowIntegers(count: number, least: number, top: number): void;
  addMoments(cells: number, count: number, records: number, drop: number, weighted: boolean): void;
}

export const SPECIAL_KERNELS: Kernels<SpecialKernels> = /* @__PURE__ */ new Kernels(KERNELS_TEXT);
