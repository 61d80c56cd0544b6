import { Kernels } from "../../../src/buffer/index.js";
import { KERNELS_TEXT } from "./kernels.generated.js";

type UnpackKernel = (count: number, to: number, fill: number, scale: number, offset: number) => void;

interface CfKernels extends Record<"unpackFloat32" | "unpackFloat64", UnpackKernel> {
  mayHold(length: number, width: number, value: number): number;
}

export const KERNELS: Kernels<CfKernels> = new Kernels(KERNELS_TEXT);
