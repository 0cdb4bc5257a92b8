import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import express from 'express';
import { expect, test } from 'vitest';
import * as z from 'zod';
import { createKit, listen } from '../support/kit.js';

const BYTES = randomBytes(200_000);
const Cover = z.object({ cover: z.file(), edition: z.int() });

/** Serves one route behind the parsers of functions-framework, and gives the way to post to it. */
async function behindParsers(route, handler) {
  const { addRoute, build } = createKit();
  addRoute({ method: 'post', path: '/', ...route }, handler);
  const options = { limit: '1gb', verify: (req, _res, bytes) => void (req.rawBody = bytes) };
  const parsers = [express.json, express.text].map((parser) => parser(options));
  const url = await listen(
    express().use(parsers, express.raw({ ...options, type: '*/*' }), build()),
  );
  return async (body, headers = {}): Promise<any> =>
    (await fetch(url, { method: 'POST', body, headers })).json();
}

function form(): FormData {
  const body = new FormData();
  body.set('cover', new File([BYTES], 'a.png'));
  body.set('edition', '2');
  return body;
}

const isWhole = async (file) => BYTES.equals(Buffer.from(await file.arrayBuffer()));

test('a multipart body that was buffered first is read, compressed or not', async () => {
  const post = await behindParsers({ body: Cover }, async ({ body }) => [
    body.edition,
    await isWhole(body.cover),
  ]);
  expect((await post(form())).result).toEqual([2, true]);
  const encoded = new Response(form());
  const headers = { 'content-type': encoded.headers.get('content-type') };
  const zipped = gzipSync(await encoded.arrayBuffer());
  expect((await post(zipped, { ...headers, 'content-encoding': 'gzip' })).result).toEqual([
    2,
    true,
  ]);
});

test('it goes to disk where the route says so', async () => {
  const post = await behindParsers({ body: Cover, uploads: 'disk' }, ({ body }) =>
    BYTES.equals(readFileSync(body.cover.path)),
  );
  expect((await post(form())).result).toBe(true);
});

test("the route's limits hold for it", async () => {
  const post = await behindParsers({ body: Cover, limits: { fileBytes: 100_000 } }, () => 1);
  expect((await post(form())).errorCode).toBe('FILE_TOO_BIG');
});

test('a file that a parser took for text keeps its bytes', async () => {
  const post = await behindParsers({ body: z.file() }, (req) => isWhole(req.body));
  expect((await post(BYTES, { 'content-type': 'text/plain' })).result).toBe(true);
});

test('an empty Buffer that an adapter has put in req.body is no body', async () => {
  const { addRoute, build } = createKit();
  addRoute({ method: 'post', path: '/', body: Cover.optional() }, (req) => typeof req.body);
  const preset = (req, _res, next) => ((req.body = Buffer.alloc(0)), next());
  const response = await fetch(await listen(express().use(preset, build())), { method: 'POST' });
  expect(await response.json()).toMatchObject({ result: 'undefined' });
});
