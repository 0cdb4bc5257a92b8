import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, it } from 'vitest';
import * as z from 'zod';
import { BOUNDARY_TYPE, FORM, MULTIPART, multipart, part } from '../support/input-route.js';
import { createKit } from '../support/kit.js';
import { expectNo500, FIELDS, inHeader, joined, keys, names, values } from './target.js';

const JSON_TYPE = 'application/json';

/** The bytes as they are, or with a stretch of them replaced, which may cut them short. */
function damaged(bytes: fc.Arbitrary<Buffer>) {
  const edit = fc.tuple(
    fc.nat(),
    fc.oneof(fc.nat(4), fc.constant(Infinity)),
    fc.uint8Array({ maxLength: 4 }),
  );
  return fc.tuple(bytes, fc.option(edit, { freq: 2 })).map(([whole, change]) => {
    if (!change) return whole;
    const at = change[0] % (whole.length + 1);
    return Buffer.concat([whole.subarray(0, at), change[2], whole.subarray(at + change[1])]);
  });
}

const charsets = fc.oneof(
  { weight: 4, arbitrary: fc.constant('') },
  joined(['; charset=', ';', '"', 'utf-8', 'utf-16', 'be', 'iso-8859-1', 'base64'], 4).map(
    inHeader,
  ),
);

async function expectNo500With(type, bytes, route) {
  const kit = createKit({ limits: { fileBytes: 40, files: 2, depth: 4 } });
  kit.addRoute({ method: 'post', path: '/', ...route }, (req) => [req.body]);
  const requests = fc.tuple(
    charsets,
    fc.oneof(
      { weight: 4, arbitrary: fc.tuple(fc.constant('identity'), damaged(bytes)) },
      fc.tuple(
        fc.constantFrom('gzip', 'gzip', 'deflate', 'br'),
        damaged(bytes.map((plain) => gzipSync(plain))),
      ),
    ),
  );
  await expectNo500(
    kit,
    kit.build(),
    requests.map(([charset, [coding, body]]) => ({
      headers: { 'content-type': type + charset, 'content-encoding': coding },
      body,
    })),
  );
}

describe('any body gives a value or a 4xx', () => {
  const declared = { body: FIELDS, bodyTypes: [JSON_TYPE, FORM] };

  it.each([
    ['with a schema', declared],
    ['with none', {}],
  ])('as a form, %s', async (_name, route) => {
    const forms = fc.array(fc.tuple(names, values), { maxLength: 4 });
    const bytes = forms.map((pairs) => Buffer.from(pairs.map((pair) => pair.join('=')).join('&')));
    await expectNo500With(FORM, bytes, route);
  });

  it('as JSON', async () => {
    const objects = fc.dictionary(keys, fc.oneof(fc.jsonValue({ maxDepth: 4 }), values), {
      maxKeys: 3,
    });
    const encodings = fc.constantFrom<BufferEncoding[]>('utf8', 'utf8', 'utf16le', 'latin1');
    const bytes = fc
      .tuple(fc.constantFrom('', '', '\uFEFF'), objects, encodings)
      .map(([mark, value, encoding]) => Buffer.from(mark + JSON.stringify(value), encoding));
    await expectNo500With(JSON_TYPE, bytes, declared);
  });

  it('as multipart', async () => {
    const body = FIELDS.extend({ f: z.file().optional(), fs: z.array(z.file()).optional() });
    const disposition = fc.tuple(
      fc
        .oneof(names, fc.constantFrom('f', 'fs', 'fs[]', 'fs[1]', ''))
        .map((name) => `name="${name}"`),
      fc.oneof(
        fc.constantFrom('', '', '; filename="a"', '; filename=""'),
        joined(['; filename=', '; filename*=', "utf-8''", "x''", '"', '%', '%E9', '../']),
      ),
    );
    const types = fc.constantFrom('text/plain', JSON_TYPE, 'application/octet-stream', 'é');
    const parts = fc
      .tuple(disposition, values, types, charsets)
      .map(([pieces, content, type, charset]) =>
        part(pieces.join(''), content, `Content-Type: ${type}${charset}`),
      );
    const bytes = fc.array(parts, { maxLength: 4 }).map((all) => multipart(...all));
    await expectNo500With(BOUNDARY_TYPE, bytes, { body, bodyTypes: [MULTIPART] });
  });
});
