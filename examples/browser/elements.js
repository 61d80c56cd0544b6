export const find = (selector) => document.querySelector(selector);

/** An element around nodes or strings. Strings stay text, whatever a file has put in them. */
export function element(name, properties, ...children) {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children);
  return made;
}

/** Gives a menu these `[text, value]` pairs, and keeps its choice if that is among them. */
export function offer(select, pairs) {
  const { value } = select;
  select.replaceChildren(...pairs.map((pair) => new Option(...pair)));
  if (pairs.some(([, own]) => own === value)) select.value = value;
}

export function download(name, content) {
  const href = URL.createObjectURL(new Blob([content]));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
