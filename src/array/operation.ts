import type { Labelled } from "./labelled.js";

/** One of DataArray's methods at work. */
export interface ArrayOperation {
  /** The method's name; "select" for all that only pick or rearrange values. */
  readonly name: string;
  /** The dim of a `cumsum` or a `diff`. */
  readonly dim?: string;
  /** The array and then its other operands: arrays, or plain values. */
  readonly operands: readonly unknown[];
  run(operands: readonly unknown[]): Labelled;
}

let rule = ({ operands, run }: ArrayOperation): Labelled => run(operands);

/** Lets histograms say what becomes of the meaning of their contents, without arrays knowing of histograms. */
export function setArrayOperationRule(own: (operation: ArrayOperation) => Labelled): void {
  rule = own;
}

/** Every method that makes an array of arrays goes through here, so that none escapes the rule. */
export function applyToAll(operation: ArrayOperation): Labelled {
  return rule(operation);
}

/** The same for work on one array and a few further operands. */
export function applyOperation(
  name: string,
  array: Labelled,
  work: (array: Labelled, ...others: unknown[]) => Labelled,
  others: readonly unknown[] = [],
  dim?: string,
): Labelled {
  return rule({ name, dim, operands: [array, ...others], run: ([first, ...rest]) => work(first as Labelled, ...rest) });
}
