/** What a server may take for a way up, once it has decoded the path. The parser has resolved the plain ones. */
const WAY_UP = /(^|\/|%(25)*(2f|5c))(\.|%(25)*2e){2}($|\/|;|%(25)*(2f|5c|3b))/i;

/** Whether a URL is `prefix`, which ends in a slash, or lies below it. */
export function isWithin(url: URL, prefix: string): boolean {
  const place = `${url.origin}${url.pathname}/`;
  return place.startsWith(prefix) && !WAY_UP.test(place.slice(prefix.length));
}
