import type { Request } from 'express';
import type { Limits } from '../context/limits.js';
import {
  ForbiddenError,
  InvalidCredentialsError,
  UserUnauthorizedError,
} from '../errors/classes.js';
import type { ErrorPolicy } from '../errors/policy.js';
import type { Requirement, SecurityScheme } from '../openapi/types.js';
import type { Exchange } from '../response/exchange.js';
import { challengeFor, insufficientScope, INVALID_TOKEN, isBearer } from './challenges.js';
import { extractorFor, MALFORMED } from './credentials.js';
import { mostTelling, ownFaults } from './refusals.js';
import { schemeNamesIn } from './requirements.js';
import type { SecurityDefinition } from './types.js';

/** `(token) => callers[token]` finds these for the tokens `constructor` and `__proto__`. */
function isInherited(caller: unknown): boolean {
  return typeof caller === 'function' || Object.hasOwn(Object(caller), 'isPrototypeOf');
}

function describeScheme({ type, scheme, name, in: place }: SecurityScheme): string {
  if (type === 'apiKey') return `API key (${place} "${name}")`;
  const kind = type === 'http' ? scheme!.toLowerCase() : 'bearer';
  return kind === 'basic' ? 'username and password' : `${kind} token`;
}

/** The step that lets a request through only if one of the requirements holds, and sets `req.auth`. */
export function prepareAuthentication(
  requirements: readonly Requirement[],
  settings: ErrorPolicy & { schemes: ReadonlyMap<string, SecurityDefinition> },
  limits: Limits,
): (exchange: Exchange) => Promise<void> {
  const schemes = schemeNamesIn(requirements).map((name) => {
    const definition = settings.schemes.get(name)!;
    const text = describeScheme(definition.scheme);
    return { name, definition, text, extract: extractorFor(definition.scheme, limits)! };
  });
  const alternatives = requirements
    .map((requirement) =>
      Object.entries(requirement).map(([name, scopes]) => ({
        name,
        at: schemes.findIndex((scheme) => scheme.name === name),
        scopes,
      })),
    )
    .filter((needs) => needs.length > 0);
  const optional = alternatives.length < requirements.length;
  const described = schemes.map(({ definition }) => definition.scheme);
  const challenge = challengeFor(described);
  const wanted = alternatives
    .map((needs) => needs.map(({ at }) => schemes[at]!.text).join(' and '))
    .join(', or ');

  async function identify(at: number, credential: unknown, req: Request): Promise<unknown> {
    const { definition, text } = schemes[at]!;
    const caller =
      credential !== MALFORMED && (await definition.verify(credential as never, req as never));
    if (caller instanceof Error) throw caller;
    if (!caller || isInherited(caller)) throw new InvalidCredentialsError(`Invalid ${text}`);
    return caller;
  }

  async function checkScopes(
    at: number,
    caller: unknown,
    scopes: readonly string[],
  ): Promise<void> {
    const granted = await schemes[at]!.definition.scopes!(caller);
    const held = new Set(typeof granted === 'string' ? granted.split(' ') : granted);
    const missing = scopes.filter((scope) => !held.has(scope));
    if (missing.length === 0) return;
    const options = isBearer(described[at]!)
      ? { headers: { 'WWW-Authenticate': insufficientScope(scopes) } }
      : {};
    throw new ForbiddenError(`The caller lacks the scope ${missing.join(', ')}`, options);
  }

  return async (exchange) => {
    const req: Request & { auth?: unknown } = exchange.req;
    // Also for a 401 that the handler throws.
    exchange.challenge = challenge;
    const standIn = exchange.standIns?.caller;
    const credentials = schemes.map(({ extract }) => standIn ?? extract(req));
    const callers: unknown[] = standIn ? [...credentials] : [];
    let refusals: Set<unknown> | undefined;
    let isTokenRefused = false;

    for (const needs of alternatives) {
      if (needs.some(({ at }) => credentials[at] === undefined)) continue;
      const found: unknown[] = [];
      try {
        for (const { at } of needs)
          found.push(await (callers[at] ??= identify(at, credentials[at], req)));
        for (const [index, { at, scopes }] of needs.entries()) {
          if (scopes.length > 0) await checkScopes(at, found[index], scopes);
        }
        req.auth = found[0];
        exchange.callers = { schemes: needs, found };
        // Another alternative let the caller in, but a verifier that is down must not go unnoticed.
        for (const error of refusals ? ownFaults(refusals, settings) : [])
          settings.log.about(req).error('was let in, but a verifier failed', error);
        return;
      } catch (error) {
        (refusals ??= new Set()).add(error);
        const refused = needs[found.length];
        if (refused && isBearer(described[refused.at]!)) isTokenRefused = true;
      }
    }
    if (optional && credentials.every((credential) => credential === undefined)) {
      req.auth = exchange.callers = undefined;
      return;
    }
    if (isTokenRefused) exchange.challenge = challengeFor(described, INVALID_TOKEN);
    throw refusals
      ? mostTelling(refusals, settings)
      : new UserUnauthorizedError(`Authentication is required: ${wanted}`);
  };
}
