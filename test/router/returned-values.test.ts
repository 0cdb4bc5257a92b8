import { Readable } from 'node:stream';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { answerOf } from '../support/failing-app.js';
import { createKit } from '../support/kit.js';

describe('on a route that declares no response', () => {
  it.each([[0], [false], [''], [null], ['text'], [[]], [{ status: 'mine' }]])(
    'the returned %j is sent in the envelope',
    async (result) => {
      for (const handler of [
        () => result,
        async () => result,
        () => ({ then: (give) => give(result) }),
      ]) {
        expect((await answerOf(handler)).res.body).toEqual({ status: 'ok', result });
      }
    },
  );

  it('dates and bigints go out as text', async () => {
    const { res } = await answerOf(() => [new Date(0), 2n ** 64n]);
    expect(res.body.result).toEqual(['1970-01-01T00:00:00.000Z', '18446744073709551616']);
  });

  it('a value keeps the status that the handler set', async () => {
    const { res } = await answerOf((_req, res) => res.status(201) && 'made');
    expect([res.status, res.body.result]).toEqual([201, 'made']);
  });

  it('res.json sends what it is given, and a value returned after it is ignored', async () => {
    const { res, logs } = await answerOf((_req, res) => res.json({ own: 1 }) && 'ignored');
    expect([res.body, logs.error]).toEqual([{ own: 1 }, []]);
  });

  it.each([
    ['undefined', () => undefined],
    ['res', (res) => res],
    ['a timer', () => setTimeout(() => {})],
    ['an immediate', () => setImmediate(() => {})],
    ['the request', (res) => res.req],
  ])('the handler can answer later, having returned %s', async (_, returned) => {
    const { res } = await answerOf((_req, res) => {
      setImmediate(() => res.send('later'));
      return returned(res);
    });
    expect(res.text).toBe('later');
  });

  it.each([
    ['Buffer', () => Buffer.from('bytes')],
    ['Blob', () => new Blob(['by', 'tes'])],
    ['Node stream', () => Readable.from([Buffer.from('by'), Buffer.from('tes')])],
    ['web stream', () => new Blob(['bytes']).stream()],
  ])('a %s is sent as bytes', async (_, handler) => {
    const { res } = await answerOf(handler);
    expect([res.type, `${res.body}`]).toEqual(['application/octet-stream', 'bytes']);
  });

  it.each([
    ['a cycle', () => ((value: any) => (value.self = value))({})],
    ['a function', () => () => {}],
    ['an Error', () => new Error('private')],
  ])('%s is a 500', async (_, handler) => {
    const { res, alerts } = await answerOf(handler);
    expect([res.status, res.body.message, alerts.length]).toEqual([
      500,
      'Internal server error',
      1,
    ]);
  });

  it("only the last handler's value counts, and not once it has called next", async () => {
    const { addRoute, build } = createKit();
    const passOn = (_req, _res, next) => {
      setImmediate(next);
      return 'middleware';
    };
    addRoute({ method: 'get', path: '/a' }, [passOn, [passOn]], (_req, _res, next) => {
      next();
      return 'first';
    });
    addRoute({ method: 'get', path: '/:any' }, async () => 'second');
    await request(build()).get('/a').expect({ status: 'ok', result: 'second' });
  });

  it.each(['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace'])(
    'the method %s is served',
    async (method) => {
      const { addRoute, build, router } = createKit();
      expect(addRoute({ method, path: '/' }, () => 1)).toBe(router);
      await request(build())[method]('/').expect(200).expect('Content-Type', /json/);
    },
  );
});
