import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { chunked, fileOf, FORM, MULTIPART, serveRoute } from '../support/input-route.js';

const MIB = 1024 * 1024;
const JSON_TYPE = 'application/json';
const ANY = { body: z.any(), bodyTypes: [JSON_TYPE, FORM, MULTIPART] };
const FILES = { body: z.object({ f: z.array(z.file()) }) };
const QUERY = { query: z.looseObject({}) };
const UNDECLARED = { method: 'post' };

const jsonOf = (size) => JSON.stringify('x'.repeat(size - 2));
const nested = (depth) => `${'['.repeat(depth)}${']'.repeat(depth)}`;
const brackets = (depth) => `a${'[a]'.repeat(depth)}=1`;
const names = (count) => Array.from({ length: count }, (_, index) => `p${index}=1`).join('&');
const items = (count) => Array(count).fill('a[]=1').join('&');
const asParts = (client, text) => client.upload(...new URLSearchParams(text));
const files = (client, sizes) => client.upload(...sizes.map((size) => ['f', fileOf(size)]));
const GZIP = { 'content-encoding': 'gzip' };

/** Each way to meet a limit: the route, a request of a given size, and whether withQs() is on. */
const WAYS = {
  bodyBytes: {
    JSON: [ANY, (client, n) => client.post(jsonOf(n), JSON_TYPE)],
    'undeclared JSON': [UNDECLARED, (client, n) => client.post(jsonOf(n), JSON_TYPE)],
    'chunked JSON': [ANY, (client, n) => client.post(chunked(jsonOf(n)), JSON_TYPE)],
    gzip: [ANY, (client, n) => client.post(gzipSync(jsonOf(n)), JSON_TYPE, GZIP)],
    form: [ANY, (client, n) => client.form('a='.padEnd(n, 'x'))],
    'raw bytes': [{ rawBody: true }, (client, n) => client.post(Buffer.alloc(n), 'image/png')],
    'multipart text': [ANY, (client, n) => client.upload(['a', 'x'], ['b', 'x'.repeat(n - 3)])],
  },
  depth: {
    JSON: [ANY, (client, n) => client.post(nested(n), JSON_TYPE)],
    'long JSON': [
      ANY,
      (client, n) => client.post(`["\\"${'['.repeat(40_000)}",[],${nested(n - 1)}]`, JSON_TYPE),
    ],
    'undeclared JSON': [UNDECLARED, (client, n) => client.post(nested(n), JSON_TYPE)],
    query: [QUERY, (client, n) => client.send(`?${brackets(n)}`)],
    'JSON in a query': [
      { query: z.object({ a: z.looseObject({}) }) },
      (client, n) => client.send(`?a={"a":${nested(n - 1)}}`),
    ],
    'undeclared query': [{}, (client, n) => client.send(`?${brackets(n)}`)],
    'query with withQs()': [QUERY, (client, n) => client.send(`?${brackets(n)}`), true],
    'undeclared query with withQs()': [{}, (client, n) => client.send(`?${brackets(n)}`), true],
    form: [ANY, (client, n) => client.form(brackets(n))],
    'undeclared form': [UNDECLARED, (client, n) => client.form(brackets(n))],
    multipart: [ANY, (client, n) => asParts(client, brackets(n))],
  },
  parameters: {
    query: [QUERY, (client, n) => client.send(`?${names(n)}`)],
    'list in a query': [QUERY, (client, n) => client.send(`?${items(n)}`)],
    'JSON list in a query': [
      { query: z.object({ a: z.array(z.int()) }) },
      (client, n) => client.send(`?a=[${Array(n).fill(1)}]`),
    ],
    'undeclared query': [{}, (client, n) => client.send(`?${names(n)}`)],
    'query with withQs()': [QUERY, (client, n) => client.send(`?${names(n)}`), true],
    'undeclared list with withQs()': [{}, (client, n) => client.send(`?${items(n)}`), true],
    form: [ANY, (client, n) => client.form(names(n))],
    'undeclared form': [UNDECLARED, (client, n) => client.form(names(n))],
    'list in an undeclared form': [UNDECLARED, (client, n) => client.form(items(n))],
    multipart: [ANY, (client, n) => asParts(client, names(n))],
  },
  fileBytes: { upload: [FILES, (client, n) => files(client, [1, n])] },
  files: { upload: [FILES, (client, n) => files(client, Array(n).fill(1))] },
  uploadBytes: {
    upload: [
      FILES,
      (client, n) =>
        files(
          client,
          [0, 1, 2, 3].map((k) => Math.floor((n + k) / 4)),
        ),
    ],
  },
};

