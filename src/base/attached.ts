// A bundle of `histogram` alone stays small by doing without some code, which accessor/equip.ts attaches for all others.

import { XhistError } from "./error.js";

function refuse(): never {
  throw new XhistError(
    "UNSUPPORTED",
    'this bundle has left that out; it comes with DataArray, from "xhist", as in DataArray.from(h)',
  );
}

/** Functions that are assigned later. Until then each is refused, with the remedy, unless it has a plainer stand-in. */
export function attachable<Functions extends object>(standIns: Partial<Functions> = {}): Functions {
  return new Proxy(standIns as Functions, { get: (own, name) => Reflect.get(own, name) ?? refuse() });
}

/** Holds the places of methods that are attached later. */
export function reserveMethods(prototype: object, names: readonly string[]): void {
  for (const name of names)
    Object.defineProperty(prototype, name, { value: refuse, writable: true, configurable: true });
}

/** Puts the methods of `source` in the places that were held for them. One that a user has taken since stays theirs. */
export function attachMethods(prototype: object, source: object): void {
  for (const [name, method] of Object.entries(Object.getOwnPropertyDescriptors(source))) {
    const own = Object.getOwnPropertyDescriptor(prototype, name);
    if (own === undefined || own.value === refuse)
      Object.defineProperty(prototype, name, { ...method, enumerable: false });
  }
}
