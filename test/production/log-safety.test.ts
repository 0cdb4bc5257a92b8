import { ApiError, ApiResponse, NotFoundError, SWG } from 'expressive-kit';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { createKit, listen } from '../support/kit.js';
import { eventually, head, rawClient } from '../support/wire.js';

const allOf = (logs) => Object.values<string[]>(logs).flat();

describe('text from a request', () => {
  const FORGED = 'a\r\nSet-Cookie: forged=1\n    at forged (x.js:1:1)\u2028\u0085\u001b[2Jforged';
  const USES = {
    throw: (text) => Promise.reject(new Error(text)),
    cause: (text) => Promise.reject(new Error('outer', { cause: new Error(text) })),
    string: (text) => Promise.reject(text),
    object: (text) => Promise.reject({ [text]: text }),
    refuse: (text) => Promise.reject(new NotFoundError(text)),
    errorHeader: (text) => Promise.reject(new ApiError('no', 400, 'NO', { headers: { A: text } })),
    header: (text) => ApiResponse.ok(1).withHeaders({ A: text }),
    headerName: (text) => ApiResponse.ok(1).withHeaders({ [text]: '1' }),
    download: (text) => new File(['x'], text),
  };

  function setUp() {
    const kit = createKit();
    kit.addRoute({ method: 'get', path: '/:use/:text' }, ({ params }) =>
      USES[params.use](params.text),
    );
    kit.addRoute({ method: 'post', path: '/', body: z.record(z.string(), z.int()) }, () => 1);
    const format = (_tokens, req) => `${decodeURIComponent(req.originalUrl)}`;
    const chain = kit.expressiveServer().withRequestId().withMorgan('combined').withMorgan(format);
    return { ...kit, app: chain.withRoutes(kit.router).build() };
  }

  async function expectNoForgedLine(logs) {
    await eventually(() => expect(logs.info).toHaveLength(2));
    for (const entry of allOf(logs)) {
      const [first, ...rest] = entry.split('\n');
      expect(first).not.toMatch(/[\p{Cc}\u2028\u2029]/u);
      // Only a stack's own lines may follow.
      for (const line of rest) expect(line).toMatch(/^ +(at (?!forged)|caused by )/);
    }
  }

  it.each(Object.keys(USES))('adds no log line and no header through %s', async (use) => {
    const { app, logs } = setUp();
    const { socket, closed } = await rawClient(await listen(app));
    socket.write(head(`GET /${use}/${encodeURIComponent(FORGED)}`, { Connection: 'close' }));
    const [headers] = (await closed).split('\r\n\r\n');
    expect(headers).toMatch(/^HTTP\/1.1 \d{3}/);
    expect(headers).not.toMatch(/^Set-Cookie/im);
    await expectNoForgedLine(logs);
  });

  it.each([JSON.stringify({ [FORGED]: 'x' }), `{${FORGED}`])('in the body %j', async (body) => {
    const { app, logs } = setUp();
    await request(app).post('/').type('json').send(body).expect(400);
    expect(logs.debug).toHaveLength(1);
    await expectNoForgedLine(logs);
  });
});

describe('credentials never reach a log', () => {
  const { BearerAuth, BasicAuth, ApiKeyAuth } = SWG.securitySchemes;
  const SECRET = 's3cr3t';
  const BASIC = btoa(`${SECRET}:${SECRET}`);
  const CREDENTIALS = [
    ['a bearer token', BearerAuth(), '', { Authorization: `Bearer ${SECRET}` }],
    ['a user and password', BasicAuth(), '', { Authorization: `Basic ${BASIC}` }],
    ['a key in a header', ApiKeyAuth('X-Key'), '', { 'X-Key': SECRET }],
    ['a key in a cookie', ApiKeyAuth('sid', 'cookie'), '', { Cookie: `a=1; sid=${SECRET}` }],
    ['a key in a query', ApiKeyAuth('key', 'query'), `?a=1&key=${SECRET}`, {}],
    ['a key under an encoded name', ApiKeyAuth('key', 'query'), `?%6bey=${SECRET}`, {}],
    ['a key that is badly encoded', ApiKeyAuth('key', 'query'), `?key=${SECRET}%ff`, {}],
    ['a key sent twice', ApiKeyAuth('key', 'query'), `?key=${SECRET}&key=${SECRET}`, {}],
    ['a key in a referrer', ApiKeyAuth('key', 'query'), '', { Referer: `/docs?key=${SECRET}` }],
  ] as const;
  const HEADERS = ':url :req[authorization] :req[Cookie] :req[x-key] :res[set-cookie]';

  it.each(CREDENTIALS)('%s, however the request ends', async (_, scheme, query, headers) => {
    const outcomes = {
      ok: () => 1,
      refused: () => 1,
      failed: () => JSON.parse('{'),
      hung: () => new Promise(() => {}),
    };
    const verify = (_credential, req) => req.params.outcome !== 'refused';
    const kit = createKit({ security: { user: { scheme, verify } }, defaultSecurity: ['user'] });
    kit.addRoute({ method: 'get', path: '/:outcome', limits: { handlerMs: 20 } }, (req, res) => {
      res.cookie('sid', SECRET);
      return outcomes[req.params.outcome]();
    });
    const chain = kit.expressiveServer().withMorgan('combined').withMorgan(HEADERS);
    const app = chain.withRateLimit({ limit: 5 }).withRoutes(kit.router).build();

    const paths = [...Object.keys(outcomes), 'not/found', 'limited'];
    for (const path of paths) await request(app).get(`/${path}${query}`).set(headers);
    await eventually(() => expect(kit.logs.info).toHaveLength(paths.length * 2));
    expect(kit.logs.debug.at(-1)).toContain('429');
    expect(allOf(kit.logs).join('\n')).not.toMatch(new RegExp(`${SECRET}|${BASIC}`));
  });
});
