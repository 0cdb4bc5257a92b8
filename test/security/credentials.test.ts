import { SWG } from 'expressive-kit';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { secured } from './secured-kit.js';

const { BearerAuth, BasicAuth, ApiKeyAuth, OAuth2, OpenID } = SWG.securitySchemes;

/** Gives the credential that reached `verify`, or else the code of the refusal. */
function echoing(scheme, route = {}) {
  const security = { only: { scheme, verify: (credential) => ({ credential }) } };
  const { call } = secured({ security: ['only'], ...route }, { security });
  const send = async (headers, query = '') => {
    const { body } = await call(headers, query);
    return body.result?.credential ?? body.errorCode;
  };
  return Object.assign(send, { call });
}

const MISSING = 'USER_UNAUTHORIZED';
const INVALID = 'INVALID_CREDENTIALS';

describe.each([
  ['bearer', BearerAuth()],
  ['OAuth 2', OAuth2('https://id.example/authorize', 'https://id.example/token', {})],
  ['OpenID Connect', OpenID('https://id.example/.well-known/openid-configuration')],
])('a %s token', (_name, scheme) => {
  it.each([
    ['Bearer a.b-c=', 'a.b-c='],
    ['bEARER   abc', 'abc'],
    ['Bearer', INVALID],
    ['Bearer a b', INVALID],
    ['NotBearer abc', MISSING],
    ['Bearerabc', MISSING],
    ['abc', MISSING],
    ['Basic YTpi', MISSING],
  ])('in "%s" gives %s', async (authorization, expected) => {
    expect(await echoing(scheme)({ authorization })).toBe(expected);
  });

  it('is asked for with a challenge, and never read from the query', async () => {
    await echoing(scheme)
      .call({}, '?access_token=abc')
      .expect(401)
      .expect('WWW-Authenticate', 'Bearer');
  });
});

describe('basic credentials', () => {
  const encode = (text, charset: BufferEncoding = 'utf8') =>
    Buffer.from(text, charset).toString('base64');
  const zoe = { username: 'zoë', password: 'a:b c' };

  it.each([
    ['UTF-8, with colons in the password', `Basic ${encode('zoë:a:b c')}`, zoe],
    ['Latin-1, as older clients send', `Basic ${encode('zoë:a:b c', 'latin1')}`, zoe],
    ['the scheme in lower case', `basic ${encode('zoë:a:b c')}`, zoe],
    ['an empty password', `Basic ${encode('key:')}`, { username: 'key', password: '' }],
    ['another scheme', `NotBasic ${encode('a:b')}`, MISSING],
    ['no colon', `Basic ${encode('zoe')}`, INVALID],
    ['no base64', 'Basic YT*pi', INVALID],
    ['nothing', 'Basic', INVALID],
  ])('%s', async (_name, authorization, expected) => {
    expect(await echoing(BasicAuth())({ authorization })).toEqual(expected);
  });

  it('are asked for with a challenge that a browser understands', async () => {
    await echoing(BasicAuth())
      .call()
      .expect(401)
      .expect('WWW-Authenticate', /^Basic realm="/);
  });
});

describe('an API key', () => {
  it('comes from a header in any letter case, and from nowhere else', async () => {
    const send = echoing(ApiKeyAuth('X-Api-Key'));
    expect(await send({ 'x-API-key': 'k' })).toBe('k');
    expect(await send({ 'x-api-key': '' })).toBe(MISSING);
    expect(await send({ cookie: 'X-Api-Key=k' }, '?X-Api-Key=k')).toBe(MISSING);
  });

  it.each([
    ['?a=1&key=a%2Fb', 'a/b'],
    ['?k%65y=k', 'k'],
    ['?key=', MISSING],
    ['?key[a]=k', MISSING],
    ['?key=a&key=b', INVALID],
  ])('in the query %s gives %s', async (query, expected) => {
    expect(await echoing(ApiKeyAuth('key', 'query'))({}, query)).toBe(expected);
  });

  it('in the query does not trip a strict query schema', async () => {
    const send = echoing(ApiKeyAuth('key', 'query'), { query: z.strictObject({ page: z.int() }) });
    expect(await send({}, '?key=k&page=1')).toBe('k');
  });

  it('comes from a cookie, with no parser mounted', async () => {
    const send = echoing(ApiKeyAuth('sid', 'cookie'));
    expect(await send({ cookie: 'theme=dark; sid=a%20b' })).toBe('a b');
    expect(await send({ cookie: 'xsid=k; sid=' })).toBe(MISSING);
    expect(await send({})).toBe(MISSING);
  });
});

it('hands over the credential of any other HTTP scheme as text', async () => {
  const send = echoing({ type: 'http', scheme: 'DPoP' });
  expect(await send({ authorization: 'DPoP abc' })).toBe('abc');
  expect((await send.call().expect(401)).body.message).toContain('dpop token');
});
