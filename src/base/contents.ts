// Users keep arrays in the state of Vue and its kin, which wrap objects in proxies. A private field cannot be read
// through a proxy, and an object in any other field would come back wrapped. What a function returns comes back itself.

// No symbol: Jest compares those even where they are not enumerable.
export const CONTENTS = "xhist contents";

/** An object that {@link hold} has given contents. */
interface Holder<Contents> {
  readonly [CONTENTS]: () => Contents;
}

/** Gives an object contents that nothing lists, compares or copies. */
export function hold(holder: object, contents: unknown): void {
  Object.defineProperty(holder, CONTENTS, { value: () => contents, configurable: true });
}

export function held<Contents>(holder: object): Contents {
  return (holder as Holder<Contents>)[CONTENTS]();
}
