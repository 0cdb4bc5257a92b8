import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { createKit } from '../support/kit.js';
import { eventually } from '../support/wire.js';

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

function setUp(options = undefined) {
  const kit = createKit();
  kit.addRoute({ method: 'get', path: '/' }, (req) => req.id);
  kit.addRoute({ method: 'get', path: '/fail' }, () => JSON.parse('{'));
  const chain = kit.expressiveServer().withMorgan().withRequestId(options);
  return { ...kit, app: chain.withRoutes(kit.router).build() };
}

describe('withRequestId', () => {
  it('makes a new id for each request, for req.id and the header', async () => {
    const { app } = setUp();
    const [first, second] = [await request(app).get('/'), await request(app).get('/')];
    expect(first.body.result).toMatch(UUID);
    expect(first.headers['x-request-id']).toBe(first.body.result);
    expect(second.body.result).not.toBe(first.body.result);
  });

  it.each(['abc-123', '7', 'Root=1-67891233-abcdef', 'a.b:c_d', 'q83v+/A=', 'a'.repeat(128)])(
    'takes %s',
    async (id) => {
      const { body, headers } = await request(setUp().app).get('/').set('X-Request-Id', id);
      expect([body.result, headers['x-request-id']]).toEqual([id, id]);
    },
  );

  it.each(['', 'a b', 'a\tb', '<b>', '] [x', '%s', 'a"', '../a', 'é', 'a'.repeat(129), ['a', 'b']])(
    'replaces %j',
    async (id: any) => {
      const { body } = await request(setUp().app).get('/').set('X-Request-Id', id);
      expect(body.result).toMatch(UUID);
    },
  );

  it('is on errors, and in each log line of the request', async () => {
    const { app, logs } = setUp();
    await request(app).get('/fail').set('X-Request-Id', 'one').expect('X-Request-Id', 'one');
    await request(app).get('/nope').set('X-Request-Id', 'two').expect('X-Request-Id', 'two');
    expect(logs.error[0]).toMatch(/^\[one] GET \/fail/);
    expect(logs.debug[0]).toMatch(/^\[two] GET \/nope/);
    await eventually(() =>
      expect(logs.info.map((line) => line.split(' ')[0])).toEqual(['[one]', '[two]']),
    );
  });

  it('takes another header, and another maker', async () => {
    const { app } = setUp({ header: 'X-Trace', generate: (req) => `made-${req.method}` });
    await request(app).get('/').set('X-Trace', 'given').expect('X-Trace', 'given');
    await request(app).get('/').set('X-Request-Id', 'other').expect('X-Trace', 'made-GET');
  });

  it('keeps the id that an outer app gave', async () => {
    const outer = createKit().expressiveServer();
    const app = outer
      .withRequestId({ generate: () => 'outer' })
      .withRoutes(setUp().app)
      .build();
    expect((await request(app).get('/')).body.result).toBe('outer');
  });

  it.each([
    [{ heder: 'X' }, /KEY_UNKNOWN.*withRequestId.*"header"/],
    [{ header: 'X Y' }, /header must be/],
    [{ generate: 'uuid' }, /generate must be/],
  ])('throws at startup on %j', (options, message) => {
    expect(() => setUp(options)).toThrow(message);
  });
});
