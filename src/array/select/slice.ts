/** A step that does something other than skip, such as `tag.rebin(2)` and `tag.sum`. */
export interface SliceAction {
  readonly action: string;
}

/** A range of positions or labels. Make one with {@link slice}. */
export class Slice<Bound = unknown, Step = number | SliceAction> {
  readonly start: Bound | null;
  readonly stop: Bound | null;
  readonly step: Step | null;

  constructor(start: Bound | null, stop: Bound | null, step: Step | null) {
    this.start = start;
    this.stop = stop;
    this.step = step;
  }
}

/**
 * A range for `isel`, `sel` or `hist.select`; `null` is an open end. By position the stop is left out, as in Python;
 * by label both ends are included.
 *
 * @example
 * sst.isel({ month: slice(0, 6) }).sel({ lat: slice(-30, 30) });
 */
export function slice<Start = never, Stop = never, Step extends number | SliceAction = never>(
  start: Start | null = null,
  stop: Stop | null = null,
  step: Step | null = null,
): Slice<NonNullable<Start | Stop>, Step> {
  return new Slice<NonNullable<Start | Stop>, Step>(start ?? null, stop ?? null, step);
}
