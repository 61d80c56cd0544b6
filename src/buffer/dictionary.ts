import type { Storage } from "./dtype.js";

/** Texts as numbers: element `i` is `texts[codes[i]]`, or missing where its code is -1. */
export interface Dictionary {
  readonly codes: Int32Array;
  /** They may repeat, and some may go unused. */
  readonly texts: readonly (string | null)[];
}

const dictionaries: WeakMap<object, Dictionary> = new WeakMap();

/** The engine keeps a key among its old objects. It would note each place in an old array that points to a young text. */
function interned(text: string | null): string | null {
  return text && Object.keys({ [text]: 0 })[0];
}

/** Writes these texts into storage that then remembers their codes, so that a fill looks up each distinct text once. */
export function spellOut(dictionary: Dictionary, storage: (string | null)[]): (string | null)[] {
  const { codes } = dictionary;
  const texts = codes.length > 64 * dictionary.texts.length ? dictionary.texts.map(interned) : dictionary.texts;
  for (let i = 0; i < codes.length; i++) storage[i] = codes[i] < 0 ? null : texts[codes[i]];
  dictionaries.set(storage, dictionary);
  return storage;
}

/** The codes of storage that {@link spellOut} has made. */
export function dictionaryBehind(storage: Storage): Dictionary | undefined {
  return dictionaries.get(storage);
}

/** Storage that is handed to a user may be written to, so its codes no longer count. */
export function handedOut<S extends Storage>(storage: S): S {
  dictionaries.delete(storage);
  return storage;
}
