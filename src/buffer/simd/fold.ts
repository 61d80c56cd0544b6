import { PANEL, PANEL_SIZE } from "../addresses.js";
import { copier, type Storage, type Workspace } from "../index.js";
import type { Panel } from "../panels.js";
import { ARRAY_KERNELS, isFloat, WORTH_COPYING } from "./kernels.js";

/** A function that reduces each line of a panel with SIMD, or gives false where it cannot or that would not pay. */
export function fold(space: Workspace, data: Storage, mode: number): (panel: Panel) => boolean {
  const wide = data instanceof Float64Array;
  const kernels = isFloat(data) ? ARRAY_KERNELS.in(space) : undefined;
  if (kernels === undefined) return () => false;
  const copy = copier(new (wide ? Float64Array : Float32Array)(space.buffer, PANEL, PANEL_SIZE), data);
  const load = (from: number, rows: number, run: number, apart: number): void => {
    const strides = [run, apart].map((step) => [step, 1]);
    copy({ shape: apart === run ? [1, rows * run] : [rows, run], strides }, 0, from);
  };
  return ({ count, lines, from, step, gap }) => {
    const together = step[1] === 1;
    if (count * lines < WORTH_COPYING || (together ? count < 8 : gap[1] !== 1 || count < 2)) return false;
    if (together) {
      load(from[1], lines, count, gap[1]);
      kernels.foldPanel(mode, wide, true, lines, count, false);
      return true;
    }
    const most = Math.floor(PANEL_SIZE / lines);
    for (let done = 0; done < count; done += most) {
      const rows = Math.min(most, count - done);
      load(from[1] + done * step[1], rows, lines, step[1]);
      kernels.foldPanel(mode, wide, false, lines, rows, done > 0);
    }
    return true;
  };
}
