/** A name from code as a phrase: `getBooksById` gives `Get books by id`. */
export function summaryOf(name: string): string {
  const phrase = name
    .replace(/(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})|[\s._-]+/gu, ' ')
    .replace(/\p{Lu}(?=\p{Ll}|\d)/gu, (initial) => initial.toLowerCase())
    .trim();
  return phrase.replace(/^./u, (initial) => initial.toUpperCase());
}
