import { alternativesOf, childrenOf } from '../schema/inspect-shape.js';
import type { Kind, Shape } from '../schema/shape.js';
import { isLong, ROUNDED } from '../schema/spell.js';
import type { Issue } from '../schema/types.js';

/** How the validators word a wrong type. A message of the user's own is left as it is. */
const STOCK_MESSAGE = /^(invalid (input|type|date)\b|expected )|\bmust (be|match) /i;
const SAFE = `Send a whole number between -${Number.MAX_SAFE_INTEGER} and ${Number.MAX_SAFE_INTEGER}`;
const ISO_FORM = 'Write it in ISO form, as 2026-03-01, or with its zone, as 2026-03-01T09:30:00Z';

interface Place {
  value: unknown;
  isItem: boolean;
  mayBe(kind: Kind): boolean;
}

function placeOf(root: Shape, whole: unknown, path: Issue['path']): Place {
  let shapes = alternativesOf(root);
  let value = whole;
  let isItem = false;
  for (const key of path) {
    shapes = childrenOf(shapes, String(key));
    isItem = Array.isArray(value);
    value = Reflect.get(Object(value), key);
  }
  return { value, isItem, mayBe: (wanted) => shapes.some(({ kind }) => kind === wanted) };
}

function adviceForText({ value, isItem, mayBe }: Place): string | undefined {
  if (Array.isArray(value)) return mayBe('array') ? undefined : 'Send it once, with one value';
  if (typeof value !== 'string') return undefined;
  if (mayBe('boolean')) return 'Write true or false, on or off, or 1 or 0';
  if (isItem && /[,|]/.test(value)) return 'Repeat the name for each item, as v=1&v=2';
  if (!/\d/.test(value)) return undefined;
  if (mayBe('number')) return 'Write a number with a point and no separators, as 1234.5';
  if (!mayBe('integer') && !mayBe('bigint')) return undefined;
  return isLong(Number(value)) && !mayBe('bigint') ? SAFE : 'Write only its digits, as 1234';
}

function adviceFor(place: Place, isText: boolean): string | undefined {
  const { value, mayBe } = place;
  if (Object.is(value, ROUNDED))
    return `It cannot be read exactly. ${mayBe('bigint') ? 'Send its digits as a string' : SAFE}`;
  if (mayBe('date') && (typeof value === 'string' || typeof value === 'number')) return ISO_FORM;
  return isText ? adviceForText(place) : undefined;
}

/**
 * What could not be converted reaches the validator as it came, whose "expected date, received string"
 * helps no client that can send only strings. This adds a form that is taken.
 */
export function withAdvice(
  issues: readonly Issue[],
  shape: Shape,
  converted: unknown,
  isText: boolean,
): Issue[] {
  return issues.map((issue) => {
    const { path, code, message } = issue;
    const isAboutType = !/^(too_|invalid_(format|value|string)|not_|unrecognized)/.test(code);
    const advice =
      isAboutType &&
      STOCK_MESSAGE.test(message) &&
      adviceFor(placeOf(shape, converted, path), isText);
    if (!advice) return issue;
    return {
      path,
      code,
      message: `${message.replace(/, received (string|nan|date)$/i, '')}. ${advice}`,
    };
  });
}
