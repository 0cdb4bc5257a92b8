import { inspect } from 'node:util';
import { oneLine } from './one-line.js';

/** An error's other fields stay out: an HTTP client's error carries its request's credentials. */
export interface LoggedError {
  name: string;
  message: string;
  stack?: string;
  cause?: LoggedError;
}

const MAX_CAUSES = 5;

function isErrorLike(value: unknown): value is Error {
  return typeof (value as Error | undefined)?.message === 'string';
}

/** A refused connection is an AggregateError that says nothing itself. */
function causeOf(error: Error): unknown {
  return error.cause ?? (error instanceof AggregateError ? error.errors[0] : undefined);
}

function framesOf({ stack, message }: Error): string {
  if (typeof stack !== 'string') return '';
  // The stack opens with the message, whose own lines may pose as frames.
  const start = stack.indexOf(message);
  const rest = start === -1 ? stack : stack.slice(start + message.length);
  return rest
    .split('\n')
    .slice(1)
    .filter((line) => /^\s+at /.test(line))
    .map((line) => `\n${oneLine(line)}`)
    .join('');
}

function describeError(error: unknown, causes = MAX_CAUSES): string {
  if (!isErrorLike(error)) {
    return oneLine(inspect(error, { depth: 0, breakLength: Infinity }));
  }
  const { name = 'Error', message } = error;
  const text = oneLine(`${name}: ${message}`) + framesOf(error);
  const reason = causeOf(error);
  return reason === undefined || causes === 0
    ? text
    : `${text}\n  caused by ${describeError(reason, causes - 1)}`;
}

export function detailOf(error: unknown): string {
  try {
    return error === undefined ? '' : `: ${describeError(error)}`;
  } catch {
    return ': an error that cannot be read';
  }
}

function copyError(error: unknown, causes: number): LoggedError | undefined {
  if (typeof error === 'string') return copyError({ message: error }, 0);
  if (!isErrorLike(error)) return undefined;
  const { name = 'Error', message, stack } = error;
  const cause = causes > 0 && copyError(causeOf(error), causes - 1);
  const copy = {
    name: String(name),
    message,
    ...(typeof stack === 'string' && { stack }),
    ...(cause && { cause }),
  };
  // pino takes an error's type from its constructor, and from its name only where it has none.
  return Object.defineProperty(copy, 'constructor', { value: undefined });
}

/** The `err` field of an entry. */
export function loggedError(error: unknown): LoggedError | undefined {
  try {
    return copyError(error, MAX_CAUSES);
  } catch {
    return undefined;
  }
}
