import supertest from 'supertest';
import { expect, it } from 'vitest';
import { createKit } from '../support/kit.js';

const known = (secret) => secret === 'good' && { scopes: ['read'] };
const scopes = (caller) => caller.scopes;

async function challenge(security, headers) {
  const kit = createKit({
    security: {
      token: { scheme: { type: 'http', scheme: 'bearer' }, verify: known, scopes },
      basic: { scheme: { type: 'http', scheme: 'basic' }, verify: () => false },
      key: { scheme: { type: 'apiKey', in: 'header', name: 'key' }, verify: known, scopes },
    },
  });
  kit.addRoute({ method: 'get', path: '/', security }, () => 1);
  const reply = await supertest(kit.build()).get('/').set(headers);
  return `${reply.status} ${reply.headers['www-authenticate'] ?? ''}`.trim();
}

const BASIC = 'Basic realm="api", charset="UTF-8"';
const GOOD = { authorization: 'Bearer good' };

it.each([
  [['token'], {}, '401 Bearer'],
  [['token'], { authorization: 'Bearer bad' }, '401 Bearer error="invalid_token"'],
  [['token'], { authorization: 'Bearer a b' }, '401 Bearer error="invalid_token"'],
  [
    ['token', 'basic'],
    { authorization: 'Bearer bad' },
    `401 Bearer error="invalid_token", ${BASIC}`,
  ],
  [['token', 'basic'], { authorization: 'Basic YTpi' }, `401 Bearer, ${BASIC}`],
  [[{ token: [], key: [] }], { ...GOOD, key: 'bad' }, '401 Bearer'],
  [
    [{ token: ['read', 'write'] }],
    GOOD,
    '403 Bearer error="insufficient_scope", scope="read write"',
  ],
  [[{ key: ['write'] }], { key: 'good' }, '403'],
])('challenges as RFC 6750 says: %j with %j', async (security, headers, expected) => {
  expect(await challenge(security, headers)).toBe(expected);
});
