import { SWG } from 'expressive-kit';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createKit } from '../support/kit.js';
import { expectNo500, inHeader, inUrl, joined } from './target.js';

const { BearerAuth, BasicAuth, ApiKeyAuth } = SWG.securitySchemes;
const BASIC = Buffer.from('ann:secret').toString('base64');

const authorizations = fc
  .tuple(
    fc.constantFrom('Bearer ', 'bearer  ', 'Basic ', 'BASIC ', 'Basic', 'NotBasic ', ''),
    fc.oneof(
      fc.constantFrom('secret', BASIC),
      fc.base64String(),
      joined(['secret', BASIC, ' ', '\t', '=', ',', ':'], 3),
    ),
  )
  .map((parts) => inHeader(parts.join('')));
const keyPairs = fc.oneof(
  fc.constant('key=secret'),
  joined([
    'key',
    'key=',
    'k%65y=',
    'secret',
    '&',
    ';',
    '=',
    '"',
    '%',
    '%E9',
    '[]',
    '__proto__',
    ' ',
  ]),
);

describe('any credential gives a caller or a 4xx', () => {
  it('under declared security, whose verifiers get only text', async () => {
    const given = new Set();
    const isSecret = (text) => given.add(typeof text) && text === 'secret';
    const security = {
      bearer: { scheme: BearerAuth(), verify: isSecret },
      basic: {
        scheme: BasicAuth(),
        verify: ({ username, password }) => !isSecret(username) && isSecret(password),
      },
      header: { scheme: ApiKeyAuth('X-Key'), verify: isSecret },
      query: { scheme: ApiKeyAuth('key', 'query'), verify: isSecret },
      cookie: { scheme: ApiKeyAuth('key', 'cookie'), verify: isSecret },
    };
    const kit = createKit({ security, defaultSecurity: Object.keys(security) });
    kit.addRoute({ method: 'get', path: '/' }, (req) => req.auth);
    const header = keyPairs.map(inHeader);
    const requests = fc.record({
      path: fc.option(keyPairs, { freq: 2, nil: '' }).map((query) => `/?${inUrl(query)}`),
      headers: fc.record(
        { authorization: authorizations, 'x-key': header, cookie: header },
        { requiredKeys: [] },
      ),
    });
    await expectNo500(kit, kit.build(), requests);
    expect([...given]).toEqual(['string']);
  });

  it('under the Basic auth middleware', async () => {
    const kit = createKit();
    kit.addRoute({ method: 'get', path: '/' }, kit.getBasicAuthMiddleware(BASIC), () => 'in');
    const requests = authorizations.map((authorization) => ({ headers: { authorization } }));
    await expectNo500(kit, kit.build(), requests);
  });
});
