import type { Operation } from '../../openapi/types.js';

/** `x-sunset`, `x-sunset-date`, `x-sunsetAt`, `x-removal-date`, and the same inside `x-deprecation` or `x-github`. */
const SUNSET = /^(x-)?(sunset([-_]?(date|at|on))?|removal[-_]?date)$/i;

function datesIn(object: object): unknown[] {
  return Object.entries(object).flatMap(([key, value]) => (SUNSET.test(key) ? [value] : []));
}

/** When an operation was announced to go. Only a whole date counts: `Date` would read "2" as one. */
export function sunsetOf(operation: Operation): Date | undefined {
  const extensions = Object.entries(operation).filter(([key]) => key.startsWith('x-'));
  return [operation, ...extensions.map(([, value]) => Object(value))]
    .flatMap(datesIn)
    .filter((text) => /\d{4}-\d\d-\d\d|\d [a-z]{3} \d{4}/i.test(`${text}`))
    .map((text) => new Date(`${text}`))
    .find((date) => !Number.isNaN(date.getTime()));
}
