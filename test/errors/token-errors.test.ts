import { createSecretKey, generateKeyPairSync } from 'node:crypto';
import express from 'express';
import { expressjwt } from 'express-jwt';
import { auth, requiredScopes } from 'express-oauth2-jwt-bearer';
import { ForbiddenError, SWG } from 'expressive-kit';
import * as jose from 'jose';
import jwt from 'jsonwebtoken';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { createKit, listen } from '../support/kit.js';

const secret = 's'.repeat(32);
const bytes = new TextEncoder().encode(secret);
const ec = generateKeyPairSync('ec', { namedCurve: 'P-256' });
const claims = { sub: 'ada', iss: 'http://issuer.test', aud: 'books' };
const good = jwt.sign(claims, secret, { expiresIn: '1h' });
const expired = jwt.sign({ ...claims, exp: 1 }, secret);
const signedByEc = jwt.sign(claims, ec.privateKey, { algorithm: 'ES256' });
const encoded = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
const withPart = (token, at, change) =>
  token
    .split('.')
    .map((part, index) => (index === at ? change(part) : part))
    .join('.');
const withAlg = (token, alg) => withPart(token, 0, () => encoded({ alg, typ: 'JWT' }));

/** Each part cut short, emptied and replaced, and headers that ask for other algorithms. */
const damaged = (token) => [
  ...[0, 1, 2].flatMap((at) =>
    [(part) => part.slice(0, -8), () => '', () => encoded(null)].map((change) =>
      withPart(token, at, change),
    ),
  ),
  ...['HS512', 'RS256', 'ES384', 'none', 'a\nb', 7].map((alg) => withAlg(token, alg)),
  'junk',
];

/** Sends a token to a route behind middlewares, or behind a `verify`, and gives what came of it. */
function guarded({ verify = undefined, middlewares = [], options = {} }) {
  const security = verify && { token: { scheme: SWG.securitySchemes.BearerAuth(), verify } };
  const { addRoute, build, alerts } = createKit({ security, ...options });
  addRoute({ method: 'get', path: '/', security: verify && ['token'] }, middlewares, () => 'in');
  const url = listen(build());
  return async (token?, query = '') => {
    const headers = token ? { Authorization: token.includes(' ') ? token : `Bearer ${token}` } : {};
    const { status, body, header } = await request(await url)
      .get(`/${query}`)
      .set(headers);
    const alerted = alerts.splice(0).length > 0;
    expect([token, alerted]).toEqual([token, status >= 500]);
    return { status, code: body.errorCode, challenge: header['www-authenticate'] };
  };
}

const bearer = (options) => auth({ issuer: claims.iss, audience: 'books', ...options });
const hs256 = { secret, tokenSigningAlg: 'HS256' };

describe('a damaged token', () => {
  it.each([
    ['jsonwebtoken', good, { verify: (token) => jwt.verify(token, secret) }],
    ['jsonwebtoken, ES256', signedByEc, { verify: (token) => jwt.verify(token, ec.publicKey) }],
    ['jose', good, { verify: (token) => jose.jwtVerify(token, bytes) }],
    ['jose, a key object', good, { verify: (t) => jose.jwtVerify(t, createSecretKey(bytes)) }],
    ['jose, ES256', signedByEc, { verify: (token) => jose.jwtVerify(token, ec.publicKey) }],
    ['express-jwt', good, { middlewares: [expressjwt({ secret, algorithms: ['HS256'] })] }],
    ['express-oauth2-jwt-bearer', good, { middlewares: [bearer(hs256)] }],
  ])('is a 401 through %s', async (_, token, guard) => {
    const send = guarded(guard);
    expect(await send(token)).toMatchObject({ status: 200 });
    for (const bad of damaged(token))
      expect({ bad, ...(await send(bad)) }).toMatchObject({ bad, code: 'INVALID_CREDENTIALS' });
  });

  it('is a 401 where a key callback does not know its key id', async () => {
    const verify = (token) =>
      new Promise((resolve, reject) =>
        jwt.verify(
          token,
          (_header, done) => done(new Error("Unable to find a signing key that matches 'k9'")),
          (error, caller) => (error ? reject(error) : resolve(caller)),
        ),
      );
    expect(await guarded({ verify })(good)).toMatchObject({ status: 401 });
  });
});

