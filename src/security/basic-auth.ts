import { createHash, timingSafeEqual } from 'node:crypto';
import type { RequestHandler } from 'express';
import { InvalidCredentialsError, UserUnauthorizedError } from '../errors/classes.js';
import { answerError } from '../errors/middleware.js';
import type { ErrorPolicy } from '../errors/policy.js';
import { StartupError } from '../startup/startup-error.js';
import { basicChallenge } from './challenges.js';
import { authorizationOf, decodeBase64 } from './credentials.js';

/** Digests are of one length, so comparing them does not give the secret's length away. */
function digest(bytes: Buffer): Buffer {
  return createHash('sha256').update(bytes).digest();
}

export function basicAuth(
  policy: ErrorPolicy,
  secret: string,
  realm = 'Restricted',
): RequestHandler {
  const bytes = typeof secret === 'string' ? decodeBase64(secret.trim()) : undefined;
  if (!bytes?.includes(':') || bytes.length === 1) {
    const fix = `Give it Buffer.from('user:password').toString('base64').`;
    const problem = `the secret is empty, or is not "user:password" in base64. ${fix}`;
    throw new StartupError('BASIC_AUTH_SECRET_INVALID', 'getBasicAuthMiddleware()', problem);
  }
  const expected = digest(bytes);
  const options = { headers: { 'WWW-Authenticate': basicChallenge(realm) } };

  return (req, res, next) => {
    const given = authorizationOf(req, 'basic');
    const sent = typeof given === 'string' ? decodeBase64(given) : undefined;
    if (sent && timingSafeEqual(digest(sent), expected)) return next();
    const Refusal = given === undefined ? UserUnauthorizedError : InvalidCredentialsError;
    // Answered here: an error middleware that dropped the challenge would leave no log-in prompt.
    answerError(new Refusal(undefined, options), req, res, policy);
  };
}
