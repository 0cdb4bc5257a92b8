import type { Response } from 'express';

/** A method of a response, as Express, Node or some middleware provides it. */
export type Method = (this: Response, ...given: unknown[]) => unknown;

/** On a guard of ours: gives the method under it. Registered, for the package's other copy. */
const UNDER = Symbol.for('expressive-kit.under');

type Guard = Method & { [UNDER]?: (res: object) => Method };

export function markGuard(guard: Method, under: (res: object) => Method): Method {
  return Object.assign(guard, { [UNDER]: under });
}

export function isGuard(method: unknown): boolean {
  return (method as Guard | undefined)?.[UNDER] !== undefined;
}

/** The first method, from this one down, that is no guard of ours. */
export function unguarded(res: object, method: unknown): Method {
  let found = method as Guard;
  for (let under = found[UNDER]; under; under = found[UNDER]) found = under(res);
  return found;
}
