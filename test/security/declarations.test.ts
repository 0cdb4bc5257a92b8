import { SWG } from 'expressive-kit';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { createKit } from '../support/kit.js';
import { documentOf } from '../support/openapi.js';
import { SCHEMES, secured, whoAmI } from './secured-kit.js';

const { bearer } = SCHEMES;

describe('a security list that could leave a route open throws at startup', () => {
  const LISTS = [
    ['an unknown name', ['baerer'], /SECURITY_SCHEME_UNKNOWN.*Did you mean "bearer"/],
    ['an unknown name beside a known one', [{ bearer: [], nope: [] }], /SECURITY_SCHEME_UNKNOWN/],
    ['an inherited name', ['constructor'], /SECURITY_SCHEME_UNKNOWN/],
    ['scopes that nothing can tell', [{ key: ['admin'] }], /SECURITY_SCOPES_MISSING.*"key"/],
    ['a name with no list', 'bearer', /SECURITY_INVALID/],
    ['null', null, /SECURITY_INVALID/],
    ['false', false, /SECURITY_INVALID/],
    ['a name that is undefined', [undefined], /SECURITY_INVALID/],
    ['a hole', new Array(1), /SECURITY_INVALID/],
    ['a nested list', [['bearer']], /SECURITY_INVALID/],
    ['a Map', [new Map([['bearer', []]])], /SECURITY_INVALID/],
    ['a scope with no list', [{ bearer: 'admin' }], /SECURITY_INVALID/],
    ['scopes that are undefined', [{ bearer: undefined }], /SECURITY_INVALID/],
    ['a scheme in place of its name', [bearer.scheme], /SECURITY_INVALID/],
  ] as const;

  it.each(LISTS)('%s', (_name, list, error) => {
    expect(() => secured({ security: list })).toThrow(error);
    expect(() => secured({ security: list })).toThrow('GET /me');
    expect(() => secured({}, {}, { security: list })).toThrow(error);
    expect(() => secured({}, { defaultSecurity: list })).toThrow(error);
  });

  it('a name, where the bootstrap has no schemes', () => {
    expect(() => secured({ security: ['bearer'] }, { security: undefined })).toThrow(
      /bootstrap\(\{ security \}\)/,
    );
  });

  it('a misspelt name in oapi.security, with no swagger in the chain', () => {
    expect(() => secured({ oapi: { security: [{ baerer: [] }] } })).toThrow(
      /SECURITY_SCHEME_UNKNOWN\] GET \/me/,
    );
  });
});

it.each([
  ['a list', [bearer], /OPTION_INVALID/],
  ['no verify', { a: { scheme: bearer.scheme } }, /SECURITY_INVALID.*security\.a/],
  [
    'a scheme that was not called',
    { a: { ...bearer, scheme: SWG.securitySchemes.BearerAuth } },
    /SECURITY_INVALID/,
  ],
  [
    'a scheme with no credential in the request',
    { a: { ...bearer, scheme: { type: 'mutualTLS' } } },
    /SECURITY_INVALID/,
  ],
  [
    'a key with no name',
    { a: { ...bearer, scheme: SWG.securitySchemes.ApiKeyAuth('') } },
    /security\.a/,
  ],
  [
    'a key in the body',
    { a: { ...bearer, scheme: { type: 'apiKey', name: 'k', in: 'body' } } },
    /security\.a/,
  ],
  [
    'a scheme that OpenAPI would refuse',
    { a: { ...bearer, scheme: { type: 'oauth2' } } },
    /security\.a\.scheme/,
  ],
  ['a misspelt key', { a: { ...bearer, scope: () => [] } }, /KEY_UNKNOWN.*"scopes"/],
  ['scopes that are a list', { a: { ...bearer, scopes: ['admin'] } }, /scopes must be a function/],
  ['a name that OpenAPI would refuse', { 'my key': bearer }, /"my key"/],
])('bootstrap({ security }) refuses %s', (_name, security, error) => {
  expect(() => createKit({ security })).toThrow(error);
});

