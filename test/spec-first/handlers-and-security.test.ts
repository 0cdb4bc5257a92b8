import express from 'express';
import { SWG } from 'expressive-kit';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { documentOf } from '../support/openapi.js';
import { mount, spec } from '../support/spec.js';

describe('handlers', () => {
  const description = spec({
    '/a': {
      get: { operationId: 'listPets' },
      put: { operationId: 'twice' },
      post: { operationId: 'twice' },
    },
  });

  it('may have middlewares before them, and work on a plain app', async () => {
    const mark = (req, _res, next) => next(void (req.mark = 'seen'));
    const { specRouter } = await mount(description, {
      listPets: [mark, (req) => req.mark],
      'PUT /a': undefined,
    });
    await request(express().use('/v1', specRouter)).get('/v1/a').expect('"seen"');
  });

  it.each([
    [
      { listPet: () => 1 },
      /SPEC_HANDLER_UNKNOWN.*"listPet" matches no operation\. Did you mean "listPets"/,
    ],
    [{ twice: () => 1 }, /matches both PUT \/a and POST \/a/],
    [{ listPets: () => 1, 'GET /a': () => 1 }, /second for GET \/a/],
    [{ listPets: 'text' }, /ROUTE_HANDLER_INVALID\] GET \/a/],
  ])('are refused at startup: %j', async (handlers, message) => {
    await expect(mount(description, handlers)).rejects.toThrow(message);
  });

  it('are not answered with a long list of operations', async () => {
    const many = spec(
      Object.fromEntries(Array.from({ length: 50 }, (_, at) => [`/p${at}`, { get: {} }])),
    );
    await expect(mount(many, { nothingLikeIt: () => 1 })).rejects.toThrow('Use an operationId');
  });

  it('come with no misspelt option', async () => {
    await expect(mount(description, {}, { mocks: true })).rejects.toThrow('Did you mean "mock"?');
  });
});

describe('the security of a file', () => {
  const securitySchemes = {
    token: SWG.securitySchemes.BearerAuth(),
    key: SWG.securitySchemes.ApiKeyAuth('X-Key'),
  };
  const token = {
    scheme: securitySchemes.token,
    verify: (given) => given !== 'bad' && { name: given },
    scopes: ({ name }) => [name],
  };
  const secured = (own, security?) =>
    spec({ '/a': { get: { security: own } } }, { security, components: { securitySchemes } });
  const handlers = { 'GET /a': (req) => req.auth?.name ?? 'nobody' };
  const statuses = (app) =>
    Promise.all(
      [undefined, 'bad', 'reader', 'admin'].map(
        async (name) =>
          (
            await request(app)
              .get('/a')
              .set(name ? { authorization: `Bearer ${name}` } : {})
          ).status,
      ),
    );

  it.each([
    ['an operation’s', secured([{ token: ['admin'] }]), undefined, [401, 401, 403, 200]],
    ['the document’s', secured(undefined, [{ token: [] }]), undefined, [401, 401, 200, 200]],
    ['none over the document’s', secured([], [{ token: [] }]), ['token'], [200, 200, 200, 200]],
    ['an optional one', secured([{ token: [] }, {}]), undefined, [200, 401, 200, 200]],
    ['defaultSecurity where it states none', secured(undefined), ['token'], [401, 401, 200, 200]],
    [
      'the alternatives that have a verifier',
      secured([{ key: [] }, { token: [] }]),
      undefined,
      [401, 401, 200, 200],
    ],
  ])('enforces %s', async (_name, description, defaultSecurity, expected) => {
    const { app } = await mount(
      description,
      handlers,
      {},
      { security: { token }, defaultSecurity },
    );
    expect(await statuses(app)).toEqual(expected);
    expect('401' in (await documentOf(app)).paths['/a'].get.responses).toBe(expected.includes(401));
  });

  it.each([[[{ key: [] }]], [[{ key: [], token: [] }]], [[{ key: [] }, {}]]])(
    'refuses a handler that %j leaves unverified',
    async (own) => {
      await expect(mount(secured(own), handlers, {}, { security: { token } })).rejects.toThrow(
        /SPEC_VERIFIER_MISSING\] GET \/a.*"key"/,
      );
    },
  );

  it('refuses scopes that nothing can check', async () => {
    const security = { token: { ...token, scopes: undefined } };
    await expect(
      mount(secured([{ token: ['admin'] }]), handlers, {}, { security }),
    ).rejects.toThrow('SECURITY_SCOPES_MISSING');
  });

  it('guards a mock only where there is a verifier', async () => {
    const description = secured([{ token: ['admin'] }]);
    const open = await mount(description, {}, { mock: true });
    expect(await statuses(open.app)).toEqual([200, 200, 200, 200]);
    expect((await documentOf(open.app)).components.securitySchemes).toEqual(securitySchemes);
    expect(
      await statuses((await mount(description, {}, { mock: true }, { security: { token } })).app),
    ).toEqual([401, 401, 403, 200]);
  });
});
