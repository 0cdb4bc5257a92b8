const MAX_LISTED = 8;
const MAX_SHOWN = 40;

/** As JSON, so that no line break or control character of a document reaches a terminal. */
export function quote(value: unknown): string {
  return JSON.stringify(value);
}

export function shorten(text: string): string {
  return text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}…` : text;
}

export function list(items: readonly string[], conjunction: 'or' | 'and' = 'or'): string {
  const shown =
    items.length > MAX_LISTED
      ? [...items.slice(0, MAX_LISTED - 1), `${items.length - MAX_LISTED + 1} more`]
      : items;
  return shown.length < 2
    ? shown.join('')
    : `${shown.slice(0, -1).join(', ')} ${conjunction} ${shown.at(-1)}`;
}

export function sentence(subject: string, predicate: string): string {
  return `${subject.charAt(0).toUpperCase()}${subject.slice(1)} ${predicate}.`;
}

export const ITEM = '[]';
export const OTHER_FIELDS = '*';
export const FIELD_NAMES = '(names)';

/** `['books', '[]', 'title']` is `books[].title`. */
export function pathOf(steps: readonly string[]): string {
  return steps.map((step, at) => (at === 0 || /^\[\d*\]$/.test(step) ? step : `.${step}`)).join('');
}

/** Names what some steps lead to, inside a body, a parameter or a named schema. */
export function partOf(whole: string, steps: readonly string[]): string {
  if (steps.length === 0) return whole;
  const rest = steps.slice(0, -1);
  if (steps.at(-1) === ITEM) return `each item of ${partOf(whole, rest)}`;
  if (steps.at(-1) === OTHER_FIELDS) return `each unlisted field of ${partOf(whole, rest)}`;
  if (steps.at(-1) === FIELD_NAMES) return `each field name of ${partOf(whole, rest)}`;
  return `the field ${quote(pathOf(steps))} of ${whole}`;
}

/** "has a maxLength of 5, where it had 9", for a rule that either side may lack. */
export function ruleChange(
  rule: string,
  before: string | undefined,
  after: string | undefined,
): string {
  if (before === undefined) return `now has ${rule} ${after}`;
  if (after === undefined) return `no longer has ${rule} ${before}`;
  return `now has ${rule} ${after}, where it had ${before}`;
}
