import { counted, type WarningCode, warn } from "../../../src/base/index.js";

/** Something that a reading may do many times, and warns of once. */
export interface Remark {
  readonly code: WarningCode;
  /** What is counted, in the singular. */
  readonly thing: string;
  /** The message for "3 rows", of which `example` came first. */
  say(things: string, example: string): string;
}

/** Counts what a reading leaves out or changes. */
export class Tally {
  readonly #counts: Map<Remark, { count: number; readonly example: string }> = new Map();

  add(remark: Remark, example: string = ""): void {
    const known = this.#counts.get(remark);
    if (known) known.count++;
    else this.#counts.set(remark, { count: 1, example });
  }

  /** Gives the warnings. `place` names the file, or the part of it that was read. */
  report(place: string): void {
    for (const [{ code, thing, say }, { count, example }] of this.#counts)
      warn(code, `in ${place}: ${say(counted(count, thing), example)}`);
  }
}
