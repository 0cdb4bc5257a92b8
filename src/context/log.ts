import { inspect } from 'node:util';
import type { Request } from 'express';
import { checkOption } from '../startup/check-options.js';

/** `console`, pino and winston all fit. */
export interface Logger {
  info(message: string): unknown;
  warn(message: string): unknown;
  error(message: string): unknown;
  debug(message: string): unknown;
}

const LEVELS = ['info', 'warn', 'error', 'debug'] as const;
const MAX_CAUSES = 5;

/** Escapes control characters, so that text from a request cannot forge a log line. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, (character) =>
    character === '\n' ? '\\n' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Names a request without its query, which can hold an API key. */
export function describeRequest(req: Request & { id?: unknown }): string {
  const id = typeof req.id === 'string' ? `[${req.id}] ` : '';
  return `${id}${req.method} ${pathOf(req.originalUrl ?? req.url)}`;
}

/** A request may name its whole URL, as proxies do, user and password included. */
export function pathOf(url: string): string {
  const mark = url.indexOf('?');
  const path = mark === -1 ? url : url.slice(0, mark);
  return path.startsWith('/') ? path : path.replace(/^\w+:\/\/[^/]*/, '') || '/';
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
  if (typeof (error as Error | undefined)?.message !== 'string') {
    return oneLine(inspect(error, { depth: 0, breakLength: Infinity }));
  }
  const { name = 'Error', message, cause } = error as Error;
  const text = oneLine(`${name}: ${message}`) + framesOf(error as Error);
  // A refused connection is an AggregateError that says nothing itself.
  const reason: unknown = cause ?? (error instanceof AggregateError ? error.errors[0] : undefined);
  return reason === undefined || causes === 0
    ? text
    : `${text}\n  caused by ${describeError(reason, causes - 1)}`;
}

function detailOf(error: unknown): string {
  try {
    return error === undefined ? '' : `: ${describeError(error)}`;
  } catch {
    return ': an error that cannot be read';
  }
}

/**
 * Hands the user's logger one string an entry: loggers disagree about further arguments, and pino
 * drops an error given second.
 */
export class Log {
  readonly #logger: Logger;
  readonly #warned = new Set<string>();

  constructor(logger: Logger, where: string) {
    const complete = LEVELS.every((level) => typeof logger?.[level] === 'function');
    checkOption(complete, where, 'logger', 'an object with info, warn, error and debug: console');
    this.#logger = logger;
  }

  info(message: string): void {
    this.#write('info', message);
  }

  debug(message: string): void {
    this.#write('debug', message);
  }

  warn(message: string): void {
    this.#write('warn', message);
  }

  /** For startup warnings, whose checks run again whenever a document is made. */
  warnOnce(message: string): void {
    if (this.#warned.has(message)) return;
    this.#warned.add(message);
    this.warn(message);
  }

  error(message: string, error?: unknown): void {
    this.#write('error', message, error);
  }

  /** Runs a user's callback, sync or async. Its failure is logged and goes no further. */
  guard(name: string, callback: () => unknown): void {
    const report = (error: unknown): void => this.error(`${name} failed`, error);
    try {
      Promise.resolve(callback()).catch(report);
    } catch (error) {
      report(error);
    }
  }

  #write(level: keyof Logger, message: string, error?: unknown): void {
    const line = oneLine(message) + detailOf(error);
    try {
      const written = this.#logger[level](line);
      if (written instanceof Promise) written.catch(() => {});
    } catch {
      // A broken logger leaves nowhere to report to, and must not cost the client its answer.
    }
  }
}
