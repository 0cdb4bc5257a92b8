import type { Log } from '../context/log.js';
import type { RouteRecord } from '../declaration/record.js';
import { defaultedFields } from '../schema/defaults.js';
import { fieldsOf } from '../schema/inspect-shape.js';
import type { Route } from './route.js';

/** OpenAPI has its readers ignore a parameter for the first three, and no page may set the last. */
const UNSENT_HEADERS: ReadonlyMap<string, string> = new Map([
  ['authorization', `Give bootstrap a scheme in security, and name it in the route's security`],
  ['content-type', 'List the types in bodyTypes'],
  ['accept', 'Read it with req.accepts()'],
  ['cookie', 'Declare its fields in cookies'],
]);

/** Of declarations that work, but hardly as they were meant. */
export function warnOfInput(
  route: Route,
  schemas: RouteRecord['schemas'],
  where: string,
  log: Log,
): void {
  for (const name of schemas.headers ? fieldsOf(schemas.headers.outline('request')).keys() : []) {
    const fix = UNSENT_HEADERS.get(name.toLowerCase());
    if (fix)
      log.warnOnce(
        `${where}: headers lists "${name}", which the docs page never sends as a parameter. ${fix}.`,
      );
  }
  if (route.method !== 'patch' || !schemas.body) return;
  const filled = defaultedFields(route.body, schemas.body);
  if (filled.length === 0) return;
  log.warnOnce(
    `${where}: body fills in a default for ${filled.join(', ')}, so a PATCH that leaves it out resets it. Write the field with .optional() and no default.`,
  );
}
