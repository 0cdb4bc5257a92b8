import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import {
  BOUNDARY_TYPE,
  chunked,
  fileOf,
  MULTIPART,
  multipart,
  part,
  serveRoute,
} from '../support/input-route.js';

const JSON_PART = 'Content-Type: application/json';
const file = z.file();
const serve = (fields) => serveRoute({ body: z.object(fields) });
const jsonBlob = (value) => new Blob([JSON.stringify(value)], { type: 'application/json' });

describe('an uploaded file', () => {
  it('arrives as a web File with its bytes and type, beside converted fields', async () => {
    const { upload } = await serve({ file, count: z.int() });
    const bytes = Buffer.from(Array.from({ length: 300_000 }, (_, index) => index % 251));
    const { body } = await upload(
      ['file', new File([bytes], 'a.png', { type: 'image/png' })],
      ['count', '3'],
    );
    expect(body.file).toBeInstanceOf(File);
    expect([body.file.type, body.count]).toEqual(['image/png', 3]);
    expect(bytes.equals(Buffer.from(await body.file.arrayBuffer()))).toBe(true);
  });

  it.each(['résumé.pdf', '履歴書 🎉.pdf', 'say "hi"; 100%.txt', '\uFFFD.txt'])(
    'keeps the name %s',
    async (name) => {
      const { upload } = await serve({ file });
      expect((await upload(['file', fileOf(1, name)])).body.file.name).toBe(name);
    },
  );

  it.each([
    [`filename="x"; filename*=UTF-8''r%C3%A9sum%C3%A9.pdf`, 'résumé.pdf'],
    ['filename="../../notes.txt"', 'notes.txt'],
    ['filename="C:\\Users\\me\\notes.txt"', 'notes.txt'],
  ])('takes its name from %s', async (header, name) => {
    const { post } = await serve({ file });
    const reply = await post(multipart(part(`name="file"; ${header}`, 'x')), BOUNDARY_TYPE);
    expect(reply.body.file.name).toBe(name);
  });

  it('may be empty, or have no name', async () => {
    const { upload, post } = await serve({ file });
    expect((await upload(['file', fileOf(0)])).body.file.size).toBe(0);
    const nameless = part('name="file"', 'abc', 'Content-Type: application/octet-stream');
    expect((await post(multipart(nameless), BOUNDARY_TYPE)).body.file.size).toBe(3);
  });

  it('is absent when its input was left empty', async () => {
    const empty = part('name="file"; filename=""', '', 'Content-Type: application/octet-stream');
    const optional = await serve({ file: file.optional() });
    expect((await optional.post(multipart(empty), BOUNDARY_TYPE)).body).toStrictEqual({});
    expect((await optional.upload(['file', ''])).body).toStrictEqual({});
    const required = await serve({ file });
    expect((await required.post(multipart(empty), BOUNDARY_TYPE)).places).toEqual(['body file']);
  });

  it("is held to its schema's type and sizes", async () => {
    const { upload } = await serve({ file: file.mime(['image/png', 'image/gif']).min(2).max(4) });
    const send = (size, type = 'image/gif') => upload(['file', fileOf(size, 'a', type)]);
    expect((await send(4)).status).toBe(200);
    expect(await send(5)).toMatchObject({ errorCode: 'FILE_TOO_BIG', places: ['body file'] });
    expect((await send(1)).places).toEqual(['body file']);
    expect((await send(3, 'text/html')).places).toEqual(['body file']);
  });

  it.each([['f'], ['f', 'f'], ['f[]', 'f[]'], ['f[0]', 'f[1]']])(
    'joins a list under %s, case %#',
    async (...names) => {
      const { upload } = await serve({ f: z.array(file) });
      const { body } = await upload(...names.map((name, index) => [name, fileOf(1, `${index}`)]));
      expect(body.f.map(({ name }) => name)).toEqual(Object.keys(names));
    },
  );

  it('may lie in nested objects and tuples', async () => {
    const { upload } = await serve({
      docs: z.array(z.object({ page: z.int(), scan: file })),
      sides: z.tuple([file, file]),
    });
    const { body } = await upload(
      ['docs[0][scan]', fileOf(1)],
      ['docs[0][page]', '7'],
      ['sides', fileOf(2)],
      ['sides', fileOf(3)],
    );
    expect(body).toMatchObject({
      docs: [{ page: 7, scan: { size: 1 } }],
      sides: [{ size: 2 }, { size: 3 }],
    });
  });

  it('may lie where the schema allows anything', async () => {
    const { upload } = await serveRoute({ body: z.any(), bodyTypes: [MULTIPART] });
    const { body } = await upload(['a[b]', fileOf(1)], ['a[b]', fileOf(2)], ['n', '1']);
    expect(body).toMatchObject({ a: { b: [{ size: 1 }, { size: 2 }] }, n: '1' });
  });
});

