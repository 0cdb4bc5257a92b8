import type { Request } from 'express';
import { idPrefix, requestFields, withFields, type Fields } from './log-fields.js';
import { hasFields, isLogger, type Level, type Logger } from './logger.js';
import { oneLine } from './one-line.js';

/** `req.log`. The arguments are those of the bootstrap's logger. */
export interface RequestLogger {
  info(...given: unknown[]): unknown;
  warn(...given: unknown[]): unknown;
  error(...given: unknown[]): unknown;
  debug(...given: unknown[]): unknown;
  child(fields: object): RequestLogger;
}

/** Marks a stand-in, whose `child` does not make the logger under it one that takes fields. */
const STAND_IN = Symbol.for('expressive-kit.stand-in-logger');

/** A logger with no fields gets the request's id in its text, and a child's fields as an argument. */
function withPrefix(logger: Logger, prefix: string, fields?: Fields): RequestLogger {
  const at =
    (level: Level) =>
    (...given: unknown[]): unknown => {
      const [first, ...rest] = given;
      const entry =
        typeof first === 'string'
          ? [prefix + oneLine(first), ...rest]
          : [...(prefix ? [prefix.trimEnd()] : []), ...given];
      return Reflect.apply(logger[level], logger, fields ? [...entry, fields] : entry);
    };
  const standIn: RequestLogger = {
    info: at('info'),
    warn: at('warn'),
    error: at('error'),
    debug: at('debug'),
    child: (more) => withPrefix(logger, prefix, { ...fields, ...more }),
  };
  return Object.defineProperty(standIn, STAND_IN, { value: true });
}

export function bindLogger(logger: Logger, req: Request): Logger {
  return hasFields(logger)
    ? withFields(logger, requestFields(req))
    : withPrefix(logger, idPrefix(req));
}

/** The logger that pino-http, or the app, has put on a request. Reading it makes none. */
export function loggerOnRequest(req: Request): Logger | undefined {
  const value: unknown = Object.getOwnPropertyDescriptor(req, 'log')?.value;
  return isLogger(value) && hasFields(value) && !(STAND_IN in value) ? value : undefined;
}
