/** A quote opens a string at the start of an item, after `W/`, or as a parameter's value. */
const BEFORE_QUOTE = /[,/=\s]/;

function closingQuote(text: string, opening: number): number {
  for (let at = opening + 1; at < text.length; at++) {
    if (text[at] === '"') return at;
    if (text[at] === '\\') at++;
  }
  return -1;
}

/** The items of a header, as RFC 9110 has them: a comma in quotes is text, and an empty item is none. */
export function splitHeader(text: string): string[] {
  const items: string[] = [];
  let start = 0;
  let mayQuote = true;
  for (let at = 0; at <= text.length; at++) {
    if (mayQuote && text[at] === '"' && BEFORE_QUOTE.test(text[at - 1] ?? ',')) {
      const end = closingQuote(text, at);
      if (end === -1) mayQuote = false;
      else at = end;
    } else if (text[at] === ',' || at === text.length) {
      const item = text.slice(start, at).trim();
      if (item !== '') items.push(item);
      start = at + 1;
    }
  }
  return items;
}