describe.each([
  ['bodyBytes', MIB, 413, 'CONTENT_TOO_LARGE'],
  ['depth', 64, 400, 'BAD_REQUEST'],
  ['parameters', 1000, 400, 'BAD_REQUEST'],
  ['fileBytes', 10 * MIB, 400, 'FILE_TOO_BIG'],
  ['files', 10, 400, 'BAD_REQUEST'],
  ['uploadBytes', 32 * MIB, 413, 'CONTENT_TOO_LARGE'],
])('%s', (limit, byDefault, status, errorCode) => {
  const of = (size) => size && { [limit]: size };

  describe.each([
    ['by default', byDefault, undefined, undefined],
    ['from the bootstrap', 8, 8, undefined],
    ['lowered by the route', 6, 8, 6],
    ['raised by the route', 12, 8, 12],
  ])('%s', (_source, size, forBootstrap, forRoute) => {
    it.each(Object.keys(WAYS[limit]))('admits its size and refuses one more: %s', async (way) => {
      const [route, send, qs] = WAYS[limit][way];
      const options = { limits: of(forBootstrap) };
      const client = await serveRoute({ ...route, limits: of(forRoute) }, { options, qs });
      expect((await send(client, size)).status).toBe(200);
      const refused = await send(client, size + 1);
      expect(refused).toMatchObject({ status, errorCode, ran: false });
      expect(refused.message).toContain(limit);
      expect(refused.message).toContain(`${size}`);
      expect(client.alerts).toEqual([]);
    });
  });
});

describe('limits', () => {
  it('do not count the items of a JSON body', async () => {
    const { json } = await serveRoute({ body: z.array(z.int()) });
    expect((await json(Array(5000).fill(1))).body).toHaveLength(5000);
  });

  it.each([10_000, 400_000])('refuse JSON that is nested %i deep', async (depth) => {
    const { post } = await serveRoute({ body: z.json() });
    expect((await post(nested(depth), JSON_TYPE)).message).toContain('depth limit of 64');
  });

  it('count the bytes of text, not its characters', async () => {
    const { json } = await serveRoute({ ...ANY, limits: { bodyBytes: 6 } });
    expect((await json('éé')).status).toBe(200);
    expect((await json('ééé')).status).toBe(413);
  });

  it('keep files apart from bodyBytes, and JSON parts under it', async () => {
    const body = z.object({ f: z.file().optional(), meta: z.string().optional() });
    const { upload } = await serveRoute({ body, limits: { bodyBytes: 20 } });
    expect((await upload(['f', fileOf(MIB)])).status).toBe(200);
    expect((await upload(['meta', new Blob([jsonOf(21)], { type: JSON_TYPE })])).status).toBe(413);
    expect((await upload(['meta', 'x'.repeat(100)])).status).toBe(413);
  });

  it('give a form with no files no room for them', async () => {
    const { upload } = await serveRoute({ body: z.object({}), bodyTypes: [MULTIPART] });
    expect((await upload(['f', fileOf(2 * MIB)])).message).toContain('bodyBytes');
  });

  it('reach an undeclared query whole when they are raised', async () => {
    const { send } = await serveRoute({ limits: { parameters: 1200 } });
    expect(Object.keys((await send(`?${names(1200)}`)).query)).toHaveLength(1200);
  });

  it('warn of a file schema that allows more than fileBytes', async () => {
    const { logs } = await serveRoute({ body: z.object({ video: z.file().max(50 * MIB) }) });
    expect(logs.warn).toEqual([expect.stringMatching(/POST \/: body\.video .*fileBytes/)]);
  });
});
