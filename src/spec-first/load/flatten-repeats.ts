// A repeat of a repeat, as in `([\w.-]*)*`, takes time that doubles with each character of a text that
// it refuses. A much-copied pattern for URLs has one, and its file's own examples never finish under it.

const CLASS = String.raw`\[(?:\\[^]|[^\]\\])*\]`;
const ONE_CHARACTER = String.raw`${CLASS}|\\[dDsSwW\W]|[^\\()[\]|^$]`;
/** The last two options pass over what only looks like a group. */
const NESTED = new RegExp(
  String.raw`(\((?:\?:)?(?:${ONE_CHARACTER}))([*+])\)([*+])(?!\?)|\\[^]|${CLASS}`,
  'g',
);
const BACKREFERENCE = /\\[1-9k]/;

/** A pattern that takes the same texts, with one repeat for each such pair. */
export function flattenRepeats(pattern: string): string {
  if (BACKREFERENCE.test(pattern)) return pattern;
  return pattern.replace(NESTED, (all, start?: string, inner?: string, outer?: string) =>
    start ? `${start}${inner === '+' && outer === '+' ? '+' : '*'})` : all,
  );
}