describe('oapi.security never weakens the demand', () => {
  it.each([
    ['public', ['bearer'], []],
    ['optional', ['bearer'], ['bearer', {}]],
    ['another scheme', ['bearer'], ['key']],
    ['a further alternative', ['bearer'], ['bearer', 'key']],
    ['fewer scopes', [{ bearer: ['admin'] }], ['bearer']],
    ['one of two schemes', [{ bearer: [], key: [] }], ['key']],
    ['a scheme that nothing verifies', ['bearer'], ['legacy']],
  ])('%s', (_name, demanded, security) => {
    const conflict = '[SECURITY_CONFLICT] GET /me';
    expect(() => secured({ security: demanded, oapi: { security } })).toThrow(conflict);
    expect(() => secured({ oapi: { security } }, { defaultSecurity: demanded })).toThrow(conflict);
    expect(() => secured({}, { defaultSecurity: demanded }, { oapi: { security } })).toThrow(
      conflict,
    );
  });

  it('nor offers an unverified scheme as a way round a verified one', () => {
    expect(() => secured({ oapi: { security: ['bearer', 'legacy'] } })).toThrow(
      /SECURITY_CONFLICT.*"legacy"/,
    );
  });
});

describe('the document', () => {
  function documented(options, configure, ...routes) {
    const kit = createKit(options);
    routes.forEach((route, at) =>
      kit.addRoute({ method: 'get', path: `/${at}`, ...route }, whoAmI),
    );
    const config = configure(kit.swaggerBuilder()).build();
    return {
      ...kit,
      app: kit.expressiveServer().withRoutes(kit.router).withSwagger({ config }).build(),
    };
  }

  it('shows the schemes, and what each route enforces', async () => {
    const lists = [undefined, [], [{ bearer: ['admin'] }, 'key'], ['basic', {}]];
    const options = { security: SCHEMES, defaultSecurity: ['bearer'] };
    const { app, logs } = documented(
      options,
      (builder) => builder,
      ...lists.map((security) => ({ security })),
    );
    const { components, security, paths } = await documentOf(app);
    expect(components.securitySchemes).toEqual({
      bearer: { type: 'http', scheme: 'bearer' },
      key: { type: 'apiKey', in: 'header', name: 'X-Api-Key' },
      basic: { type: 'http', scheme: 'basic' },
    });
    const operations = Object.values<any>(paths).map(({ get }) => get);
    expect(operations.map((operation) => operation.security ?? security)).toEqual([
      [{ bearer: [] }],
      [],
      [{ bearer: ['admin'] }, { key: [] }],
      [{ basic: [] }, {}],
    ]);
    const refusals = operations.map(({ responses }) =>
      [401, 403].filter((status) => responses[status]),
    );
    expect(refusals).toEqual([[401], [], [401, 403], [401]]);
    expect(logs.warn).toEqual([]);
  });

  it('cannot name a verified scheme as its default unless that is enforced', async () => {
    const configure = (builder) => builder.withDefaultSecurity([SWG.security('bearer')]);
    expect(() => documented({ security: SCHEMES }, configure, {})).toThrow(
      /SECURITY_CONFLICT.*defaultSecurity/,
    );
    const { app } = documented({ security: SCHEMES, defaultSecurity: ['bearer'] }, configure, {});
    expect((await documentOf(app)).security).toEqual([{ bearer: [] }]);
  });

  it.each([[SCHEMES], [undefined]])(
    'may describe a scheme that the user checks, with one warning',
    async (security) => {
      const configure = (builder) => builder.withSecuritySchemes({ legacy: bearer.scheme });
      const oapi = { security: [SWG.security('legacy')] };
      const { app, logs } = documented({ security }, configure, { oapi }, { oapi });
      await request(app).get('/0').expect(200);
      await request(app).get('/api-docs/openapi.json').expect(200);
      expect((await documentOf(app)).paths['/1'].get.security).toEqual([{ legacy: [] }]);
      expect(logs.warn).toEqual([expect.stringMatching(/"legacy".*not enforced/)]);
    },
  );

  it('warns of a scheme that is declared nowhere, in an app that verifies none', () => {
    const { logs } = secured({ oapi: { security: ['legacy'] } }, { security: undefined });
    expect(logs.warn).toEqual([expect.stringMatching(/"legacy".*not enforced/)]);
  });

  it('refuses two bootstraps that mean different things by one name', () => {
    const other = secured({ path: '/other' }, { security: { bearer: SCHEMES.key } });
    const { expressiveServer } = createKit({ security: SCHEMES });
    expect(() => expressiveServer().withRoutes(other.router).build()).toThrow(
      /SECURITY_CONFLICT.*"bearer"/,
    );
  });
});

it('warns of a plain route that defaultSecurity does not cover', () => {
  const warningsWith = (defaultSecurity) => {
    const { router, build, logs } = createKit({ security: SCHEMES, defaultSecurity });
    router.get('/open', (_req, res) => res.end());
    build();
    return logs.warn;
  };
  expect(warningsWith(['bearer'])).toEqual([expect.stringMatching(/GET \/open.*defaultSecurity/)]);
  expect(warningsWith(undefined)).toEqual([]);
});
