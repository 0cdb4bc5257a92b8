import express from 'express';
import multer from 'multer';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { chunked, FORM, MULTIPART, serveRoute } from '../support/input-route.js';

const JSON_TYPE = 'application/json';
const body = z.object({ n: z.int(), at: z.date().optional() });
const anyBytes = express.raw({ type: () => true });

describe('a parser that was mounted earlier', () => {
  it('has its result converted and validated', async () => {
    const { json } = await serveRoute({ body }, { before: [express.json()] });
    expect((await json({ n: 1, at: '1970-01-01' })).body).toEqual({ n: 1, at: new Date(0) });
    expect((await json({ n: '1' })).places).toEqual(['body n']);
  });

  it('keeps its own limit and reviver', async () => {
    const reviver = (key, value) => (key === 'n' ? value.length : value);
    const before = [express.json({ limit: '2mb', reviver })];
    const { json } = await serveRoute({ body }, { before });
    expect((await json({ n: 'x'.repeat(1_500_000) })).body).toEqual({ n: 1_500_000 });
  });

  it('does not widen the media types', async () => {
    const { form, post } = await serveRoute({ body }, { before: [express.urlencoded()] });
    expect((await form('n=1')).status).toBe(415);
    expect((await post(chunked('n=1'), FORM)).status).toBe(415);
  });

  it.each([true, false])('gives the same form with extended: %s', async (extended) => {
    const schema = z.object({ n: z.int(), v: z.array(z.int()), o: z.object({ on: z.boolean() }) });
    const before = [express.urlencoded({ extended })];
    const { form } = await serveRoute({ body: schema, bodyTypes: [FORM] }, { before });
    for (const list of ['v=1&v=2', 'v[]=1&v[]=2', 'v[0]=1&v[1]=2'])
      expect((await form(`n=1&o[on]=true&${list}`)).body).toEqual({
        n: 1,
        v: [1, 2],
        o: { on: true },
      });
  });

  it.each([{ body }, { method: 'post' }])(
    'is held to depth and __proto__, case %#',
    async (route) => {
      const { post } = await serveRoute(route, { before: [express.json()] });
      expect((await post('{"n":1,"__proto__":{}}', JSON_TYPE)).message).toContain('__proto__');
      const deep = `{"n":1,"a":${'['.repeat(20_000)}${']'.repeat(20_000)}}`;
      expect((await post(deep, JSON_TYPE)).message).toContain('depth limit');
    },
  );

  it('may be multer, for the text fields', async () => {
    const middlewares = [multer().single('photo')];
    const { upload } = await serveRoute({ body, bodyTypes: [MULTIPART] }, { middlewares });
    expect((await upload(['n', '1'], ['photo', new File(['x'], 'a')])).body).toEqual({ n: 1 });
  });
});

describe('express.raw() in front of a route', () => {
  it('leaves bytes that serve as rawBody and are parsed for the schema', async () => {
    const { json } = await serveRoute({ body, rawBody: true }, { before: [anyBytes] });
    expect(await json({ n: 1 })).toMatchObject({ body: { n: 1 }, rawBody: Buffer.from('{"n":1}') });
  });

  it('leaves a file for a body that is one', async () => {
    const { post } = await serveRoute({ body: z.file() }, { before: [anyBytes] });
    expect(await (await post('abc', 'image/png')).body.text()).toBe('abc');
  });

  it.each([{ method: 'post' }, { body: z.instanceof(Buffer) }])(
    'leaves a Buffer where nothing asks for more, case %#',
    async (route) => {
      const { json } = await serveRoute(route, { before: [anyBytes] });
      expect((await json(1)).body).toEqual(Buffer.from('1'));
    },
  );

  it('has bytes of an unknown structure refused, not guessed at', async () => {
    const { post } = await serveRoute({ body, bodyTypes: ['text/csv'] }, { before: [anyBytes] });
    expect((await post('n\n1', 'text/csv')).status).toBe(400);
  });
});

describe('rawBody behind express.json()', () => {
  it('is what its verify option kept', async () => {
    const before = [express.json({ verify: (req: any, _res, bytes) => (req.rawBody = bytes) })];
    const { json } = await serveRoute({ body, rawBody: true }, { before });
    expect(`${(await json({ n: 1 })).rawBody}`).toBe('{"n":1}');
  });

  it('fails closed when the bytes are gone, and the log says why', async () => {
    const { json, logs } = await serveRoute({ body, rawBody: true }, { before: [express.json()] });
    expect(await json({ n: 1 })).toMatchObject({ status: 500, ran: false });
    expect(logs.error.join()).toContain('an earlier parser has read them');
  });
});

describe('middleware that only touches the stream', () => {
  it.each([
    ['pauses it', (req) => req.pause()],
    ['sets its encoding', (req) => req.setEncoding('utf8')],
  ])('does no harm when it %s', async (_name, touch) => {
    const before = [(req, _res, next) => (touch(req), setImmediate(next))];
    const { json } = await serveRoute({ body: z.string() }, { before });
    expect((await json('Zoë')).body).toBe('Zoë');
  });
});
