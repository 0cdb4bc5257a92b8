import type { MappableError } from '../context/hooks.js';
import type { ApiError } from './api-error.js';
import {
  BadRequestError,
  ForbiddenError,
  InvalidCredentialsError,
  TokenExpiredError,
  UserUnauthorizedError,
} from './classes.js';
import type { ErrorMapper } from './policy.js';

// A fault in the token is a 401. A fault in the server's key, secret or options is left unknown, and
// so is a 500 with an alert. These libraries throw one class for both, so their wording decides.

type Options = { headers?: Record<string, string> };

function invalid(options?: Options): ApiError {
  return new InvalidCredentialsError('The token is not valid', options);
}

const OWN_KEY_OR_OPTION =
  /^(secret or public key must|secretOrPublicKey |please specify "none"|verify must be called|Unknown key type|"alg" parameter for|clockTimestamp must|nonce must|allowInvalidAsymmetricKeyTypes must|"maxAge" should)/;
const KEY_CALLBACK = /^error in secret or public key callback/;
/** A key callback fails the same way for a key id that the token made up as for an outage. */
const NO_SUCH_KEY = /\bkid\b|key id|key that matches|(unknown|no matching|no such) (\w+ )?key/i;

function isOwnFault({ message }: MappableError): boolean {
  return (
    OWN_KEY_OR_OPTION.test(message) || (KEY_CALLBACK.test(message) && !NO_SUCH_KEY.test(message))
  );
}

/** jsonwebtoken passes these on as plain errors: a signature cut short, or another curve's `alg`. */
const MALFORMED_SIGNATURE = /^"ES\d+" signatures must be "\d+" bytes/;
const OTHER_CURVE = /^"alg" parameter "\w+" requires curve/;
/** And `JSON.parse`'s error for a payload, which only its frames tell from the app's own. */
const PARSING_A_PAYLOAD =
  /at JSON\.parse .*\n.*(jwsDecode|[\\/]jws[\\/]|\[as decode\].*\n.*\n.*\[as verify\])/;

function isMalformed({ name, message, stack = '' }: MappableError): boolean {
  if (name === 'SyntaxError') return PARSING_A_PAYLOAD.test(stack);
  return MALFORMED_SIGNATURE.test(message) || (OTHER_CURVE.test(message) && /verify/.test(stack));
}

const jsonwebtoken: ErrorMapper = (error) => {
  const { name } = error;
  if (name === 'TokenExpiredError') return new TokenExpiredError();
  if (name === 'JsonWebTokenError') return isOwnFault(error) ? null : invalid();
  return name === 'NotBeforeError' || isMalformed(error) ? invalid() : null;
};

/** A key set that is broken or out of reach is the server's fault, so those codes are left out. */
const JOSE_CODE = /^ERR_(JW[TSE]_|JOSE_(ALG_NOT_ALLOWED|NOT_SUPPORTED)|JWKS_\w+_MATCHING_KEY)/;
/** The server has a key, and the token's `alg` asks for another kind. */
const OTHER_KIND_OF_KEY =
  /^(Key for the .* Received an instance of (Uint8Array|Buffer)|(KeyObject|CryptoKey) instances .*must be of type|CryptoKey does not support this operation, its algorithm|JSON Web Key for symmetric algorithms must|Invalid key for this operation, its "alg" must)/;
/** Web Crypto says the same, in words that differ between releases of Node. */
const WEB_CRYPTO_MISMATCH = /^(JWK "crv" does not match|Named curve mismatch|Invalid key type$)/;
/** The same errors come from making a token or importing a key, where no caller has a say. */
const MAKING = /at .*(\.(sign|encrypt)|\bimport(JWK|SPKI|PKCS8|X509)) \(/;

const jose: ErrorMapper = ({ code, message, stack = '' }) => {
  if (code === 'ERR_JWT_EXPIRED') return new TokenExpiredError();
  const refused =
    (typeof code === 'string' && JOSE_CODE.test(code)) ||
    OTHER_KIND_OF_KEY.test(message) ||
    (WEB_CRYPTO_MISMATCH.test(message) && /verify/i.test(stack));
  return refused && (!MAKING.test(stack) || /decrypt/i.test(stack)) ? invalid() : null;
};

const expressJwt: ErrorMapper = ({ name, code, inner }) => {
  if (name !== 'UnauthorizedError' || typeof code !== 'string' || !inner) return null;
  if (code === 'credentials_required' || code === 'credentials_bad_scheme')
    return new UserUnauthorizedError(undefined, { headers: { 'WWW-Authenticate': 'Bearer' } });
  if (isOwnFault(inner)) return null;
  const options = { headers: { 'WWW-Authenticate': 'Bearer error="invalid_token"' } };
  return inner.name === 'TokenExpiredError'
    ? new TokenExpiredError(undefined, options)
    : invalid(options);
};

/** It reports its own failure to reach the issuer, or to read its keys, as an invalid token. */
const ISSUER_FAULT =
  /^(Failed to (fetch|parse) |Expected 200 OK|JSON Web Key Set |request timed out|fetch failed|socket hang up|(connect|getaddrinfo|read) E[A-Z_]+|$)|authorization server metadata|\b(self-signed|expired|first|issuer) certificate|^certificate has expired/;

const oauth2JwtBearer: ErrorMapper = ({ status, statusCode, code, message, headers, expose }) => {
  const challenge: unknown = headers?.['WWW-Authenticate'];
  if (typeof challenge !== 'string' || status !== statusCode || expose !== undefined) return null;
  if (!/^(Bearer realm="api"|DPoP )/.test(challenge)) return null;
  // Its description may quote the token, whose characters a header cannot all hold.
  const options = { headers: { 'WWW-Authenticate': challenge.replace(/[^ -~]/g, '?') } };
  if (status === 403) return new ForbiddenError('The token lacks a scope', options);
  if (!code) return new UserUnauthorizedError(undefined, options);
  if (code === 'invalid_request') return new BadRequestError(message, options);
  if (ISSUER_FAULT.test(message)) return null;
  return message.startsWith('"exp" claim timestamp')
    ? new TokenExpiredError(undefined, options)
    : invalid(options);
};

/** Only the middlewares set a status. Their errors repeat the wording of the libraries that they wrap. */
export const tokenError: ErrorMapper = (error) =>
  error.status === undefined
    ? (jsonwebtoken(error) ?? jose(error))
    : (expressJwt(error) ?? oauth2JwtBearer(error));
