import compression from 'compression';
import express from 'express';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { EXPRESS_JSON, EXPRESS_SEND } from '../../src/express/direct-json.js';
import { listen } from '../support/kit.js';
import { sameAnswers, withRouter } from './twins.js';

const RESULT = { text: '<é & 😀>', secret: 1 };
const BODY = JSON.stringify({ status: 'ok', result: RESULT });

/** An app whose one route answers with a result, after `prepare(res)`. */
function answering({ configure = (_app) => {}, prepare = (_res) => {}, result = RESULT as any }) {
  return withRouter((router, { declare, answer }) => {
    const handler = (_req, res) => {
      prepare(res);
      return answer(res, result);
    };
    declare(router, 'get', '/', handler);
    declare(router, 'post', '/', handler);
  }, configure);
}

describe('what is assumed of Express', () => {
  test('its res.json and res.send read no setting that is not accounted for', () => {
    expect(EXPRESS_JSON).toBe(express.response.json);
    expect(EXPRESS_SEND).toBe(express.response.send);
  });

  test.each([0, 999, 1000, 16_384, 200_000])('%i characters go out the same', async (length) => {
    for (const etag of [true, false]) {
      const result = 'é'.repeat(length);
      const app = answering({ configure: (app) => app.set('etag', etag), result });
      const [{ headers, text }] = await sameAnswers(app, ['/', { method: 'HEAD' }]);
      expect(JSON.parse(text).result).toBe(result);
      expect(headers['content-length']).toBe(`${Buffer.byteLength(text)}`);
    }
  });
});

test('a header outside ASCII goes out as Express sends it', async () => {
  const app = answering({ prepare: (res) => res.set('X-Name', 'Zoë'), result: 'plain' });
  expect((await sameAnswers(app, ['/']))[0].headers['x-name']).toBe('Zoë');
});

describe('ETag and 304', () => {
  test.each([
    ['weak', /^W\/".+"$/],
    ['strong', /^".+"$/],
    [(body) => `"${Buffer.isBuffer(body)}-${body.length}"`, /^"true-\d+"$/],
  ])('the etag setting %s makes the tag, which a GET or HEAD can match', async (etag, shape) => {
    const app = answering({ configure: (app) => app.set('etag', etag) });
    const [first] = await sameAnswers(app, ['/']);
    expect(first.headers.etag).toMatch(shape);
    const headers = { 'if-none-match': first.headers.etag };
    const answers = await sameAnswers(app, [
      { headers },
      { headers, method: 'HEAD' },
      { headers, method: 'POST' },
      { headers: { ...headers, 'cache-control': 'no-cache' } },
      { headers: { 'if-none-match': '"other"' } },
    ]);
    expect(answers.map(({ status }) => status)).toEqual([304, 304, 200, 200, 200]);
  });

  test.each([false, () => undefined])('the etag setting %s makes none', async (etag) => {
    const app = answering({ configure: (app) => app.set('etag', etag) });
    expect((await sameAnswers(app, ['/']))[0].headers).not.toHaveProperty('etag');
  });

  test("a handler's own ETag and Last-Modified are kept, and matched", async () => {
    const modified = new Date(0).toUTCString();
    const app = answering({
      prepare: (res) => res.set({ ETag: '"v1"', 'Last-Modified': modified }),
    });
    const answers = await sameAnswers(app, [
      { headers: { 'if-none-match': '"v1"' } },
      { headers: { 'if-modified-since': modified } },
    ]);
    expect(answers).toMatchObject(Array(2).fill({ status: 304, headers: { etag: '"v1"' } }));
  });
});

describe("Express's own way is taken", () => {
  const hideSecret = (key, value) => (key === 'secret' ? undefined : value);

  test.each([
    ['json spaces', 2, '\n  "status"'],
    ['json escape', true, '\\u003cé \\u0026'],
    ['json replacer', hideSecret, '😀>"}}'],
  ])('for the setting %s', async (name, value, part) => {
    const app = answering({ configure: (app) => app.set(name, value) });
    expect((await sameAnswers(app, ['/']))[0].text).toContain(part);
  });

  test.each([204, 205, 304])('for status %i, which has no body', async (status) => {
    const app = answering({ prepare: (res) => res.status(status) });
    expect(await sameAnswers(app, ['/'])).toMatchObject([{ status, text: '' }]);
  });

  test('for a content type that the handler chose', async () => {
    const app = answering({ prepare: (res) => res.type('application/hal+json') });
    const [{ headers }] = await sameAnswers(app, ['/']);
    expect(headers['content-type']).toBe('application/hal+json; charset=utf-8');
  });

  test('for a transfer encoding that the handler chose', async () => {
    const app = answering({ prepare: (res) => res.set('Transfer-Encoding', 'chunked') });
    const [{ headers, text }] = await sameAnswers(app, ['/']);
    expect([headers['content-length'], text]).toEqual([undefined, BODY]);
  });

  test.each(['json', 'send'])('when res.%s was wrapped before the toolkit loaded', async (name) => {
    const original = express.response[name];
    onTestFinished(() => void (express.response[name] = original));
    express.response[name] = function (body) {
      return original.call(this.set('X-Wrapped', name), body);
    };
    vi.resetModules();
    onTestFinished(() => void vi.resetModules());
    const { createKit } = await import('../support/kit.js');
    const { addRoute, build } = createKit();
    addRoute({ method: 'get', path: '/' }, () => RESULT);
    const response = await fetch(await listen(build()));
    expect([response.headers.get('x-wrapped'), await response.text()]).toEqual([name, BODY]);
  });
});

describe('wrappers see the response', () => {
  const SEEN = { json: BODY, send: BODY, end: BODY, writeHead: '200' };
  const asText = (value) =>
    typeof value === 'string' || Buffer.isBuffer(value) ? `${value}` : JSON.stringify(value);
  const places = {
    'the response': (app, wrap) =>
      app.use((_req, res, next) => {
        wrap(res);
        next();
      }),
    'app.response': (app, wrap) => wrap(app.response),
  };

  for (const [place, install] of Object.entries(places)) {
    test.each(Object.entries(SEEN))(`%s on ${place}`, async (name, expected) => {
      const seen = [];
      const wrap = (target) => {
        const original = target[name];
        target[name] = function (...given) {
          seen.push(asText(given[0]));
          this.setHeader('X-Wrapped', name);
          return original.apply(this, given);
        };
      };
      const app = answering({ configure: (app) => install(app, wrap) });
      expect(await sameAnswers(app, ['/'])).toMatchObject([{ headers: { 'x-wrapped': name } }]);
      // Once in each of the two apps.
      expect(seen).toEqual([expected, expected]);
    });
  }

  test('compression, which wraps writeHead, write and end', async () => {
    const app = answering({ configure: (app) => app.use(compression()), result: 'a'.repeat(5000) });
    const [{ headers }] = await sameAnswers(app, [{ headers: { 'accept-encoding': 'gzip' } }]);
    expect(headers['content-encoding']).toBe('gzip');
  });
});
