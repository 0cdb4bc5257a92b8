// Text that is pasted from a page or a chat holds spaces that look like YAML's own, and are not.

const ODD = '\\u00a0\\u1680\\u2000-\\u200b\\u202f\\u205f\\u3000';
const QUOTED = `(?<=[\\s,[{]|^)(?:"(?:[^"\\\\\\n]|\\\\.)*"|'[^'\\n]*')`;
/** In a line's indent, or after the colon of a key. */
const IN_LAYOUT = new RegExp(
  `(${QUOTED})|^[ ${ODD}-]+|:(?<=(?:^[ ${ODD}-]*|[{,]\\s*)\\S+:)[ ${ODD}]+`,
  'gm',
);

export function hasOddSpace(text: string): boolean {
  return new RegExp(`[${ODD}]`).test(text);
}

/** Whether unquoted text is a key and its value, or an indented key, that YAML did not take for such. */
export function looksLikeLayout(text: string): boolean {
  return new RegExp(`^([${ODD}]|([\\w$/{}.-]+:|-)[${ODD}])`).test(text);
}

/** The same text, of the same length, with plain spaces wherever they lay it out. */
export function mendSpaces(text: string): string {
  const odd = new RegExp(`[${ODD}]`, 'g');
  return text.replace(IN_LAYOUT, (all, quoted?: string) => quoted ?? all.replace(odd, ' '));
}

/** Names a character that cannot be seen, if the line at an offset has one. */
export function unseenNear(text: string, offset: number): string {
  const start = text.lastIndexOf('\n', offset - 1) + 1;
  const [line] = text.slice(start).split('\n', 1);
  const code = /[^\P{Z} ]|[^\P{C}\t\r]/u.exec(line!)?.[0].codePointAt(0);
  if (code === undefined) return '';
  return ` The line holds U+${code.toString(16).toUpperCase().padStart(4, '0')}, which cannot be seen.`;
}
