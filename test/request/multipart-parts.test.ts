import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { PartSplitter } from '../../src/request/split-parts.js';
import { BOUNDARY_TYPE, MULTIPART, multipart, part, serveRoute } from '../support/input-route.js';

const PNG = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0xff]);
const file = z.file();
const serve = (fields) => serveRoute({ body: z.object(fields) });
const typed = (type, content: any = PNG) => part('name="f"', content, `Content-Type: ${type}`);
const bare = (...lines) => `--B\r\n${lines.join('\r\n')}\r\n\r\nabc\r\n--B--`;

describe('a part with no file name', () => {
  it.each([
    ['image/png', PNG],
    ['text/csv', 'a,b'],
    ['text/plain', 'ab'],
    ['application/json', '{}'],
  ])('is a file of type %s where the schema takes only a file', async (type, content) => {
    const { post } = await serve({ f: z.array(file.mime(type)).nullish() });
    const [got] = (await post(multipart(typed(type, content)), BOUNDARY_TYPE)).body.f;
    expect([got.name, got.type]).toEqual(['', type]);
    expect(Buffer.from(await got.arrayBuffer())).toEqual(Buffer.from(content));
  });

  it.each([[z.union([file, z.string()])], [z.any()]])(
    'is what its type says where the schema takes text too, case %#',
    async (f) => {
      const { post } = await serve({ f, other: file.optional() });
      const send = async (one) => (await post(multipart(one), BOUNDARY_TYPE)).body.f;
      expect(await send(typed('application/pdf'))).toBeInstanceOf(File);
      expect(await send(typed('application/xml', '<a/>'))).toBe('<a/>');
    },
  );

  it('is text where the schema takes only text, and a stray file where it takes nothing', async () => {
    const text = await serve({ f: z.string(), other: file.optional() });
    const base64 = multipart(typed('image/png', 'iVBO'));
    expect((await text.post(base64, BOUNDARY_TYPE)).body).toEqual({ f: 'iVBO' });
    const { post } = await serve({ other: file.optional() });
    const { errors } = await post(multipart(typed('image/png')), BOUNDARY_TYPE);
    expect(errors).toMatchObject([{ path: 'f', code: 'unexpected_file' }]);
  });

  it('is held to the limits of a file, and not of a body', async () => {
    const limits = { bodyBytes: 10, fileBytes: 100 };
    const { post } = await serveRoute({ body: z.object({ f: file }), limits });
    const send = (size) => post(multipart(typed('image/png', Buffer.alloc(size))), BOUNDARY_TYPE);
    expect([(await send(100)).status, (await send(101)).errorCode]).toEqual([200, 'FILE_TOO_BIG']);
  });
});

describe("a part's headers", () => {
  it.each([
    ['form-data; name="f"; filename="a.txt";', 'a.txt'],
    ['form-data;name=f;;filename=a b.txt ; ', 'a b.txt'],
    ['FORM-DATA; Name = "f" ; FILENAME = "a;b"; name=g', 'a;b'],
    ['form-data;\r\n\tname="f";\r\n filename="a\\"b"', 'a"b'],
    ['attachment; name="f"; filename="résumé"', 'résumé'],
    [`form-data; name*=utf-8''f; filename*=iso-8859-1'fr'r%E9`, 'ré'],
    ['form-data; name="f"; filename*=a.txt', 'a.txt'],
    ['form-data; name="f"; filename=".."', ''],
    ['form-data; name="f"; filename=', ''],
  ])('are read from %j', async (disposition, name) => {
    const { post } = await serve({ f: file.optional() });
    const { body } = await post(bare(`Content-Disposition: ${disposition}`), BOUNDARY_TYPE);
    expect([body.f.name, await body.f.text()]).toEqual([name, 'abc']);
  });

  it.each([
    ['an open quote', bare('Content-Disposition: form-data; name="f"; filename="a')],
    ['no semicolon', bare('Content-Disposition: form-data; name="f" filename="a"')],
    ['no name', bare('Content-Disposition: form-data; filename="a"')],
    ['no disposition', bare('Content-Type: image/png')],
    ['no header', '--B\r\n\r\nabc\r\n--B--'],
    ['no end', bare(`X: ${'x'.repeat(20_000)}`)],
    [
      'a longer boundary',
      bare('Content-Disposition: form-data; name=x').replace('B--', 'Bx\r\n\r\n'),
    ],
  ])('are a 400 with %s, so that no part is lost in silence', async (_name, bytes) => {
    const reply = await (await serve({ f: file.optional() })).post(bytes, BOUNDARY_TYPE);
    expect(reply).toMatchObject({ status: 400, message: expect.stringContaining('malformed') });
  });

  it('may name a charset, as may a field called _charset_', async () => {
    const { post } = await serve({ f: z.array(z.string()), other: file.optional() });
    const parts = [
      typed('text/plain; charset=ISO-8859-1', [0xe9]),
      typed('text/plain; charset=utf-16le', [0xe9, 0]),
      part('name="_charset_"', 'KOI8-R'),
      part('name="f"', [0xd1]),
    ];
    expect((await post(multipart(...parts), BOUNDARY_TYPE)).body.f).toEqual(['é', 'é', 'я']);
  });
});

it('a form may have a preamble, padding, an epilogue and an unquoted boundary', async () => {
  const { post } = await serve({ f: file });
  const head = 'Content-Disposition: form-data; name=f; filename=a';
  const bytes = `Hello\r\n--=_a/b \t\r\n${head}\r\n\r\nabc\r\n--=_a/b--\r\nBye`;
  expect(await (await post(bytes, `${MULTIPART}; boundary==_a/b;`)).body.f.text()).toBe('abc');
});

it('parts keep their bytes, wherever the chunks end', () => {
  const content = fc.string({ unit: fc.constantFrom('\r', '\n', '\r\n-', '\r\n--', '-', 'x') });
  const sizes = fc.array(fc.integer({ min: 1, max: 70 }), { minLength: 1 });
  const property = fc.property(fc.array(content), sizes, (contents, cuts) => {
    const bytes = multipart(...contents.map((one) => part('name="f"', one)));
    const found = [];
    const splitter = new PartSplitter(BOUNDARY_TYPE, () => {
      let text = '';
      return { data: (chunk) => void (text += chunk), end: () => void found.push(text) };
    });
    for (let at = 0, turn = 0; at < bytes.length; turn++)
      splitter.write(bytes.subarray(at, (at += cuts[turn % cuts.length])));
    splitter.end();
    expect(found).toEqual(contents);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
