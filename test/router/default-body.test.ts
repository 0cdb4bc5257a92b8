import { gzipSync } from 'node:zlib';
import express from 'express';
import request from 'supertest';
import { describe, expect, it } from 'vitest';
import { createKit, listen } from '../support/kit.js';

const JSON_TYPE = 'application/json';
const FORM = 'application/x-www-form-urlencoded';

async function post(type, body, { headers = {}, before = [], middlewares = [] } = {}) {
  const { addRoute, router, expressiveServer, alerts, logs } = createKit();
  addRoute({ method: 'post', path: '/' }, ...middlewares, (req) => req.body ?? 'unread');
  const url = await listen(
    expressiveServer()
      .withRoutes(...before, router)
      .build(),
  );
  const res = await fetch(url, {
    method: 'POST',
    body,
    headers: { 'Content-Type': type, ...headers },
  });
  expect([alerts, logs.error]).toEqual([[], []]);
  return { ...((await res.json()) as any), status: res.status };
}

describe('a route with no body schema', () => {
  it.each([
    [JSON_TYPE, '{"name":"Zoë"}'],
    [JSON_TYPE, '\ufeff{"name":"Zoë"}'],
    ['Application/JSON; charset="UTF-16LE"', Buffer.from('{"name":"Zoë"}', 'utf16le')],
    ['application/merge-patch+json', '{"name":"Zoë"}'],
    [FORM, 'name=Zo%C3%AB'],
  ])('parses %s with no parser set up', async (type, body) => {
    expect((await post(type, body)).result).toEqual({ name: 'Zoë' });
  });

  it('inflates a body', async () => {
    const headers = { 'Content-Encoding': 'gzip' };
    expect((await post(JSON_TYPE, gzipSync('[1]'), { headers })).result).toEqual([1]);
  });

  it("leaves other types to the user's middleware, with no 415", async () => {
    expect((await post('text/csv', 'a,b')).result).toBe('unread');
    const middlewares = [express.text({ type: 'text/csv' })];
    expect((await post('text/csv', 'a,b', { middlewares })).result).toBe('a,b');
  });

  it('respects a parser that was mounted earlier, and its limit', async () => {
    const reviver = (key, value) => (key === 'text' ? value.length : value);
    const before = [express.json({ reviver, limit: '3mb' })];
    const body = JSON.stringify({ text: 'x'.repeat(2_000_000) });
    expect((await post(JSON_TYPE, body, { before })).result).toEqual({ text: 2_000_000 });
  });

  it("is not upset by a parser among the route's middlewares", async () => {
    expect((await post(JSON_TYPE, '[1]', { middlewares: [express.json()] })).result).toEqual([1]);
  });

  it.each([
    ['broken JSON', JSON_TYPE, '{"name":', 400, /JSON/],
    ['bytes that are not UTF-8', JSON_TYPE, Buffer.from('"Zoë"', 'latin1'), 400, /UTF-8/i],
    ['a bad charset', `${JSON_TYPE}; charset=klingon`, '{}', 415, /charset/],
    ['a __proto__ key', JSON_TYPE, '{"__proto__":{}}', 400, /__proto__/],
    ['one byte too many', JSON_TYPE, `"${'x'.repeat(2 ** 20 - 1)}"`, 413, /1048576|1 MiB/],
    ['megabytes that are still on their way', FORM, `a=${'x'.repeat(8_000_000)}`, 413, /limit/],
  ])('refuses %s, naming the cause and alerting nobody', async (_, type, body, status, message) => {
    expect(await post(type, body)).toMatchObject({
      status,
      message: expect.stringMatching(message),
    });
  });

  it('takes a body of exactly 1 MiB', async () => {
    expect((await post(JSON_TYPE, `"${'x'.repeat(2 ** 20 - 2)}"`)).status).toBe(200);
  });
});

describe('a bad escape in the path', () => {
  it.each(['/terms/50%', '/terms/%E0%A4%A', '/terms/%ff'])(
    '%s is a 400 in the envelope',
    async (path) => {
      const { addRoute, build, alerts } = createKit();
      addRoute({ method: 'get', path: '/terms/:term' }, (req) => req.params.term);
      const res = await request(build()).get(path).expect(400);
      expect(res.body).toMatchObject({
        errorCode: 'BAD_REQUEST',
        message: expect.stringContaining('decode'),
      });
      expect(alerts).toEqual([]);
    },
  );
});
