import { toDetail, type ValidationDetail } from './validation-details.js';

// A model validates stored fields too, hidden ones included, and its messages may quote them.

export interface FieldFailure {
  path: string;
  code: string;
  value: unknown;
  /** The message, if the app wrote it. */
  own: string | undefined;
  /** What the rule asks for, in words that hold no value. */
  neutral?: string | undefined;
}

/** A message may quote only the start or the end of a long value. */
const TELLING_LENGTH = 8;
const MAX_DEPTH = 4;

function textsOf(value: unknown, depth = MAX_DEPTH): string[] {
  if (value === undefined || value === null) return [];
  if (typeof value !== 'object') return [String(value)];
  const { toJSON, toString } = value as { toJSON?: unknown; toString?: unknown };
  const whole = typeof toString === 'function' ? [String(value)] : [];
  if (depth === 0) return whole;
  const data: unknown = typeof toJSON === 'function' ? toJSON.call(value) : value;
  const parts = typeof data === 'object' ? Object.values(data ?? {}) : [data];
  return [...whole, ...parts.flatMap((part) => textsOf(part, depth - 1))];
}

function wordsOf(text: string): string {
  return ` ${text
    .split(/[^\p{L}\d]+/u)
    .join(' ')
    .trim()} `;
}

function quotes(message: string, text: string): boolean {
  if (text.length >= TELLING_LENGTH)
    return [text.slice(0, TELLING_LENGTH), text.slice(-TELLING_LENGTH)].some((end) =>
      message.includes(end),
    );
  // A short one counts only as words of its own: 5 is not in "at least 15".
  const words = wordsOf(text);
  return (
    text.trim() !== '' &&
    message.includes(text) &&
    (!words.trim() || wordsOf(message).includes(words))
  );
}

/** Names the field, and keeps the app's own message unless that quotes the value. */
export function fieldDetail({ path, code, value, own, neutral }: FieldFailure): ValidationDetail {
  const isSafe =
    own !== undefined &&
    !textsOf(value).some((text) => quotes(own.toLowerCase(), text.toLowerCase()));
  return toDetail(undefined, {
    path: [path],
    code,
    message: isSafe ? own : (neutral ?? 'Is not valid'),
  });
}