describe("a fault of the server's", () => {
  const outage = (_header, done) => done(new Error('connect ECONNREFUSED'));
  it.each([
    ['an unset secret', (token) => jwt.verify(token, undefined)],
    ['a secret that is no key', (token) => jwt.verify(token, 7 as any)],
    ['a broken PEM', () => jwt.verify(signedByEc, '-----BEGIN', { algorithms: ['ES256'] })],
    ['a bad option', (token) => jwt.verify(token, secret, { maxAge: 'soon' })],
    ['a key store that is down', (token) => new Promise((_, no) => jwt.verify(token, outage, no))],
    ['its own JSON', () => JSON.parse('{')],
    ["jose's unset key", (token) => jose.jwtVerify(token, undefined)],
    ["jose's empty key", (token) => jose.jwtVerify(token, new TextEncoder().encode(undefined))],
    ["jose's key as text", (token) => jose.jwtVerify(token, secret as any)],
    ['a key that jose cannot import', () => jose.importJWK({ kty: 'none' }, 'RS256')],
    ['signing badly', () => new jose.SignJWT({}).setProtectedHeader({ alg: 'RS256' }).sign(bytes)],
  ])('is a 500 with an alert: %s', async (_, verify) => {
    expect(await guarded({ verify })(good)).toMatchObject({ status: 500 });
  });

  it('is a 500 through express-jwt', async () => {
    const middlewares = [expressjwt({ secret: () => undefined, algorithms: ['HS256'] })];
    expect(await guarded({ middlewares })(good)).toMatchObject({ status: 500 });
  });

  it('is a 500 where express-oauth2-jwt-bearer cannot read the issuer or its keys', async () => {
    const url = await listen(
      express()
        .get('/junk', (_req, res) => res.send('{'))
        .get('/empty', (_req, res) => res.json({}))
        .get('/cut', (_req, res) => res.destroy()),
    );
    const sources = ['missing', 'junk', 'empty', 'cut'].map((path) => ({
      jwksUri: `${url}/${path}`,
    }));
    for (const source of [...sources, { issuer: undefined, issuerBaseURL: url }]) {
      const answer = await guarded({ middlewares: [bearer(source)] })(signedByEc);
      expect({ source, ...answer }).toMatchObject({ source, status: 500 });
    }
  });
});

describe.each([
  ['express-jwt', expressjwt({ secret, algorithms: ['HS256'] })],
  ['express-oauth2-jwt-bearer', bearer(hs256)],
])('%s', (_, middleware) => {
  it('asks for a token, and says when one has expired', async () => {
    const send = guarded({ middlewares: [middleware] });
    const challenge = expect.stringMatching(/^Bearer/);
    for (const none of [undefined, 'Basic YTpi'])
      expect(await send(none)).toEqual({ status: 401, code: 'USER_UNAUTHORIZED', challenge });
    expect(await send('Bearer two words')).toMatchObject({ status: 401, challenge });
    expect(await send(expired)).toEqual({ status: 401, code: 'TOKEN_EXPIRED', challenge });
  });
});

it('express-oauth2-jwt-bearer keeps its 403 for a scope, and its 400 for two tokens', async () => {
  const send = guarded({ middlewares: [bearer(hs256), requiredScopes('write')] });
  const challenge = expect.stringContaining('scope="write"');
  expect(await send(good)).toEqual({ status: 403, code: 'FORBIDDEN', challenge });
  expect(await send(good, `?access_token=${good}`)).toMatchObject({ status: 400 });
});

describe('what verify throws', () => {
  it.each([1, 2])('meets each mapper once, with %i alternatives', async (count) => {
    const seen = [];
    const mapper = ({ message }) =>
      seen.push(message) && message === 'b' ? new ForbiddenError() : null;
    const names = ['b', 'a'].slice(0, count);
    const scheme = SWG.securitySchemes.BearerAuth();
    const refusing = (name) => [
      name,
      { scheme, verify: () => jwt.verify(name, secret, rename(name)) },
    ];
    const rename = (message) => (error) => {
      throw Object.assign(error, { message });
    };
    const { addRoute, build } = createKit({
      errorMappers: [mapper],
      security: Object.fromEntries(names.map(refusing)),
    });
    addRoute({ method: 'get', path: '/', security: names }, () => 'in');
    await request(build()).get('/').auth('x', { type: 'bearer' }).expect(403);
    expect(seen).toEqual(names);
  });
});
