import type { Logger } from '../context/logger.js';
import { resolveErrorPolicy, type ErrorPolicy } from '../errors/policy.js';

const ignore = (): void => {};

export const MUTE: Logger = { info: ignore, warn: ignore, error: ignore, debug: ignore };

/** As Express does by itself, it prints a server's failures, and not each client's mistake. */
export const FAILURES_ONLY: Logger = { ...MUTE, error: (line) => console.error(line) };

/** How errors are handled where no bootstrap says. */
export function standalonePolicy(logger = FAILURES_ONLY): ErrorPolicy {
  return resolveErrorPolicy({ logger }, 'expressive-kit/plain');
}