describe('a file in the wrong place', () => {
  it('gets a 400 that names the field and the fault', async () => {
    const { upload } = await serve({ avatar: file, title: z.string().optional() });
    const stray = await upload(['photo', fileOf(1)]);
    expect(stray.errors).toMatchObject([
      { path: 'photo', code: 'unexpected_file' },
      { path: 'avatar' },
    ]);
    const twice = await upload(['avatar', fileOf(1)], ['avatar', fileOf(1)]);
    expect(twice.errors).toMatchObject([{ in: 'body', path: 'avatar', code: 'too_many_files' }]);
    const avatar = ['avatar', fileOf(1)];
    expect((await upload(avatar, ['title', fileOf(1)])).places).toEqual(['body title']);
    expect((await upload(avatar, ['more[]', fileOf(1)])).places).toEqual(['body more']);
    expect((await upload(['avatar', 'text'])).places).toEqual(['body avatar']);
  });

  it('is listed with the problems of the query', async () => {
    const { send } = await serveRoute({
      query: z.object({ n: z.int() }),
      body: z.object({ file }),
    });
    const init = {
      body: multipart(part('name="x"', '1')),
      headers: { 'content-type': BOUNDARY_TYPE },
    };
    expect((await send('', init)).places).toEqual(['query n', 'body file']);
  });
});

describe('an object beside a file', () => {
  const meta = z.object({ title: z.string(), at: z.date() });
  const value = { title: 'Zoë', at: new Date(0) };
  const text = JSON.stringify(value);
  const withFile = (...parts) => multipart(part('name="file"; filename="a"', 'x'), ...parts);

  it.each([
    ['a JSON part', [part('name="meta"', text, JSON_PART)]],
    ['a JSON part with a byte-order mark', [part('name="meta"', `\uFEFF${text}`, JSON_PART)]],
    ['a Blob of JSON', [part('name="meta"; filename="blob"', text, JSON_PART)]],
    ['JSON in a text field', [part('name="meta"', text)]],
    ['brackets', [part('name="meta[title]"', 'Zoë'), part('name="meta[at]"', '1970-01-01')]],
  ])('is read from %s', async (_name, parts) => {
    const { post } = await serve({ file, meta });
    expect((await post(withFile(...parts), BOUNDARY_TYPE)).body.meta).toEqual(value);
  });

  it('is validated as JSON', async () => {
    const { upload, post } = await serve({ file, meta: z.object({ n: z.int() }) });
    const reply = await upload(['file', fileOf(1)], ['meta', jsonBlob({ n: '1' })]);
    expect(reply.places).toEqual(['body meta.n']);
    const broken = await post(withFile(part('name="meta"', '{', JSON_PART)), BOUNDARY_TYPE);
    expect(broken.message).toContain('"meta" is not valid JSON');
  });

  it('makes a list from one JSON part or from several', async () => {
    const { upload } = await serve({ file: file.optional(), list: z.array(meta) });
    const send = async (...parts) =>
      (await upload(...parts.map((one) => ['list', jsonBlob(one)]))).body.list;
    expect(await send([value, value])).toEqual([value, value]);
    expect(await send(value, value)).toEqual([value, value]);
    expect(await send(value)).toEqual([value]);
  });

  it('reaches an untyped field as a plain value', async () => {
    const { post } = await serve({ file, extra: z.any() });
    const one = part('name="extra"', '{"a":1}', JSON_PART);
    expect((await post(withFile(one, one), BOUNDARY_TYPE)).body.extra).toStrictEqual([
      { a: 1 },
      { a: 1 },
    ]);
  });

  it('stays a file where the schema wants a file of JSON', async () => {
    const { upload } = await serve({ file });
    expect(await (await upload(['file', jsonBlob([1])])).body.file.text()).toBe('[1]');
  });
});

describe('a multipart body', () => {
  const fields = { file: file.optional(), note: z.string().optional() };
  const whole = multipart(part('name="note"', 'é\uFFFD'), part('name="file"; filename="a"', 'abc'));

  it('may be compressed, or come a byte at a time', async () => {
    const { post } = await serve(fields);
    const expected = { note: 'é\uFFFD', file: { size: 3 } };
    const zipped = await post(gzipSync(whole), BOUNDARY_TYPE, { 'content-encoding': 'gzip' });
    expect(zipped.body).toMatchObject(expected);
    const bytes = chunked(...[...whole].map((byte) => [byte]));
    expect((await post(bytes, 'Multipart/Form-Data; Boundary="B"')).body).toMatchObject(expected);
  });

  it.each([
    ['no boundary', whole, MULTIPART, 'malformed'],
    ['another boundary', whole, `${MULTIPART}; boundary=other`, 'malformed'],
    ['an end inside a file', whole.subarray(0, -10), BOUNDARY_TYPE, 'malformed'],
    ['a broken header', '--B\r\n bad\r\n\r\nx\r\n--B--', BOUNDARY_TYPE, 'malformed'],
    ['Latin-1 text', multipart(part('name="note"', [0xe9])), BOUNDARY_TYPE, 'UTF-8'],
    [
      'a Latin-1 file name',
      multipart(part(Buffer.from('name="file"; filename="é"', 'latin1'), 'x')),
      BOUNDARY_TYPE,
      'UTF-8',
    ],
    [
      'an unknown charset',
      multipart(part('name="note"', 'x', 'Content-Type: text/plain; charset=x')),
      BOUNDARY_TYPE,
      'encoding',
    ],
  ])('is a 400 with %s', async (_name, bytes, type, cause) => {
    const reply = await (await serve(fields)).post(bytes, type);
    expect(reply).toMatchObject({ status: 400, ran: false });
    expect(reply.message).toContain(cause);
  });

  it('is the only type that a schema with a file accepts', async () => {
    expect((await (await serve(fields)).json({})).status).toBe(415);
  });
});

it('a range in .mime() gets a warning, since no file would match it', async () => {
  const { logs } = await serveRoute({ body: z.object({ photo: z.file().mime('image/*') }) });
  expect(logs.warn).toEqual([expect.stringMatching(/body\.photo lists a range/)]);
});
