import type { SecurityScheme } from '../openapi/types.js';
import { httpSchemeOf } from './credentials.js';

function quote(text: string): string {
  return `"${text.replace(/[^\x20-\x7e]/g, '?').replace(/["\\]/g, '\\$&')}"`;
}

export function basicChallenge(realm: string): string {
  return `Basic realm=${quote(realm)}, charset="UTF-8"`;
}

export function isBearer(scheme: SecurityScheme): boolean {
  return httpSchemeOf(scheme) === 'bearer';
}

/** RFC 6750 names the fault of a token that was sent, and no fault where none was. */
export const INVALID_TOKEN = 'Bearer error="invalid_token"';

export function insufficientScope(scopes: readonly string[]): string {
  return `Bearer error="insufficient_scope", scope=${quote(scopes.join(' '))}`;
}

/** `WWW-Authenticate` for a route's schemes, if any of them uses it. */
export function challengeFor(
  schemes: readonly SecurityScheme[],
  bearer = 'Bearer',
): string | undefined {
  const challenges = schemes.flatMap((scheme) => {
    const name = httpSchemeOf(scheme);
    if (name === 'basic') return basicChallenge('api');
    return name === 'bearer' ? bearer : (name ?? []);
  });
  return [...new Set(challenges)].join(', ') || undefined;
}
