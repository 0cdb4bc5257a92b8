/** `console`, pino and winston all fit. */
export interface Logger {
  info(message: string): unknown;
  warn(message: string): unknown;
  error(message: string): unknown;
  debug(message: string): unknown;
}

export type Level = keyof Logger;

/** A logger that takes fields, as pino and winston do. */
export interface FieldLogger extends Logger {
  child(fields: object): unknown;
  isLevelEnabled?(level: Level): boolean;
  /** pino's: the fields that the logger has already. */
  bindings?(): Record<string, unknown>;
}

const LEVELS = ['info', 'warn', 'error', 'debug'] as const;

export function isLogger(value: unknown): value is Logger {
  return LEVELS.every((level) => typeof (value as Logger | undefined)?.[level] === 'function');
}

export function hasFields(logger: Logger): logger is FieldLogger {
  return typeof (logger as FieldLogger).child === 'function';
}
