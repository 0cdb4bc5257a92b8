import { runInNewContext } from 'node:vm';
import { ConflictError, ForbiddenError, NotFoundError } from 'expressive-kit';
import request from 'supertest';
import { afterEach, describe, expect, it, vi } from 'vitest';
import * as z from 'zod';
import { answerOf, answerTo } from '../support/failing-app.js';
import { createKit } from '../support/kit.js';

afterEach(() => void vi.unstubAllEnvs());

const UNKNOWN = {
  status: 'error',
  message: 'Internal server error',
  errorCode: 'INTERNAL_ERROR',
  errors: null,
};

function fail() {
  throw new Error('unreadable');
}

describe('an unknown error', () => {
  it.each([
    [undefined, undefined, false],
    ['production', undefined, false],
    ['staging', 'test', false],
    ['dev', 'production', false],
    ['prod', 'development', false],
    ['dev', undefined, true],
    [undefined, 'development', true],
    ['staging', 'development', true],
  ])('with ENV=%s and NODE_ENV=%s is exposed: %s', async (env, nodeEnv, exposed) => {
    vi.stubEnv('ENV', env).stubEnv('NODE_ENV', nodeEnv);
    const error = new Error('private');
    const { res } = await answerTo(error);
    const shown = { message: 'private', errors: { stack: error.stack } };
    expect(res.body).toEqual({ ...UNKNOWN, ...(exposed && shown) });
  });

  it('follows exposeErrors over the environment', async () => {
    vi.stubEnv('ENV', 'production');
    expect((await answerTo('private', { exposeErrors: true })).res.body.message).toBe('private');
    vi.stubEnv('ENV', 'dev');
    expect((await answerTo('private', { exposeErrors: false })).res.body).toEqual(UNKNOWN);
  });

  it('reads as defaultErrorMessage, which leaves known errors alone', async () => {
    const options = { defaultErrorMessage: 'Sorry' };
    expect((await answerTo(new Error('x'), options)).res.body.message).toBe('Sorry');
    expect((await answerTo(new NotFoundError('Gone'), options)).res.body.message).toBe('Gone');
  });

  it.each([
    ['a string', () => 'private'],
    ['a number', () => 404],
    ['a symbol', () => Symbol('private')],
    ['a list', () => ['private']],
    ['an object with a status', () => ({ status: 404, message: 'private' })],
    ['an object with no prototype', () => Object.create(null)],
    ['an object whose message is no text', () => ({ message: Object.create(null) })],
    ['an error of another realm', () => runInNewContext('new Error("private")')],
    ['a frozen error', () => Object.freeze(new Error('private'))],
    ['an object whose getter throws', () => Object.defineProperty({}, 'code', { get: fail })],
    [
      'an error whose getter throws',
      () => Object.defineProperty(new Error(), 'name', { get: fail }),
    ],
    ['an error that is its own cause', () => ((e) => Object.assign(e, { cause: e }))(new Error())],
  ])('is a logged 500 that tells nothing when it is %s', async (_, make) => {
    const { res, alerts, logs } = await answerTo(make());
    expect([res.status, res.body]).toEqual([500, UNKNOWN]);
    expect(alerts.map((error) => Object.prototype.toString.call(error))).toEqual([
      '[object Error]',
    ]);
    expect(logs.error.at(-1)).toContain('GET /it 500 INTERNAL_ERROR: ');
  });
});

describe('error mappers', () => {
  it("run in order: the middleware's, the bootstrap's, the built-in ones", async () => {
    const on = (message, answer) => (error) => (error.message.includes(message) ? answer : null);
    const { addRoute, build, getApiErrorHandlerMiddleware } = createKit({
      errorMappers: [
        () => undefined,
        on('first', new ConflictError()),
        on('second', new ConflictError()),
      ],
    });
    addRoute({ method: 'get', path: '/:text' }, (req) => z.never(req.params.text).parse(1));
    const app = build().use(getApiErrorHandlerMiddleware(on('first', new ForbiddenError())));
    await request(app).get('/first').expect(403);
    await request(app).get('/second').expect(409);
    await request(app).get('/third').expect(400);
  });

  it('see the fields of a thrown object, inherited names included', async () => {
    class Declined {
      code = 'card_declined';
      get name() {
        return 'Declined';
      }
    }
    const mapper = ({ name, code }) => new ConflictError(`${name} ${code}`);
    const { res } = await answerTo(new Declined(), { errorMappers: [mapper] });
    expect(res.body.message).toBe('Declined card_declined');
  });

  it.each([
    ['throws', fail],
    ['rejects', async () => fail()],
  ])('are logged and passed over when one %s', async (_, broken) => {
    const { res, logs } = await answerTo(new NotFoundError(), { errorMappers: [broken] });
    expect(res.status).toBe(404);
    expect(logs.error).toEqual([expect.stringMatching(/mapper failed.*unreadable/)]);
  });
});

describe('the answer to an error', () => {
  it('drops what described the body that was meant, and keeps other headers', async () => {
    const { res } = await answerOf((_req, res) => {
      res.attachment('report.csv').set({ 'Content-Length': 9, 'Content-Encoding': 'gzip' });
      res.set({ 'Transfer-Encoding': 'chunked', 'X-Trace': 'kept' }).statusMessage = 'Fine';
      fail();
    });
    expect(res.body).toEqual(UNKNOWN);
    expect((res as any).res.statusMessage).toBe('Internal Server Error');
    expect(res.headers['content-disposition']).toBeUndefined();
    expect(res.headers).toMatchObject({
      'x-trace': 'kept',
      'content-length': `${res.text.length}`,
    });
  });

  it('is a 500 when its own header cannot be sent', async () => {
    const headers = { 'X-Why': 'a\r\nSet-Cookie: b' };
    const { res, logs } = await answerTo(new NotFoundError('x', { headers }));
    expect([res.status, res.body, res.headers['set-cookie']]).toEqual([500, UNKNOWN, undefined]);
    expect(logs.error).toEqual([expect.stringContaining('could not be sent its error')]);
  });
});
