import type { Request } from 'express';
import { checkOption } from '../startup/check-options.js';
import { StartupError } from '../startup/startup-error.js';
import { idPrefix, requestFields, withFields, type Fields } from './log-fields.js';
import { detailOf, loggedError } from './logged-error.js';
import { hasFields, isLogger, type Level, type Logger } from './logger.js';
import { oneLine } from './one-line.js';
import { bindLogger, loggerOnRequest } from './request-logger.js';

/** Names a request without its query, which can hold an API key. */
export function describeRequest(req: Request): string {
  return `${idPrefix(req)}${req.method} ${pathOf(req.originalUrl ?? req.url)}`;
}

/** A request may name its whole URL, as proxies do, user and password included. */
export function pathOf(url: string): string {
  const mark = url.indexOf('?');
  const path = mark === -1 ? url : url.slice(0, mark);
  return path.startsWith('/') ? path : path.replace(/^\w+:\/\/[^/]*/, '') || '/';
}

/** Entries about one request. The text of each follows the request's id, method and path. */
export type RequestEntries = Record<Level, (message: string, error?: unknown) => void>;

/** What an entry is about, for a logger that takes fields. */
interface Subject {
  req: Request;
  facts: Fields | undefined;
}

/**
 * Hands the user's logger one string an entry: loggers disagree about further arguments, and pino
 * drops an error given second. Fields go through `child()`, on which they agree.
 */
export class Log {
  readonly #logger: Logger;
  readonly #warned = new Set<string>();
  #failsOnWarnings = false;

  constructor(logger: Logger, where: string) {
    const expected = 'an object with info, warn, error and debug: console';
    checkOption(isLogger(logger), where, 'logger', expected);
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

  /** From here on, each startup warning is thrown. */
  failOnWarnings(): void {
    this.#failsOnWarnings = true;
  }

  /** For startup warnings, whose checks run again whenever a document is made. */
  warnOnce(message: string): void {
    if (this.#failsOnWarnings) throw new StartupError('STARTUP_WARNING', 'failOnWarnings', message);
    this.notice(message);
  }

  /** Warns once, of a mistake that only a request can show. */
  notice(message: string): void {
    if (this.#warned.has(message)) return;
    this.#warned.add(message);
    this.warn(message);
  }

  error(message: string, error?: unknown): void {
    this.#write('error', message, error);
  }

  about(req: Request, facts?: Fields): RequestEntries {
    const at = (level: Level) => (message: string, error?: unknown) =>
      this.#write(level, `${describeRequest(req)} ${message}`, error, { req, facts });
    return { info: at('info'), warn: at('warn'), error: at('error'), debug: at('debug') };
  }

  /** A line that names its request by itself. */
  requestLine(line: string, req: Request, facts: Fields): void {
    this.#write('info', line, undefined, { req, facts });
  }

  /** What `req.log` is, where the app sets none. */
  boundTo(req: Request): Logger {
    return bindLogger(this.#logger, req);
  }

  /** Runs a user's callback, sync or async. Its failure is logged and goes no further. */
  guard(name: string, callback: () => unknown, req?: Request): void {
    const report = (error: unknown): void =>
      this.#write('error', `${name} failed`, error, req && { req, facts: undefined });
    try {
      Promise.resolve(callback()).catch(report);
    } catch (error) {
      report(error);
    }
  }

  #loggerFor(level: Level, error: unknown, subject: Subject | undefined): Logger {
    const logger = (subject && loggerOnRequest(subject.req)) ?? this.#logger;
    if (!hasFields(logger) || logger.isLevelEnabled?.(level) === false) return logger;
    return withFields(logger, {
      ...(subject && requestFields(subject.req)),
      ...subject?.facts,
      err: loggedError(error),
    });
  }

  #write(level: Level, message: string, error?: unknown, subject?: Subject): void {
    const line = oneLine(message) + detailOf(error);
    try {
      const written = this.#loggerFor(level, error, subject)[level](line);
      if (written instanceof Promise) written.catch(() => {});
    } catch {
      // A broken logger leaves nowhere to report to, and must not cost the client its answer.
    }
  }
}
