import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { chunked, serveRoute } from '../support/input-route.js';

const JSON_TYPE = 'application/json';
const body = z.object({ name: z.string() });
const VALUE = { name: 'Zoë 🎉' };
const TEXT = JSON.stringify(VALUE);
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('a body as real clients send it', () => {
  it.each([
    ['UTF-8 with a byte-order mark', `\uFEFF${TEXT}`, JSON_TYPE],
    ['indented, with CRLF', `{\r\n\t"name": "Zoë 🎉"\r\n}\r\n`, JSON_TYPE],
    ['UTF-16LE', utf16(TEXT), `${JSON_TYPE}; charset=utf-16le`],
    ['UTF-16BE', utf16(TEXT).swap16(), `${JSON_TYPE}; charset=UTF-16BE`],
    ['UTF-16, little-endian', utf16(TEXT), `${JSON_TYPE}; charset=utf-16`],
    ['UTF-16, big-endian', utf16(TEXT).swap16(), `${JSON_TYPE}; charset=utf-16`],
    ['UTF-16 as Java writes it', utf16(`\uFEFF${TEXT}`).swap16(), `${JSON_TYPE}; charset=UTF-16`],
    ['UTF-16 as PowerShell saves it', utf16(`\uFEFF${TEXT}`), JSON_TYPE],
    ['a +json type', TEXT, 'application/merge-patch+json'],
    ['capitals and quotes', TEXT, 'Application/JSON ;\tCharset="UTF-8"'],
    ['utf8 with no dash', TEXT, `${JSON_TYPE};charset=utf8`],
    ['an empty charset', TEXT, `${JSON_TYPE}; charset=`],
    ['gzip', gzipSync(TEXT), JSON_TYPE, 'gzip'],
    ['GZIP around UTF-16', gzipSync(utf16(TEXT)), `${JSON_TYPE}; charset=utf-16le`, 'GZIP'],
    ['deflate', deflateSync(TEXT), JSON_TYPE, 'deflate'],
    ['brotli', brotliCompressSync(TEXT), JSON_TYPE, 'br'],
    ['identity', TEXT, JSON_TYPE, 'identity'],
  ])('gives the clean result: %s', async (_name, bytes, type, coding?) => {
    const { post } = await serveRoute({ body });
    expect((await post(bytes, type, coding && { 'content-encoding': coding })).body).toEqual(VALUE);
  });

  it('may be split inside a character', async () => {
    const { post } = await serveRoute({ body });
    const pieces = [...Buffer.from(TEXT)].map((byte) => [byte]);
    expect((await post(chunked(...pieces), JSON_TYPE)).body).toEqual(VALUE);
  });

  it.each([3000, 9000])('may come in %i chunks of one byte', async (length) => {
    const { post } = await serveRoute({ body });
    const name = Array.from({ length }, (_, index) => index % 10).join('');
    expect((await post(chunked(...JSON.stringify({ name })), JSON_TYPE)).body).toEqual({ name });
  });
});

describe('a body that cannot be read', () => {
  it.each([
    ['no body', undefined, undefined, 400, 'A body is required'],
    ['an empty body', '', JSON_TYPE, 400, 'A body is required'],
    ['cut JSON', '{"name":', JSON_TYPE, 400, 'not valid JSON: it ends too soon'],
    ['a trailing comma', '{"name":"a",}', JSON_TYPE, 400, 'at position 12'],
    ['JSON as text/plain', TEXT, 'text/plain', 415, 'Send application/json'],
    ['a form', 'name=a', 'application/x-www-form-urlencoded', 415, 'Send application/json'],
    ['no Content-Type', Buffer.from(TEXT), undefined, 415, 'no Content-Type'],
    ['Latin-1 bytes', Buffer.from('{"name":"Zoë"}', 'latin1'), JSON_TYPE, 400, 'UTF-8'],
    ['unmarked UTF-16', utf16('{"name":"a"}'), JSON_TYPE, 400, 'encoding must be UTF-8'],
    [
      'half a UTF-16 unit',
      utf16(TEXT).subarray(0, 5),
      `${JSON_TYPE}; charset=utf-16le`,
      400,
      'UTF-16LE',
    ],
    ['an unknown charset', TEXT, `${JSON_TYPE}; charset=klingon`, 415, 'klingon'],
    ['JSON labelled Latin-1', TEXT, `${JSON_TYPE}; charset=iso-8859-1`, 415, 'iso-8859-1'],
    ['false gzip', TEXT, JSON_TYPE, 400, 'not valid gzip', 'gzip'],
    ['cut gzip', gzipSync(TEXT).subarray(0, 20), JSON_TYPE, 400, 'not valid gzip', 'gzip'],
    ['an unknown coding', TEXT, JSON_TYPE, 415, 'compress', 'compress'],
  ])('is refused with its cause: %s', async (_name, bytes, type, status, cause, coding?) => {
    const { post, alerts } = await serveRoute({ body });
    const reply = await post(bytes, type, coding && { 'content-encoding': coding });
    expect(reply).toMatchObject({ status, ran: false });
    expect(reply.message).toContain(cause);
    expect(alerts).toEqual([]);
  });

  it('is not quoted in the answer or the log', async () => {
    const { post, logs } = await serveRoute({ body });
    const reply = await post('{"password": hunter2}', JSON_TYPE);
    expect(reply.status).toBe(400);
    expect(JSON.stringify([reply, logs])).not.toContain('hunter2');
  });
});

describe('a JSON value', () => {
  it.each([
    [z.int(), 0],
    [z.boolean(), false],
    [z.string(), ''],
    [z.null(), null],
    [z.array(z.int()), []],
  ])('can be of any type, case %#', async (schema, value) => {
    const { json } = await serveRoute({ body: schema });
    expect(await json(value)).toMatchObject({ status: 200, body: value });
  });

  it.each([
    [z.int(), '3'],
    [z.boolean(), 'true'],
    [z.array(z.int()), 1],
    [z.object({}), '{}'],
    [z.int().optional(), ''],
    [z.date(), 0],
    [z.date(), 'May 1, 2024'],
    [z.bigint(), 1.5],
    [z.bigint(), '1.5'],
  ])('is not converted, case %#', async (v, value) => {
    const { json } = await serveRoute({ body: z.object({ v, at: z.date().optional() }) });
    expect((await json({ v: value })).places).toEqual(['body v']);
  });

  it('has its dates and bigints converted, at any depth', async () => {
    const entry = z.object({ at: z.date().nullable(), n: z.bigint(), text: z.string() });
    const { json } = await serveRoute({ body: z.record(z.string(), z.array(entry)) });
    const at = '2024-01-01T00:00:00.000Z';
    const reply = await json({ a: [{ at, n: '9007199254740993', text: at }] });
    expect(reply.body).toEqual({ a: [{ at: new Date(at), n: 9007199254740993n, text: at }] });
  });
});

describe('an optional body', () => {
  it('may be missing, empty, or chunked with no chunks', async () => {
    const { post } = await serveRoute({ body: body.optional() });
    for (const type of [undefined, JSON_TYPE, 'application/x-www-form-urlencoded']) {
      for (const bytes of [undefined, chunked()])
        expect(await post(bytes, type)).toMatchObject({ status: 200, body: undefined });
    }
    expect((await post(chunked('x'), 'text/plain')).status).toBe(415);
    expect((await post('{}', JSON_TYPE)).places).toEqual(['body name']);
  });

  it('takes its default', async () => {
    const { send } = await serveRoute({ body: body.default({ name: 'none' }) });
    expect((await send()).body).toEqual({ name: 'none' });
  });
});
